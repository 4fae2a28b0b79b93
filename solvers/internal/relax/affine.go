package relax

import (
	"cmp"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// A Term is a scaled and shifted auxiliary variable, and an Affine a sum of several. Each coefficient is an interval
// that holds the one true number, so that no rounding while a block is compiled can cut off a feasible point.

var minusOne = interval.Point(-1)

// Term is Scale times an auxiliary variable plus Offset, for some one number in each of the two intervals.
type Term struct {
	Aux           int32
	Scale, Offset interval.Interval
}

// Constant returns the term of a number.
func Constant(value interval.Interval) Term { return Term{Scale: interval.One, Offset: value} }

// IsConstant reports whether the term depends on no column.
func (t Term) IsConstant() bool { return t.Aux == 0 }

// Exact reports whether the term is known by its numbers. Two inexact terms may look alike and differ.
func (t Term) Exact() bool { return t.Scale.IsPoint() && t.Offset.IsPoint() }

// Range encloses the term over the box.
func (t *Term) Range(box Box) interval.Interval {
	value := box[t.Aux].Mul(t.Scale)
	if t.Offset.IsZero() {
		return value
	}
	return value.Add(t.Offset)
}

// At is the term at the auxiliary variables' values, with the middle of each coefficient, rounded anyhow.
func (t *Term) At(values []float64) float64 {
	return (t.Scale.Lo/2+t.Scale.Hi/2)*values[t.Aux] + (t.Offset.Lo/2 + t.Offset.Hi/2)
}

// Preimage is the part of the auxiliary variable's range that puts the term within the interval.
func (t *Term) Preimage(box Box, within interval.Interval) interval.Interval {
	if !t.Offset.IsZero() {
		within = within.Sub(t.Offset)
	}
	return box[t.Aux].Factor(within, t.Scale)
}

// Times returns the term multiplied by a number.
func (t Term) Times(factor interval.Interval) Term {
	if t.IsConstant() || factor.IsZero() {
		return Constant(t.Offset.Mul(factor))
	}
	return Term{t.Aux, t.Scale.Mul(factor), t.Offset.Mul(factor)}
}

// Part is Factor times an auxiliary variable, for some one number in the interval.
type Part struct {
	Aux    int32
	Factor interval.Interval
}

// Affine is a sum of auxiliary variables and a constant that has not been given an auxiliary variable of its own.
type Affine struct {
	Parts  []Part
	Offset interval.Interval

	OffsetSize float64 // of the offsets that Add brought, before they cancelled
}

// Affine returns the term as a sum.
func (t Term) Affine() Affine {
	if t.IsConstant() {
		return Affine{Offset: t.Offset}
	}
	return Affine{Parts: []Part{{t.Aux, t.Scale}}, Offset: t.Offset}
}

// Plus returns a + factor*b.
func (a Affine) Plus(b Affine, factor interval.Interval) Affine {
	sum := Affine{Parts: append(make([]Part, 0, len(a.Parts)+len(b.Parts)), a.Parts...), Offset: a.Offset}
	sum.AddSum(b, factor)
	sum.Parts = Gather(sum.Parts)
	return sum
}

// Add adds factor*term in place, leaving the parts to be gathered.
func (a *Affine) Add(t Term, factor interval.Interval) {
	offset := t.Offset.Mul(factor)
	a.Offset, a.OffsetSize = a.Offset.Add(offset), a.OffsetSize+offset.Magnitude()
	if !t.IsConstant() {
		a.Parts = append(a.Parts, Part{t.Aux, t.Scale.Mul(factor)})
	}
}

// AddSum adds factor*b in place, leaving the parts to be gathered.
func (a *Affine) AddSum(b Affine, factor interval.Interval) {
	a.Offset = a.Offset.Add(b.Offset.Mul(factor))
	for _, p := range b.Parts {
		a.Parts = append(a.Parts, Part{p.Aux, p.Factor.Mul(factor)})
	}
}

// At is the sum at the auxiliary variables' values, rounded anyhow.
func (a *Affine) At(values []float64) float64 {
	total := a.Offset.Lo
	for _, p := range a.Parts {
		total += p.Factor.Lo * values[p.Aux]
	}
	return total
}

// Gather sorts the parts in place, adds up those of one auxiliary variable and drops exact zeros.
func Gather(parts []Part) []Part {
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

// RangeOf encloses the sum of the parts over the box.
func RangeOf(parts []Part, box Box) interval.Interval {
	var total interval.Interval
	for _, p := range parts {
		total = total.Add(box[p.Aux].Mul(p.Factor))
	}
	return total
}
