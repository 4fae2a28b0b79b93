package ipm

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// In logarithms a geometric program is convex and has no scale, and most engineering models are nearly such.
// But a logarithm never reaches zero. So a variable whose lower bound is 0 is moved in logarithms only if no feasible
// point has it at 0: it divides something, or is a factor of what must exceed a positive quantity.

// sign is what is known of a node. The order is by how much.
type sign uint8

const (
	anySign sign = iota
	notNegative
	positive
)

const (
	// mostSignPasses is the longest chain of constraints along which positivity is followed.
	mostSignPasses = 30
	// signEffort is the cost of one pass, for each node.
	signEffort = 15
)

// findSigns sets the nodes' signs, and marks the variables that cannot be zero.
func (b *block) findSigns() {
	r := &b.tapeBuilder
	r.signs, r.nonzero = scratch.Resize(r.signs, len(r.shapes)), scratch.Resize(r.nonzero, len(r.shapes))
	clear(r.nonzero)
	for range mostSignPasses {
		b.effort += signEffort * int64(len(r.shapes))
		undecided := false
		for id := range r.signs {
			r.signs[id] = r.signOf(expr.ID(id))
			undecided = undecided || r.signs[id] == notNegative
		}
		if !undecided || !r.markNonzero(b.variables) {
			return
		}
	}
}

func signOfNumber(value float64) sign {
	switch {
	case value > 0:
		return positive
	case value == 0:
		return notNegative
	}
	return anySign
}

func (r *tapeBuilder) signOf(id expr.ID) sign {
	node, s := &r.graph.Nodes[id], &r.shapes[id]
	known := signOfNumber(s.lo)
	a, b := r.signs[node.Args[0]], r.signs[node.Args[1]]
	switch op := node.Op; {
	case s.isConstant():
	case s.isSum:
		parts := r.sides(s.constant)
		r.eachAddend(id, func(operand expr.ID, factor float64) { parts.add(r.signs[operand], operand, factor) })
		if parts.signed && parts.count[1] == 0 {
			known = max(known, parts.sign[0])
		}
	case op == expr.Mul || op == expr.Div || op == expr.Min:
		known = min(a, b)
	case op == expr.Pow || op == expr.Sqrt:
		known = a
	case op == expr.Max:
		known = max(a, b)
	case op == expr.Exp:
		known = positive
	}
	if known == notNegative && r.nonzero[id] {
		return positive
	}
	return known
}

// sides sorts the terms of a sum into those that it adds, at index 0, and those that it subtracts.
type sides struct {
	signed bool // no term can change its sign
	sign   [2]sign
	count  [2]int
	last   [2]expr.ID // absent for the constant
}

func (r *tapeBuilder) sides(constant float64) sides {
	s := sides{signed: true, sign: [2]sign{notNegative, notNegative}}
	if constant != 0 {
		s.add(positive, absent, constant)
	}
	return s
}

func (s *sides) add(known sign, id expr.ID, factor float64) {
	side := 0
	if math.Signbit(factor) {
		side = 1
	}
	s.signed = s.signed && known != anySign
	s.sign[side], s.last[side] = max(s.sign[side], known), id
	s.count[side]++
}

// sidesOfSum is the sides of the sum that was last flattened.
func (r *tapeBuilder) sidesOfSum() sides {
	parts := r.sides(r.sum.constant)
	for _, term := range r.sum.terms {
		parts.add(r.signs[term.node], term.node, term.factor)
	}
	return parts
}

// markNonzero marks what the constraints and the domains of operations keep from zero. It reports whether that is news.
func (r *tapeBuilder) markNonzero(variables []variable) (news bool) {
	mark := func(id expr.ID) {
		if id != absent && r.signs[id] == notNegative && !r.nonzero[id] {
			r.nonzero[id], news = true, true
		}
	}
	for k := range r.constraints {
		r.flattenConstraint(&r.constraints[k])
		parts := r.sidesOfSum()
		if parts.signed && parts.sign[0] == positive && parts.count[1] == 1 {
			mark(parts.last[1])
		}
		if parts.signed && parts.sign[1] == positive && parts.count[0] == 1 && r.constraints[k].equal {
			mark(parts.last[0])
		}
	}
	for id := len(r.signs) - 1; id >= 0; id-- {
		node, s := &r.graph.Nodes[id], &r.shapes[id]
		switch op := node.Op; {
		case r.locks[id] == 0 || s.isConstant():
		case op == expr.Div:
			mark(node.Args[1])
		case op == expr.Log || op == expr.Log10 || op == expr.Pow && r.shapes[node.Args[1]].hi < 0:
			mark(node.Args[0])
		}
		switch op := node.Op; {
		case !r.nonzero[id]:
		case op == expr.Var:
			variables[node.Variable].nonzero = true
		case op == expr.Mul:
			mark(node.Args[0])
			mark(node.Args[1])
		case op == expr.Div || op == expr.Sqrt || op == expr.Pow:
			mark(node.Args[0])
		}
	}
	return news
}
