package relax

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Summand is an expression with a factor, which lies in a range.
type Summand struct {
	Expr   expr.ID
	Weight interval.Interval
}

// SplitSquares writes sense times an expression as a sum of squares with positive weights, and of other terms.
// The first operand of a square is its base.
func SplitSquares(graph *expr.Graph, root expr.ID, sense float64) (squares, others []Summand) {
	weights := map[expr.ID]interval.Interval{root: interval.Point(sense)}
	for id := root; id >= 0; id-- {
		weight, isTerm := weights[id]
		node := &graph.Nodes[id]
		switch {
		case !isTerm || passOn(graph, node, weight, weights):
		case isSquare(graph, node) && weight.Lo > 0 && weight.Bounded():
			squares = append(squares, Summand{id, weight})
		default:
			others = append(others, Summand{id, weight})
		}
	}
	slices.Reverse(squares)
	slices.Reverse(others)
	return squares, others
}

// passOn gives the weight of a sum or a multiple to its operands. It reports false for any other node.
func passOn(graph *expr.Graph, node *expr.Node, weight interval.Interval, weights map[expr.ID]interval.Interval) bool {
	a, b := node.Args[0], node.Args[1]
	first, firstIsNumber := graph.Constant(a)
	second, secondIsNumber := graph.Constant(b)
	switch {
	case node.Op == expr.Neg:
		weights[a] = weights[a].Sub(weight)
	case node.Op == expr.Add:
		weights[a] = weights[a].Add(weight)
		weights[b] = weights[b].Add(weight)
	case node.Op == expr.Sub:
		weights[a] = weights[a].Add(weight)
		weights[b] = weights[b].Sub(weight)
	case node.Op == expr.Mul && firstIsNumber:
		weights[b] = weights[b].Add(weight.Scale(first))
	case node.Op == expr.Mul && secondIsNumber:
		weights[a] = weights[a].Add(weight.Scale(second))
	case node.Op == expr.Div && secondIsNumber && second != 0:
		weights[a] = weights[a].Add(weight.Div(interval.Point(second)))
	default:
		return false
	}
	return true
}

func isSquare(graph *expr.Graph, node *expr.Node) bool {
	exponent, isNumber := graph.Constant(node.Args[1])
	return node.Op == expr.Mul && node.Args[0] == node.Args[1] || node.Op == expr.Pow && isNumber && exponent == 2
}
