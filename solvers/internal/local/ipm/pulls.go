package ipm

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// pull says whether the problem wants a node small, large or both. It is zero for a node that nothing reads.
type pull uint8

const (
	down pull = 1 << iota
	up
	both = down | up
)

func (p pull) times(factor float64) pull {
	if factor < 0 {
		return p&down<<1 | p&up>>1
	}
	return p
}

// isPushed reports whether the node is a kink that the problem pushes against.
func (r *recorder) isPushed(id expr.ID) bool {
	op, pull := r.graph.Nodes[id].Op, r.pulls[id]
	return ((op == expr.Max || op == expr.Abs) && pull == down || op == expr.Min && pull == up) && !r.shapes[id].isConstant()
}

// isDecided reports whether the condition of an `if` is constant.
func (r *recorder) isDecided(id expr.ID) bool {
	args := &r.graph.Nodes[id].Args
	return r.shapes[args[0]].isConstant() && r.shapes[args[1]].isConstant()
}

// below reports whether an `if` is kept to its first side: where it is pinned, and else where the start has it.
func (r *recorder) below(id expr.ID) bool {
	if k := slices.IndexFunc(r.pinned, func(p pin) bool { return p.node == id }); k >= 0 && !r.isDecided(id) {
		return r.pinned[k].below
	}
	node := &r.graph.Nodes[id]
	return r.values[node.Args[0]] <= r.values[node.Args[1]]
}

func (r *recorder) sideTaken(id expr.ID) expr.ID {
	if r.below(id) {
		return r.graph.Nodes[id].Args[2]
	}
	return r.graph.Nodes[id].Args[3]
}

// findPulls also finds which nodes need a place of their own on the tape.
func (r *recorder) findPulls(priced *model.Priced, coupled []couplingTerm) {
	r.standsAlone = scratch.Resize(r.standsAlone, len(r.pulls))
	clear(r.pulls)
	clear(r.standsAlone)
	compare := func(id expr.ID, sign float64, equal bool) {
		if equal {
			r.addToSum(id, both)
		} else {
			r.addToSum(id, down.times(sign))
		}
	}
	for k, output := range priced.Outputs {
		if price := priced.Prices[k]; price != 0 {
			compare(output.Expr, price, false)
			r.standsAlone[output.Expr] = r.standsAlone[output.Expr] || output.Log
		}
	}
	for _, l := range r.limits {
		l.eachSide(func(id expr.ID, sign float64) { compare(id, sign, l.equal) })
	}
	for _, c := range coupled {
		compare(c.node, c.sign, c.equal)
	}
	for _, id := range priced.Block.Required {
		r.readAlone(id, both)
	}
	for id := expr.ID(len(r.pulls)) - 1; id >= 0; id-- {
		if r.pulls[id] != 0 && !r.shapes[id].isConstant() {
			r.passPull(id)
		}
	}
}

// addToSum notes that a sum reads the node. A sum that only one other sum reads becomes part of it.
func (r *recorder) addToSum(id expr.ID, pull pull) {
	r.standsAlone[id] = !r.shapes[id].isConstant() && (!r.shapes[id].isSum || r.pulls[id] != 0) || r.standsAlone[id]
	r.pulls[id] |= pull
}

// readAlone notes that something other than a sum reads the node.
func (r *recorder) readAlone(id expr.ID, pull pull) {
	r.pulls[id], r.standsAlone[id] = r.pulls[id]|pull, true
}

func (r *recorder) passPull(id expr.ID) {
	node, pull := &r.graph.Nodes[id], r.pulls[id]
	switch op := node.Op; {
	case r.shapes[id].isSum:
		r.eachAddend(id, func(operand expr.ID, factor float64) { r.addToSum(operand, pull.times(factor)) })
		return
	case op == expr.If:
		r.readAlone(r.sideTaken(id), pull)
		pull = both
	case op != expr.Max && op != expr.Min && op != expr.Exp:
		pull = both
	}
	for _, operand := range node.Args[:min(2, node.Op.Arity())] {
		r.readAlone(operand, pull)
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

func (r *recorder) startSum(constant float64) {
	r.sum.constant, r.sum.terms = constant, r.sum.terms[:0]
}

// flatten adds a multiple of a node to the sum.
func (r *recorder) flatten(id expr.ID, factor float64) {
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

func (r *recorder) flattenLimit(l *limit) {
	r.startSum(l.constant)
	l.eachSide(r.flatten)
}
