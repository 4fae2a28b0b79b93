package model

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// An absolute gap of 1e-6 suits an objective of ordinary numbers whose optimum is near zero, where a relative gap can never close.
// For an objective whose numbers are all small, such as a fit to readings of 1e-4, it would call any design optimal.
// So the gap is measured on the objective's own scale: the size that the objective would have if nothing in it cancelled.

// atZero is the share of its range, or of 1, within which a variable counts as zero. An objective such as x² vanishes
// with its variables, and must not be held to a scale of nothing.
const atZero = 1e-4

// ObjectiveScale returns the size of the objective's numbers at a design, and at most 1.
func (p *Problem) ObjectiveScale(design Design) float64 {
	here := 0.0
	for b, block := range p.Blocks {
		here = max(here, block.objectiveSize(design[b]))
	}
	if here > 0 {
		return min(1, here)
	}
	usual := 0.0
	for _, block := range p.Blocks {
		usual = max(usual, block.usualTerms()[block.Objective].largest())
	}
	if usual > 0 {
		return min(1, usual)
	}
	return 1
}

// objectiveSize sees through an objective variable: one that a constraint sets against an expression has that expression's size.
func (b *Block) objectiveSize(x []float64) float64 {
	own := make([]float64, len(x))
	for v, variable := range b.Variables {
		if math.Abs(x[v]) > atZero*min(1, variable.Upper-variable.Lower) {
			own[v] = math.Abs(x[v])
		}
	}
	values := b.Graph.Eval(x, nil)
	sizes := uncancelled(b.Graph, values, own)
	for _, c := range b.Constraints {
		for _, sides := range [...][2]expr.ID{{c.Left, c.Right}, {c.Right, c.Left}} {
			if node := b.Graph.Nodes[sides[0]]; node.Op == expr.Var && math.Abs(values[c.Left]-values[c.Right]) <= b.Tolerance() {
				own[node.Variable] = max(own[node.Variable], sizes[sides[1]])
			}
		}
	}
	return uncancelled(b.Graph, values, own)[b.Objective]
}

// uncancelled returns the size of each node if no sum in it cancelled, from the nodes' values and the variables' sizes.
func uncancelled(graph *expr.Graph, values, variables []float64) []float64 {
	sizes := make([]float64, len(graph.Nodes))
	for id, node := range graph.Nodes {
		a, b := sizes[node.Args[0]], sizes[node.Args[1]]
		switch node.Op {
		case expr.Const:
			sizes[id] = math.Abs(node.Value)
		case expr.Var:
			sizes[id] = variables[node.Variable]
		case expr.Neg, expr.Abs:
			sizes[id] = a
		case expr.Add, expr.Sub, expr.Min, expr.Max:
			sizes[id] = max(a, b)
		case expr.Mul:
			sizes[id] = a * b
		case expr.Div:
			sizes[id] = a / math.Abs(values[node.Args[1]])
		case expr.Sqrt:
			sizes[id] = math.Sqrt(a)
		case expr.Pow:
			sizes[id] = math.Pow(a, values[node.Args[1]])
		default: // a function that is small at an ordinary argument, as log x near 1, is so by cancellation
			if a > 0 || math.Abs(values[id]) > atZero {
				sizes[id] = max(math.Abs(values[id]), min(1, a))
			}
			if node.Op == expr.Exp {
				sizes[id] = values[id]
			}
		}
		if math.IsNaN(sizes[id]) {
			sizes[id] = 0
		}
	}
	return sizes
}
