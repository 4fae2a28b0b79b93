package relax

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

var minusOne = interval.Point(-1)

// affine is a sum of quantities and a constant that has not been given a quantity of its own.
type affine struct {
	parts  []part
	offset interval.Interval

	offsetSize float64 // of the offsets that add brought, before they cancelled
}

func (t Term) affine() affine {
	if t.IsConstant() {
		return affine{offset: t.Offset}
	}
	return affine{parts: []part{{t.Quantity, t.Scale}}, offset: t.Offset}
}

func (t Term) times(factor interval.Interval) Term {
	if t.IsConstant() || factor.IsZero() {
		return constantTerm(t.Offset.Mul(factor))
	}
	return Term{t.Quantity, t.Scale.Mul(factor), t.Offset.Mul(factor)}
}

// plus returns a + factor*b.
func (a affine) plus(b affine, factor interval.Interval) affine {
	sum := affine{parts: append(make([]part, 0, len(a.parts)+len(b.parts)), a.parts...), offset: a.offset}
	sum.addSum(b, factor)
	sum.parts = gather(sum.parts)
	return sum
}

// add adds factor*term in place, leaving the parts to be gathered.
func (a *affine) add(t Term, factor interval.Interval) {
	offset := t.Offset.Mul(factor)
	a.offset, a.offsetSize = a.offset.Add(offset), a.offsetSize+offset.Magnitude()
	if !t.IsConstant() {
		a.parts = append(a.parts, part{t.Quantity, t.Scale.Mul(factor)})
	}
}

// addSum adds factor*b in place, leaving the parts to be gathered.
func (a *affine) addSum(b affine, factor interval.Interval) {
	a.offset = a.offset.Add(b.offset.Mul(factor))
	for _, p := range b.parts {
		a.parts = append(a.parts, part{p.quantity, p.factor.Mul(factor)})
	}
}

// at is the sum at the quantities' values, rounded anyhow.
func (a *affine) at(values []float64) float64 {
	total := a.offset.Lo
	for _, p := range a.parts {
		total += p.factor.Lo * values[p.quantity]
	}
	return total
}

// gather sorts the parts in place, adds up those of one quantity and drops exact zeros.
func gather(parts []part) []part {
	slices.SortStableFunc(parts, func(a, b part) int { return cmp.Compare(a.quantity, b.quantity) })
	kept := parts[:0]
	for _, p := range parts {
		if last := len(kept) - 1; last >= 0 && kept[last].quantity == p.quantity {
			kept[last].factor = kept[last].factor.Add(p.factor)
		} else {
			kept = append(kept, p)
		}
	}
	return slices.DeleteFunc(kept, func(p part) bool { return p.factor.IsZero() })
}

// term gives the sum a quantity. Sums with the same exact coefficients share one, and so share their range.
func (c *compiler) term(a affine, node expr.ID) Term {
	parts := gather(slices.Clone(a.parts))
	switch {
	case len(parts) == 0:
		return constantTerm(a.offset)
	case len(parts) == 1 && !parts[0].factor.Contains(0):
		return Term{parts[0].quantity, parts[0].factor, a.offset}
	}
	scale := interval.One
	if parts[0].factor.Hi < 0 {
		scale = minusOne
	}
	exact, whole := true, true
	c.key = c.key[:0]
	for i := range parts {
		p := &parts[i]
		p.factor = p.factor.Mul(scale)
		exact = exact && p.factor.IsPoint()
		whole = whole && exact && c.Quantities[p.quantity].Integer && p.factor.Lo == math.Trunc(p.factor.Lo)
		c.key = binary.LittleEndian.AppendUint32(c.key, uint32(p.quantity))
		c.key = binary.LittleEndian.AppendUint64(c.key, math.Float64bits(p.factor.Lo))
	}
	if q, known := c.forms[string(c.key)]; known && exact {
		return Term{q, scale, a.offset}
	}
	q := int32(len(c.Quantities))
	if exact {
		c.forms[string(c.key)] = q
	}
	c.Quantities = append(c.Quantities, Quantity{Column: -1, Integer: whole, Node: node, parts: parts})
	c.Box = append(c.Box, sum(parts, c.Box))
	c.steps = append(c.steps, step{index: q})
	return Term{q, scale, a.offset}
}

