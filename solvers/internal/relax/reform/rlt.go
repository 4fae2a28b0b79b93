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
	known, count := c.Products, len(c.Quantities)
	type candidate struct {
		parts int // of the form that have a product with it, counted in order
		value relax.Affine
		uses  []int32
	}
	most, effort := len(c.Relations), int64(0)
	for q := range int32(len(known)) {
		parts := c.Quantities[q].Parts
		if len(parts) < 2 || most <= 0 || effort > rltEffort {
			continue
		}
		if len(known[q]) == 0 && !relax.Shrank(relax.RangeOf(parts, c.Box), c.Box[q]) {
			continue
		}
		candidates, order := map[int32]*candidate{}, []int32(nil)
		for i, p := range parts {
			products := known[p.Aux]
			if c.IsBinary(p.Aux) {
				products = append(slices.Clip(products), relax.KnownProduct{Other: p.Aux, Relation: -1, Value: relax.Affine{Parts: []relax.Part{{Aux: p.Aux, Factor: interval.One}}}})
			}
			effort += relax.PartEffort * int64(len(products))
			found := false
			for _, product := range products {
				if i == 0 && candidates[product.Other] == nil {
					candidates[product.Other], order = &candidate{}, append(order, product.Other)
				}
				if z := candidates[product.Other]; z != nil && z.parts == i {
					z.parts, z.uses, found = i+1, append(z.uses, product.Relation), true
					z.value.AddSum(product.Value, p.Factor)
				}
			}
			if !found {
				break
			}
		}
		for _, other := range order {
			if z := candidates[other]; z.parts == len(parts) {
				multiplyRow(c, q, other, z.value, known[q])
				most--
				for _, k := range z.uses {
					if k >= 0 {
						c.Relations[k].Unlocked = 0 // the new row reads it, with either sign
					}
				}
			}
		}
	}
	c.Effort += effort
	if len(c.Quantities) > count {
		c.Propagate()
	}
}

// multiplyRow says that a form times z has that value.
func multiplyRow(c *compiler, form, z int32, value relax.Affine, ofForm []relax.KnownProduct) {
	id := c.Quantities[form].Node
	if k := slices.IndexFunc(ofForm, func(p relax.KnownProduct) bool { return p.Other == z }); k >= 0 {
		c.Require(c.Form(value.Plus(ofForm[k].Value, minusOne), id), interval.Point(0))
		return
	}
	factor := relax.Term{Quantity: z, Scale: interval.One}
	if c.equations[form] {
		value.Add(factor, c.Box[form].Neg())
		c.Require(c.Form(value, id), interval.Point(0))
		return
	}
	c.Relate(relax.Relation{Kind: relax.Product, X: relax.Term{Quantity: form, Scale: interval.One}, Z: factor, Y: c.Form(value, id), Node: id, Role: relax.Derived})
}
