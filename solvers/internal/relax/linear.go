package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/curve"
	"github.com/quasisep/quasisep/solvers/internal/expr"
	"github.com/quasisep/quasisep/solvers/internal/interval"
)

// linear returns a term that equals the node.
func (c *compiler) linear(id expr.ID) Term {
	if value, constant := c.constant(id); constant {
		return constantTerm(value)
	}
	if c.linears[id] == nil {
		term := c.defineLinear(id)
		if !term.Scale.Bounded() || !term.Offset.Bounded() { // an overflow: say nothing rather than something false
			term = c.column(id, nodeValue, interval.Entire)
		}
		c.restrict(term, c.known(id))
		c.linears[id] = &term
	}
	return *c.linears[id]
}

func (c *compiler) defineLinear(id expr.ID) Term {
	if s, linear := c.opened(id); linear {
		return c.linearSum(s, id)
	}
	if c.isMonomial(id) {
		return c.apply(curve.Exp{}, c.term(c.logarithm(id), id), id).times(interval.Point(c.sign(id)))
	}
	node := &c.graph.Nodes[id]
	a, b := node.Args[0], node.Args[1]
	switch node.Op {
	case expr.Var:
		return c.linearVariable(id)
	case expr.Log:
		return c.logOf(a)
	case expr.Sqrt:
		return c.apply(curve.Of(node.Op), c.base(a, 0.5), id)
	case expr.Mul:
		return c.product(c.linear(a), c.linear(b), id)
	case expr.Div:
		return c.quotient(c.linear(a), c.linear(b), id)
	case expr.Pow:
		return c.power(id)
	case expr.Max:
		return c.extreme(c.linear(a), c.linear(b), interval.One, id)
	case expr.Min:
		return c.extreme(c.linear(a), c.linear(b), minusOne, id)
	case expr.If:
		return c.undecided(id)
	}
	return c.apply(curve.Of(node.Op), c.linear(a), id)
}

func (c *compiler) linearVariable(id expr.ID) Term {
	index := c.graph.Nodes[id].Variable
	v := &c.variables[index]
	term := c.column(id, nodeValue, v.domain)
	if declared := &c.block.Variables[index]; declared.Discrete() {
		c.Quantities[term.Quantity].Integer, c.Quantities[term.Quantity].discrete = declared.Integer, declared
	}
	v.linear = &term
	c.joinVariable(v, id)
	return term
}

// joinVariable ties a variable's two columns once it has both.
func (c *compiler) joinVariable(v *variable, id expr.ID) {
	if v.linear != nil && v.logarithm != nil {
		c.relate(Relation{Kind: Curved, Curve: curve.Exp{}, X: *v.logarithm, Y: v.linear.times(interval.Point(v.sign)), Node: id})
	}
}

func (c *compiler) linearSum(s summands, id expr.ID) Term {
	total := affine{offset: s.constant}
	for _, w := range s.nodes {
		total.add(c.linear(w.node), w.weight)
	}
	total.parts = gather(total.parts)
	c.relatePolynomials(total.parts, id)
	return c.term(total, id)
}

// relatePolynomials also bounds, as a whole, each polynomial in one quantity among a sum's parts.
func (c *compiler) relatePolynomials(parts []part, id expr.ID) {
	var bases []int32
	members := map[int32][]part{}
	for _, p := range parts {
		base, _ := c.asPower(p.quantity)
		if members[base] = append(members[base], p); len(members[base]) == 2 {
			bases = append(bases, base)
		}
	}
	for _, base := range bases {
		var coefficients []interval.Interval
		for _, p := range members[base] {
			_, degree := c.asPower(p.quantity)
			coefficients = append(coefficients, make([]interval.Interval, max(0, degree+1-len(coefficients)))...)
			coefficients[degree] = coefficients[degree].Add(p.factor)
		}
		x := Term{Quantity: base, Scale: interval.One}
		c.relate(Relation{Kind: Curved, Curve: curve.NewPolynomial(coefficients), X: x, Y: c.term(affine{parts: members[base]}, id), Node: id})
	}
}

// asPower reads a quantity as a whole power of another, or else as its own first power.
func (c *compiler) asPower(q int32) (base int32, degree int) {
	if source := c.Quantities[q].source; source.kind == curveValue {
		relation := &c.Relations[source.relation]
		power, _ := relation.Curve.(curve.Power)
		if p := float64(power); p >= 2 && p <= 64 && p == math.Trunc(p) && relation.X.Scale == interval.One && relation.X.Offset.IsZero() {
			return relation.X.Quantity, int(p)
		}
	}
	return q, 1
}

// extreme returns the larger of a and b for the sign +1, and the smaller for -1.
func (c *compiler) extreme(a, b Term, sign interval.Interval, id expr.ID) Term {
	a, b = a.times(sign), b.times(sign)
	if a.IsConstant() {
		a, b = b, a
	}
	y := c.column(id, nodeValue, a.Range(c.Box).Max(b.Range(c.Box)).Mul(sign))
	larger := y.times(sign)
	c.relate(Relation{Kind: Curved, Curve: curve.Ramp{}, X: c.difference(a, b, id), Y: c.difference(larger, b, id), Node: id})
	c.restrict(c.difference(larger, a, id), interval.NonNegative)
	return y
}
