// Package sensitivity says what holds a design where it is: the active constraints and bounds, and their Lagrange multipliers.
//
// All of it describes the neighbourhood of one design, with the discrete variables fixed. None of it is a proof.
package sensitivity

import (
	"math"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/solvers/internal/local/autodiff"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// near is the relative distance within which a limit counts as reached.
// It is ten times the feasibility tolerance, since a local solve ends a little inside its limits.
const near = 10 * model.Tolerance

// Point is a block to first order at a feasible design.
type Point struct {
	block  *model.Block
	x      []float64
	sizes  []float64    // of the variables; 0 for one that cannot move
	values []float64    // of the nodes
	slopes [][2]float64 // of each node by its first two operands
	reach  []float64    // about how far each node moves when a variable moves by its size
}

// At linearises the block at x.
func At(block *model.Block, x []float64) *Point {
	nodes := block.Graph.Nodes
	p := &Point{
		block: block, x: x, sizes: make([]float64, len(x)), values: block.Graph.Eval(x, nil),
		slopes: make([][2]float64, len(nodes)), reach: make([]float64, len(nodes)),
	}
	for v, variable := range block.Variables {
		p.sizes[v] = size(variable, x[v])
	}
	var tape autodiff.Tape
	for id := range nodes {
		switch node := &nodes[id]; node.Op {
		case expr.Const:
		case expr.Var:
			p.reach[id] = p.sizes[node.Variable]
		case expr.If:
			p.reach[id] = p.reach[p.taken(node)]
		default:
			p.slopes[id] = p.differentiate(&tape, node)
			for i, operand := range node.Operands() {
				if moved := math.Abs(p.slopes[id][i]) * p.reach[operand]; numfmt.Finite(moved) {
					p.reach[id] = max(p.reach[id], moved)
				}
			}
		}
	}
	return p
}

// size is the scale of a continuous variable: its value, or where it may be zero at least a share of its range.
func size(variable model.Variable, value float64) float64 {
	const shareOfRange = 0.1
	switch {
	case variable.Discrete() || variable.Lower == variable.Upper:
		return 0
	case variable.Lower > 0 || variable.Upper < 0:
		return math.Abs(value)
	}
	return max(math.Abs(value), shareOfRange*min(1, variable.Upper-variable.Lower))
}

// differentiate returns an operation's derivatives by its operands.
func (p *Point) differentiate(tape *autodiff.Tape, node *expr.Node) (slopes [2]float64) {
	tape.Reset()
	var operands [2]autodiff.ID
	var at [2]float64
	for i, operand := range node.Operands() {
		if at[i] = p.values[operand]; p.block.Graph.Nodes[operand].Op == expr.Const {
			operands[i] = tape.Const(at[i])
		} else {
			operands[i] = tape.Var(i, 1)
		}
	}
	result := tape.ApplyLike(node, operands[0], operands[1])
	tape.Eval(at[:])
	tape.Differentiate()
	by, gradient := tape.Gradient(result)
	for k, i := range by {
		slopes[i] = gradient[k]
	}
	return slopes
}

// taken is the side of an If that counts.
func (p *Point) taken(node *expr.Node) expr.ID {
	if p.values[node.Args[0]] <= p.values[node.Args[1]] {
		return node.Args[2]
	}
	return node.Args[3]
}

// Value is a node's value at the design.
func (p *Point) Value(id expr.ID) float64 { return p.values[id] }

// meet reports whether two nodes are as good as equal: relative to their values, or to how fast they move.
func (p *Point) meet(a, b expr.ID) bool {
	return math.Abs(p.values[a]-p.values[b]) <= near*max(math.Abs(p.values[a]), math.Abs(p.values[b]), p.reach[a], p.reach[b])
}

// Active reports whether a constraint has no room left. An equality never has any.
func (p *Point) Active(c model.Constraint) bool {
	return c.Equal || p.values[c.Left] >= p.values[c.Right] || p.meet(c.Left, c.Right)
}

// Moves reports whether a small change of the continuous variables changes a side of the constraint.
func (p *Point) Moves(c model.Constraint) bool { return p.reach[c.Left] > 0 || p.reach[c.Right] > 0 }

// AtBounds reports which of its bounds a variable has reached.
func (p *Point) AtBounds(v int) (lower, upper bool) {
	within, room := p.block.Variables[v].Range(), near*p.sizes[v]
	return p.x[v]-within.Lo <= room, within.Hi-p.x[v] <= room
}
