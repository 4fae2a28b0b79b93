package ipm

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// A node has an up-lock if raising it can worsen the objective or violate a constraint, and a down-lock if lowering it can.
// A sum, a max, a min or an exp hands its locks to its operands, turned over by a negative factor. Any other operation locks them both ways.
// Source: Achterberg, "Constraint Integer Programming" (2007), where variables have them.

// locks are those of one node. It has none if nothing reads it.
type locks uint8

const (
	upLock locks = 1 << iota
	downLock
	bothLocks = upLock | downLock
)

func (l locks) times(factor float64) locks {
	if factor < 0 {
		return l&upLock<<1 | l&downLock>>1
	}
	return l
}

// isConvexKink reports whether the node is a max or abs that is locked only upward, or a min that is locked only downward.
// Such a kink can be replaced by a variable that bounds both its branches: the epigraph form.
func (r *tapeBuilder) isConvexKink(id expr.ID) bool {
	op, held := r.graph.Nodes[id].Op, r.locks[id]
	return ((op == expr.Max || op == expr.Abs) && held == upLock || op == expr.Min && held == downLock) && !r.shapes[id].isConstant()
}

// isDecided reports whether the condition of an `if` is constant.
func (r *tapeBuilder) isDecided(id expr.ID) bool {
	args := &r.graph.Nodes[id].Args
	return r.shapes[args[0]].isConstant() && r.shapes[args[1]].isConstant()
}

// below reports whether an `if` is kept to its first side: where it is pinned, and else where the start has it.
func (r *tapeBuilder) below(id expr.ID) bool {
	if k := slices.IndexFunc(r.pinned, func(p pin) bool { return p.node == id }); k >= 0 && !r.isDecided(id) {
		return r.pinned[k].below
	}
	node := &r.graph.Nodes[id]
	return r.values[node.Args[0]] <= r.values[node.Args[1]]
}

func (r *tapeBuilder) sideTaken(id expr.ID) expr.ID {
	if r.below(id) {
		return r.graph.Nodes[id].Args[2]
	}
	return r.graph.Nodes[id].Args[3]
}

// findLocks passes the locks from the objective and the constraints down to every node. It also finds which nodes need a place of their own on the tape.
func (r *tapeBuilder) findLocks(priced *model.Priced, coupled []couplingTerm) {
	r.standsAlone = scratch.Resize(r.standsAlone, len(r.locks))
	clear(r.locks)
	clear(r.standsAlone)
	compare := func(id expr.ID, sign float64, equal bool) {
		if equal {
			r.addToSum(id, bothLocks)
		} else {
			r.addToSum(id, upLock.times(sign))
		}
	}
	for k, output := range priced.Outputs {
		if price := priced.Prices[k]; price != 0 {
			compare(output.Expr, price, false)
			r.standsAlone[output.Expr] = r.standsAlone[output.Expr] || output.Log
		}
	}
	for _, l := range r.constraints {
		l.eachSide(func(id expr.ID, sign float64) { compare(id, sign, l.equal) })
	}
	for _, c := range coupled {
		compare(c.node, c.sign, c.equal)
	}
	for _, id := range priced.Block.Required {
		r.readAlone(id, bothLocks)
	}
	for id := expr.ID(len(r.locks)) - 1; id >= 0; id-- {
		if r.locks[id] != 0 && !r.shapes[id].isConstant() {
			r.passLocks(id)
		}
	}
}

// addToSum notes that a sum reads the node. A sum that only one other sum reads becomes part of it.
func (r *tapeBuilder) addToSum(id expr.ID, held locks) {
	r.standsAlone[id] = !r.shapes[id].isConstant() && (!r.shapes[id].isSum || r.locks[id] != 0) || r.standsAlone[id]
	r.locks[id] |= held
}

// readAlone notes that something other than a sum reads the node.
func (r *tapeBuilder) readAlone(id expr.ID, held locks) {
	r.locks[id], r.standsAlone[id] = r.locks[id]|held, true
}

func (r *tapeBuilder) passLocks(id expr.ID) {
	node, held := &r.graph.Nodes[id], r.locks[id]
	switch op := node.Op; {
	case r.shapes[id].isSum:
		r.eachAddend(id, func(operand expr.ID, factor float64) { r.addToSum(operand, held.times(factor)) })
		return
	case op == expr.If:
		r.readAlone(r.sideTaken(id), held)
		held = bothLocks
	case op != expr.Max && op != expr.Min && op != expr.Exp:
		held = bothLocks
	}
	for _, operand := range node.Args[:min(2, node.Op.Arity())] {
		r.readAlone(operand, held)
	}
}

// flatSum is a constant plus multiples of nodes that stand alone.
type flatSum struct {
	constant       float64
	terms, pending []multiple
}

type multiple struct {
	node   expr.ID
	factor float64
}

func (r *tapeBuilder) startSum(constant float64) {
	r.sum.constant, r.sum.terms = constant, r.sum.terms[:0]
}

// flatten adds a multiple of a node to the sum.
func (r *tapeBuilder) flatten(id expr.ID, factor float64) {
	sum := &r.sum
	for sum.pending = append(sum.pending[:0], multiple{id, factor}); len(sum.pending) > 0; {
		next := sum.pending[len(sum.pending)-1]
		sum.pending = sum.pending[:len(sum.pending)-1]
		switch s := &r.shapes[next.node]; {
		case s.isConstant():
			sum.constant += next.factor * s.offset
		case r.standsAlone[next.node]:
			sum.terms = append(sum.terms, next)
		default:
			sum.constant += next.factor * s.constant
			r.eachAddend(next.node, func(operand expr.ID, factor float64) {
				sum.pending = append(sum.pending, multiple{operand, next.factor * factor})
			})
		}
	}
}

func (r *tapeBuilder) flattenConstraint(l *constraint) {
	r.startSum(l.constant)
	l.eachSide(r.flatten)
}
