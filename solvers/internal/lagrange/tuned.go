package lagrange

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/bundle"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// Tuned starts each node at the prices of a local optimum, improves them by a bundle method on local
// solves, and only then asks the blocks for proofs, each no finer than the node needs.
type Tuned struct {
	FromZero bool // start from zero prices at the root and from the parent's below it
}

func (Tuned) depthFirst() bool { return false }

func (t Tuned) bound(s *search, n *node) split {
	const mostRounds, levelsBetweenProofs = 8, 8
	a := ascent{search: s, node: n, sizes: s.sizes()}
	atOptimum := t.start(s, n)
	for round := range mostRounds {
		if !atOptimum {
			a.ascend()
		}
		// The estimate is at least the dual value, so a proof below the cutoff cannot close the node.
		// It is made at some levels all the same, so that a run that is cut short has gained something.
		before := s.Estimate(n.prices, n.ranges).Estimate
		if a.mixes != nil && before < s.cutoff() && s.Design != nil && (round > 0 && n.depth > 0 || n.depth%levelsBetweenProofs != 0) {
			break
		}
		pass := s.prove(n, n.prices, a.tolerance(before))
		if n.points, atOptimum = pass.Points, false; s.over(n) || n.cause != "" {
			return split{}
		}
		// A block that prefers a far point may show the way to a better design.
		cost := s.Cost
		if prices, found := s.Improve(s.Start(n.points), nil); found && s.Cost < s.Tolerance.Cutoff(cost) && n.depth == 0 && !t.FromZero {
			n.prices, atOptimum = prices, true
		} else if a.mixes != nil && math.Abs(before-pass.Estimate) <= 0.2*a.deficit(pass.Estimate) && pass.Estimate < s.cutoff() {
			break
		}
		if s.over(n) {
			return split{}
		}
	}
	if s.Design == nil {
		s.refute(n, n.prices)
	}
	if a.mixes == nil {
		a.mixes = single(n.points)
	}
	return s.splitAtMean(n, a.mixes, a.sizes)
}

// start solves the node locally, and chooses between that optimum's prices and the parent's.
// It reports whether they are worth a proof at once.
func (t Tuned) start(s *search, n *node) bool {
	if n.depth == 0 {
		n.prices = s.Zero()
	}
	prices, found := s.Improve(s.Start(n.points), n.ranges)
	if !found || t.FromZero {
		return false
	}
	if n.depth > 0 {
		s.Refine(n.prices, n.ranges)
	}
	estimate := s.Refine(prices, n.ranges).Estimate
	if n.depth == 0 || estimate > s.Estimate(n.prices, n.ranges).Estimate {
		n.prices = prices
	}
	return n.depth == 0 && estimate >= s.cutoff()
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
			size = spatial.Span(within)
			if points := s.Members[s.Slots[slot].Member].Points; len(points) > 0 {
				size = min(size, 10*max(1, math.Abs(s.Value(slot, points[len(points)-1]))))
			}
		}
		sizes[s.Slots[slot].Link] = max(sizes[s.Slots[slot].Link], size, 1e-12)
	}
	return sizes
}
