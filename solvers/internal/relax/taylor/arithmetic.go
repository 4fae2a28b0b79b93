package taylor

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/boxqp"
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// Each operation writes to a form that is none of its operands, and takes no operand that is nowhere defined.

// multiply leaves a·b unsettled. The terms of order three and four go to the remainder.
func (f *form) multiply(a, b *form) {
	f.reset(a.support.mask|b.support.mask, a.centre*b.centre)
	for _, k := range f.support.pairs {
		f.quadratic[k%64] = a.centre*b.quadratic[k%64] + b.centre*a.quadratic[k%64]
	}
	f.addProduct(&a.linear, &b.linear)
	// With A and B for the quadratics, a·b - A·B = (a - A)·b + A·(b - B).
	largestA, largestB := a.within.Magnitude(), b.within.Magnitude()
	f.remainder += a.linearSize*b.quadraticSize + a.quadraticSize*(b.linearSize+b.quadraticSize) +
		a.remainder*largestB + (largestA+a.remainder)*b.remainder + rounding*a.size()*b.size()
	for _, i := range f.support.variables {
		i %= 8
		f.linear[i] = a.centre*b.linear[i] + b.centre*a.linear[i]
		f.blame[i] = math.Abs(a.linear[i])*(b.quadraticSize+b.remainder) + a.bend[i]*b.spread() + a.blame[i]*largestB +
			math.Abs(b.linear[i])*(a.quadraticSize+a.remainder) + b.bend[i]*a.spread() + b.blame[i]*largestA
	}
}

func (f *form) setProduct(a, b *form) {
	f.multiply(a, b)
	f.settle(a.within.Mul(b.within))
}

// setDifference makes the form a - weight·b.
func (f *form) setDifference(a *form, weight float64, b *form) {
	f.reset(a.support.mask|b.support.mask, 0)
	f.add(1, a)
	f.add(-weight, b)
	f.narrow(a.within.Sub(b.within.Scale(weight)))
}

// setQuotient uses a/b = q + (a - q·b)/b, with q the quotient at the centres. What a and b have in common then cancels, as in a market share.
func (f *form) setQuotient(a, b *form, spare *[2]form) {
	within, q := a.within.Div(b.within), a.centre/b.centre
	if within.IsEmpty() {
		f.within = within
		return
	}
	if q = within.Clamp(q); a.spread() <= 4*rounding*a.size() || !(math.Abs(q) <= math.MaxFloat64) {
		q = 0
	}
	rest, inverse := &spare[0], &spare[1]
	rest.setDifference(a, q, b)
	if inverse.setCurve(reciprocal, b); rest.within.IsEmpty() || inverse.within.IsEmpty() {
		f.within = interval.Empty
		return
	}
	f.multiply(rest, inverse)
	f.centre += q
	f.remainder += rounding * math.Abs(q)
	f.settle(within.Intersect(rest.within.Mul(inverse.within).Add(interval.Point(q))))
}

// parabola is c[0] + c[1]·t + c[2]·t², where t runs from -1 to 1 over a range.
type parabola [3]float64

// compose leaves p(x) unsettled, for a range of t that holds x.
func (f *form) compose(p parabola, over interval.Interval, x *form) {
	middle, scale := over.Mid(), 2/over.Width()
	t := (x.centre - middle) * scale
	linear, quadratic := x.linearSize*scale, x.quadraticSize*scale
	remainder := (x.remainder + rounding*(x.size()+over.Magnitude())) * scale
	slope, bend := p[1]+2*p[2]*t, math.Abs(p[2])

	f.reset(x.support.mask, p[0]+t*(p[1]+t*p[2])+p[2]*quadratic*quadratic/2)
	steepest, size := math.Abs(p[1])+bend*(2+remainder), math.Abs(t)+linear+quadratic
	f.remainder += bend*quadratic*(2*linear+quadratic/2) + steepest*remainder + rounding*(math.Abs(p[0])+size*(math.Abs(p[1])+size*bend))
	var unit, bent boxqp.Vector
	for _, i := range x.support.variables {
		i %= 8
		unit[i] = x.linear[i] * scale
		f.linear[i], bent[i] = slope*unit[i], p[2]*unit[i]
		f.blame[i] = 2*bend*(math.Abs(unit[i])*(quadratic+remainder)+x.bend[i]*scale*(linear+quadratic)) + steepest*x.blame[i]*scale
	}
	for _, k := range x.support.pairs {
		f.quadratic[k%64] = slope * (x.quadratic[k%64] * scale)
	}
	f.addProduct(&unit, &bent)
}

// composable reports whether a range is neither too wide nor too narrow for compose to scale it.
func composable(x interval.Interval) bool { return x.Magnitude() < 1e150 && x.Width() > 1e-150 }

// finish settles a function of x, and blames x's variables if nothing but the range is left.
func (f *form) finish(within interval.Interval, x *form) {
	if f.narrow(within); !(f.remainder < f.within.Width()/2) {
		f.flatten(f.within, x)
	}
}

func (f *form) setSquare(x *form) {
	within := x.within.Abs()
	if within = within.Mul(within); !composable(x.within) {
		f.flatten(within, x)
		return
	}
	middle, radius := x.within.Mid(), x.within.Width()/2
	f.compose(parabola{middle * middle, 2 * middle * radius, radius * radius}, x.within, x)
	f.finish(within, x)
}

// setLarger makes the form sign·max(sign·a, other·b), for signs of 1 or -1. That covers max, min and abs.
//
// With d for the difference of the two, the larger is the second plus max(d, 0). That lies above share·d for any share from 0 to 1,
// and by most at an end of d's range.
func (f *form) setLarger(sign float64, a *form, other float64, b *form, d *form) {
	d.setDifference(a, sign*other, b)
	if d.within.IsEmpty() {
		f.within = d.within
		return
	}
	lead := d.within.Scale(sign)
	share := min(max(lead.Hi/lead.Width(), 0), 1)
	switch {
	case lead.Lo >= 0:
		share = 1
	case lead.Hi <= 0:
		share = 0
	}
	f.reset(d.support.mask, 0)
	if share != 0 {
		f.add(share, a)
	}
	if share != 1 {
		f.add(sign*other*(1-share), b)
	}
	if lead.Lo < 0 && lead.Hi > 0 {
		excess := sign * max((1-share)*lead.Hi, -share*lead.Lo)
		f.widen(min(0, excess), max(0, excess), d, 1)
	}
	f.finish(a.within.Scale(sign).Max(b.within.Scale(other)).Scale(sign), d)
}

// setChoice makes the form a where test <= 0, and else b. Either side may be nowhere defined.
// It does not rely on a side's enclosure at a point where the other side is taken.
func (f *form) setChoice(test, a, b *form, spare *[2]form) {
	takesA, takesB := test.within.Lo <= 0 && !a.within.IsEmpty(), test.within.Hi > 0 && !b.within.IsEmpty()
	switch {
	case !takesA && !takesB:
		f.within = interval.Empty
	case !takesB:
		*f = *a
	case !takesA:
		*f = *b
	default:
		d, cause := &spare[0], &spare[1]
		d.setDifference(a, 1, b)
		f.reset(d.support.mask|test.support.mask, 0)
		f.add(0.5, a)
		f.add(0.5, b)
		cause.reset(f.support.mask, 0) // the jump is to blame, and so is the test that leaves it open
		cause.add(2/test.spread(), test)
		cause.add(1/d.size(), d)
		cause.measure()
		f.widen(-d.size()/2, d.size()/2, cause, 1)
		f.finish(a.within.Hull(b.within), cause)
	}
}
