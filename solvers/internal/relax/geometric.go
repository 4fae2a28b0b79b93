package relax

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// A geometric program is convex in the logarithms of its variables (Boyd, Kim, Vandenberghe and Hassibi, 2007).
// Recognising one only chooses the form of the relaxation, and every form is valid.

// geometry tests nodes by the rules of generalised posynomials.
type geometry struct {
	*compiler
	tested []pull // by node
}

// isGeometric reports whether the first pass's block is a geometric program. The outputs that may be priced either way do not count.
func (c *compiler) isGeometric(f *facts) bool {
	if !f.signedVariable {
		return false
	}
	view := *c
	view.facts, view.logs = f, everywhere
	g := geometry{&view, make([]pull, len(c.uses))}
	for i, row := range c.rows {
		way := f.rowPull(i, row.equal)
		if !g.allDiscrete(row.summands) && (way&downward != 0 && !g.limitSuits(row.summands, 1) || way&upward != 0 && !g.limitSuits(row.summands, -1)) {
			return false
		}
	}
	for _, output := range c.outputs {
		if output.Sense != 0 && !g.costSuits(output.Expr, interval.Point(output.Sense)) {
			return false
		}
	}
	return true
}

// limitSuits reports whether sign*sum <= 0 keeps a posynomial below a monomial.
func (g *geometry) limitSuits(s summands, sign float64) bool {
	below := 0
	if s.constant.Scale(sign).Hi < 0 {
		below++
	}
	for _, w := range s.nodes {
		way := downward.through(w.weight.Scale(sign * g.sign(w.node)))
		if way == upward {
			below++
		}
		if !g.suits(w.node, way) {
			return false
		}
	}
	return below <= 1
}

// costSuits reports whether minimising weight*node is convex in logarithms, or maximises one monomial.
func (g *geometry) costSuits(id expr.ID, weight interval.Interval) bool {
	var s summands
	g.collect(&s, id, weight, true)
	return !slices.ContainsFunc(s.nodes, func(w weighted) bool {
		if node := &g.graph.Nodes[w.node]; node.Op == expr.Log {
			return !g.suits(node.Args[0], downward.through(w.weight))
		}
		way := downward.through(w.weight.Scale(g.sign(w.node)))
		return way == upward && len(s.nodes) > 1 || !g.suits(w.node, way)
	})
}

// suits reports whether the logarithm of the node's size is convex where it is pulled down, and concave where it is pulled up.
func (g *geometry) suits(id expr.ID, way pull) bool {
	if g.sign(id) == 0 {
		return false
	}
	if way &^= g.tested[id]; way == 0 {
		return true
	}
	g.tested[id] |= way // one failure ends the whole test
	node := &g.graph.Nodes[id]
	if _, constant := g.constant(id); constant || node.Op == expr.Var {
		return true
	}
	if s, linear := g.opened(id); linear {
		return g.sumSuits(s, g.sign(id), way)
	}
	switch {
	case g.isMonomial(id):
		factors, count := g.exponents(id)
		return !slices.ContainsFunc(factors[:count], func(w weighted) bool { return !g.suits(w.node, way.through(w.weight)) })
	case g.isLoggedExtreme(id):
		return way != bothWays && (way == downward) == (node.Op == expr.Max) && g.suits(node.Args[0], way) && g.suits(node.Args[1], way)
	case node.Op == expr.Exp:
		return way != bothWays && g.sign(node.Args[0]) != 0 && (way == downward) == (g.sign(node.Args[0]) > 0) && g.suits(node.Args[0], downward)
	}
	return false
}

// sumSuits reports whether a sum of that sign is a posynomial that is pulled down, or a monomial less a posynomial that is pulled up.
func (g *geometry) sumSuits(s summands, sign float64, way pull) bool {
	if way&upward != 0 && !g.limitSuits(s, -sign) {
		return false
	}
	return way&downward == 0 || s.constant.Scale(sign).Lo >= 0 && !slices.ContainsFunc(s.nodes, func(w weighted) bool {
		return w.weight.Lo*sign*g.sign(w.node) <= 0 || !g.suits(w.node, downward)
	})
}

// splitAtZero returns the first pass's case as two, if it maximises a product of variables that may be zero
// and is a geometric program where they are not. The case in which the product is zero falls to the first design.
func (c *compiler) splitAtZero() []*compiler {
	whole := []*compiler{c}
	if c.Open != nil || len(c.outputs) == 0 {
		return whole
	}
	var s summands
	if c.collect(&s, c.outputs[0].Expr, interval.Point(c.outputs[0].Sense), true); len(s.nodes) != 1 || s.nodes[0].weight.Hi >= 0 {
		return whole
	}
	product := s.nodes[0].node
	if term := c.linears[product]; term == nil || term.Range(c.Box).Lo != 0 {
		return whole
	}
	sides := c.sides(Test{product, zero})
	positive := compileClassic(sides[1], c.stopped)
	if positive == nil || len(c.Relations) == 0 || !positive.isGeometric(positive.gatherFacts()) {
		return whole
	}
	if nothing := compileClassic(sides[0], c.stopped); nothing != nil {
		return []*compiler{positive, nothing}
	}
	return []*compiler{positive}
}
