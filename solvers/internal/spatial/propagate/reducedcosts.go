package propagate

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
)

// Reduced-cost fixing, or marginals-based range reduction (Ryoo and Sahinidis, "A branch-and-reduce approach to global optimization", 1996).
// If the LP proves the bound L with a multiplier λ > 0 on x ≥ l, every feasible point costs at least L + λ(x - l).
// So x ≤ l + (U - L)/λ wherever the cost is at most the cutoff U. The same goes for upper ends and for rows.

// ReducedCosts cuts off what the LP's multipliers prove to cost more than the cutoff.
func ReducedCosts(host Host, n *node.Node) {
	if cutoff := host.AssumeCutoff(); cutoff < math.Inf(1) {
		host.LP().TightenByReducedCosts(n.Goal.Ceiling(cutoff), "reduced-cost fixing")
	}
}
