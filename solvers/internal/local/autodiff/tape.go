// Package autodiff evaluates expressions with their exact first and second derivatives.
//
// Each node carries its gradient over just the variables that it depends on. A Hessian is then
// the sum, over the nonlinear nodes, of the node's adjoint times its own curvature in those gradients.
// A sum of any length is one node, so a long row costs no more than its terms.
//
// This is sparse forward mode for gradients, with one reverse sweep for the adjoints.
// Source: Griewank and Walther, "Evaluating Derivatives" (2008).
package autodiff

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// ID is a node's place on its tape.
type ID int32

// Addend is a multiple of a node.
type Addend struct {
	Node   ID
	Factor float64
}

// Tape is a list of operations, each after its operands. The zero value is empty. It has no If.
type Tape struct {
	nodes     []node
	values    []float64 // by node, like the next three; each pass reads only those that it needs
	constants []float64 // of a sum
	partials  []partials
	adjoints  []float64
	addends   []Addend            // of every sum
	variables []int32             // of every node's gradient, ascending within a node
	slopes    []float64           // parallel to variables
	places    []int32             // for every node, where its operands' entries lie in its gradient
	points    map[ID]*expr.Points // of the polylines
}

// sum is the operation of a node that Sum makes. It takes the number of the one operation that a tape lacks.
const sum = expr.If

type node struct {
	op         expr.Op
	linear     bool  // its gradient never changes
	a, b       ID    // the operands; of a sum, its range in addends
	start, end int32 // in variables and slopes
	placed     int32 // in places
}

// partials are an operation's derivatives by its operands.
type partials struct{ da, db, daa, dab, dbb float64 }

// Reset empties the tape and keeps its memory.
func (t *Tape) Reset() {
	t.nodes, t.values, t.addends = t.nodes[:0], t.values[:0], t.addends[:0]
	t.constants, t.partials, t.adjoints = t.constants[:0], t.partials[:0], t.adjoints[:0]
	t.variables, t.slopes, t.places = t.variables[:0], t.slopes[:0], t.places[:0]
	clear(t.points)
}

// Const appends a number.
func (t *Tape) Const(value float64) ID {
	return t.push(node{op: expr.Const, linear: true, start: int32(len(t.variables))}, value)
}

// Var appends a multiple of the variable with that index.
func (t *Tape) Var(index int, factor float64) ID {
	start := int32(len(t.variables))
	t.variables, t.slopes = append(t.variables, int32(index)), append(t.slopes, factor)
	return t.push(node{op: expr.Var, linear: true, start: start}, 0)
}

// Apply appends an operation. One of a single operand ignores b.
func (t *Tape) Apply(op expr.Op, a, b ID) ID {
	operands := []Addend{{Node: a}, {Node: b}}[:op.Arity()]
	n := node{op: op, a: a, b: operands[len(operands)-1].Node}
	t.layGradient(&n, operands)
	return t.push(n, 0)
}

// ApplyLike is Apply for the operation of a graph's node, which may also be a Polyline.
func (t *Tape) ApplyLike(like *expr.Node, a, b ID) ID {
	id := t.Apply(like.Op, a, b)
	if like.Points != nil {
		if t.points == nil {
			t.points = map[ID]*expr.Points{}
		}
		t.points[id] = like.Points
	}
	return id
}

// Sum returns the node of a constant plus the addends.
func (t *Tape) Sum(constant float64, addends ...Addend) ID {
	if constant == 0 && len(addends) == 1 && addends[0].Factor == 1 {
		return addends[0].Node
	}
	n := node{op: sum, linear: true, a: ID(len(t.addends)), b: ID(len(t.addends) + len(addends))}
	t.addends = append(t.addends, addends...)
	for _, addend := range addends {
		n.linear = n.linear && t.nodes[addend.Node].linear
	}
	t.layGradient(&n, addends)
	id := t.push(n, 0)
	if t.constants[id] = constant; n.linear {
		t.differentiateSum(&t.nodes[id])
	}
	return id
}

// layGradient makes room for a gradient over all the operands' variables, and notes where each of their entries goes.
func (t *Tape) layGradient(n *node, operands []Addend) {
	n.start, n.placed = int32(len(t.variables)), int32(len(t.places))
	for _, operand := range operands {
		variables, _ := t.Gradient(operand.Node)
		t.variables, t.places = append(t.variables, variables...), append(t.places, variables...)
	}
	own := t.variables[n.start:]
	slices.Sort(own)
	own = slices.Compact(own)
	t.variables, t.slopes = t.variables[:int(n.start)+len(own)], append(t.slopes, make([]float64, len(own))...)
	places := t.places[n.placed:]
	for i, variable := range places {
		place, _ := slices.BinarySearch(own, variable)
		places[i] = n.start + int32(place)
	}
}

func (t *Tape) push(n node, value float64) ID {
	n.end = int32(len(t.variables))
	t.nodes, t.values = append(t.nodes, n), append(t.values, value)
	t.constants, t.partials, t.adjoints = append(t.constants, 0), append(t.partials, partials{}), append(t.adjoints, 0)
	return ID(len(t.nodes) - 1)
}

