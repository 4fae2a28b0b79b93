package spatial

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
)

// switchToDecide returns the test of the undecided `if` that the LP's point misses at the highest price.
// Every decision compiles both sides anew, so the ones that raise no bound should come last, or never.
func (t *search) switchToDecide(n *node) reform.Test {
	const leastPrice = 1e-6 // of a miss that has none yet; the larger miss still comes first
	r := &t.relaxation
	n.Design(r.values, t.x)
	t.spend(evaluationEffort * int64(len(t.Block.Graph.Nodes)))
	t.values = t.Block.Graph.Eval(t.x, t.values)
	prices := make([]float64, len(n.Columns))
	for index := range r.lp.Columns() + r.lp.Rows() {
		if r.lp.Side(index) != lp.Inactive {
			for _, e := range r.lp.Row(index) {
				prices[e.Column] += math.Abs(r.lp.Dual(index) * e.Value)
			}
		}
	}
	best, most := *n.Open, 0.0
	for _, s := range n.Switches {
		column := &n.Quantities[s.Quantity]
		if score := math.Abs(t.values[column.Node]-r.values[s.Quantity]) * (prices[column.Column] + leastPrice); score > most {
			best, most = s.Test, score
		}
	}
	return best
}
