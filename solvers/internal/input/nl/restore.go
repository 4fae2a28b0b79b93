package nl

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// restore undoes lower, and returns the angles that it has made functions again. A max or a min is an identity, and is restored in
// any file. The ifs and the angles are restored only if the marked variables stand nowhere but where lower puts them.
// For a fingerprint, it does not look whether an angle needs a guard.
func restore(block *model.Block, marked marks, forFingerprint bool) (_ *model.Block, angles []angle) {
	if marked.discrete != nil {
		restoreDomains(block, marked.discrete)
	}
	if marked.switches != nil || marked.angles != nil {
		if restored, found := restoreChoices(block, marked, forFingerprint); restored != nil {
			block, angles = restored, found
		}
	}
	wanted := identityPatterns
	if !marked.hasIdentities {
		if wanted = wanted[:2]; !slices.ContainsFunc(block.Graph.Nodes, func(node expr.Node) bool { return node.Op == expr.Abs }) {
			return block, angles
		}
	}
	old := matcher{block.Graph}
	return rewrite.Prune(rewrite.Block(block, func(graph *expr.Graph, id expr.ID, copies []expr.ID) expr.ID {
		for _, identity := range wanted {
			if bound := unbound; old.matches(identity.pattern, id, &bound) {
				return graph.Apply(identity.op, []expr.ID{copies[bound[0]], copies[max(bound[1], 0)]}[:identity.op.Arity()]...)
			}
		}
		return rewrite.Copy(graph, old.Nodes[id], copies)
	})), angles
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

// restoration copies a graph without its switches and angles.
type restoration struct {
	matcher
	graph      *expr.Graph
	places     []int           // of the variables in the restored block; -1 for a switch or an angle
	angles     map[int32]angle // by variable
	isGuard    []bool
	conditions map[expr.ID]expr.ID // for z the node a - b, and for 1 - z the node b - a
	used       map[expr.ID]bool    // of the conditions
	copies     []expr.ID
	visited    []bool
	readsGuard []bool // it reads an operand whose guard is gone
}

// stuck is the copy of a node that still reads a switch.
const stuck expr.ID = -1

// restoreChoices restores the ifs and the angles. It returns nil if the block is not as lower leaves it.
func restoreChoices(block *model.Block, marked marks, forFingerprint bool) (*model.Block, []angle) {
	block, angles := withoutAngleRows(block, marked.angles)
	size := len(block.Graph.Nodes)
	r := &restoration{
		matcher: matcher{block.Graph}, graph: &expr.Graph{}, places: make([]int, len(block.Variables)),
		conditions: map[expr.ID]expr.ID{}, used: map[expr.ID]bool{}, copies: make([]expr.ID, size), visited: make([]bool, size),
		readsGuard: make([]bool, size), angles: map[int32]angle{},
	}
	for _, v := range marked.switches {
		if z := block.Variables[v]; z.Lower != 0 || z.Upper != 1 {
			return nil, nil
		}
		r.places[v] = -1
	}
	r.isGuard = r.guards(r.places)
	for _, t := range angles {
		r.places[t.variable], r.angles[int32(t.variable)] = -1, t
		if t.mixture != nil {
			for v := range t.mixture.variables {
				r.places[v] = -1
			}
		}
	}
	restored := &model.Block{Graph: r.graph, Objective: block.Objective, Required: slices.Clone(block.Required)}
	for v, variable := range block.Variables {
		if r.places[v] == 0 {
			r.places[v], restored.Variables = len(restored.Variables), append(restored.Variables, variable)
		}
	}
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
	if !forFingerprint && r.guardsAnAngle(block, restored.Constraints) {
		return nil, nil
	}
	for _, root := range rewrite.Roots(restored) {
		if *root = r.copies[*root]; *root == stuck {
			return nil, nil
		}
	}
	if len(r.used) < len(r.conditions) || len(restored.Variables) == 0 {
		return nil, nil
	}
	return rewrite.Prune(restored), angles
}

// guardsAnAngle reports whether the equation of an angle that is not marked reads a guard. It holds on both sides of the if, so it needs that guard.
func (r *restoration) guardsAnAngle(block *model.Block, constraints []model.Constraint) bool {
	scratch := *block
	scratch.Graph = &expr.Graph{Nodes: slices.Clone(block.Graph.Nodes)}
	for i, c := range constraints {
		if r.readsGuard[c.Right] {
			if _, count := statesAngle(&scratch, constraints[i:i+1]); count > 0 {
				return true
			}
		}
	}
	return false
}

// withoutAngleRows returns a copy of the block without the equations of the marked angles, and those angles.
func withoutAngleRows(block *model.Block, marked []int) (*model.Block, []angle) {
	if marked == nil {
		return block, nil
	}
	isWanted, rest := map[int]bool{}, *block
	for _, v := range marked {
		isWanted[v] = true
	}
	rest.Graph, rest.Constraints = &expr.Graph{Nodes: slices.Clone(block.Graph.Nodes)}, nil
	var angles []angle
	for i := len(block.Constraints) - 1; i >= 0; i-- { // they follow the user's own, which may look the same
		found, count := statesAngle(&rest, block.Constraints[i:])
		if count == 0 || !isWanted[found.variable] || count-1 > len(rest.Constraints) {
			rest.Constraints = append(rest.Constraints, block.Constraints[i])
			continue
		}
		angles, isWanted[found.variable] = append(angles, found), false
		rest.Constraints = rest.Constraints[:len(rest.Constraints)-(count-1)]
	}
	slices.Reverse(rest.Constraints)
	angles = append(angles, takePolylines(&rest, isWanted)...)
	return &rest, angles
}

// copy recurses only where an if comes before its condition, or an angle before its operands.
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
		r.copies[id], r.readsGuard[id] = r.copy(operand, depth+1), true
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
		r.readsGuard[id] = r.readsGuard[id] || r.readsGuard[arg]
	}
	r.copies[id] = rewrite.Copy(r.graph, node, r.copies)
	return r.copies[id]
}

// original returns what lower made the node from: an operation, or else the operand that it guards.
func (r *restoration) original(id expr.ID) (node expr.Node, operand expr.ID) {
	if t, isAngle := r.angles[r.Nodes[id].Variable]; isAngle && r.Nodes[id].Op == expr.Var {
		copy(node.Args[:t.op.Arity()], t.operands[:])
		node.Op, node.Points = t.op, t.points
		return node, stuck
	}
	left, right, isSum := r.is(expr.Add, id)
	guard, then, isProduct := r.is(expr.Mul, left)
	if !isSum || !isProduct || !r.isGuard[guard] {
		return r.Nodes[id], stuck
	}
	if first, rest, isProduct := r.is(expr.Mul, right); r.isNot(right, guard) || isProduct && r.Nodes[first].Op == expr.Const && r.isNot(rest, guard) {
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
