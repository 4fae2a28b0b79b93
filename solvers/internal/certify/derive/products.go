package derive

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// highestDegree is the highest power that the identity of a product of powers covers.
const highestDegree = 64

// product returns the value of a Mul. Factors of one base make a polynomial, and the factors' scales stay outside,
// so that 2*x*y and y*x*3 share one column.
func (c *compiler) product(t *script.Term) Linked {
	a, b := t.Args[0], t.Args[1]
	if power := c.productOfPowers(a, b); power != nil {
		return c.same(t, power)
	}
	for _, pair := range [...][2]*script.Term{{a, b}, {b, a}} {
		if pair[1].Op == script.Log && pair[1].Args[0] == pair[0] && pair[0].Op != script.Div {
			return c.same(t, c.terms.Apply(script.XLogX, pair[0]))
		}
	}
	x, z := c.value(a), c.value(b)
	whole := x.IsConstant() || z.IsConstant() || baseOf(c.result.Meanings[x.Aux]) == baseOf(c.result.Meanings[z.Aux])
	left, leftRow := c.factorParts(x, whole)
	right, rightRow := c.factorParts(z, whole)
	if leftRow.None() && rightRow.None() {
		c.steps.Narrow(x.Link, z.Link, script.Identity(t))
		y := c.column(t, relax.ProductValue, x.Range(c.Box).Mul(z.Range(c.Box)))
		c.relate(relax.Relation{Kind: relax.Product, Role: relax.Defining}, Operation{X: x, Y: y, Z: z})
		return y
	}
	e := equation{}
	e.rows.Add(1, c.steps.Expand(a, leftRow, b, rightRow))
	for _, u := range left {
		for _, v := range right {
			switch weight := u.weight.Mul(v.weight); {
			case u.term == nil && v.term == nil:
				e.total.Offset = e.total.Offset.Add(weight)
			case u.term == nil:
				c.replace(&e, v.term, weight)
			case v.term == nil:
				c.replace(&e, u.term, weight)
			default:
				c.replace(&e, c.terms.Product(u.term, v.term), weight)
			}
		}
	}
	return c.form(t, e)
}

// factorParts reads a factor through its link, if it is a plain multiple or is to be multiplied out as a whole. A nil term stands for 1.
func (c *compiler) factorParts(x Linked, whole bool) ([]summand, script.Row) {
	if x.Link.None() || !whole && !x.Offset.IsZero() {
		return []summand{{x.Of, interval.One}}, script.Row{}
	}
	var parts []summand
	if !x.IsConstant() {
		meaning := c.result.Meanings[x.Aux]
		if _, known := c.values[meaning]; !known {
			c.values[meaning] = c.result.Auxiliary(x.Aux)
		}
		parts = append(parts, summand{meaning, x.Scale})
	}
	if !x.Offset.IsZero() {
		parts = append(parts, summand{nil, x.Offset})
	}
	return parts, x.Link
}

// asPower reads a term as a whole power, or else as its own first power.
func asPower(t *script.Term) (base *script.Term, degree float64) {
	if t != nil && t.Op == script.Pow && t.Args[1].Op == script.Number {
		if n := t.Args[1].Number; n == math.Trunc(n) && n >= 1 && n <= highestDegree {
			return t.Args[0], n
		}
	}
	return t, 1
}

func baseOf(t *script.Term) *script.Term {
	base, _ := asPower(t)
	return base
}

// productOfPowers returns the power that the identity of a*b gives, or nil.
func (c *compiler) productOfPowers(a, b *script.Term) *script.Term {
	if a == b {
		return c.terms.Product(a, a)
	}
	first, m := asPower(a)
	second, n := asPower(b)
	if first != second {
		return nil
	}
	return c.terms.Apply(script.Pow, first, c.terms.Number(m+n))
}

// quotient returns the value of a Div: a curve for a fixed numerator, and else the t of t*b = a.
func (c *compiler) quotient(t *script.Term) Linked {
	a, b := c.value(t.Args[0]), c.value(t.Args[1])
	if b.Of.Constant {
		return c.unrelaxed(t)
	}
	c.steps.Narrow(a.Link, b.Link, script.Identity(t))
	if a.IsConstant() || b.IsConstant() {
		return c.same(t, c.terms.Apply(script.Mul, a.Of, c.inverse(b.Of)))
	}
	x := c.column(t, relax.QuotientValue, a.Range(c.Box).Div(b.Range(c.Box)))
	c.Auxiliaries[x.Aux].Source.Relation = int32(len(c.Relations))
	product := c.terms.Apply(script.Mul, t, b.Of)
	var link script.Sum
	link.Add(1, script.Identity(product))
	link.Cancel(a.Of, a.Link)
	c.relate(relax.Relation{Kind: relax.Product}, Operation{X: x, Z: b, Y: Linked{Term: a.Term, Of: product, Link: c.steps.Sum(link)}})
	c.RequireNonzero(b.Term)
	return x
}

func wholeNumbers() *model.Variable {
	return &model.Variable{Lower: math.Inf(-1), Upper: math.Inf(1), Integer: true}
}
