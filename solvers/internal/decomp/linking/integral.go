package linking

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// integralNodes marks the expressions of a block whose values are sure to be whole numbers.
func integralNodes(block *model.Block) []bool {
	integral := make([]bool, len(block.Graph.Nodes))
	for id, node := range block.Graph.Nodes {
		a, b := node.Args[0], node.Args[1]
		switch node.Op {
		case expr.Const:
			integral[id] = node.Value == math.Round(node.Value)
		case expr.Var:
			v := block.Variables[node.Variable]
			integral[id] = v.Integer && v.Values == nil && v.Step == 0
		case expr.Neg, expr.Abs:
			integral[id] = integral[a]
		case expr.Add, expr.Sub, expr.Mul, expr.Min, expr.Max:
			integral[id] = integral[a] && integral[b]
		case expr.Pow:
			exponent, constant := block.Graph.Constant(b)
			integral[id] = integral[a] && integral[b] && constant && exponent >= 0
		case expr.If:
			integral[id] = integral[node.Args[2]] && integral[node.Args[3]]
		}
	}
	return integral
}
