package cuts

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Outer approximation (Kelley, "The cutting-plane method for solving convex programs", 1960). A convex curve lies above each of its
// tangents, f(x) ≥ f(p) + f'(p)(x - p), and a concave one below. The tangent at the LP's own argument cuts deepest.
// Where the curvature changes within the range, package curve supplies a line near the envelope instead.

// Tangents is the family of those cuts.
func Tangents(*relax.System) (Separator, int64) { return tangents{}, 0 }

type tangents struct{}

// leastTangentShare is the share of the gap below which a tangent's worth does not repay its pivot.
const leastTangentShare = 0.03

func (tangents) Separate(round Round, sink nodelp.Sink) {
	if worthCutting(round) {
		AddTangents(round.View, sink, leastTangentShare*round.Gap())
	}
}

// AddTangents cuts the LP's point off the curves that it violates. It leaves out those whose known worth is below the least, unless all are.
func AddTangents(view nodelp.View, sink nodelp.Sink, leastWorth float64) {
	const leastViolation = 1e-9 // of the value's range, if that is below 1
	if !anyWorth(view, leastWorth) {
		leastWorth = 0
	}
	for k := range view.Relations {
		violation, relation := view.Violation(k), &view.Relations[k]
		if relation.Kind != relax.Curved || violation.Size <= leastViolation*min(1, view.TermRange(&relation.Y).Width()) {
			continue
		}
		if worth := violation.Worth(); !(worth > 0 && worth < leastWorth) {
			addTangent(view, sink, k)
		}
	}
}

func anyWorth(view nodelp.View, least float64) bool {
	for k := range view.Relations {
		if violation := view.Violation(k); violation.Cuttable && violation.Worth() >= least {
			return true
		}
	}
	return false
}

// addTangent tries the LP's own argument first. Where the slope is infinite there, or the value out of range, a point further inside still cuts.
func addTangent(view nodelp.View, sink nodelp.Sink, k int) {
	const mostRetries = 11
	violation, relation := view.Violation(k), &view.Relations[k]
	within, argument := view.ArgumentRange(relation), view.ArgumentValue(relation)
	if !violation.Cuttable && curve.TangentSide(relation.Curve, within) != 0 {
		return // the point lies on the secant's side
	}
	cut := relax.Cut{Relation: int32(k), Shape: relax.Tangent, Side: violation.Side, Point: within.Clamp(argument)}
	for retry := 0; !sink.AddIfViolated(cut, violation.Size); retry++ {
		if !violation.Cuttable || retry == mostRetries {
			sink.LeaveToBranching(k)
			return
		}
		cut.Point = inward(within, argument, retry)
	}
}

// inward returns a point of the range in place of one at which no cut could be made. For a large point, later retries give ever smaller
// roots of it. For others they give points ever nearer to it, from the middle of the range.
func inward(x interval.Interval, point float64, retry int) float64 {
	const large, approach = 30, 0.05
	point = x.Clamp(point)
	if math.Abs(point) > large {
		return x.Clamp(math.Copysign(math.Pow(math.Abs(point), 1/float64(retry+2)), point))
	}
	anchor := x.Mid()
	if anchor == point {
		anchor = x.Clamp(point+1) + x.Clamp(point-1) - point
	}
	return point + (anchor-point)*math.Pow(approach, float64(retry+1))
}

// The tangents' worth must reach these shares for another round to pay.
const (
	// Below the root, at a node that will be split at a discrete variable anyway: of the gap, or else of what such a split gains.
	fractionalCutShare, splitGainShare = 0.1, 0.3
	// At a root with fractional variables, and at a node that has none: of the gap.
	rootCutShare, finalCutShare = 1e-2, 1e-3
	// plainRounds are made in any case where nothing but tangents can help.
	plainRounds = 4
)

// worthCutting weighs what tangents promise against what a split would.
func worthCutting(round Round) bool {
	var byCuts, bySplits float64
	for k := range round.Relations {
		if violation := round.Violation(k); violation.Cuttable {
			byCuts += violation.Worth()
		} else {
			bySplits += violation.Worth()
		}
	}
	bySplits += round.TotalShortfall()
	gap := round.Gap()
	if round.Number > 1 && round.Gained > gap || round.Number == 1 && round.Depth() == 0 {
		return true
	}
	least := finalCutShare * gap
	if !round.Integral() {
		if least = rootCutShare * gap; round.Depth() > 0 {
			return byCuts > min(fractionalCutShare*gap, splitGainShare*round.SplitGain())
		}
	}
	return byCuts > gap || byCuts > max(bySplits, least) || bySplits == 0 && round.Number < plainRounds
}
