package tree

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/block"
	"github.com/quasisep/quasisep/solvers/internal/family"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/run"
)

// Rule is a subgradient rule of the paper.
type Rule uint8

// The rules. An iteration solves one block under Randomized, and every block under the others.
const (
	Randomized  Rule = iota // Eq. 9
	Incremental             // Eq. 8
	Full                    // Eq. 6
)

// Published is Section 3 of Khajavirad and Michalek: subgradient steps a/(b+k) on linear prices,
// a local solve from the dual point, depth first, and a split at the mean of the largest variance.
//
// Taken literally, Eq. 9 steps along one copy's raw value, which is nearly all noise. So each copy is
// measured from its group's mean, in units of its typical size; the sum over blocks is the same subgradient.
type Published struct {
	Rule       Rule
	A, B       float64
	Iterations int
	Random     *rand.Rand

	// Ascent receives the root's bound after some numbers of iterations.
	Ascent []Checkpoint

	sizes []float64 // by link
}

// Checkpoint is a proven bound after a number of iterations.
type Checkpoint struct {
	Iteration int
	Bound     float64
}

func (*Published) depthFirst() bool { return true }

func (p *Published) bound(s *search, n *node) split {
	if n.depth == 0 {
		n.prices = s.Zero()
	}
	// The steps need a point of every block, and the pass that finds them is a bound too.
	if p.pass(s, n, 0); s.over(n) {
		return split{}
	}
	if p.sizes == nil {
		p.sizes = typicalSizes(s.Family, n.points)
	}
	if n.depth == 0 {
		s.Improve(s.Start(n.points), nil) // so that a run cut short has a design
	}
	recent := single(n.points)
	for k := 1; k <= p.Iterations && !s.work.Stopped(); k++ {
		p.iterate(s, n, k)
		if k == p.Iterations || n.depth == 0 && isCheckpoint(k) {
			p.pass(s, n, k)
		}
	}
	if !s.over(n) {
		s.Improve(s.Start(n.points), nil)
	}
	if math.IsInf(s.Cost, 1) && !s.over(n) {
		s.refute(n, n.prices)
	}
	// A coupled term has one value at a time, so its variance is taken between the node's first and last pass.
	mixes := single(n.points)
	if !s.Links[len(s.Links)-1].Shared {
		for b := range mixes {
			mixes[b].Points = append(slices.Clip(mixes[b].Points), recent[b].Points...)
			mixes[b].Weights = append(mixes[b].Weights, recent[b].Weights...)
		}
	}
	return s.splitAtMean(n, mixes, p.sizes)
}

// isCheckpoint picks 5, 10, 20, 50, 100 and so on.
func isCheckpoint(k int) bool {
	for k >= 50 && k%10 == 0 {
		k /= 10
	}
	return k == 5 || k == 10 || k == 20
}

// pass is Eq. 10 at the node's prices.
func (p *Published) pass(s *search, n *node, iteration int) {
	estimate := s.Refine(n.prices, n.ranges).Estimate
	tolerance := 0.25 * s.allowance(estimate)
	if off := estimate - s.cutoff(); n.depth > 0 && !math.IsInf(off, 0) && !math.IsNaN(off) {
		tolerance = max(tolerance, 0.9*off, -0.1*off) // below the root, only closing the node matters
	}
	pass := s.prove(n, n.prices, tolerance)
	if s.work.Stopped() {
		return
	}
	if n.points = pass.Points; n.depth == 0 {
		p.Ascent = append(p.Ascent, Checkpoint{iteration, pass.Bound})
	}
}

func (p *Published) iterate(s *search, n *node, k int) {
	step := p.A / (p.B + float64(k))
	estimate := s.Estimate(n.prices, n.ranges).Estimate
	tolerance := block.P[12] * s.allowance(estimate) / float64(len(s.Members))
	n.points = slices.Clone(n.points)
	solve := func(b int) {
		s.RefineOne(b, n.prices, n.ranges)
		if best := s.Solve(b, n.prices, n.ranges, tolerance).Best; best.X != nil {
			n.points[b] = best
		}
	}
	everyBlock := func(int) bool { return true }
	switch p.Rule {
	case Full:
		s.work.Each(len(s.Members), solve)
		p.move(s, n, step, everyBlock)
	case Incremental:
		for b := range s.Members {
			solve(b)
			p.move(s, n, step, func(other int) bool { return other == b })
		}
	default:
		b := p.Random.IntN(len(s.Members))
		solve(b)
		p.move(s, n, step, func(other int) bool { return other == b })
	}
}

// move steps along the chosen blocks' parts of the subgradient. Balance then applies Eq. 13's
// subtraction of the mean, and the projection of an inequality's multiplier.
func (p *Published) move(s *search, n *node, step float64, chosen func(block int) bool) {
	prices := family.Prices{Objective: 1, Slots: slices.Clone(n.prices.Slots)}
	for l, link := range s.Links {
		values, known := linkValues(s.Family, link, n.points)
		if !known {
			continue
		}
		mean, rate := 0.0, step/(p.sizes[l]*p.sizes[l])
		for _, value := range values {
			mean += value / float64(len(values))
		}
		for i, slot := range link.Slots {
			switch {
			case !chosen(s.Slots[slot].Member):
			case link.Shared:
				prices.Slots[slot] += rate * (values[i] - mean)
			default: // each term answers for an equal part of the excess; Balance takes the mean of what the terms propose
				prices.Slots[slot] += s.Slots[slot].Sign * rate * (mean*float64(len(values)) + link.Constant.Lo)
			}
		}
	}
	n.prices = s.Balance(prices)
}

func linkValues(f *family.Family, link family.Link, points []model.Point) (values []float64, known bool) {
	for _, slot := range link.Slots {
		point := points[f.Slots[slot].Member]
		if point.X == nil {
			return nil, false
		}
		values = append(values, f.Slots[slot].Sign*f.Value(slot, point))
	}
	return values, true
}

// typicalSizes is the mean size of each link's values at the points, or 1 where that is nothing.
func typicalSizes(f *family.Family, points []model.Point) []float64 {
	sizes := make([]float64, len(f.Links))
	for l, link := range f.Links {
		values, _ := linkValues(f, link, points)
		for _, value := range values {
			sizes[l] += max(math.Abs(value), link.Constant.Magnitude()/float64(len(values))) / float64(len(values))
		}
		if sizes[l] < 1e-6 {
			sizes[l] = 1
		}
	}
	return sizes
}

// DualPoint returns the blocks' optima after the root's iterations. Their copies need not agree.
func (p *Published) DualPoint(work *run.Run, f *family.Family, tolerance block.Tolerance) model.Design {
	s := &search{Family: f, Limits: Limits{Tolerance: tolerance}, work: work}
	n := &node{ranges: f.Natural(), prices: f.Zero()}
	solveAll := func() {
		n.points = f.Prove(n.prices, n.ranges, s.allowance(f.Refine(n.prices, n.ranges).Estimate)).Points
	}
	solveAll()
	p.sizes = typicalSizes(f, n.points)
	for k := 1; k <= p.Iterations && !work.Stopped(); k++ {
		if p.iterate(s, n, k); k == p.Iterations {
			solveAll()
		}
	}
	return f.Start(n.points)
}
