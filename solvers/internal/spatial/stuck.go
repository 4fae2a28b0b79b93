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

// costRounding is the relative distance from a cost to its enclosure that rounding alone explains.
const costRounding = 1e-9

// settle ends the search of the current node, which holds a single design.
func (t *search) settle() {
	n := t.current
	if !t.propagate(afterLP, propagate.SingleDesign) {
		return
	}
	t.lp.MoveToMiddle()
	feasible := t.offer(t.lp.View().X(), model.Tolerance)
	switch {
	case t.reaches(n.Bound()):
	case n.Excludes(t.values):
		n.Tighten(0, interval.Empty, proof.Reason{Rule: proof.Given, Step: "a strict inequality at a single design"})
		t.cutoff.Prunes(n.Node)
	case feasible && n.Holds(t.values) && t.cost-n.Bound() <= costRounding*max(1, math.Abs(t.cost)):
		// Its cost is known as well as the numbers allow, so the rest of the search is still worth finishing.
	default:
		t.setAside()
	}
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
