package relax

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

func (c *compiler) product(a, b Term, id expr.ID) Term {
	switch {
	case a.IsConstant():
		return b.Times(a.Offset)
	case b.IsConstant():
		return a.Times(b.Offset)
	}
	for _, pair := range [...][2]Term{{a, b}, {b, a}} {
		if term, ok := c.timesOwnLogarithm(pair[0], pair[1], id); ok {
			return term
		}
	}
	baseA, degreeA := c.asPower(a.Quantity)
	baseB, degreeB := c.asPower(b.Quantity)
	if baseA == baseB { // a polynomial in one quantity: multiply it out
		power := c.raise(Term{Quantity: baseA, Scale: interval.One}, float64(degreeA+degreeB), id)
		total := Affine{Offset: a.Offset.Mul(b.Offset)}
		total.Add(power, a.Scale.Mul(b.Scale))
		total.Add(Term{Quantity: a.Quantity, Scale: a.Scale}, b.Offset)
		total.Add(Term{Quantity: b.Quantity, Scale: b.Scale}, a.Offset)
		total.Parts = c.groupPolynomials(gather(total.Parts), id)
		return c.term(total, id)
	}
	// The factors' scales stay outside, so that 2*x*y and y*x*3 are one product.
	scale := interval.One
	for _, factor := range []*Term{&a, &b} {
		if factor.Offset.IsZero() {
			scale, factor.Scale = scale.Mul(factor.Scale), interval.One
		}
	}
	if a.Quantity > b.Quantity {
		a, b = b, a
	}
	key := [2]Term{a, b}
	y, known := c.products[key]
	if !known || !a.exact() || !b.exact() {
		y = c.column(id, productValue, a.Range(c.Box).Mul(b.Range(c.Box)))
		c.Quantities[y.Quantity].source.relation = int32(len(c.Relations))
		c.Quantities[y.Quantity].neverZero = c.isNeverZero(&a) && c.isNeverZero(&b)
		c.relate(Relation{Kind: Product, X: a, Z: b, Y: y, Node: id, role: defining})
		c.products[key] = y
	}
	return y.Times(scale)
}

// raise returns x to a constant power. A positive power of a binary is linear in it.
func (c *compiler) raise(x Term, p float64, id expr.ID) Term {
	if c.facts != nil && c.isBinary(x.Quantity) {
		off, on := x.Offset.Pow(p), x.Offset.Add(x.Scale).Pow(p)
		if !off.IsEmpty() && !on.IsEmpty() && off.Bounded() && on.Bounded() && curve.Power(p).Defined(x.Range(c.Box)) && !on.Sub(off).Contains(0) {
			return Term{x.Quantity, on.Sub(off), off}
		}
	}
	return c.apply(curve.Power(p), x, id)
}

// square returns x*x. The scale stays outside, so that all multiples of a quantity share one square.
func (c *compiler) square(x Term, id expr.ID) Term {
	if x.IsConstant() || !x.Offset.IsZero() {
		return c.raise(x, 2, id)
	}
	return c.raise(Term{Quantity: x.Quantity, Scale: interval.One}, 2, id).Times(x.Scale.Pow(2))
}

func (c *compiler) isBinary(q int32) bool {
	return c.Quantities[q].Integer && c.Box[q] == interval.New(0, 1)
}

// timesOwnLogarithm multiplies out a*b where b is linear in log(x), and a in x.
func (c *compiler) timesOwnLogarithm(a, b Term, id expr.ID) (Term, bool) {
	x, ok := c.exponential(b.Quantity)
	if !ok || x.Quantity != a.Quantity || x.Scale.Contains(0) {
		return Term{}, false
	}
	slope := a.Scale.Div(x.Scale) // a = slope*x + rest
	rest := a.Offset.Sub(slope.Mul(x.Offset))
	var total Affine
	total.Add(c.apply(curve.XLogX{}, x, id), slope.Mul(b.Scale))
	total.Add(Term{Quantity: b.Quantity, Scale: b.Scale}, rest)
	total.Add(a, b.Offset)
	return c.term(total, id), true
}

// exponential returns the term of which a column is the logarithm, if there is one.
func (c *compiler) exponential(q int32) (Term, bool) {
	switch quantity := &c.Quantities[q]; {
	case quantity.source.kind == curveValue:
		relation := &c.Relations[quantity.source.relation]
		return relation.X, relation.Curve == curve.Log{} && !relation.IsPerspective()
	case quantity.source.kind == nodeLogarithm && c.linears[quantity.Node] != nil:
		return c.linears[quantity.Node].Times(interval.Point(c.sign(quantity.Node))), true
	}
	return Term{}, false
}

func (c *compiler) quotient(a, b Term, id expr.ID) Term {
	if a.IsConstant() || b.IsConstant() {
		return c.product(a, c.apply(curve.Power(-1), b, id), id)
	}
	if c.facts != nil && a.Quantity == b.Quantity && !b.Scale.Contains(0) { // a = ratio*b + rest
		ratio := a.Scale.Div(b.Scale)
		if rest := a.Offset.Sub(ratio.Mul(b.Offset)); !rest.Contains(0) {
			term := c.apply(curve.Power(-1), b, id).Times(rest)
			term.Offset = term.Offset.Add(ratio)
			return term
		}
	}
	divisor := b.Range(c.Box)
	y := c.column(id, quotientValue, a.Range(c.Box).Div(divisor))
	c.Quantities[y.Quantity].source.relation = int32(len(c.Relations))
	c.relate(Relation{Kind: Product, X: y, Z: b, Y: a, Node: id})
	c.nonzero = append(c.nonzero, b)
	return y
}

func (c *compiler) power(id expr.ID) Term {
	node := &c.graph.Nodes[id]
	base, exponent := c.linear(node.Args[0]), c.linear(node.Args[1])
	if exponent.IsConstant() && exponent.Offset.IsPoint() {
		switch p := exponent.Offset.Lo; p {
		case 0:
			return constantTerm(interval.One)
		case 1:
			return base
		default:
			return c.raise(c.base(node.Args[0], p), p, id)
		}
	}
	test := Test{node.Args[0], zero}
	above, decided := c.decided(test)
	if above || base.Range(c.Box).Lo > 0 {
		return c.apply(curve.Exp{}, c.product(exponent, c.logOf(node.Args[0]), id), id)
	}
	y := c.column(id, nodeValue, interval.Entire)
	c.relate(Relation{Kind: Power, X: base, Z: exponent, Y: y, Node: id})
	if !decided {
		c.leaveOpen(test)
	}
	return y
}

func (s *System) isNeverZero(t *Term) bool {
	return s.Quantities[t.Quantity].neverZero && t.Offset.IsZero() && !t.Scale.Contains(0)
}
