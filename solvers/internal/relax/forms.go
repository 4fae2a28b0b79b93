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
type Affine struct {
	Parts  []Part
	Offset interval.Interval

	OffsetSize float64 // of the offsets that add brought, before they cancelled
}

func (t Term) Affine() Affine {
	if t.IsConstant() {
		return Affine{Offset: t.Offset}
	}
	return Affine{Parts: []Part{{t.Quantity, t.Scale}}, Offset: t.Offset}
}

func (t Term) Times(factor interval.Interval) Term {
	if t.IsConstant() || factor.IsZero() {
		return constantTerm(t.Offset.Mul(factor))
	}
	return Term{t.Quantity, t.Scale.Mul(factor), t.Offset.Mul(factor)}
}

// plus returns a + factor*b.
func (a Affine) Plus(b Affine, factor interval.Interval) Affine {
	sum := Affine{Parts: append(make([]Part, 0, len(a.Parts)+len(b.Parts)), a.Parts...), Offset: a.Offset}
	sum.AddSum(b, factor)
	sum.Parts = gather(sum.Parts)
	return sum
}

// add adds factor*term in place, leaving the parts to be gathered.
func (a *Affine) Add(t Term, factor interval.Interval) {
	offset := t.Offset.Mul(factor)
	a.Offset, a.OffsetSize = a.Offset.Add(offset), a.OffsetSize+offset.Magnitude()
	if !t.IsConstant() {
		a.Parts = append(a.Parts, Part{t.Quantity, t.Scale.Mul(factor)})
	}
}

// addSum adds factor*b in place, leaving the parts to be gathered.
func (a *Affine) AddSum(b Affine, factor interval.Interval) {
	a.Offset = a.Offset.Add(b.Offset.Mul(factor))
	for _, p := range b.Parts {
		a.Parts = append(a.Parts, Part{p.Aux, p.Factor.Mul(factor)})
	}
}

// at is the sum at the quantities' values, rounded anyhow.
func (a *Affine) At(values []float64) float64 {
	total := a.Offset.Lo
	for _, p := range a.Parts {
		total += p.Factor.Lo * values[p.Aux]
	}
	return total
}

// gather sorts the parts in place, adds up those of one quantity and drops exact zeros.
func gather(parts []Part) []Part {
	slices.SortStableFunc(parts, func(a, b Part) int { return cmp.Compare(a.Aux, b.Aux) })
	kept := parts[:0]
	for _, p := range parts {
		if last := len(kept) - 1; last >= 0 && kept[last].Aux == p.Aux {
			kept[last].Factor = kept[last].Factor.Add(p.Factor)
		} else {
			kept = append(kept, p)
		}
	}
	return slices.DeleteFunc(kept, func(p Part) bool { return p.Factor.IsZero() })
}

// term gives the sum a quantity. Sums with the same exact coefficients share one, and so share their range.
func (c *compiler) term(a Affine, node expr.ID) Term {
	parts := gather(slices.Clone(a.Parts))
	switch {
	case len(parts) == 0:
		return constantTerm(a.Offset)
	case len(parts) == 1 && !parts[0].Factor.Contains(0):
		return Term{parts[0].Aux, parts[0].Factor, a.Offset}
	}
	scale := interval.One
	if parts[0].Factor.Hi < 0 {
		scale = minusOne
	}
	exact, whole := true, true
	c.key = c.key[:0]
	for i := range parts {
		p := &parts[i]
		p.Factor = p.Factor.Mul(scale)
		exact = exact && p.Factor.IsPoint()
		whole = whole && exact && c.Quantities[p.Aux].Integer && p.Factor.Lo == math.Trunc(p.Factor.Lo)
		c.key = binary.LittleEndian.AppendUint32(c.key, uint32(p.Aux))
		c.key = binary.LittleEndian.AppendUint64(c.key, math.Float64bits(p.Factor.Lo))
	}
	if q, known := c.forms[string(c.key)]; known && exact {
		return Term{q, scale, a.Offset}
	}
	q := int32(len(c.Quantities))
	if exact {
		c.forms[string(c.key)] = q
	}
	c.Quantities = append(c.Quantities, Auxiliary{Column: -1, Integer: whole, Node: node, Parts: parts})
	c.Box = append(c.Box, sum(parts, c.Box))
	c.steps = append(c.steps, Cause{ByForm, q})
	return Term{q, scale, a.Offset}
}

func (c *compiler) difference(a, b Term, node expr.ID) Term {
	return c.term(a.Affine().Plus(b.Affine(), minusOne), node)
}

func sum(parts []Part, box Box) interval.Interval {
	var total interval.Interval
	for _, p := range parts {
		total = total.Add(box[p.Aux].Mul(p.Factor))
	}
	return total
}

// column adds a column for a node's value or for its logarithm.
func (c *compiler) column(node expr.ID, kind sourceKind, within interval.Interval) Term {
	if within.IsEmpty() {
		c.infeasible, within = true, interval.Entire
	}
	q := int32(len(c.Quantities))
	c.Quantities = append(c.Quantities, Auxiliary{Column: int32(len(c.Columns)), Node: node, source: source{kind: kind}})
	c.Columns = append(c.Columns, q)
	c.Box = append(c.Box, within)
	return Term{Quantity: q, Scale: interval.One}
}

func (c *compiler) relate(relation Relation) {
	c.steps = append(c.steps, Cause{ByRelation, int32(len(c.Relations))})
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
	spelled := make([][]Part, len(s.Quantities))
	for q := range s.Quantities {
		quantity := &s.Quantities[q]
		if quantity.Column >= 0 {
			spelled[q] = []Part{{quantity.Column, interval.One}}
		}
		for _, outer := range quantity.Parts {
			for _, inner := range spelled[outer.Aux] {
				spelled[q] = append(spelled[q], Part{inner.Aux, inner.Factor.Mul(outer.Factor)})
			}
		}
		spelled[q] = gather(spelled[q])
		s.Effort += spellEffort * int64(1+len(spelled[q]))
		quantity.Entries = make([]lp.Entry, len(spelled[q]))
		for i, p := range spelled[q] {
			quantity.Entries[i] = lp.Entry{Column: p.Aux, Value: p.Factor.Lo, Error: interval.AddUp(p.Factor.Hi, -p.Factor.Lo)}
		}
	}
}
