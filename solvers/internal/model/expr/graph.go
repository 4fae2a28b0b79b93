// Package expr holds expressions as a graph of shared nodes, and evaluates them.
//
// The graph defines what a problem means. Its numbers are float64, and a part of an expression
// without variables is replaced by its float64 value. Its operations are those of real arithmetic:
// Eval approximates them, Radii says how well, and an Encloser does better.
//
// Nothing else is
// simplified here, since x/x or 0*log(x) carry a domain that must not be lost.
package expr

import (
	"math"
	"slices"
)

// Op is the operation of a node.
type Op uint8

// The operations. Their operands are Args[:Arity()]. Fingerprints hold these numbers, so a new one goes last.
const (
	Const Op = iota
	Var
	Neg
	Exp
	Log
	Sqrt
	Abs
	Sin
	Cos
	Add
	Sub
	Mul
	Div
	Pow
	Min
	Max
	If // Args[2] where Args[0] <= Args[1], else Args[3]
	Tan
	Asin
	Acos
	Atan
	Sinh
	Cosh
	Tanh
	Floor
	Ceil
	Log10
	Asinh
	Acosh
	Atanh
	Erf
	Normcdf  // the standard normal distribution function
	Logistic // 1/(1 + e^-x)
	Atan2    // the angle of the point (Args[1], Args[0])
	Mod      // the remainder, with the sign of Args[0]

	// These round Args[0] to a count of digits, Args[1], which must be a Const. Package precise defines them.
	Round
	Trunc
	Precision

	Polyline // the node's Points at Args[0]
)

// Ops is the number of operations that Apply takes: all but Polyline.
const Ops = int(Precision) + 1

// Arity is the number of operands.
func (op Op) Arity() int {
	switch {
	case op <= Var:
		return 0
	case op <= Cos || op > If && op < Atan2 || op == Polyline:
		return 1
	case op == If:
		return 4
	}
	return 2
}

// IsStaircase reports whether the operation rounds its first operand, and so is flat but for jumps upward.
func (op Op) IsStaircase() bool { return op == Floor || op == Ceil || op >= Round && op <= Precision }

// ID is a node's index in its graph. Operands always precede their users.
type ID int32

// Node is one operation.
type Node struct {
	Op       Op
	Variable int32 // of a Var
	Args     [4]ID
	Value    float64 // of a Const; always finite
	Points   *Points // of a Polyline
}

// Operands are the nodes that n reads.
func (n *Node) Operands() []ID { return n.Args[:n.Op.Arity()] }

// Graph is a set of expressions in which equal parts are one node. The zero value is empty.
type Graph struct {
	Nodes []Node
	index map[Node]ID
}

// Const returns the node of a finite number.
func (g *Graph) Const(value float64) ID {
	if value == 0 {
		value = 0 // one node for both zeros
	}
	return g.intern(Node{Op: Const, Value: value})
}

// Var returns the node of the variable with that index.
func (g *Graph) Var(index int) ID { return g.intern(Node{Op: Var, Variable: int32(index)}) }

// Apply returns the node of op on args. An undefined constant such as 1/0 stays an operation.
func (g *Graph) Apply(op Op, args ...ID) ID { return g.ApplyLike(&Node{Op: op}, args...) }

// Through returns the node of the function through the points, at x.
func (g *Graph) Through(points *Points, x ID) ID {
	return g.ApplyLike(&Node{Op: Polyline, Points: points}, x)
}

// ApplyLike is Apply for the operation of a node, which may be of another graph.
func (g *Graph) ApplyLike(like *Node, args ...ID) ID {
	node := Node{Op: like.Op, Points: like.Points}
	copy(node.Args[:], args)
	a, constantA := g.Constant(args[0])
	b, constantB := 0.0, true
	if len(args) > 1 {
		b, constantB = g.Constant(args[1])
	}
	if constantA && constantB {
		if node.Op == If {
			if a <= b {
				return args[2]
			}
			return args[3]
		}
		if value := node.Of(a, b); !math.IsNaN(value) {
			return g.Const(value)
		}
	}
	return g.intern(node)
}

// Constant returns the node's value if it is a number.
func (g *Graph) Constant(id ID) (float64, bool) {
	return g.Nodes[id].Value, g.Nodes[id].Op == Const
}

// Compact frees the memory that only building needs. The graph can still be extended.
func (g *Graph) Compact() {
	g.index = nil
	g.Nodes = append([]Node(nil), g.Nodes...)
}

// Reachable marks the nodes that the roots read, on both sides of every If.
func (g *Graph) Reachable(roots ...ID) []bool {
	reached := make([]bool, len(g.Nodes))
	for _, root := range roots {
		reached[root] = true
	}
	for id := len(g.Nodes) - 1; id >= 0; id-- {
		if reached[id] {
			for _, arg := range g.Nodes[id].Operands() {
				reached[arg] = true
			}
		}
	}
	return reached
}

// Import copies all of other into g, with each variable replaced by the node that
// variable returns for its index. The result maps other's nodes to g's.
func (g *Graph) Import(other *Graph, variable func(index int) ID) []ID {
	copies := make([]ID, len(other.Nodes))
	for id, node := range other.Nodes {
		switch node.Op {
		case Const:
			copies[id] = g.Const(node.Value)
		case Var:
			copies[id] = variable(int(node.Variable))
		default:
			args := node.Operands()
			for i, arg := range args {
				args[i] = copies[arg]
			}
			copies[id] = g.ApplyLike(&node, args...)
		}
	}
	return copies
}

func (g *Graph) intern(node Node) ID {
	if g.index == nil {
		g.index = make(map[Node]ID, len(g.Nodes))
		for id, known := range g.Nodes {
			g.index[known] = ID(id)
		}
	}
	id, known := g.index[node]
	if !known {
		id = ID(len(g.Nodes))
		g.Nodes = append(g.Nodes, node)
		g.index[node] = id
	}
	return id
}

// WithVar returns the node of a variable without changing g: in a copy of g, if no expression reads the variable.
func (g *Graph) WithVar(index int) (*Graph, ID) {
	if id := slices.Index(g.Nodes, Node{Op: Var, Variable: int32(index)}); id >= 0 {
		return g, ID(id)
	}
	extended := &Graph{Nodes: slices.Clone(g.Nodes)}
	return extended, extended.Var(index)
}
