package sensitivity

import (
	"slices"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// BoundRates returns, for each variable, the rates at which the objective changes with its lower and with its upper bound.
// They are the reduced costs: the slopes of the Lagrangian, whose multipliers are the constraints' Gains.
// A bound that the design has not reached has the rate 0, and so have the bounds of a discrete variable.
func (p *Point) BoundRates(gains []float64, sense float64) (lower, upper []float64) {
	nodes := p.block.Graph.Nodes
	adjoints := make([]float64, len(nodes))
	adjoints[p.block.Objective] = sense
	for i, c := range p.block.Constraints {
		adjoints[c.Left] += gains[i]
		adjoints[c.Right] -= gains[i]
	}
	lower, upper = make([]float64, len(p.x)), make([]float64, len(p.x))
	for id, adjoint := range slices.Backward(adjoints) {
		switch node := &nodes[id]; {
		case adjoint == 0:
		case node.Op == expr.Var:
			v := int(node.Variable)
			switch atLower, atUpper := p.AtBounds(v); {
			case p.block.Variables[v].Discrete():
			case atLower && adjoint > 0:
				lower[v] = sense * adjoint
			case atUpper && adjoint < 0:
				upper[v] = sense * adjoint
			}
		case node.Op == expr.If:
			adjoints[p.taken(node)] += adjoint
		default:
			for i, operand := range node.Operands() {
				if numfmt.Finite(p.slopes[id][i]) {
					adjoints[operand] += adjoint * p.slopes[id][i]
				}
			}
		}
	}
	return lower, upper
}
