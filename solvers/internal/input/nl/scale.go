package nl

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// scaleSuffix marks the rows that Write multiplied by a power of two, which is exact.
const scaleSuffix = "quasisep_scaled"

// scaleRows lifts tiny coefficients clear of 1e-9, below which SCIP takes them for 0 and may
// call a feasible problem infeasible. The factor is limited, since it also tightens the row's tolerance.
func (l *layout) scaleRows() {
	const tiny, mostDoublings = 1e-7, 12
	coefficients := smallestCoefficients(l.Graph)
	for i := range l.rows {
		row := &l.rows[i]
		if smallest := coefficients[row.body]; smallest > 0 && smallest < tiny && l.Graph.Nodes[row.body].Op != expr.Const {
			factor := math.Exp2(min(mostDoublings, 2+math.Ceil(math.Log2(tiny/smallest))))
			if math.IsInf(factor*row.lower, 0) == math.IsInf(row.lower, 0) && math.IsInf(factor*row.upper, 0) == math.IsInf(row.upper, 0) {
				row.body = l.Graph.Apply(expr.Mul, l.Graph.Const(factor), row.body)
				row.lower, row.upper, row.isScaled, row.isLinear = factor*row.lower, factor*row.upper, true, false
			}
		}
	}
}

// smallestCoefficients returns, for each node, the least factor of a term once its products are multiplied out.
func smallestCoefficients(graph *expr.Graph) []float64 {
	smallest := make([]float64, len(graph.Nodes))
	for id, node := range graph.Nodes {
		a, b := smallest[node.Args[0]], smallest[node.Args[1]]
		constantA, constantB := graph.Nodes[node.Args[0]].Op == expr.Const, graph.Nodes[node.Args[1]].Op == expr.Const
		isSum := node.Op == expr.Add || node.Op == expr.Sub
		switch {
		case node.Op == expr.Const:
			smallest[id] = math.Abs(node.Value)
		case node.Op == expr.Mul:
			smallest[id] = a * b
		case node.Op == expr.Div && constantB:
			smallest[id] = a / b
		case node.Op == expr.Div, node.Op == expr.Neg, isSum && constantB:
			smallest[id] = a
		case isSum && constantA:
			smallest[id] = b
		case isSum:
			smallest[id] = min(a, b)
		default:
			smallest[id] = 1
		}
	}
	return smallest
}

// unscaled undoes scaleRows, and leaves any other row as it is. It also returns the factor that it took out.
func (r *reader) unscaled(row row) (row, float64) {
	node := r.graph.Nodes[row.nonlinear]
	factor, _ := r.graph.Constant(node.Args[0])
	if fraction, _ := math.Frexp(factor); row.isScaled && node.Op == expr.Mul && fraction == 0.5 && factor > 1 && r.body(row.nonlinear, row.linear) == row.nonlinear {
		row.nonlinear, row.lower, row.upper = node.Args[1], row.lower/factor, row.upper/factor
		return row, factor
	}
	return row, 1
}
