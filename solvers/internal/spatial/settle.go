package spatial

import (
	"fmt"
	"math"
	"strconv"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

// A node that cannot be split keeps its bound in the result. Evaluating a point in float64 proves
// nothing: a point that it rejects may meet its limits exactly, and a cost may be rounded upward.

// settle ends the search of a node that holds a single design. It returns false, since nothing is left to split.
func (t *search) settle(n *node) bool {
	if !t.propagator.Run(n.System, n.box, n.goal, t.narrowingCutoff(), rootSweeps) {
		return t.audit(n, "settling", t.discard(n))
	}
	n.raise(n.goal.Least(n.box))
	for q := range n.box {
		t.relaxation.values[q] = n.box[q].Mid()
	}
	n.Design(t.relaxation.values, t.x)
	feasible := t.offer(t.x, model.Tolerance)
	switch t.audit(n, "settling", true); {
	case n.bound >= t.cutoff:
	case n.Excludes(t.values):
		t.audit(n, "settling", t.discard(n))
	case feasible && n.Holds(t.values) && t.cost-n.bound <= costRounding*max(1, math.Abs(t.cost)):
		// Its cost is known as well as the numbers allow, so the rest of the search is still worth finishing.
	default:
		t.setAside(n)
	}
	return false
}

// costRounding is the relative distance from a cost to its enclosure that rounding alone explains.
const costRounding = 1e-9

// tidied rounds a design to the digits that people write. The edge of a condition such as x <= 3.51 is such a
// number, and the relaxation's point lies a rounding error past it.
func tidied(x []float64) []float64 {
	const digits = 10
	tidy := make([]float64, len(x))
	for i, value := range x {
		tidy[i], _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', digits-1, 64), 64)
	}
	return tidy
}

// setAside keeps the bound of a node that cannot be split, and the reason for the user.
func (t *search) setAside(n *node) {
	n.Design(t.relaxation.values, t.x)
	t.offer(t.x, model.Tolerance)
	t.offer(tidied(t.x), model.Tolerance)
	if t.offerNeighbours(n, model.Tolerance); n.bound >= t.stuck {
		return
	}
	t.stuck = n.bound
	name := func(q int32) string { return t.Block.Describe(n.Quantities[q].Node) }
	for _, q := range n.Columns {
		if !n.box[q].Bounded() {
			t.cause = fmt.Sprintf("%s cannot be bounded; give its variables finite bounds, and keep divisors and the arguments of log away from zero", name(q))
			return
		}
	}
	worst, culprit := -1.0, t.Block.Objective
	for k, m := range t.relaxation.misses {
		if m.size > worst {
			worst, culprit = m.size, n.Relations[k].Node
		}
	}
	t.cause = fmt.Sprintf("%s cannot be decided within the precision of the numbers; keep it away from where it jumps or is undefined, rescale it, or allow a larger gap", t.Block.Describe(culprit))
}
