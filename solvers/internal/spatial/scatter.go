package spatial

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A weak relaxation puts the LP's point nowhere near a good design, and over ranges without an end it says nothing at all.
// Scattering makes local solves from points that owe nothing to it (multistart).

const (
	// scatterShare is its share of the search's effort, and blindShare that where a curve's argument has no end.
	scatterShare = 0.05
	blindShare   = 0.4
	// mostStarts is the number of starts at one node.
	mostStarts = 12
	// samples is how many points are drawn for a start that is the best of them. An evaluation costs a hundredth of a solve.
	samples = 32
	// shaken is the share of its variables that a start near the best design draws anew (basin hopping).
	shaken = 0.25
)

// scattering starts at the user's values, or the middle of the bounds, and then from random points.
type scattering struct{}

func (scattering) propose(t *search, n *node) {
	if n.linear() {
		return
	}
	for range mostStarts {
		if n.bound >= t.cutoff || t.halted() || !t.scatterIsDue(n) {
			return
		}
		t.attempt(&t.scatters, func() { t.improve(t.scatteredStart(n), false) })
	}
}

func (t *search) scatterIsDue(n *node) bool {
	switch unaided := math.IsInf(t.Enough, 1); { // a caller who sets Enough has made local solves already
	case unaided && t.scatters.calls == 0 && ipm.HasStart(t.Block):
		return true
	case unaided && len(n.choices) == 0 && t.affords(&t.scatters, blindShare) && n.hasEndlessArgument():
		return true
	}
	return t.effort >= hardlyEasyEffort && t.affords(&t.scatters, t.urgency()*scatterShare)
}

func (n *node) hasEndlessArgument() bool {
	return slices.ContainsFunc(n.Relations, func(r relax.Relation) bool {
		return !n.box[r.X.Quantity].Bounded() || !n.box[r.Z.Quantity].Bounded()
	})
}

// scatteredStart takes turns among the kinds of start. Its random numbers depend only on the lane and the count of starts.
func (t *search) scatteredStart(n *node) []float64 {
	number, x := t.scatters.calls, ipm.Start(t.Block)
	if number == 0 {
		return x
	}
	random, ranges := rand.New(rand.NewPCG(uint64(number), uint64(t.lane))), t.variableRanges(n)
	draw := func(x []float64, share float64) []float64 {
		decades := ipm.Decades(random)
		for i := range x {
			if random.Float64() < share {
				x[i] = ipm.Draw(random, ranges[i], decades)
			}
		}
		return x
	}
	switch {
	case number%3 == 1:
		return t.bestSample(func() []float64 { return draw(x, 1) })
	case number%3 == 2 && t.best.X != nil:
		return draw(slices.Clone(t.best.X), max(shaken, 1/float64(len(x))))
	}
	return draw(x, 1)
}

// bestSample returns the sample that misses the constraints least and, among equals, costs least.
func (t *search) bestSample(sample func() []float64) (best []float64) {
	leastMiss, leastCost := math.Inf(1), math.Inf(1)
	for k := 0; k == 0 || k < samples && !t.halted(); k++ {
		x := sample()
		for i, v := range t.Block.Variables {
			x[i] = v.Nearest(x[i])
		}
		t.spend(evaluationEffort * int64(len(t.Block.Graph.Nodes)))
		t.values = t.Block.Graph.Eval(x, t.values)
		miss, cost := t.Block.Miss(x, t.values), 0.0
		for k, output := range t.Outputs {
			cost += t.Prices[k] * output.Of(t.values[output.Expr])
		}
		if best == nil || miss < leastMiss || miss == leastMiss && cost < leastCost {
			best, leastMiss, leastCost = slices.Clone(x), miss, cost
		}
	}
	return best
}

// variableRanges returns the variables' bounds, narrowed by the root of the node's case.
func (t *search) variableRanges(n *node) []interval.Interval {
	ranges := make([]interval.Interval, len(t.Block.Variables))
	for i, v := range t.Block.Variables {
		ranges[i] = v.Range()
		if term, isLog, ok := n.Variable(i); ok && !isLog {
			if within := ranges[i].Intersect(term.Range(n.whole().box)); !within.IsEmpty() {
				ranges[i] = within
			}
		}
	}
	return ranges
}

// whole returns the root of the node's case, or the node itself while that has not been split.
func (n *node) whole() *node {
	if n.top != nil {
		return n.top
	}
	return n
}
