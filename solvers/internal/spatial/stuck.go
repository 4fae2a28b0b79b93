package spatial

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/spatial/heuristic"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
	"github.com/quasisep/quasisep/solvers/internal/spatial/propagate"
)

// A node that cannot be split keeps its bound in the result. Evaluating a point in float64 proves
// nothing: a point that it rejects may meet its limits exactly, and a cost may be rounded upward.
// So a node that holds one design is judged by enclosures.

// costRounding is the relative distance from a cost to its enclosure that rounding alone explains.
const costRounding = 1e-9

// decisionEffort is the effort of enclosing one expression at a point.
const decisionEffort = 200

// settle ends the search of the current node, which holds a single design as far as its relaxation can tell.
// It reports whether the node is still to be split, which it is if that would decide a tie.
func (t *search) settle() bool {
	n := t.current
	if !t.propagate(afterLP, propagate.SingleDesign) {
		return false
	}
	t.lp.MoveToMiddle()
	feasible := t.offer(t.lp.View().X(), model.Tolerance)
	switch {
	case t.reaches(n.Bound()):
	case feasible && n.Holds(t.values) && t.cost-n.Bound() <= costRounding*max(1, math.Abs(t.cost)):
		// Its cost is known as well as the numbers allow, so the rest of the search is still worth finishing. Its bound stays in the result.
	case t.decide():
	case t.canFix():
		return true
	default:
		t.setAside()
	}
	return false
}

// decide judges the current node by enclosures in higher precision. It reports whether that leaves nothing to search.
func (t *search) decide() bool {
	n := t.current
	if !t.plugins.decidesPoints {
		return false
	}
	ranges := n.VariableRanges()
	if n.Excludes(ranges) {
		n.Tighten(0, interval.Empty, proof.Reason{Rule: proof.Given, Step: "a condition in exact arithmetic"})
	} else if x, single := n.OnlyDesign(ranges); single {
		t.meter.Spend(decisionEffort * int64(len(t.Block.Graph.Nodes)))
		why := proof.Reason{Rule: proof.Interval, Step: "a single design in exact arithmetic"}
		switch decision := t.Decide(x, heuristic.Strict); decision.Verdict {
		case model.Infeasible:
			n.Tighten(0, interval.Empty, why)
		case model.Feasible:
			t.keep(decision.Point)
			n.Raise(decision.Cost.Lo, why)
			if t.cost <= decision.Cost.Hi && !t.reaches(n.Bound()) {
				return true // its bound stays in the result, and no split could raise it
			}
		case model.Undecided:
		}
	}
	return t.cutoff.Prunes(n.Node)
}

// setAside keeps the bound of the current node, which cannot be split, and the reason for the user.
func (t *search) setAside() {
	if heuristic.LastResort(heuristicHost{t}); t.current.Bound() < t.stuck {
		t.stuck, t.cause = t.current.Bound(), whyStuck(t.lp.View())
	}
}

func whyStuck(n nodelp.View) string {
	for _, aux := range n.Columns {
		if !n.Range(aux).Bounded() {
			return n.Name(int(aux)) + " cannot be bounded; give its variables finite bounds, and keep divisors and the arguments of log away from zero"
		}
	}
	worst, culprit := -1.0, n.Block().Objective
	for k := range n.Relations {
		if size := n.Violation(k).Size; size > worst {
			worst, culprit = size, n.Relations[k].Node
		}
	}
	return n.Block().Describe(culprit) + " cannot be decided within the precision of the numbers; keep it away from where it jumps or is undefined, rescale it, or allow a larger gap"
}
