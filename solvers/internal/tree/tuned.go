package tree

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/block"
	"github.com/quasisep/quasisep/solvers/internal/bundle"
	"github.com/quasisep/quasisep/solvers/internal/family"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Tuned starts each node at the prices of a local optimum, improves them by a bundle method on local
// solves, and only then asks the blocks for proofs, each no finer than the node needs.
type Tuned struct {
	FromZero bool // start from zero prices at the root and from the parent's below it
}

func (Tuned) depthFirst() bool { return false }

func (t Tuned) bound(s *search, n *node) split {
	if n.depth == 0 {
		n.prices = s.Zero()
	}
	a := ascent{search: s, node: n, sizes: s.sizes()}
	atOptimum := t.restart(s, n, n.points)
	for round := 0; round < 12; round++ {
		if !atOptimum {
			a.climb()
		}
		before := s.Estimate(n.prices, n.ranges).Estimate
		pass := s.prove(n, n.prices, a.tolerance(before))
		if n.points, atOptimum = pass.Points, false; s.over(n) || n.cause != "" {
			return split{}
		}
		// A block that prefers a far point may show the way to a better design.
		if cost := s.Cost; n.depth == 0 || math.IsInf(cost, 1) || round == 0 {
			if _, prices, found := s.Improve(s.Start(n.points), nil); found && s.Cost < s.Tolerance.Cutoff(cost) && n.depth == 0 && !t.FromZero {
				n.prices, atOptimum = prices, true
				continue
			}
		}
		if a.mixes != nil && math.Abs(before-pass.Estimate) <= 0.2*a.deficit(pass.Estimate) && pass.Estimate < s.cutoff() {
			break
		}
	}
	if math.IsInf(s.Cost, 1) {
		s.refute(n, n.prices)
	}
	if a.mixes == nil {
		a.mixes = single(n.points)
	}
	return s.splitAtMean(n, a.mixes, a.sizes)
}

// restart takes the prices of the local optimum in the node's ranges, and reports whether it found one.
func (t Tuned) restart(s *search, n *node, points []model.Point) bool {
	_, prices, found := s.Improve(s.Start(points), n.ranges)
	if found && !t.FromZero {
		n.prices = prices
	}
	return found && !t.FromZero && n.depth == 0
}

func single(points []model.Point) []bundle.Mix {
	mixes := make([]bundle.Mix, len(points))
	for b := range points {
		if points[b].X != nil {
			mixes[b] = bundle.Mix{Points: points[b : b+1], Weights: []float64{1}}
		}
	}
	return mixes
}

// sizes returns, for each link, the scale on which differences in what it prices compare.
func (s *search) sizes() []float64 {
	sizes := make([]float64, len(s.Links))
	for slot, within := range s.whole {
		size := 1.0 // of a logarithm
		if !s.Slots[slot].Log {
			size = block.Span(within)
			if points := s.Members[s.Slots[slot].Member].Points; len(points) > 0 {
				size = min(size, 10*max(1, math.Abs(s.Value(slot, points[len(points)-1]))))
			}
		}
		sizes[s.Slots[slot].Link] = max(sizes[s.Slots[slot].Link], size, 1e-12)
	}
	return sizes
}

// ascent is the bundle method at one node. The node's prices are its centre.
type ascent struct {
	*search
	node  *node
	sizes []float64
	step  float64
	mixes []bundle.Mix
}

// deficit is what the estimate lacks of the cutoff, or a stand-in while there is no design.
func (a *ascent) deficit(estimate float64) float64 {
	if math.IsInf(a.Cost, 1) || math.IsInf(estimate, 0) {
		return 1000 * a.allowance(estimate)
	}
	return max(a.cutoff()-estimate, 0) + a.allowance(estimate)
}

// tolerance is all that the estimate has to spare if it passes the cutoff, and else a fraction of what it lacks.
func (a *ascent) tolerance(estimate float64) float64 {
	if spare := estimate - a.cutoff(); spare > 0.02*a.allowance(estimate) && spare < math.Inf(1) {
		return spare
	}
	return max(0.02*a.allowance(estimate), block.P[10]*(a.deficit(estimate)-a.allowance(estimate)))
}

// climb raises the estimate of the dual value until it clears the cutoff or stalls.
func (a *ascent) climb() {
	n := a.node
	value := a.Refine(n.prices, n.ranges).Estimate
	for iteration, stalls := 0, 0; iteration < 60 && stalls < 3 && !math.IsInf(value, 0) && !a.work.Stopped(); iteration++ {
		if value > a.cutoff()+0.5*a.allowance(value) {
			return
		}
		deficit := a.deficit(value)
		trial := a.propose(deficit)
		promised := a.Estimate(trial, n.ranges).Estimate - value
		if promised < block.P[11]*deficit { // either the step is too short, or the dual has no more to give
			a.step *= 8
			stalls++
			continue
		}
		reached := a.Refine(trial, n.ranges).Estimate
		value = a.Estimate(n.prices, n.ranges).Estimate
		switch gained := reached - value; {
		case gained > 0.5*promised:
			a.step *= 2
		case gained < -promised:
			a.step /= 3
		}
		if reached > value {
			n.prices, value = trial, reached
		}
		if math.IsInf(a.Cost, 1) && iteration >= 10 {
			return
		}
	}
}

func (a *ascent) propose(deficit float64) family.Prices {
	if a.step == 0 {
		a.step = 30 * deficit / float64(len(a.Members))
	}
	steps := make([]float64, len(a.Links))
	for l, size := range a.sizes {
		steps[l] = a.step / (size * size)
	}
	var trial family.Prices
	trial, a.mixes = bundle.Propose(a.Family, a.node.ranges, a.node.prices, steps, 1e-3*deficit)
	return trial
}
