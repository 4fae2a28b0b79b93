package nl

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// restore undoes lower. A max or a min is an identity, and is restored in any file. The ifs are
// restored only if the marked switches stand nowhere but where lower puts them.
func restore(block *model.Block, switches []int) *model.Block {
	if len(switches) > 0 {
		if restored := restoreIfs(block, switches); restored != nil {
			block = restored
		}
	}
	if !slices.ContainsFunc(block.Graph.Nodes, func(node expr.Node) bool { return node.Op == expr.Abs }) {
		return block
	}
	old := matcher{block.Graph}
	return rewrite.Prune(rewrite.Block(block, func(graph *expr.Graph, id expr.ID, copies []expr.ID) expr.ID {
		if op, a, b := old.extreme(id); op != expr.Const {
			return graph.Apply(op, copies[a], copies[b])
		}
		return rewrite.Copy(graph, old.Nodes[id], copies)
	}))
}

type matcher struct{ *expr.Graph }

// is returns the node's first two operands, and whether it has that operation.
func (m matcher) is(op expr.Op, id expr.ID) (a, b expr.ID, ok bool) {
	node := &m.Nodes[id]
	return node.Args[0], node.Args[1], node.Op == op
}

func (m matcher) equals(id expr.ID, value float64) bool {
	return m.Nodes[id].Op == expr.Const && m.Nodes[id].Value == value
}

// isNot reports whether id is 1 - x.
func (m matcher) isNot(id, x expr.ID) bool {
	one, operand, ok := m.is(expr.Sub, id)
	return ok && operand == x && m.equals(one, 1)
}

// extreme returns Max or Min with its operands, or Const if the node is neither.
func (m matcher) extreme(id expr.ID) (op expr.Op, a, b expr.ID) {
	half, twice, isProduct := m.is(expr.Mul, id)
	sum, distance, isMax := m.is(expr.Add, twice)
	_, _, isMin := m.is(expr.Sub, twice)
	a, b, isSum := m.is(expr.Add, sum)
	difference, _, isAbs := m.is(expr.Abs, distance)
	first, second, isDifference := m.is(expr.Sub, difference)
	switch {
	case !isProduct || !m.equals(half, 0.5) || !isSum || !isAbs || !isDifference || first != a || second != b:
	case isMax:
		op = expr.Max
	case isMin:
		op = expr.Min
	}
	return op, a, b
}

// restoration copies a graph without its switches.
type restoration struct {
	matcher
	graph      *expr.Graph
	places     []int // of the variables in the restored block; -1 for a switch
	isGuard    []bool
	conditions map[expr.ID]expr.ID // for z the node a - b, and for 1 - z the node b - a
	used       map[expr.ID]bool    // of the conditions
	copies     []expr.ID
	visited    []bool
}

// stuck is the copy of a node that still reads a switch.
const stuck expr.ID = -1

// restoreIfs returns nil if the block is not as lower leaves it.
func restoreIfs(block *model.Block, switches []int) *model.Block {
	size := len(block.Graph.Nodes)
	r := &restoration{
		matcher: matcher{block.Graph}, graph: &expr.Graph{}, places: make([]int, len(block.Variables)),
		conditions: map[expr.ID]expr.ID{}, used: map[expr.ID]bool{}, copies: make([]expr.ID, size), visited: make([]bool, size),
	}
	for _, v := range switches {
		if z := block.Variables[v]; z.Lower != 0 || z.Upper != 1 {
			return nil
		}
		r.places[v] = -1
	}
	restored := &model.Block{Graph: r.graph, Objective: block.Objective, Required: slices.Clone(block.Required)}
	for v, variable := range block.Variables {
		if r.places[v] == 0 {
			r.places[v], restored.Variables = len(restored.Variables), append(restored.Variables, variable)
		}
	}
	r.isGuard = r.guards(r.places)
	for _, c := range block.Constraints {
		guard, difference, isProduct := r.is(expr.Mul, c.Left)
		_, _, isDifference := r.is(expr.Sub, difference)
		if _, known := r.conditions[guard]; isProduct && isDifference && r.isGuard[guard] && !known && r.equals(c.Right, 0) && !c.Equal {
			r.conditions[guard] = difference
		} else {
			restored.Constraints = append(restored.Constraints, c)
		}
	}
	for id := range size {
		r.copy(expr.ID(id), 0)
	}
	for _, root := range rewrite.Roots(restored) {
		if *root = r.copies[*root]; *root == stuck {
			return nil
		}
	}
	if len(r.used) < len(r.conditions) || len(restored.Variables) == 0 {
		return nil
	}
	return rewrite.Prune(restored)
}

// copy recurses only where an if comes before its condition.
func (r *restoration) copy(id expr.ID, depth int) expr.ID {
	if r.visited[id] {
		return r.copies[id]
	}
	r.visited[id], r.copies[id] = true, stuck
	node, operand := r.original(id)
	switch {
	case depth > MaxDepth:
		return stuck
	case operand != stuck:
		r.copies[id] = r.copy(operand, depth+1)
		return r.copies[id]
	case node.Op == expr.Var:
		if node.Variable = int32(r.places[node.Variable]); node.Variable < 0 {
			return stuck
		}
	}
	for _, arg := range node.Operands() {
		if r.copy(arg, depth+1) == stuck {
			return stuck
		}
	}
	r.copies[id] = rewrite.Copy(r.graph, node, r.copies)
	return r.copies[id]
}

// original returns what lower made the node from: an operation, or else the operand that it guards.
func (r *restoration) original(id expr.ID) (node expr.Node, operand expr.ID) {
	left, right, isSum := r.is(expr.Add, id)
	guard, then, isProduct := r.is(expr.Mul, left)
	if !isSum || !isProduct || !r.isGuard[guard] {
		return r.Nodes[id], stuck
	}
	if r.isNot(right, guard) {
		return node, then
	}
	opposite, otherwise, isChoice := r.is(expr.Mul, right)
	holds, hasThen := r.conditions[guard]
	fails, hasElse := r.conditions[opposite]
	a, b, _ := r.is(expr.Sub, holds)
	if !isChoice || !r.isNot(opposite, guard) || !hasThen || !hasElse || r.Nodes[fails].Args != [4]expr.ID{b, a} {
		return r.Nodes[id], stuck
	}
	r.used[guard], r.used[opposite] = true, true
	return expr.Node{Op: expr.If, Args: [4]expr.ID{a, b, then, otherwise}}, stuck
}

// guards marks the nodes that are made of switches by products and 1 - x alone.
func (m matcher) guards(places []int) []bool {
	isGuard := make([]bool, len(m.Nodes))
	for id, node := range m.Nodes {
		switch a, b := node.Args[0], node.Args[1]; node.Op {
		case expr.Var:
			isGuard[id] = places[node.Variable] < 0
		case expr.Sub:
			isGuard[id] = m.equals(a, 1) && isGuard[b]
		case expr.Mul:
			isGuard[id] = isGuard[a] && isGuard[b]
		}
	}
	return isGuard
}
