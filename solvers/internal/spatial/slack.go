package spatial

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// curveSlacks is reduced-cost fixing for the arguments of curves: it cuts off the values at which a point
// on the curve clears the LP's cuts by more than the cutoff leaves room for.
type curveSlacks struct{}

func (curveSlacks) narrow(t *search, n *node) bool {
	r := &t.relaxation
	if t.cutoff == math.Inf(1) {
		return true
	}
	bound, slacks := r.slacks(0)
	room := interval.AddUp(n.goal.ToCost(t.ceiling(n)), -bound)
	argument := func(s relax.Slack) int32 { return n.Relations[s.Relation].X.Quantity }
	slices.SortStableFunc(slacks, func(a, b relax.Slack) int { return cmp.Compare(argument(a), argument(b)) })
	for len(slacks) > 0 {
		q, count := argument(slacks[0]), 1
		for count < len(slacks) && argument(slacks[count]) == q {
			count++
		}
		rest, effort := n.Trim(relax.Budget{Slacks: slacks[:count], Room: room}, n.box[q], r.values[q])
		if t.spend(effort); !n.restrict(q, rest) {
			return false
		}
		slacks = slacks[count:]
	}
	return true
}

// slacks returns the bound that the last solve proved, and what it left out: at each feasible point of the box,
// that solve's cost is at least the bound plus the slacks. They are those of the curves of one quantity, or of
// all if that is 0, in memory that the next call reuses.
func (r *relaxation) slacks(of int32) (bound float64, slacks []relax.Slack) {
	n, slacks := r.node, r.weighed[:0]
	bound = r.lp.Weights(func(row int, weight float64) {
		c := &r.rows[row-len(n.Columns)]
		if c.isLine && (of == 0 || n.Relations[c.Relation].X.Quantity == of) {
			slacks = append(slacks, relax.Slack{Relation: c.Relation, Side: c.Side, Line: c.line, Weight: weight})
		}
	})
	r.weighed = slacks
	return bound, slacks
}
