package boxes

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/taylor"
)

// Designs come from the points where the boxes' quadratics are least, and from local solves that start there.

const (
	// localShare is the part of the effort for local solves from points that are better than the incumbent, feasible or not.
	localShare = 0.1
	// valueEffort is that of one operation at a point.
	valueEffort = 12
	// ownTolerance is so strict that no design owes its cost to missing a constraint.
	ownTolerance = model.Tolerance / 1000
)

// designs is the state of the search for them.
type designs struct {
	localEffort int64
	unpolished  bool // no local solve has started from the incumbent
}

// guess is a point of the reduced block that costs less than the incumbent, but may be infeasible. The zero value is none.
type guess struct {
	x    []float64
	cost float64
}

func (t *search) guessAt(l *lane, result *taylor.Result) guess {
	if result.Estimate >= t.Cost {
		return guess{}
	}
	x := make([]float64, len(t.block.Variables))
	for v, variable := range t.block.Variables {
		x[v] = variable.Nearest(result.Point[v])
	}
	l.values = t.block.Graph.Eval(x, l.values)
	t.run.Spend(valueEffort * int64(len(l.values)))
	if cost := t.sense * l.values[t.block.Objective]; cost < t.Cost {
		return guess{x, cost}
	}
	return guess{}
}

// tryGuesses offers the cheapest of them.
func (t *search) tryGuesses(guesses []guess) {
	best := guess{cost: math.Inf(1)}
	for _, g := range guesses {
		if g.x != nil && g.cost < best.cost {
			best = g
		}
	}
	if best.x == nil {
		return
	}
	t.lanes[0].values = t.block.Graph.Eval(best.x, t.lanes[0].values)
	x := t.block.expand(t.given, t.lanes[0].values)
	if slices.ContainsFunc(x, math.IsNaN) {
		return
	}
	if t.offerWithin(x, ownTolerance) {
		t.unpolished = true
	}
	if float64(t.localEffort) < localShare*float64(t.run.Effort()) {
		t.solveLocally(x)
	}
}

func (t *search) solveLocally(start []float64) {
	before := t.run.Effort()
	t.unpolished = t.unpolished && !slices.Equal(start, t.Best)
	if x, ok := t.LocalSolve(start); ok {
		t.offer(x)
	}
	t.localEffort += t.run.Effort() - before
}

// polishIncumbent gives the user a stationary point, and not just one within the gap.
func (t *search) polishIncumbent() {
	if t.unpolished && !t.run.Stopped() {
		t.solveLocally(t.Best)
	}
}

// offer takes the end of a local solve, or nil.
func (t *search) offer(x []float64) {
	if x != nil && t.offerWithin(x, model.Tolerance) {
		t.unpolished = false
	}
}

// offerWithin reports whether a point of the given block is feasible and the new incumbent.
func (t *search) offerWithin(x []float64, tolerance float64) bool {
	priced := model.Alone(t.given, t.sense)
	point, feasible := priced.PointAt(x, t.given.Graph.Eval(x, nil), tolerance)
	t.run.Spend(2 * valueEffort * int64(len(t.given.Graph.Nodes)))
	if !feasible || !(priced.Cost(point) < t.Cost) {
		return false
	}
	t.Best, t.Cost = point.X, priced.Cost(point)
	return true
}
