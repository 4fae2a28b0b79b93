package lagrange

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/decomp/bundle"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// heuristics are the ways to make a design of a node's mixes. Each has a share of the effort, which shrinks while it finds nothing.
type heuristics struct {
	local, blend, pack, repair budget
	pinFailures                [pinRuleCount]int // since each rule's last success
	moves                      int               // of single shared variables, so far
}

type budget struct {
	spent    int64
	failures int // since its last success
}

const (
	fullShare  = 0.25 // of all effort, for a heuristic that keeps finding designs
	leastShare = 0.02
	// halvingFailures is the number of failures in a row that halves a heuristic's share.
	halvingFailures = 4
)

// try runs a heuristic if its budget allows, and reports whether it did.
func (s *search) try(b *budget, heuristic func()) bool {
	share := max(leastShare, fullShare*halvingFailures/float64(halvingFailures+b.failures))
	if s.Design == nil {
		share = fullShare
	}
	effort, cost := s.run.Effort(), s.Cost
	if float64(b.spent) > share*float64(effort) || s.run.Stopped() {
		return false
	}
	heuristic()
	b.spent, b.failures = b.spent+s.run.Effort()-effort, b.failures+1
	if s.Cost < s.Tolerance.Cutoff(cost) {
		b.failures = 0
	}
	return true
}

// lookForDesigns gives each heuristic its turn at the node's mixes.
func (s *search) lookForDesigns(n *node) {
	if slices.ContainsFunc(n.mixes, func(mix bundle.Mix) bool { return len(mix.Points) == 0 }) || n.mixes == nil {
		return
	}
	points, means := make([]model.Point, len(n.mixes)), make(model.Design, len(n.mixes))
	for b, mix := range n.mixes {
		points[b], means[b] = mix.Heaviest(), mix.Mean()
	}
	h := &s.heuristics
	packed := points
	if !s.Links[len(s.Links)-1].Shared {
		s.try(&h.pack, func() { packed = s.Pack(points) })
	}
	if !s.over(n) {
		s.try(&h.blend, func() {
			if h.blend.failures%2 == 0 {
				s.Polish(s.Start(points))
			} else {
				s.Polish(means)
			}
		})
	}
	if !s.over(n) {
		s.try(&h.repair, func() { s.repair(n, packed) })
	}
}
