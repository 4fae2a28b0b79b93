package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/curve"
	"github.com/quasisep/quasisep/solvers/internal/expr"
	"github.com/quasisep/quasisep/solvers/internal/interval"
)

var curves = map[expr.Op]curve.Curve{
	expr.Exp: curve.Exp{}, expr.Log: curve.Log{}, expr.Sqrt: curve.Power(0.5),
	expr.Abs: curve.Abs{}, expr.Sin: curve.Sin{}, expr.Cos: curve.Cos{},
}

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
		return c.apply(curves[node.Op], c.base(a, 0.5), id)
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
	return c.apply(curves[node.Op], c.linear(a), id)
}

func (c *compiler) linearVariable(id expr.ID) Term {
	index := c.graph.Nodes[id].Variable
	v := &c.variables[index]
	term := c.column(id, nodeValue, v.domain)
	c.Quantities[term.Quantity].Integer = c.block.Variables[index].Integer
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

func (c *compiler) product(a, b Term, id expr.ID) Term {
	switch {
	case a.IsConstant():
		return b.times(a.Offset)
	case b.IsConstant():
		return a.times(b.Offset)
	}
	for _, pair := range [...][2]Term{{a, b}, {b, a}} {
		if term, ok := c.timesOwnLogarithm(pair[0], pair[1], id); ok {
			return term
		}
	}
	baseA, degreeA := c.asPower(a.Quantity)
	baseB, degreeB := c.asPower(b.Quantity)
	if baseA == baseB { // a polynomial in one quantity: multiply it out
		power := c.apply(curve.Power(degreeA+degreeB), Term{Quantity: baseA, Scale: interval.One}, id)
		total := affine{offset: a.Offset.Mul(b.Offset)}
		total.add(power, a.Scale.Mul(b.Scale))
		total.add(Term{Quantity: a.Quantity, Scale: a.Scale}, b.Offset)
		total.add(Term{Quantity: b.Quantity, Scale: b.Scale}, a.Offset)
		total.parts = gather(total.parts)
		c.relatePolynomials(total.parts, id)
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
		c.relate(Relation{Kind: Product, X: a, Z: b, Y: y, Node: id})
		c.products[key] = y
	}
	return y.times(scale)
}

// timesOwnLogarithm multiplies out a*b where b is linear in log(x), and a in x.
func (c *compiler) timesOwnLogarithm(a, b Term, id expr.ID) (Term, bool) {
	x, ok := c.exponential(b.Quantity)
	if !ok || x.Quantity != a.Quantity || x.Scale.Contains(0) {
		return Term{}, false
	}
	slope := a.Scale.Div(x.Scale) // a = slope*x + rest
	rest := a.Offset.Sub(slope.Mul(x.Offset))
	var total affine
	total.add(c.apply(curve.XLogX{}, x, id), slope.Mul(b.Scale))
	total.add(Term{Quantity: b.Quantity, Scale: b.Scale}, rest)
	total.add(a, b.Offset)
	return c.term(total, id), true
}

// exponential returns the term of which a column is the logarithm, if there is one.
func (c *compiler) exponential(q int32) (Term, bool) {
	switch quantity := &c.Quantities[q]; {
	case quantity.source.kind == curveValue:
		relation := &c.Relations[quantity.source.relation]
		return relation.X, relation.Curve == curve.Log{}
	case quantity.source.kind == nodeLogarithm && c.linears[quantity.Node] != nil:
		return c.linears[quantity.Node].times(interval.Point(c.sign(quantity.Node))), true
	}
	return Term{}, false
}

func (c *compiler) quotient(a, b Term, id expr.ID) Term {
	if a.IsConstant() || b.IsConstant() {
		return c.product(a, c.apply(curve.Power(-1), b, id), id)
	}
	divisor := b.Range(c.Box)
	y := c.column(id, nodeValue, a.Range(c.Box).Div(divisor))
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
			return c.apply(curve.Power(p), c.base(node.Args[0], p), id)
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
