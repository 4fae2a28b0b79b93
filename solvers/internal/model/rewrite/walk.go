package rewrite

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Walker visits small parts of a large graph, at a cost that depends only on the part.
type Walker struct {
	Visits int // over all walks; shared parts make it grow faster than the graph

	graph   *expr.Graph
	seen    []int32
	walk    int32
	weights []float64
}

// NewWalker returns a walker over the nodes that the graph has now.
func NewWalker(graph *expr.Graph) *Walker {
	return &Walker{graph: graph, seen: make([]int32, len(graph.Nodes))}
}

// Nodes returns the roots and all that they read, operands first.
func (w *Walker) Nodes(roots ...expr.ID) []expr.ID {
	return w.through(func(expr.ID) bool { return true }, roots...)
}

// Variables returns the variables that the nodes are.
func (w *Walker) Variables(nodes []expr.ID) []int {
	var variables []int
	for _, id := range nodes {
		if node := &w.graph.Nodes[id]; node.Op == expr.Var {
			variables = append(variables, int(node.Variable))
		}
	}
	return variables
}

func (w *Walker) through(opens func(expr.ID) bool, roots ...expr.ID) []expr.ID {
	w.walk++
	var found []expr.ID
	add := func(ids []expr.ID) {
		for _, id := range ids {
			if w.seen[id] != w.walk {
				w.seen[id], found = w.walk, append(found, id)
			}
		}
	}
	add(roots)
	for i := 0; i < len(found); i++ {
		if opens(found[i]) {
			add(w.graph.Nodes[found[i]].Operands())
		}
	}
	w.Visits += len(found)
	slices.Sort(found)
	return found
}

// Term is a node with a factor.
type Term struct {
	Expr   expr.ID
	Weight float64 // may have overflowed
}

// Terms writes root as a weighted sum. It takes apart every sum, difference and multiple that
// opens allows. A term whose weight cancels is kept, since it still has a domain.
func (w *Walker) Terms(root expr.ID, opens func(expr.ID) bool) []Term {
	if w.weights == nil {
		w.weights = make([]float64, len(w.seen))
	}
	isOpen := func(id expr.ID) bool { return Linear(w.graph, id) && opens(id) }
	nodes := w.through(isOpen, root)
	isTerm := make(map[expr.ID]bool, len(nodes))
	add := func(id expr.ID, weight float64) { w.weights[id], isTerm[id] = w.weights[id]+weight, true }
	add(root, 1)
	var terms []Term
	for _, id := range slices.Backward(nodes) {
		weight, node := w.weights[id], &w.graph.Nodes[id]
		w.weights[id] = 0
		left, right := node.Args[0], node.Args[1]
		switch {
		case !isTerm[id]: // a factor
		case !isOpen(id):
			terms = append(terms, Term{id, weight})
		case node.Op == expr.Neg:
			add(left, -weight)
		case node.Op == expr.Add:
			add(left, weight)
			add(right, weight)
		case node.Op == expr.Sub:
			add(left, weight)
			add(right, -weight)
		case node.Op == expr.Div:
			add(left, weight/w.graph.Nodes[right].Value)
		case w.graph.Nodes[left].Op == expr.Const:
			add(right, weight*w.graph.Nodes[left].Value)
		default:
			add(left, weight*w.graph.Nodes[right].Value)
		}
	}
	slices.Reverse(terms)
	return terms
}

// Linear reports whether a node is a sum, a difference or a multiple of its operands.
func Linear(graph *expr.Graph, id expr.ID) bool {
	switch node := &graph.Nodes[id]; node.Op {
	case expr.Neg, expr.Add, expr.Sub:
		return true
	case expr.Mul:
		return graph.Nodes[node.Args[0]].Op == expr.Const || graph.Nodes[node.Args[1]].Op == expr.Const
	case expr.Div:
		divisor, isConstant := graph.Constant(node.Args[1])
		return isConstant && divisor != 0
	}
	return false
}

// AddTerm returns sum + weight*id without factors of 1, and without a sum that is 0.
func AddTerm(graph *expr.Graph, sum expr.ID, weight float64, id expr.ID) expr.ID {
	value, isConstant := graph.Constant(sum)
	empty := isConstant && value == 0
	op := expr.Add
	if weight < 0 && !empty {
		op, weight = expr.Sub, -weight
	}
	if weight == -1 {
		id = graph.Apply(expr.Neg, id)
	} else if weight != 1 {
		id = graph.Apply(expr.Mul, graph.Const(weight), id)
	}
	if empty {
		return id
	}
	return graph.Apply(op, sum, id)
}
