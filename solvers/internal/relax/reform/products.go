package reform

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// A product of two terms is a bilinear relation, unless it is a polynomial in one auxiliary variable or has the form
// x*log(x): those are curves, whose envelopes are tighter than McCormick's. A quotient y/z is the x of y = x*z.

func productValue(c *compiler, id expr.ID) (relax.Term, bool) {
	a, b := c.operands(id)
	return c.product(a, b, id), true
}

// product returns the term of a*b.
func (c *compiler) product(a, b relax.Term, id expr.ID) relax.Term {
	switch {
	case a.IsConstant():
		return b.Times(a.Offset)
	case b.IsConstant():
		return a.Times(b.Offset)
	}
	for _, pair := range [...][2]relax.Term{{a, b}, {b, a}} {
		if term, ok := timesOwnLogarithm(c, pair[0], pair[1], id); ok {
			return term
		}
		if term, ok := timesOwnExponential(c, pair[0], pair[1], id); ok {
			return term
		}
	}
	baseA, degreeA := asPower(c, a.Aux)
	baseB, degreeB := asPower(c, b.Aux)
	if baseA == baseB { // a polynomial in one auxiliary variable: multiply it out
		power := c.raise(relax.Term{Aux: baseA, Scale: interval.One}, float64(degreeA+degreeB), id)
		total := relax.Affine{Offset: a.Offset.Mul(b.Offset)}
		total.Add(power, a.Scale.Mul(b.Scale))
		total.Add(relax.Term{Aux: a.Aux, Scale: a.Scale}, b.Offset)
		total.Add(relax.Term{Aux: b.Aux, Scale: b.Scale}, a.Offset)
		total.Parts = groupPolynomials(c, relax.Gather(total.Parts), id)
		return c.Form(total, id)
	}
	// The factors' scales stay outside, so that 2*x*y and y*x*3 are one product.
	scale := interval.One
	for _, factor := range []*relax.Term{&a, &b} {
		if factor.Offset.IsZero() {
			scale, factor.Scale = scale.Mul(factor.Scale), interval.One
		}
	}
	return c.Product(a, b, id).Times(scale)
}

// powerOfBinary is the line through a power's values at 0 and at 1, the only ones that a binary takes.
func powerOfBinary(c *compiler, x relax.Term, p float64) (relax.Term, bool) {
	if !c.IsBinary(x.Aux) {
		return relax.Term{}, false
	}
	off, on := x.Offset.Pow(p), x.Offset.Add(x.Scale).Pow(p)
	if off.IsEmpty() || on.IsEmpty() || !off.Bounded() || !on.Bounded() || !curve.Power(p).Defined(x.Range(c.Box)) || on.Sub(off).Contains(0) {
		return relax.Term{}, false
	}
	return relax.Term{Aux: x.Aux, Scale: on.Sub(off), Offset: off}, true
}

// squared returns x*x. The scale stays outside, so that all multiples of an auxiliary variable share one square.
func (c *compiler) squared(x relax.Term, id expr.ID) relax.Term {
	if x.IsConstant() || !x.Offset.IsZero() {
		return c.raise(x, 2, id)
	}
	return c.raise(relax.Term{Aux: x.Aux, Scale: interval.One}, 2, id).Times(x.Scale.Pow(2))
}

// timesOwnLogarithm multiplies out a*b where b is linear in log(x), and a in x.
func timesOwnLogarithm(c *compiler, a, b relax.Term, id expr.ID) (relax.Term, bool) {
	x, ok := argumentOfLogarithm(c, b.Aux)
	if !ok || x.Aux != a.Aux || x.Scale.Contains(0) {
		return relax.Term{}, false
	}
	slope := a.Scale.Div(x.Scale) // a = slope*x + rest
	rest := a.Offset.Sub(slope.Mul(x.Offset))
	var total relax.Affine
	total.Add(c.Apply(curve.XLogX{}, x, id), slope.Mul(b.Scale))
	total.Add(relax.Term{Aux: b.Aux, Scale: b.Scale}, rest)
	total.Add(a, b.Offset)
	return c.Form(total, id), true
}