// Eval computes every node at x; one that is undefined is NaN.
func (t *Tape) Eval(x []float64) {
	values := t.values
	for id := range t.nodes {
		switch n := &t.nodes[id]; n.op {
		case expr.Const:
		case expr.Var:
			values[id] = t.slopes[n.start] * x[t.variables[n.start]]
		case sum:
			total := t.constants[id]
			for _, addend := range t.addends[n.a:n.b] {
				total += addend.Factor * values[addend.Node]
			}
			values[id] = total
		case expr.Mul:
			values[id] = values[n.a] * values[n.b]
		case expr.Polyline:
			values[id] = t.points[ID(id)].At(values[n.a])
		default:
			values[id] = n.op.Of(values[n.a], values[n.b])
		}
	}
}

// Value is a node's value after Eval.
func (t *Tape) Value(id ID) float64 { return t.values[id] }

// Magnitude is the size of a sum's largest term after Eval, or of any other node's value.
func (t *Tape) Magnitude(id ID) float64 {
	n := &t.nodes[id]
	if n.op != sum {
		return math.Abs(t.values[id])
	}
	largest := math.Abs(t.constants[id])
	for _, addend := range t.addends[n.a:n.b] {
		largest = max(largest, math.Abs(addend.Factor*t.values[addend.Node]))
	}
	return largest
}

// Gradient is the variables that a node depends on and, after Differentiate, its derivatives by them.
func (t *Tape) Gradient(id ID) (variables []int32, slopes []float64) {
	n := &t.nodes[id]
	return t.variables[n.start:n.end], t.slopes[n.start:n.end]
}

// Differentiate computes every gradient at the point of the last Eval. At a kink it takes one side's.
func (t *Tape) Differentiate() {
	for id := range t.nodes {
		n := &t.nodes[id]
		if n.linear {
			continue
		}
		clear(t.slopes[n.start:n.end])
		if n.op == sum {
			t.differentiateSum(n)
			continue
		}
		b, p := &t.nodes[n.b], &t.partials[id]
		if n.op == expr.Polyline {
			points := t.points[ID(id)]
			*p = partials{da: points.Slopes[points.Segment(t.values[n.a])].Mid()}
		} else {
			*p = differentiate(n.op, t.values[n.a], t.values[n.b], t.values[id], b.start < b.end)
		}
		if places := t.chain(t.places[n.placed:], n.a, p.da); n.op.Arity() == 2 {
			t.chain(places, n.b, p.db)
		}
	}
}

func (t *Tape) differentiateSum(n *node) {
	places := t.places[n.placed:]
	for _, addend := range t.addends[n.a:n.b] {
		places = t.chain(places, addend.Node, addend.Factor)
	}
}

// chain adds a multiple of an operand's gradient at the first places, and returns the others.
func (t *Tape) chain(places []int32, operand ID, factor float64) []int32 {
	_, slopes := t.Gradient(operand)
	for i, slope := range slopes {
		t.slopes[places[i]] += factor * slope
	}
	return places[len(slopes):]
}

// Weigh adds weight times the node to the sum whose Hessian is to be taken.
func (t *Tape) Weigh(id ID, weight float64) { t.adjoints[id] += weight }

// Hessian gives the Hessian of the weighed sum as terms factor·gradient(a)·gradient(b)ᵀ, and empties the sum.
func (t *Tape) Hessian(outer func(a, b ID, factor float64)) {
	for id := len(t.nodes) - 1; id >= 0; id-- {
		n := &t.nodes[id]
		adjoint := t.adjoints[id]
		if t.adjoints[id] = 0; adjoint == 0 || n.linear {
			continue
		}
		if n.op == sum {
			for _, addend := range t.addends[n.a:n.b] {
				t.adjoints[addend.Node] += adjoint * addend.Factor
			}
			continue
		}
		p := &t.partials[id]
		t.adjoints[n.a] += adjoint * p.da
		t.adjoints[n.b] += adjoint * p.db
		if p.daa != 0 {
			outer(n.a, n.a, adjoint*p.daa)
		}
		if p.dab != 0 {
			outer(n.a, n.b, adjoint*p.dab)
			outer(n.b, n.a, adjoint*p.dab)
		}
		if p.dbb != 0 {
			outer(n.b, n.b, adjoint*p.dbb)
		}
	}
}

// HessianPattern visits every pair of nodes that Hessian can give, at any point.
func (t *Tape) HessianPattern(outer func(a, b ID)) {
	for id := range t.nodes {
		n := &t.nodes[id]
		switch n.op {
		case expr.Const, expr.Var, sum, expr.Add, expr.Sub, expr.Neg, expr.Abs, expr.Min, expr.Max, expr.Polyline:
			continue
		}
		if n.op != expr.Mul && n.op != expr.Div {
			outer(n.a, n.a)
		}
		if n.op.Arity() == 2 {
			outer(n.a, n.b)
			outer(n.b, n.a)
		}
		if n.op == expr.Div || n.op == expr.Pow || n.op == expr.Atan2 {
			outer(n.b, n.b)
		}
	}
}

// Len is the number of nodes.
func (t *Tape) Len() int { return len(t.nodes) }

// Effort is about the nanoseconds that one Eval takes, and also one Differentiate or one Hessian.
func (t *Tape) Effort() int64 { return int64(8*len(t.nodes) + len(t.addends) + len(t.places)/2) }
