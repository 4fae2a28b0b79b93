package reform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// Powers of one auxiliary variable cancel each other, which neither their ranges nor their own envelopes see.
// So a sum of them is also one curve, a polynomial, and a quadratic one is a completed square.

// highestDegree is the highest power that counts as part of a polynomial.
const highestDegree = 64

// groupPolynomials replaces each polynomial in one auxiliary variable, among a sum's gathered parts, by a form
// of its own, and bounds that as a whole. So x^2 - x has a lower bound where x has no range.
func groupPolynomials(c *compiler, parts []relax.Part, id expr.ID) []relax.Part {
	if !slices.ContainsFunc(parts, func(p relax.Part) bool { _, degree := asPower(c, p.Aux); return degree > 1 }) {
		return parts
	}
	members := map[int32][]relax.Part{}
	for _, p := range parts {
		base, _ := asPower(c, p.Aux)
		members[base] = append(members[base], p)
	}
	var grouped []relax.Part
	for _, p := range parts {
		base, _ := asPower(c, p.Aux)
		switch group := members[base]; {
		case len(group) == 1:
			grouped = append(grouped, p)
		case group[0] == p:
			form := polynomial(c, base, group, id)
			grouped = append(grouped, relax.Part{Aux: form.Aux, Factor: form.Scale})
		}
	}
	return relax.Gather(grouped)
}

// polynomial returns the form of two or more powers of one base.
func polynomial(c *compiler, base int32, powers []relax.Part, id expr.ID) relax.Term {
	known := len(c.Auxiliaries)
	x, y := relax.Term{Aux: base, Scale: interval.One}, c.Form(relax.Affine{Parts: powers}, id)
	if int(y.Aux) < known && c.polynomials[y.Aux] {
		return y
	}
	c.polynomials[y.Aux] = true
	var coefficients []interval.Interval
	for _, p := range powers {
		_, degree := asPower(c, p.Aux)
		coefficients = append(coefficients, make([]interval.Interval, max(0, degree+1-len(coefficients)))...)
		coefficients[degree] = coefficients[degree].Add(p.Factor)
	}
	if len(coefficients) > 3 {
		c.Relate(relax.Relation{Kind: relax.Curved, Curve: curve.NewPolynomial(coefficients), X: x, Y: y, Node: id, Role: relax.Implied})
		return y
	}
	// y/a + h^2 = (x + h)^2 with h = b/2a. This gives exact ranges; the cuts are those of x^2 itself.
	if a := coefficients[2]; !a.Contains(0) {
		x.Offset = coefficients[1].Div(a.Scale(2))
		if shifted := (relax.Term{Aux: y.Aux, Scale: y.Scale.Div(a), Offset: x.Offset.Pow(2)}); shifted.Scale.Bounded() && shifted.Offset.Bounded() {
			c.Relate(relax.Relation{Kind: relax.Curved, Curve: curve.Power(2), X: x, Y: shifted, Node: id, Role: relax.Preset, Unlocked: relax.BothLocks})
		}
	}
	return y
}

// asPower reads an auxiliary variable as a whole power of another, or else as its own first power.
func asPower(c *compiler, q int32) (base int32, degree int) {
	if source := c.Auxiliaries[q].Source; source.Kind == relax.CurveValue {
		relation := &c.Relations[source.Relation]
		power, _ := relation.Curve.(curve.Power)
		p := float64(power)
		if p >= 2 && p <= highestDegree && p == math.Trunc(p) && relation.X.Scale == interval.One && relation.X.Offset.IsZero() && !relation.IsPerspective() {
			return relation.X.Aux, int(p)
		}
	}
	return q, 1
}
