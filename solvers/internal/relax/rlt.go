package relax

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// If z is multiplied by every term of a form, then z times the form is linear in those products. McCormick's planes
// for that product use the form's own range, and so multiply a linear constraint by z's bounds: the first level of the
// reformulation-linearisation technique (Sherali and Adams). They follow the box like any other product's.

// knownProduct is the product of some quantity and another, as a sum of quantities.
type KnownProduct struct {
	Other    int32
	Value    Affine
	Relation int32
}

// knownProducts lists, for each quantity, the products with it that the relations give.
func (c *compiler) knownProducts() [][]KnownProduct {
	known := make([][]KnownProduct, len(c.Quantities))
	for k := range c.Relations {
		r := &c.Relations[k]
		x, z := r.X, r.Z
		if r.Kind == Curved && r.Curve == curve.Power(2) && r.role == defining && !r.IsPerspective() {
			z = x
		} else if r.Kind != Product {
			continue
		}
		scale := x.Scale.Mul(z.Scale)
		if x.IsConstant() || z.IsConstant() || scale.Contains(0) {
			continue
		}
		var value Affine
		inverse := interval.One.Div(scale)
		value.Add(r.Y, inverse)
		value.Add(Term{Quantity: x.Quantity, Scale: x.Scale}, z.Offset.Mul(inverse).Neg())
		value.Add(z, x.Offset.Mul(inverse).Neg())
		known[x.Quantity] = append(known[x.Quantity], KnownProduct{z.Quantity, value, int32(k)})
		if x.Quantity != z.Quantity {
			known[z.Quantity] = append(known[z.Quantity], KnownProduct{x.Quantity, value, int32(k)})
		}
	}
	return known
}

// rltEffort limits the search for such forms.
const rltEffort = 5e7

// multiplyRows adds the products of forms and quantities that need no new column, at most as many as there are relations.
func (c *compiler) multiplyRows(known [][]KnownProduct) {
	type candidate struct {
		Parts int // of the form that have a product with it, counted in order
		value Affine
		uses  []int32
	}
	most, effort := len(c.Relations), int64(0)
	for q := range int32(len(c.Quantities)) {
		parts := c.Quantities[q].Parts
		if len(parts) < 2 || most <= 0 || effort > rltEffort {
			continue
		}
		if len(known[q]) == 0 && !shrank(sum(parts, c.Box), c.Box[q]) {
			continue
		}
		candidates, order := map[int32]*candidate{}, []int32(nil)
		for i, p := range parts {
			products := known[p.Aux]
			if c.isBinary(p.Aux) {
				products = append(slices.Clip(products), KnownProduct{p.Aux, Affine{Parts: []Part{{p.Aux, interval.One}}}, -1})
			}
			effort += PartEffort * int64(len(products))
			found := false
			for _, product := range products {
				if i == 0 && candidates[product.Other] == nil {
					candidates[product.Other], order = &candidate{}, append(order, product.Other)
				}
				if z := candidates[product.Other]; z != nil && z.Parts == i {
					z.Parts, z.uses, found = i+1, append(z.uses, product.Relation), true
					z.value.AddSum(product.Value, p.Factor)
				}
			}
			if !found {
				break
			}
		}
		for _, other := range order {
			if z := candidates[other]; z.Parts == len(parts) {
				c.multiplyRow(q, other, z.value, known[q])
				most--
				for _, k := range z.uses {
					if k >= 0 {
						c.Relations[k].spare = 0
					}
				}
			}
		}
	}
	c.Effort += effort
}

// multiplyRow says that a form times z has that value.
func (c *compiler) multiplyRow(form, z int32, value Affine, ofForm []KnownProduct) {
	id := c.Quantities[form].Node
	if k := slices.IndexFunc(ofForm, func(p KnownProduct) bool { return p.Other == z }); k >= 0 {
		c.restrict(c.term(value.Plus(ofForm[k].Value, minusOne), id), interval.Point(0))
		return
	}
	factor := Term{Quantity: z, Scale: interval.One}
	if c.equations[form] {
		value.Add(factor, c.Box[form].Neg())
		c.restrict(c.term(value, id), interval.Point(0))
		return
	}
	c.multiplied = append(c.multiplied, int32(len(c.Relations)))
	c.Relations = append(c.Relations, Relation{Kind: Product, X: Term{Quantity: form, Scale: interval.One}, Z: factor, Y: c.term(value, id), Node: id, role: derived})
}

// leastRowViolation is the share of a multiplied row's range by which a point must miss it, to be worth a cut.
const leastRowViolation = 1e-2

// MultipliedRows appends the planes of the multiplied inequalities that the quantities' values
// violate. They are many and seldom bind, so an LP starts without them.
func (s *System) MultipliedRows(cuts []Cut, box Box, values []float64) []Cut {
	for _, k := range s.multiplied {
		r := &s.Relations[k]
		y := r.Y.At(values)
		side, least := curve.Below, leastRowViolation*min(r.X.Range(box).Width()*r.Z.Range(box).Width(), 1+math.Abs(y))
		if y > r.X.At(values)*r.Z.At(values) {
			side = curve.Above
		}
		for _, shape := range [...]Shape{LowCorner, HighCorner} {
			cut := Cut{Relation: k, Shape: shape, Side: side}
			if plane, ok := r.corner(cut, box); ok && float64(side)*(plane.at(values)-y) > least+negligibleSize*(1+math.Abs(y)) {
				cuts = append(cuts, cut)
			}
		}
	}
	return cuts
}
