package curve

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// A curve that is convex on one side of zero and concave on the other has a simple envelope (Liberti and Pantelides, 2003).
// From below it is the tangent that passes through the far end of the concave half, and past its touching point the curve itself.
// If no tangent passes through that end, it is the secant.

// inflecting is embedded by a curve whose curvature has one sign below zero and the other above.
type inflecting struct{ breaking }

func (inflecting) inflectsAtZero() {}

func (Tanh) inflectsAtZero()     {}
func (Logistic) inflectsAtZero() {}

// supportAcrossInflection is Support for such a curve, on a bounded range with zero inside.
func supportAcrossInflection(c Curve, x interval.Interval, side Side, point float64) (Line, bool) {
	const bisections = 10
	near, far := x.Hi, x.Lo // the ends of the half on which tangents lie on that side, and of the other half
	if TangentSide(c, interval.New(0, x.Hi)) != side {
		near, far = far, near
	}
	half, farHeight := interval.Point(0).Hull(interval.Point(near)), height(c, side, far)
	clears := func(touch float64) bool {
		value, slope := c.Tangent(touch)
		return float64(side)*(value.Lo+slope.Lo*(far-touch)) <= farHeight
	}
	touch := half.Clamp(point)
	isSecant := !clears(near)
	if isSecant {
		touch = near
	} else if !clears(touch) {
		failing := touch
		touch = near
		for range bisections {
			if middle := (touch + failing) / 2; clears(middle) {
				touch = middle
			} else {
				failing = middle
			}
		}
	}
	value, slope := c.Tangent(touch)
	value, slope = value.Scale(float64(side)), slope.Scale(float64(side))
	chosen := slope.Lo
	if isSecant {
		chosen = (value.Lo - farHeight) / (near - far)
	}
	if TangentSide(c, half) != side || !value.Bounded() || !slope.Bounded() || !usable(chosen) {
		return Line{}, false
	}
	// The line lies below the tangent on the convex half, and so at zero. With the far end, that covers the concave half.
	payment := slope.Sub(interval.Point(chosen)).Mul(half.Sub(interval.Point(touch))).Lo
	return finish(side, chosen, min(offset(interval.AddDown(value.Lo, payment), chosen, touch), offset(farHeight, chosen, far)))
}

// signsOf is the smallest of [0, 1], [-1, 0] and [-1, 1] that has the signs of x.
func signsOf(x interval.Interval) interval.Interval {
	switch {
	case x.Lo >= 0:
		return interval.New(0, 1)
	case x.Hi <= 0:
		return interval.New(-1, 0)
	}
	return interval.Unit
}

// SignedPower is x*|x|^p, for a positive p: the loss of pressure in a pipe whose flow may run either way.
type SignedPower struct {
	total
	rising
	inflecting
	P float64
}

func (s SignedPower) At(x float64) float64 { return x * math.Pow(math.Abs(x), s.P) }

func (s SignedPower) Image(x interval.Interval) interval.Interval {
	return oddImage(x, func(size interval.Interval) interval.Interval { return size.Mul(size.Pow(s.P)) })
}

func (s SignedPower) Preimage(y, x interval.Interval) interval.Interval {
	root := interval.One.Div(s.degree())
	return x.Intersect(oddImage(y, func(size interval.Interval) interval.Interval { return size.PowPositive(root) }))
}

func (s SignedPower) Tangent(x float64) (value, slope interval.Interval) {
	power := interval.Point(math.Abs(x)).Pow(s.P)
	return power.Scale(x), power.Mul(s.degree())
}

func (SignedPower) Curvature(x interval.Interval) interval.Interval {
	return signsOf(x).Mul(interval.NonNegative)
}

func (s SignedPower) degree() interval.Interval { return interval.Point(s.P).Add(interval.One) }

// oddImage encloses an odd function on x, from its image of numbers that are not negative.
func oddImage(x interval.Interval, image func(interval.Interval) interval.Interval) interval.Interval {
	hull := interval.Empty
	if x.Contains(0) {
		hull = interval.Point(0)
	}
	if x.Hi > 0 {
		hull = hull.Hull(image(x.Intersect(interval.NonNegative)))
	}
	if x.Lo < 0 {
		hull = hull.Hull(image(x.Neg().Intersect(interval.NonNegative)).Neg())
	}
	return hull
}
