package branching

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Switch returns the test of the undecided `if` whose value at the LP's point is furthest from the true one, weighed by the LP's multipliers.
// Every decision compiles both sides anew, so the ones that raise no bound should come last, or never. The case must have an open test.
func Switch(view nodelp.View, meter *effort.Meter) reform.Test {
	const leastPrice = 1e-6 // of a column without multipliers, so that the larger error still comes first
	graph := view.Block().Graph
	meter.Spend(effort.Evaluation * int64(len(graph.Nodes)))
	values, prices := graph.Eval(view.X(), nil), view.ColumnPrices()
	best, most := *view.Open, 0.0
	for _, s := range view.Switches {
		column := &view.Auxiliaries[s.Aux]
		if score := math.Abs(values[column.Node]-view.Value(s.Aux)) * (prices[column.Column] + leastPrice); score > most {
			best, most = s.Test, score
		}
	}
	return best
}
