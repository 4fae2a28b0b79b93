package model

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Decision is what is proved of one point of a subproblem.
type Decision struct {
	Verdict Verdict
	Cost    interval.Interval // encloses the cost; Empty if the point is Infeasible, and Entire if it is Undecided
	Point   Point             // if it is Feasible
}

// Decide judges one point by enclosures alone, whatever float64 makes of it, so that a search may discard the point on its word.
// Infeasible means that something is undefined there, or that a constraint is missed by more than the tolerance, which is stated
// as for PointAt. A tie on which the numbers as they were written differ from their float64 values may leave it Undecided.
// Calls on one Priced may not overlap.
func (p *Priced) Decide(x []float64, tolerance float64) Decision {
	block, infeasible := p.Block, Decision{Verdict: Infeasible, Cost: interval.Empty}
	if block.checkDomains(x) != nil {
		return infeasible
	}
	at := block.appraise(x)
	at.usual, at.purpose = p.usual, discarding
	defer func() { p.usual = at.release() }()
	inDoubt := false
	fails := func(found answer) bool {
		inDoubt = inDoubt || found.verdict == Undecided
		return found.verdict == Infeasible
	}
	if slices.ContainsFunc(block.Constraints, func(c Constraint) bool { return fails(at.constraint(c, tolerance*block.Tolerance()/Tolerance)) }) ||
		slices.ContainsFunc(block.Required, func(id expr.ID) bool { return fails(at.definedness(id)) }) || fails(at.definedness(block.Objective)) {
		return infeasible
	}
	decision := Decision{Verdict: Feasible, Point: Point{X: slices.Clone(x), Values: make([]float64, len(p.Outputs))}}
	for k, output := range p.Outputs {
		found := at.value(output.Expr)
		if fails(found) || found.verdict == Feasible && p.beyondRange(k, found.value) > found.radius {
			return infeasible
		}
		within := interval.Point(found.value).Widen(found.radius)
		if inDoubt = inDoubt || output.Log && !(within.Lo > 0); inDoubt {
			continue
		}
		if output.Log {
			within = within.Log()
		}
		decision.Point.Values[k], decision.Cost = found.value, decision.Cost.Add(within.Scale(p.Prices[k]))
	}
	if inDoubt || !p.Admits(decision.Point) {
		return Decision{Cost: interval.Entire}
	}
	return decision
}

const (
	// reproducible is the error, relative to the value or to 1, up to which float64 counts as right about an output.
	reproducible = 5e-9
	// farMore is the factor by which an error must exceed the usual one to be the fault of the point, and not of the formula.
	farMore = 16
)

// confirm reports whether enclosures bear out a point that float64 finds feasible, and gives it their values.
//
// It also passes over a point whose true values float64 misses, by far more than at an ordinary point within the bounds. Such a point
// is feasible, but nobody could check it in a spreadsheet, and a search is drawn to it by noise.
func (p *Priced) confirm(at *appraisal, point Point, tolerance float64) bool {
	if at.check(tolerance) != nil {
		return false
	}
	for k, output := range p.Outputs {
		found := at.value(output.Expr)
		noise := math.Abs(found.value - point.Values[k])
		if found.verdict != Feasible || noise > reproducible*max(1, math.Abs(found.value)) && noise > farMore*p.Block.usualRadius(output.Expr) {
			return false
		}
		point.Values[k] = found.value
	}
	return p.Admits(point)
}

// usualRadius bounds a node's float64 error at an ordinary point, or is 0 if nothing does.
func (b *Block) usualRadius(id expr.ID) float64 {
	const share = 2 - math.Phi // near the middle, where all is often exact by chance
	if radius := b.Graph.Radii(b.Graph.Eval(b.usualPoint(share), nil), expr.Binary, nil)[id]; radius < math.Inf(1) {
		return radius
	}
	return 0
}
