package reform

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A geometric program is convex in the logarithms of its variables (Boyd, Kim, Vandenberghe and Hassibi, 2007).
// Recognising one only chooses the form of the relaxation, and every form is valid.

// geometry tests nodes by the rules of generalised posynomials.
type geometry struct {
	reader
	tested []relax.Locks // by node
}

// isGeometric reports whether a classic compilation's block is a geometric program. The outputs that may be priced either way do not count.
func isGeometric(c *compiler, f *facts) bool {
	if !f.signedVariable {
		return false
	}
	g := geometry{c.knowing(f, geometric), make([]relax.Locks, len(c.uses))}
	for i, row := range c.rows {
		locks := f.rowLocks(i, row.equal)
		if !g.allDiscrete(row.summands) && (locks&relax.UpLock != 0 && !g.limitSuits(row.summands, 1) || locks&relax.DownLock != 0 && !g.limitSuits(row.summands, -1)) {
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
		locks := relax.UpLock.Through(w.weight.Scale(sign * g.sign(w.node)))
		if locks == relax.DownLock {
			below++
		}
		if !g.suits(w.node, locks) {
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
			return !g.suits(node.Args[0], relax.UpLock.Through(w.weight))
		}
		locks := relax.UpLock.Through(w.weight.Scale(g.sign(w.node)))
		return locks == relax.DownLock && len(s.nodes) > 1 || !g.suits(w.node, locks)
	})
}

// suits reports whether the logarithm of the node's size is convex if it has an up-lock, and concave if it has a down-lock.
func (g *geometry) suits(id expr.ID, locks relax.Locks) bool {
	if g.sign(id) == 0 {
		return false
	}
	if locks &^= g.tested[id]; locks == 0 {
		return true
	}
	g.tested[id] |= locks // one failure ends the whole test
	node := &g.graph.Nodes[id]
	if _, constant := g.constant(id); constant || node.Op == expr.Var {
		return true
	}
	if s, linear := g.opened(id); linear {
		return g.sumSuits(s, g.sign(id), locks)
	}
	switch {
	case g.isMonomial(id):
		factors, count := g.exponents(id)
		return !slices.ContainsFunc(factors[:count], func(w weighted) bool { return !g.suits(w.node, locks.Through(w.weight)) })
	case g.isPositiveExtreme(id):
		return locks != relax.BothLocks && (locks == relax.UpLock) == (node.Op == expr.Max) && g.suits(node.Args[0], locks) && g.suits(node.Args[1], locks)
	case node.Op == expr.Exp:
		return locks != relax.BothLocks && g.sign(node.Args[0]) != 0 && (locks == relax.UpLock) == (g.sign(node.Args[0]) > 0) && g.suits(node.Args[0], relax.UpLock)
	}
	return false
}

// sumSuits reports whether a sum of that sign is a posynomial if it has an up-lock, and a monomial less a posynomial if it has a down-lock.
func (g *geometry) sumSuits(s summands, sign float64, locks relax.Locks) bool {
	if locks&relax.DownLock != 0 && !g.limitSuits(s, -sign) {
		return false
	}
	return locks&relax.UpLock == 0 || s.constant.Scale(sign).Lo >= 0 && !slices.ContainsFunc(s.nodes, func(w weighted) bool {
		return w.weight.Lo*sign*g.sign(w.node) <= 0 || !g.suits(w.node, relax.UpLock)
	})
}

// splitAtZero returns a classic compilation's case as two, if it maximises a product of variables that may be zero
// and is a geometric program where they are not. Any design with a positive product then rules out the other case.
func splitAtZero(c *compiler) []*compiler {
	whole := []*compiler{c}
	if c.result.Open != nil || len(c.outputs) == 0 {
		return whole
	}
	var s summands
	if c.collect(&s, c.outputs[0].Expr, interval.Point(c.outputs[0].Sense), true); len(s.nodes) != 1 || s.nodes[0].weight.Hi >= 0 {
		return whole
	}
	product := s.nodes[0].node
	if term := c.values[product]; term == nil || term.Range(c.Box).Lo != 0 {
		return whole
	}
	sides := c.sides(Test{product, none})
	positive := compileClassic(sides[1], c.stopped)
	if positive == nil || len(c.Relations) == 0 || !isGeometric(positive, gatherFacts(positive)) {
		return whole
	}
	if nothing := compileClassic(sides[0], c.stopped); nothing != nil {
		return []*compiler{positive, nothing}
	}
	return []*compiler{positive}
}