// timesOwnExponential multiplies out a*b where b is linear in w = exp(x), and a in x, by x*w = w*log(w).
// That is for an x without an end, over which the product has no McCormick planes.
func timesOwnExponential(c *compiler, a, b relax.Term, id expr.ID) (relax.Term, bool) {
	source := c.Auxiliaries[b.Aux].Source
	if source.Kind != relax.CurveValue || a.Range(c.Box).Bounded() {
		return relax.Term{}, false
	}
	relation := c.Relations[source.Relation]
	x, w := relation.X, relation.Y
	if relation.Curve != (curve.Exp{}) || relation.IsPerspective() || x.Aux != a.Aux || x.Scale.Contains(0) || w != (relax.Term{Aux: b.Aux, Scale: interval.One}) {
		return relax.Term{}, false
	}
	slope := a.Scale.Div(x.Scale) // a = slope*x + rest
	var total relax.Affine
	total.Add(c.Apply(curve.XLogX{}, w, id), slope.Mul(b.Scale))
	total.Add(w, a.Offset.Sub(slope.Mul(x.Offset)).Mul(b.Scale))
	total.Add(a, b.Offset)
	return c.Form(total, id), true
}

// argumentOfLogarithm returns the term of which a column is the logarithm, if there is one.
func argumentOfLogarithm(c *compiler, q int32) (relax.Term, bool) {
	switch aux := &c.Auxiliaries[q]; {
	case aux.Source.Kind == relax.CurveValue:
		relation := &c.Relations[aux.Source.Relation]
		return relation.X, relation.Curve == curve.Log{} && !relation.IsPerspective()
	case aux.Source.Kind == relax.NodeLogarithm && c.values[aux.Node] != nil:
		return c.values[aux.Node].Times(interval.Point(c.sign(aux.Node))), true
	}
	return relax.Term{}, false
}

// linearFraction writes a quotient of two terms of one auxiliary variable, a = ratio*b + rest, as ratio + rest/b.
func linearFraction(c *compiler, id expr.ID) (relax.Term, bool) {
	a, b := c.operands(id)
	if a.IsConstant() || a.Aux != b.Aux || b.Scale.Contains(0) {
		return relax.Term{}, false
	}
	ratio := a.Scale.Div(b.Scale)
	rest := a.Offset.Sub(ratio.Mul(b.Offset))
	if rest.Contains(0) {
		return relax.Term{}, false
	}
	term := c.Apply(curve.Power(-1), b, id).Times(rest)
	term.Offset = term.Offset.Add(ratio)
	return term, true
}

func quotientValue(c *compiler, id expr.ID) (relax.Term, bool) {
	a, b := c.operands(id)
	if a.IsConstant() || b.IsConstant() {
		return c.timesInverse(a, b, id), true
	}
	return c.Quotient(a, b, id), true
}

// timesInverse returns a/b without a column that stands for the node.
func (c *compiler) timesInverse(a, b relax.Term, id expr.ID) relax.Term {
	return c.product(a, c.Apply(curve.Power(-1), b, id), id)
}

// powerValue is a curve for a constant exponent, and exp(b*log(a)) for a positive base. Otherwise the sign of the base is a test to decide.
func powerValue(c *compiler, id expr.ID) (relax.Term, bool) {
	baseNode := c.graph.Nodes[id].Args[0]
	a, b := c.operands(id)
	if b.IsConstant() && b.Offset.IsPoint() {
		switch p := b.Offset.Lo; p {
		case 0:
			return relax.Constant(interval.One), true
		case 1:
			return a, true
		default:
			return c.raise(base(c, baseNode, p), p, id), true
		}
	}
	test := Test{baseNode, none}
	above, decided := c.decided(test)
	if above || a.Range(c.Box).Lo > 0 {
		return c.Apply(curve.Exp{}, exponentTimesLogarithm(c, id), id), true
	}
	y := c.Column(id, relax.NodeValue, interval.Entire)
	c.Relate(relax.Relation{Kind: relax.Power, X: a, Z: b, Y: y, Node: id})
	if !decided {
		c.result.leaveOpen(test)
	}
	return y, true
}
