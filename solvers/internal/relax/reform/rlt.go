package reform

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// If z is multiplied by every term of a form, then z times the form is linear in those products. McCormick's planes
// for that product use the form's own range, and so multiply a linear constraint by z's bounds: the first level of the
// reformulation-linearisation technique (RLT; Sherali and Adams, 1990). They follow the box like any other product's.

// rltEffort limits the search for such forms.
const rltEffort = 5e7

// multiplyRows adds the products of forms and auxiliary variables that need no new column, at most as many as there are relations.
func multiplyRows(c *compiler) {
	count, most, end := len(c.Auxiliaries), len(c.Relations), c.Effort+rltEffort
	for q := range int32(len(c.Products)) {
		parts := c.Auxiliaries[q].Parts
		if len(parts) < 2 || most <= 0 || c.Effort > end {
			continue
		}
		if len(c.Products[q]) == 0 && !relax.Shrank(relax.RangeOf(parts, c.Box), c.Box[q]) { // no constraint limits it
			continue
		}
		for _, m := range multiples(c, parts) {
			multiplyRow(c, q, m)
			most--
		}
	}
	if len(c.Auxiliaries) > count {
		c.Propagate()
	}
}

// multiple is a form times an auxiliary variable z, as a sum of known products.
type multiple struct {
	z         int32
	value     relax.Affine
	relations []int32 // that give the products, one for each part of the form; noRelation for the square of a binary
}

const noRelation = -1

// multiples returns a form's products with each auxiliary variable whose products with all its parts are known.
func multiples(c *compiler, parts []relax.Part) []*multiple {
	var all []*multiple
	byFactor := map[int32]*multiple{}
	for i, p := range parts {
		products := c.Products[p.Aux]
		if c.IsBinary(p.Aux) { // it is its own square
			itself := relax.Term{Aux: p.Aux, Scale: interval.One}.Affine()
			products = append(slices.Clip(products), relax.KnownProduct{Other: p.Aux, Value: itself, Relation: noRelation})
		}
		c.Effort += relax.PartEffort * int64(len(products))
		found := false
		for _, product := range products {
			m := byFactor[product.Other]
			if m == nil && i == 0 {
				m = &multiple{z: product.Other}
				byFactor[m.z], all = m, append(all, m)
			}
			if m != nil && len(m.relations) == i {
				m.relations, found = append(m.relations, product.Relation), true
				m.value.AddSum(product.Value, p.Factor)
			}
		}
		if !found {
			return nil
		}
	}
	return slices.DeleteFunc(all, func(m *multiple) bool { return len(m.relations) < len(parts) })
}

// multiplyRow states a multiple of a form: as a linear equation if that product is known too or the form is a number,
// and else as a derived relation, whose McCormick planes are the cuts.
func multiplyRow(c *compiler, form int32, m *multiple) {
	for _, k := range m.relations {
		if k != noRelation {
			c.Relations[k].Unlocked = 0 // the new row locks its product both ways
		}
	}
	id, z, ofForm := c.Auxiliaries[form].Node, relax.Term{Aux: m.z, Scale: interval.One}, c.Products[form]
	switch k := slices.IndexFunc(ofForm, func(p relax.KnownProduct) bool { return p.Other == m.z }); {
	case k >= 0:
		c.Require(c.Form(m.value.Plus(ofForm[k].Value, minusOne), id), interval.Point(0))
	case c.equations[form]:
		m.value.Add(z, c.Box[form].Neg())
		c.Require(c.Form(m.value, id), interval.Point(0))
	default:
		c.Relate(relax.Relation{Kind: relax.Product, X: relax.Term{Aux: form, Scale: interval.One}, Z: z, Y: c.Form(m.value, id), Node: id, Role: relax.Derived})
	}
}