func (c *compiler) difference(a, b Term, node expr.ID) Term {
	return c.term(a.affine().plus(b.affine(), minusOne), node)
}

func sum(parts []part, box Box) interval.Interval {
	var total interval.Interval
	for _, p := range parts {
		total = total.Add(box[p.quantity].Mul(p.factor))
	}
	return total
}

// column adds a column for a node's value or for its logarithm.
func (c *compiler) column(node expr.ID, kind sourceKind, within interval.Interval) Term {
	if within.IsEmpty() {
		c.infeasible, within = true, interval.Entire
	}
	q := int32(len(c.Quantities))
	c.Quantities = append(c.Quantities, Quantity{Column: int32(len(c.Columns)), Node: node, source: source{kind: kind}})
	c.Columns = append(c.Columns, q)
	c.Box = append(c.Box, within)
	return Term{Quantity: q, Scale: interval.One}
}

func (c *compiler) relate(relation Relation) {
	c.steps = append(c.steps, step{index: int32(len(c.Relations)), relation: true})
	c.Relations = append(c.Relations, relation)
}

// apply returns a term for the curve's value at x.
func (c *compiler) apply(f curve.Curve, x Term, node expr.ID) Term {
	image := f.Image(x.Range(c.Box))
	if x.IsConstant() && !image.IsEmpty() && image.Bounded() {
		return constantTerm(image)
	}
	key := application{curve: f, x: x}
	if y, known := c.applied[key]; known && x.exact() {
		return y
	}
	y := c.column(node, curveValue, image)
	c.Quantities[y.Quantity].source.relation = int32(len(c.Relations))
	c.Quantities[y.Quantity].neverZero = f == curve.Exp{} || f == curve.Power(-1)
	c.relate(Relation{Kind: Curved, Curve: f, X: x, Y: y, Node: node, role: defining})
	c.applied[key] = y
	return y
}

type application struct {
	curve curve.Curve
	x, z  Term // z of a perspective only
}

// restrict keeps the term within the interval.
func (c *compiler) restrict(t Term, within interval.Interval) {
	if within.IsEmpty() || !c.Restrict(c.Box, t, within) {
		c.infeasible = true
	}
}

// Restrict narrows the box so that the term lies within a nonempty interval, and reports whether any of it is left.
func (s *System) Restrict(box Box, t Term, within interval.Interval) bool {
	return s.Narrow(box, t.Quantity, t.Preimage(box, within))
}

// Narrow intersects a quantity's range with the interval and rounds it inward to the values that the
// quantity can take, unless that leaves nothing, which it reports as false.
func (s *System) Narrow(box Box, q int32, within interval.Interval) bool {
	within = box[q].Intersect(within)
	switch quantity := &s.Quantities[q]; {
	case quantity.discrete != nil && (quantity.discrete.Values != nil || quantity.discrete.Step > 0):
		within = quantity.discrete.Narrow(within)
	case quantity.Integer:
		within = within.Whole()
	}
	if within.IsEmpty() {
		return false
	}
	box[q] = within
	return true
}

// spell writes every quantity in columns.
func (s *System) spell() {
	spelled := make([][]part, len(s.Quantities))
	for q := range s.Quantities {
		quantity := &s.Quantities[q]
		if quantity.Column >= 0 {
			spelled[q] = []part{{quantity.Column, interval.One}}
		}
		for _, outer := range quantity.parts {
			for _, inner := range spelled[outer.quantity] {
				spelled[q] = append(spelled[q], part{inner.quantity, inner.factor.Mul(outer.factor)})
			}
		}
		spelled[q] = gather(spelled[q])
		s.Effort += spellEffort * int64(1+len(spelled[q]))
		quantity.Entries = make([]lp.Entry, len(spelled[q]))
		for i, p := range spelled[q] {
			quantity.Entries[i] = lp.Entry{Column: p.quantity, Value: p.factor.Lo, Error: interval.AddUp(p.factor.Hi, -p.factor.Lo)}
		}
	}
}
