// Package interval is the checker's arithmetic. Every result encloses the exact one.
//
// It relies on IEEE 754 for + − × ÷, the square root and the fused multiply-add, and on nothing
// else: the exponential, the logarithm and the sine come from series of its own.
//
// A function returns the hull of its values on the part of its argument where it has one,
// and Empty if there is no such part. Only Meet, Hull and the predicates take an empty argument.
package interval

import (
	"math"
	"math/big"
	"strconv"
)

// Interval is the set of real numbers from Lo to Hi. An infinite end is not a member:
// unless the interval is empty, Lo is below +∞ and Hi above −∞.
type Interval struct{ Lo, Hi float64 }

var inf = math.Inf(1)

// Intervals that have names.
var (
	Empty       = Interval{inf, -inf}
	Entire      = Interval{-inf, inf}
	NonNegative = Interval{0, inf}
	NonPositive = Interval{-inf, 0}
	Zero        = Interval{0, 0}
	One         = Interval{1, 1}
	Unit        = Interval{0, 1}
	Pi          = Interval{math.Pi, above(math.Pi)} // the nearest float64 is below π
)

// Point holds the finite number x alone.
func Point(x float64) Interval { return Interval{x, x} }

// Between holds the numbers from lo to hi.
func Between(lo, hi float64) Interval { return Interval{lo, hi} }

// AtLeast holds x and all numbers above it.
func AtLeast(x float64) Interval { return Interval{x, inf} }

// AtMost holds x and all numbers below it.
func AtMost(x float64) Interval { return Interval{-inf, x} }

// Decimal encloses the shortest decimal that rounds to the finite x: one tenth for 0.1.
func Decimal(x float64) Interval {
	if x == math.Trunc(x) && math.Abs(x) <= 1<<53 {
		return Point(x)
	}
	decimal, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'e', -1, 64))
	switch decimal.Cmp(new(big.Rat).SetFloat64(x)) {
	case -1:
		return Interval{below(x), x}
	case 1:
		return Interval{x, above(x)}
	}
	return Point(x)
}

// IsEmpty reports whether a holds no number.
func (a Interval) IsEmpty() bool { return a.Lo > a.Hi }

// IsPoint reports whether a holds just one number.
func (a Interval) IsPoint() bool { return a.Lo == a.Hi }

// IsWholeNumber reports whether a holds just one number, which is whole.
func (a Interval) IsWholeNumber() bool { return a.IsPoint() && a.Lo == math.Trunc(a.Lo) }

// IsBounded reports whether both ends are finite.
func (a Interval) IsBounded() bool { return !math.IsInf(a.Lo, 0) && !math.IsInf(a.Hi, 0) }

// Has reports whether x is in a.
func (a Interval) Has(x float64) bool { return a.Lo <= x && x <= a.Hi }

// Meet is the intersection.
func (a Interval) Meet(b Interval) Interval {
	if b.Lo > a.Lo {
		a.Lo = b.Lo
	}
	if b.Hi < a.Hi {
		a.Hi = b.Hi
	}
	if a.IsEmpty() {
		return Empty
	}
	return a
}

// Hull is the least interval that holds both.
func (a Interval) Hull(b Interval) Interval { return Interval{min(a.Lo, b.Lo), max(a.Hi, b.Hi)} }

// WholeNumbers is the hull of the whole numbers in a.
func (a Interval) WholeNumbers() Interval {
	return a.Meet(Interval{math.Ceil(a.Lo), math.Floor(a.Hi)})
}

// Neg is −a.
func (a Interval) Neg() Interval { return Interval{-a.Hi, -a.Lo} }

// Add is a + b.
func (a Interval) Add(b Interval) Interval { return Interval{addDown(a.Lo, b.Lo), addUp(a.Hi, b.Hi)} }

// Sub is a − b.
func (a Interval) Sub(b Interval) Interval { return a.Add(b.Neg()) }

// Mul is a·b.
func (a Interval) Mul(b Interval) Interval {
	if a.Lo < 0 && a.Hi > 0 {
		return Interval{
			min(mulDown(a.Lo, b.Hi), mulDown(a.Hi, b.Lo)),
			max(mulUp(a.Lo, b.Lo), mulUp(a.Hi, b.Hi)),
		}
	}
	if a.Lo < 0 {
		a, b = a.Neg(), b.Neg()
	}
	forLo, forHi := a.Lo, a.Hi
	if b.Lo < 0 {
		forLo = a.Hi
	}
	if b.Hi < 0 {
		forHi = a.Lo
	}
	return Interval{mulDown(forLo, b.Lo), mulUp(forHi, b.Hi)}
}

// Div is a/b, where b is not zero.
func (a Interval) Div(b Interval) Interval {
	switch {
	case b == Zero:
		return Empty
	case a == Zero:
		return Zero
	case b.Lo < 0 && b.Hi > 0:
		return Entire
	case b.Lo < 0:
		a, b = a.Neg(), b.Neg()
	}
	forLo, forHi := b.Hi, math.Abs(b.Lo) // Abs turns −0 into 0
	if a.Lo < 0 {
		forLo = math.Abs(b.Lo)
	}
	if a.Hi <= 0 {
		forHi = b.Hi
	}
	return Interval{divDown(a.Lo, forLo), divUp(a.Hi, forHi)}
}

// Abs is |a|.
func (a Interval) Abs() Interval { return Interval{max(a.Lo, -a.Hi, 0), max(-a.Lo, a.Hi)} }

// Min is the lesser of a and b.
func (a Interval) Min(b Interval) Interval { return Interval{min(a.Lo, b.Lo), min(a.Hi, b.Hi)} }

// Max is the greater of a and b.
func (a Interval) Max(b Interval) Interval { return Interval{max(a.Lo, b.Lo), max(a.Hi, b.Hi)} }

// Floor is ⌊a⌋.
func (a Interval) Floor() Interval { return Interval{math.Floor(a.Lo), math.Floor(a.Hi)} }

// Sqrt is √a.
func (a Interval) Sqrt() Interval {
	if a.Hi < 0 {
		return Empty
	}
	return Interval{sqrt(max(a.Lo, 0)).Lo, sqrt(a.Hi).Hi}
}
