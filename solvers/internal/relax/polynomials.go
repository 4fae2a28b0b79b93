package relax

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// highestDegree is the highest power that counts as part of a polynomial.
const highestDegree = 64

// groupPolynomials replaces each polynomial in one quantity, among a sum's gathered parts, by a form
// of its own, and bounds that as a whole. So x^2 - x has a lower bound where x has no range.
func (c *compiler) groupPolynomials(parts []Part, id expr.ID) []Part {
	if !slices.ContainsFunc(parts, func(p Part) bool { _, degree := c.asPower(p.Aux); return degree > 1 }) {
		return parts
	}
	members := map[int32][]Part{}
	for _, p := range parts {
		base, _ := c.asPower(p.Aux)
		members[base] = append(members[base], p)
	}
	var grouped []Part
	for _, p := range parts {
		base, _ := c.asPower(p.Aux)
		switch group := members[base]; {
		case len(group) == 1:
			grouped = append(grouped, p)
		case group[0] == p:
			form := c.polynomial(base, group, id)
			grouped = append(grouped, Part{form.Quantity, form.Scale})
		}
	}
	return gather(grouped)
}

// polynomial returns the form of two or more powers of one base.
func (c *compiler) polynomial(base int32, powers []Part, id expr.ID) Term {
	known := len(c.Quantities)
	x, y := Term{Quantity: base, Scale: interval.One}, c.term(Affine{Parts: powers}, id)
	if int(y.Quantity) < known && c.polynomials[y.Quantity] {
		return y
	}
	c.polynomials[y.Quantity] = true
	var coefficients []interval.Interval
	for _, p := range powers {
		_, degree := c.asPower(p.Aux)
		coefficients = append(coefficients, make([]interval.Interval, max(0, degree+1-len(coefficients)))...)
		coefficients[degree] = coefficients[degree].Add(p.Factor)
	}
	if len(coefficients) > 3 {
		c.relate(Relation{Kind: Curved, Curve: curve.NewPolynomial(coefficients), X: x, Y: y, Node: id, role: implied})
		return y
	}
	// y/a + h^2 = (x + h)^2 with h = b/2a. This gives exact ranges; the cuts are those of x^2 itself.
	if a := coefficients[2]; !a.Contains(0) {
		x.Offset = coefficients[1].Div(a.Scale(2))
		if shifted := (Term{y.Quantity, y.Scale.Div(a), x.Offset.Pow(2)}); shifted.Scale.Bounded() && shifted.Offset.Bounded() {
			c.relate(Relation{Kind: Curved, Curve: curve.Power(2), X: x, Y: shifted, Node: id, role: preset, spare: bothWays})
		}
	}
	return y
}

// asPower reads a quantity as a whole power of another, or else as its own first power.
func (c *compiler) asPower(q int32) (base int32, degree int) {
	if source := c.Quantities[q].source; source.kind == curveValue {
		relation := &c.Relations[source.relation]
		power, _ := relation.Curve.(curve.Power)
		p := float64(power)
		if p >= 2 && p <= highestDegree && p == math.Trunc(p) && relation.X.Scale == interval.One && relation.X.Offset.IsZero() && !relation.IsPerspective() {
			return relation.X.Quantity, int(p)
		}
	}
	return q, 1
}
