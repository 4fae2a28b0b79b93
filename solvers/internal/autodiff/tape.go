// Package autodiff evaluates expressions with their exact first and second derivatives.
//
// Each node carries its gradient over just the variables that it depends on. A Hessian is then
// the sum, over the nonlinear nodes, of the node's adjoint times its own curvature in those gradients.
package autodiff

import (
	"github.com/quasisep/quasisep/solvers/internal/expr"
)

// ID is a node's place on its tape.
type ID int32

// Tape is a list of operations, each after its operands. The zero value is empty. It has no If.
type Tape struct {
	nodes     []node
	values    []float64
	variables []int32   // of every node's gradient, ascending within a node
	slopes    []float64 // parallel to variables
	places    []int32   // for every node, where its operands' entries lie in its gradient
}

type node struct {
	op         expr.Op
	a, b       ID
	start, end int32 // in variables and slopes
	placed     int32 // in places
	partials
	adjoint float64
}

// partials are an operation's derivatives by its operands.
type partials struct{ da, db, daa, dab, dbb float64 }

// Reset empties the tape and keeps its memory.
func (t *Tape) Reset() {
	t.nodes, t.values, t.variables, t.slopes, t.places = t.nodes[:0], t.values[:0], t.variables[:0], t.slopes[:0], t.places[:0]
}

// Const appends a number.
func (t *Tape) Const(value float64) ID {
	return t.push(node{op: expr.Const, start: int32(len(t.variables))}, value)
}

// Var appends the variable with that index.
func (t *Tape) Var(index int) ID {
	start := int32(len(t.variables))
	t.variables, t.slopes = append(t.variables, int32(index)), append(t.slopes, 1)
	return t.push(node{op: expr.Var, start: start}, 0)
}

// Apply appends an operation. One of a single operand ignores b.
func (t *Tape) Apply(op expr.Op, a, b ID) ID {
	left, _ := t.Gradient(a)
	right, _ := t.Gradient(b)
	if op.Arity() == 1 {
		b, right = a, nil
	}
	n := node{op: op, a: a, b: b, start: int32(len(t.variables)), placed: int32(len(t.places))}
	t.places = append(t.places, make([]int32, len(left)+len(right))...)
	places := t.places[n.placed:]
	for i, j := 0, 0; i < len(left) || j < len(right); {
		fromLeft := j == len(right) || i < len(left) && left[i] <= right[j]
		fromRight := i == len(left) || j < len(right) && right[j] <= left[i]
		var variable int32
		if fromLeft {
			places[i], variable = int32(len(t.variables)), left[i]
			i++
		}
		if fromRight {
			places[len(left)+j], variable = int32(len(t.variables)), right[j]
			j++
		}
		t.variables, t.slopes = append(t.variables, variable), append(t.slopes, 0)
	}
	return t.push(n, 0)
}

func (t *Tape) push(n node, value float64) ID {
	n.end = int32(len(t.variables))
	t.nodes, t.values = append(t.nodes, n), append(t.values, value)
	return ID(len(t.nodes) - 1)
}

// Eval computes every node at x; one that is undefined is NaN.
func (t *Tape) Eval(x []float64) {
	values := t.values
	for id := range t.nodes {
		switch n := &t.nodes[id]; n.op {
		case expr.Const:
		case expr.Var:
			values[id] = x[t.variables[n.start]]
		case expr.Add:
			values[id] = values[n.a] + values[n.b]
		case expr.Mul:
			values[id] = values[n.a] * values[n.b]
		default:
			values[id] = n.op.Of(values[n.a], values[n.b])
		}
	}
}

// Value is a node's value after Eval.
func (t *Tape) Value(id ID) float64 { return t.values[id] }

// Gradient is the variables that a node depends on and, after Differentiate, its derivatives by them.
func (t *Tape) Gradient(id ID) (variables []int32, slopes []float64) {
	n := &t.nodes[id]
	return t.variables[n.start:n.end], t.slopes[n.start:n.end]
}

// Differentiate computes every gradient at the point of the last Eval. At a kink it takes one side's.
func (t *Tape) Differentiate() {
	for id := range t.nodes {
		n := &t.nodes[id]
		if n.op <= expr.Var {
			continue
		}
		a, b := &t.nodes[n.a], &t.nodes[n.b]
		n.partials = differentiate(n.op, t.values[n.a], t.values[n.b], t.values[id], b.start < b.end)
		clear(t.slopes[n.start:n.end])
		places := t.places[n.placed:]
		for i, slope := range t.slopes[a.start:a.end] {
			t.slopes[places[i]] = n.da * slope
		}
		if n.op.Arity() == 2 {
			places = places[a.end-a.start:]
			for i, slope := range t.slopes[b.start:b.end] {
				t.slopes[places[i]] += n.db * slope
			}
		}
	}
}

// Weigh adds weight times the node to the sum whose Hessian AddHessian takes.
func (t *Tape) Weigh(id ID, weight float64) { t.nodes[id].adjoint += weight }

// AddHessian adds the Hessian of the weighed sum to the upper triangle of a matrix, and empties the sum.
func (t *Tape) AddHessian(matrix []float64, stride int) {
	for id := len(t.nodes) - 1; id >= 0; id-- {
		n := &t.nodes[id]
		adjoint := n.adjoint
		if n.adjoint = 0; adjoint == 0 || n.op <= expr.Var {
			continue
		}
		t.nodes[n.a].adjoint += adjoint * n.da
		t.nodes[n.b].adjoint += adjoint * n.db
		if n.daa != 0 {
			t.AddOuter(matrix, stride, n.a, n.a, adjoint*n.daa)
		}
		if n.dab != 0 {
			t.AddOuter(matrix, stride, n.a, n.b, adjoint*n.dab)
			t.AddOuter(matrix, stride, n.b, n.a, adjoint*n.dab)
		}
		if n.dbb != 0 {
			t.AddOuter(matrix, stride, n.b, n.b, adjoint*n.dbb)
		}
	}
}

// AddOuter adds the upper triangle of factor * gradient(a) * gradient(b)ᵀ to a matrix.
func (t *Tape) AddOuter(matrix []float64, stride int, a, b ID, factor float64) {
	rows, left := t.Gradient(a)
	columns, right := t.Gradient(b)
	for i, row := range rows {
		line, scaled := matrix[int(row)*stride:], factor*left[i]
		for j := len(columns) - 1; j >= 0 && columns[j] >= row; j-- {
			line[columns[j]] += scaled * right[j]
		}
	}
}

// Effort is about the nanoseconds that one Eval and one Differentiate take.
func (t *Tape) Effort() int64 { return int64(30*len(t.nodes) + 2*len(t.places)) }
