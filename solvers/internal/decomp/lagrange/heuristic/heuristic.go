// Package heuristic holds the primal heuristics of Lagrangian branch and bound. Each tries to make a design of the blocks'
// convex combinations at a node, and offers it to the family. They get no node of the tree, and so cannot reach a bound.
//
// A new heuristic is a function of a turn, and one line in New.
package heuristic

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/bundle"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Node is what a heuristic sees of a node.
type Node struct {
	Ranges       linking.Ranges
	Bound        float64
	Prices       family.Prices
	Combinations []bundle.Combination // by block, or nil
}

// Gap tells how good a design must be to matter.
type Gap struct {
	Tolerance bnb.Tolerance
	Cutoff    func() float64                 // of the search, at present
	Allowance func(estimate float64) float64 // the gap that the user allows, at the estimate while there is no incumbent
}

// Portfolio is the heuristics of one search. Each has a share of the effort, which shrinks while it finds nothing.
type Portfolio struct {
	family     *family.Family
	rootRanges linking.Ranges
	gap        Gap
	heuristics []heuristic
	local      budget // of SolveLocally
}

type heuristic struct {
	run func(*turn)
	budget
}

// turn is one call of the heuristics, which run in order.
type turn struct {
	*family.Family
	Node
	Gap
	rootRanges linking.Ranges
	heaviest   []model.Point // of each block's combination
	packed     []model.Point // the same, or the knapsack's choice once it has run
	failures   int           // of the heuristic that is running, since its last success
}

// New returns the default heuristics for a family whose designs all lie in the ranges.
func New(f *family.Family, rootRanges linking.Ranges, gap Gap) *Portfolio {
	return &Portfolio{family: f, rootRanges: rootRanges, gap: gap, heuristics: []heuristic{
		{run: packKnapsack},
		{run: polishCombinations},
		{run: newFixing().run},
	}}
}

// Run gives each heuristic whose budget allows it a turn, until the node's bound meets the cutoff. It needs a point of every block.
func (p *Portfolio) Run(n Node) {
	if n.Combinations == nil || slices.ContainsFunc(n.Combinations, func(c bundle.Combination) bool { return len(c.Points) == 0 }) {
		return
	}
	t := &turn{Family: p.family, Node: n, Gap: p.gap, rootRanges: p.rootRanges}
	for _, combination := range n.Combinations {
		t.heaviest = append(t.heaviest, combination.Heaviest())
	}
	t.packed = t.heaviest
	for i := range p.heuristics {
		if i > 0 {
			if t.Adopt(); n.Bound >= t.Cutoff() {
				return
			}
		}
		h := &p.heuristics[i]
		t.failures = h.failures
		p.try(&h.budget, func() { h.run(t) })
	}
}

// SolveLocally solves the whole family locally from the points, within the ranges, if its budget allows.
func (p *Portfolio) SolveLocally(points []model.Point, ranges linking.Ranges) {
	p.try(&p.local, func() { p.family.Improve(p.family.Start(points), ranges) })
}

// polishCombinations starts a local solve at the combinations' heaviest points and at their means, by turns.
func polishCombinations(t *turn) {
	start := t.Start(t.heaviest)
	if t.failures%2 == 1 {
		for b, combination := range t.Combinations {
			start[b] = combination.Mean()
		}
	}
	t.Polish(start)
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

// try runs a heuristic if its budget allows. It succeeds if it lowers the incumbent's cost by more than the allowed gap.
func (p *Portfolio) try(b *budget, run func()) {
	f := p.family
	share := max(leastShare, fullShare*halvingFailures/float64(halvingFailures+b.failures))
	if f.Design == nil {
		share = fullShare
	}
	effort, cost := f.Effort(), f.Cost
	if float64(b.spent) > share*float64(effort) || f.Stopped() {
		return
	}
	run()
	b.spent, b.failures = b.spent+f.Effort()-effort, b.failures+1
	if f.Cost < p.gap.Tolerance.Cutoff(cost) {
		b.failures = 0
	}
}
