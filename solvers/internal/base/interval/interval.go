// Package interval is arithmetic on closed sets of reals, rounded outward.
//
// Every result contains the exact result for all operands at which it is defined.
// An infinite end means "unbounded"; no result has a NaN end.
//
// These are the set-based intervals of IEEE 1788, after Moore, "Interval Analysis" (1966).
package interval

import "math"

// Interval is the reals from Lo to Hi. It is empty if Lo > Hi; arithmetic takes no empty operand.
type Interval struct{ Lo, Hi float64 }

// Common intervals.
var (
	Entire      = Interval{-inf, inf}
	Empty       = Interval{inf, -inf}
	NonNegative = Interval{0, inf}
	NonPositive = Interval{-inf, 0}
	One         = Interval{1, 1}
)

// New returns the reals from lo to hi.
func New(lo, hi float64) Interval { return Interval{lo, hi} }

// Point returns the interval of one finite number.
func Point(x float64) Interval { return Interval{x, x} }

// AtLeast returns the reals from lo upward.
func AtLeast(lo float64) Interval { return Interval{lo, inf} }

// AtMost returns the reals up to hi.
func AtMost(hi float64) Interval { return Interval{-inf, hi} }

// IsEmpty reports whether x holds no real number.
func (x Interval) IsEmpty() bool { return x.Lo > x.Hi || x.Lo == inf || x.Hi == -inf }

// IsPoint reports whether x is exactly one number.
func (x Interval) IsPoint() bool { return x.Lo == x.Hi }

// IsZero reports whether x is exactly zero.
func (x Interval) IsZero() bool { return x.Lo == 0 && x.Hi == 0 }

// Bounded reports whether both ends are finite.
func (x Interval) Bounded() bool { return x.Lo > -inf && x.Hi < inf }

// Contains reports whether value lies in x.
func (x Interval) Contains(value float64) bool { return x.Lo <= value && value <= x.Hi }

// Width is Hi - Lo, rounded to nearest.
func (x Interval) Width() float64 { return x.Hi - x.Lo }

// Magnitude is the largest absolute value in x.
func (x Interval) Magnitude() float64 { return larger(-x.Lo, x.Hi) }

// Mid is a finite point of x: the middle, or the point nearest zero if x is unbounded.
func (x Interval) Mid() float64 {
	if !x.Bounded() {
		return x.Clamp(0)
	}
	return x.Clamp(x.Lo/2 + x.Hi/2)
}

// Widen moves both ends outward by the slack, which must not be negative.
func (x Interval) Widen(slack float64) Interval { return x.Add(New(-slack, slack)) }

// Clamp returns the point of x nearest to value.
func (x Interval) Clamp(value float64) float64 { return smaller(larger(value, x.Lo), x.Hi) }

// Intersect returns what x and y share.
func (x Interval) Intersect(y Interval) Interval {
	return Interval{larger(y.Lo, x.Lo), smaller(y.Hi, x.Hi)}
}

// Hull returns the smallest interval around x and y, either of which may be empty.
func (x Interval) Hull(y Interval) Interval {
	switch {
	case x.IsEmpty():
		return y
	case y.IsEmpty():
		return x
	}
	return Interval{smaller(x.Lo, y.Lo), larger(x.Hi, y.Hi)}
}

// Whole returns the smallest interval around the whole numbers of x.
func (x Interval) Whole() Interval { return Interval{math.Ceil(x.Lo), math.Floor(x.Hi)} }

// Neg returns -x.
func (x Interval) Neg() Interval { return Interval{-x.Hi, -x.Lo} }

// Add returns x + y.
func (x Interval) Add(y Interval) Interval { return Interval{AddDown(x.Lo, y.Lo), AddUp(x.Hi, y.Hi)} }

// Sub returns x - y.
func (x Interval) Sub(y Interval) Interval { return x.Add(y.Neg()) }

// Scale returns factor*x for a finite factor.
func (x Interval) Scale(factor float64) Interval {
	switch {
	case factor == 1:
		return x
	case factor == -1:
		return x.Neg()
	case factor < 0:
		return Interval{MulDown(x.Hi, factor), MulUp(x.Lo, factor)}
	}
	return Interval{MulDown(x.Lo, factor), MulUp(x.Hi, factor)}
}

// Mul returns x*y.
func (x Interval) Mul(y Interval) Interval {
	if y.Lo == y.Hi {
		return x.Scale(y.Lo)
	}
	if y.Hi <= 0 {
		x, y = x.Neg(), y.Neg()
	}
	switch {
	case y.Lo < 0:
		return Interval{
			smaller(MulDown(x.Lo, y.Hi), MulDown(x.Hi, y.Lo)),
			larger(MulUp(x.Lo, y.Lo), MulUp(x.Hi, y.Hi)),
		}
	case x.Lo >= 0:
		return Interval{MulDown(x.Lo, y.Lo), MulUp(x.Hi, y.Hi)}
	case x.Hi <= 0:
		return Interval{MulDown(x.Lo, y.Hi), MulUp(x.Hi, y.Lo)}
	}
	return Interval{MulDown(x.Lo, y.Hi), MulUp(x.Hi, y.Hi)}
}

// Div returns x/y over the nonzero numbers of y.
func (x Interval) Div(y Interval) Interval {
	if y.Hi <= 0 {
		x, y = x.Neg(), y.Neg()
	}
	switch {
	case y == One:
		return x
	case y.IsZero():
		return Empty
	case x.IsZero():
		return x
	case y.Lo < 0:
		return Entire
	case x.Lo >= 0:
		return Interval{divDown(x.Lo, y.Hi), divUp(x.Hi, y.Lo)}
	case x.Hi <= 0:
		return Interval{divDown(x.Lo, y.Lo), divUp(x.Hi, y.Hi)}
	}
	return Interval{divDown(x.Lo, y.Lo), divUp(x.Hi, y.Lo)}
}

// Factor returns the part of x that gives a value in product when multiplied by a value in other.
func (x Interval) Factor(product, other Interval) Interval {
	switch {
	case product.Contains(0) && other.Contains(0):
		return x
	case other.Lo < 0 && other.Hi > 0:
		return x.Intersect(product.Div(Interval{other.Lo, 0})).Hull(x.Intersect(product.Div(Interval{0, other.Hi})))
	}
	return x.Intersect(product.Div(other))
}

// larger and smaller return b if a is NaN, and are faster than the built-in max and min.
func larger(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

func smaller(a, b float64) float64 {
	if a < b {
		return a
	}
	return b
}
