package nl

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// logic reads an operator of conditions, if the code is one. A condition is a node that is
// 1 where it holds and 0 elsewhere; as in AMPL, "and" and "or" look no further than they must.
func (r *reader) logic(code int) (expr.ID, bool) {
	g := r.graph
	no, yes := g.Const(0), g.Const(1)
	switch code {
	case 22, 23, 24, 28, 29, 30, 62, 63, 66, 67, 68, 69:
		return r.compare(code, r.expression(), r.expression()), true
	case 20: // or
		return r.choose(r.expression(), yes, r.expression()), true
	case 21: // and
		return r.choose(r.expression(), r.expression(), no), true
	case 34: // not
		return r.choose(r.expression(), no, yes), true
	case 35, 72: // if, and ==> with else
		return r.choose(r.expression(), r.expression(), r.expression()), true
	case 73: // <==>
		first, second := r.expression(), r.expression()
		return r.choose(first, second, r.choose(second, no, yes)), true
	case 59: // count
		return r.fold(expr.Add), true
	case 60: // numberof: how many of the others equal the first
		operands, count := r.list(), no
		for i := 1; i < len(operands); i++ {
			count = g.Apply(expr.Add, count, r.compare(24, operands[0], operands[i]))
		}
		return count, true
	case 74: // alldiff
		return r.choose(r.someSame(), no, yes), true
	case 75: // !alldiff
		return r.someSame(), true
	case 70: // forall
		all := yes
		for _, condition := range slices.Backward(r.list()) {
			all = r.choose(condition, all, no)
		}
		return all, true
	case 71: // exists
		some := no
		for _, condition := range slices.Backward(r.list()) {
			some = r.choose(condition, yes, some)
		}
		return some, true
	}
	return 0, false
}

// someSame reads a list, and is the condition that two of its entries are equal.
func (r *reader) someSame() expr.ID {
	operands, some := r.list(), r.graph.Const(0)
	for i := 0; i < len(operands) && r.err == nil; i++ {
		for _, other := range operands[:i] {
			some = r.choose(r.compare(24, other, operands[i]), r.graph.Const(1), some)
		}
	}
	return some
}

// compare builds a comparison. The codes from 62 on are atleast, atmost, exactly and their negations.
func (r *reader) compare(code int, a, b expr.ID) expr.ID {
	g := r.graph
	no, yes := g.Const(0), g.Const(1)
	switch code {
	case 23, 62: // <=
		return g.Apply(expr.If, a, b, yes, no)
	case 28, 63: // >=
		return g.Apply(expr.If, b, a, yes, no)
	case 29, 67: // >
		return g.Apply(expr.If, a, b, no, yes)
	case 22, 68: // <
		return g.Apply(expr.If, b, a, no, yes)
	case 24, 66: // ==
		return g.Apply(expr.If, a, b, g.Apply(expr.If, b, a, yes, no), no)
	}
	return g.Apply(expr.If, a, b, g.Apply(expr.If, b, a, no, yes), yes) // !=
}

// choose is then where the condition is not 0, and else otherwise. It puts them in the place
// of the condition's own results, so that a plain comparison gives a single If.
func (r *reader) choose(condition, then, otherwise expr.ID) expr.ID {
	chosen := map[expr.ID]expr.ID{}
	var replace func(id expr.ID, depth int) expr.ID
	replace = func(id expr.ID, depth int) expr.ID {
		if known, done := chosen[id]; done || r.err != nil {
			return known
		}
		r.spend(1)
		switch g, node := r.graph, r.graph.Nodes[id]; {
		case node.Op == expr.If && depth < MaxDepth:
			chosen[id] = g.Apply(expr.If, node.Args[0], node.Args[1], replace(node.Args[2], depth+1), replace(node.Args[3], depth+1))
		default:
			chosen[id] = g.Apply(expr.If, id, g.Const(0), g.Apply(expr.If, g.Const(0), id, otherwise, then), then)
		}
		return chosen[id]
	}
	return replace(condition, 0)
}
