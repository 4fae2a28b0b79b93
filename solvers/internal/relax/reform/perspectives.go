package reform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// The hull of a disjunction is written z*f(x/z), and relative entropy z*log(z/y). Operation by operation these are a
// product with a quotient, and not convex. As a whole each is the perspective of a convex curve (relax/perspective.go).

// timesOwnDivisor tries both operands of a product as the z.
func timesOwnDivisor(c *compiler, id expr.ID) (relax.Term, bool) {
	a, b := c.graph.Nodes[id].Args[0], c.graph.Nodes[id].Args[1]
	if term, ok := multiplyByDivisor(c, a, b, id); ok {
		return term, true
	}
	return multiplyByDivisor(c, b, a, id)
}

// multiplyByDivisor multiplies a sum by a positive factor that its terms are divided by, as in z*(log(1 + x/z) - y/z),
// or whose ratio they take the logarithm of, as in z*log(z/y).
func multiplyByDivisor(c *compiler, sum, factor, id expr.ID) (relax.Term, bool) {
	z := c.stripped(weighted{factor, interval.One})
	if !c.facts.inQuotient[z.node] || c.known(z.node).Lo < 0 {
		return relax.Term{}, false
	}
	s := c.quadratics().expanded(sum, false)
	makers := make([]func() relax.Term, len(s.nodes))
	for i, w := range s.nodes {
		makers[i] = cancelling(c, w.node, z.node, id)
	}
	if !slices.ContainsFunc(makers, func(maker func() relax.Term) bool { return maker != nil }) || c.value(z.node).IsConstant() {
		return relax.Term{}, false
	}
	var total relax.Affine
	total.Add(c.value(z.node), s.constant)
	for i, w := range s.nodes {
		if makers[i] != nil {
			total.Add(makers[i](), w.weight)
		} else {
			total.Add(c.product(c.value(w.node), c.value(z.node), id), w.weight)
		}
	}
	return c.Form(total, id).Times(z.weight), true
}

// cancelling returns a function that compiles z times a node, if that is a numerator or a perspective; and else nil.
func cancelling(c *compiler, summand, z, id expr.ID) func() relax.Term {
	isRatio := func(ratio expr.ID) bool {
		return c.graph.Nodes[ratio].Op == expr.Div && c.graph.Nodes[ratio].Args[1] == z
	}
	node := &c.graph.Nodes[summand]
	if isRatio(summand) {
		return func() relax.Term { return c.value(node.Args[0]) }
	}
	f, argument, within := c.curveOf(node), node.Args[0], c.known(node.Args[0])
	if f == nil || curve.TangentSide(f, within) == 0 {
		return nil
	}
	if ratio := &c.graph.Nodes[argument]; node.Op == expr.Log && ratio.Op == expr.Div && ratio.Args[0] == z && c.known(ratio.Args[1]).Lo >= 0 {
		if y := c.value(ratio.Args[1]); !y.IsConstant() {
			return func() relax.Term { return c.Perspective(curve.XLogX{}, c.value(z), y, within, id) }
		}
	}
	s := c.quadratics().expanded(argument, false)
	if len(s.nodes) == 0 || slices.ContainsFunc(s.nodes, func(w weighted) bool { return !isRatio(w.node) }) {
		return nil
	}
	return func() relax.Term {
		var x relax.Affine
		x.Add(c.value(z), s.constant)
		for _, w := range s.nodes {
			x.Add(c.value(c.graph.Nodes[w.node].Args[0]), w.weight)
		}
		return c.Perspective(f, c.Form(x, id), c.value(z), within, id)
	}
}

// curveOf returns the curve that a node applies to its first operand, or nil.
// A root whose operand may miss zero by its rounding has none, since only base gives it that slack.
func (r *reader) curveOf(node *expr.Node) curve.Curve {
	f := curve.Of(node.Op)
	if exponent, constant := r.graph.Constant(node.Args[1]); node.Op == expr.Pow && constant && exponent != 0 && exponent != 1 {
		f = curve.Power(exponent)
	} else if node.Op == expr.Mul && node.Args[0] == node.Args[1] {
		f = curve.Power(2)
	}
	if p, isPower := f.(curve.Power); isPower && float64(p) != math.Trunc(float64(p)) && r.known(node.Args[0]).Lo < 0 {
		return nil
	}
	return f
}
