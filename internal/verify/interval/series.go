package interval

// Each elementary function is reduced to a small argument. There it is its leading terms, in
// interval arithmetic, plus a small factor times the tail of its Taylor series.

import "math"

// A tail is a power series P(x) = c₀ + c₁·x + …, cut off after its last coefficient.
type tail []float64

// The tails, with the arguments that they are used for.
var (
	// eˣ = 1 + x + x²·P(x), for |x| ≤ 0.35
	expTail = tail{1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320, 1. / 362880,
		1. / 3628800, 1. / 39916800, 1. / 479001600, 1. / 6227020800, 1. / 87178291200}
	// artanh x = x + x³·P(x²), for x² ≤ 0.03
	artanhTail = tail{1. / 3, 1. / 5, 1. / 7, 1. / 9, 1. / 11, 1. / 13, 1. / 15, 1. / 17, 1. / 19, 1. / 21, 1. / 23}
	// sin x = x + x³·P(x²), for x² ≤ 0.62
	sinTail = tail{-1. / 6, 1. / 120, -1. / 5040, 1. / 362880, -1. / 39916800, 1. / 6227020800,
		-1. / 1307674368000, 1. / 355687428096000}
	// cos x = 1 + x²·P(x²), for x² ≤ 0.62
	cosTail = tail{-1. / 2, 1. / 24, -1. / 720, 1. / 40320, -1. / 3628800, 1. / 479001600,
		-1. / 87178291200, 1. / 20922789888000}
)

// tailError bounds the error of a tail in float64. With u = 2⁻⁵³, Horner's rule rounds term i at
// most 2i + 2 times, its coefficient included, which costs about u·Σ (2i + 2)·|cᵢ·xⁱ| (Higham,
// Accuracy and Stability of Numerical Algorithms, section 5.1). That is below 1.3·u for each
// tail above, and what is cut off is below 0.1·u.
const tailError = 0x1p-52

// at encloses the uncut series on x. No tail is steeper than 1, so x adds at most its own width.
func (p tail) at(x Interval) Interval {
	sum := 0.0
	for i := len(p) - 1; i >= 0; i-- {
		sum = sum*x.Lo + p[i]
	}
	doubt := addUp(tailError, addUp(x.Hi, -x.Lo))
	return Point(sum).Add(Interval{-doubt, doubt})
}

// ln 2 and π/2 are split into a head of 33 bits, whose multiples up to 2²⁰ are exact, and a rest.
// The compiler subtracts these constants with some 200 bits.
const (
	ln2Head    = 0x1.62e42feep-1
	halfPiHead = 0x1.921fb544p0
)

var (
	ln2Rest    = around(math.Ln2 - ln2Head)
	halfPiRest = around(math.Pi/2 - halfPiHead)
)

const (
	expOverflow  = 709  // e to this power is a float64, and e to the next is not
	expUnderflow = -708 // likewise, for a float64 with all its digits
	smallPower   = 0.35 // the reach of expTail, a little more than ln(2)/2
	largestAngle = 1e6  // less than 2²⁰ quarter turns
)

// exp encloses eˣ, as 2ᵏ·eʳ with x = k·ln 2 + r.
func exp(x float64) Interval {
	switch {
	case x > expOverflow:
		return AtLeast(exp(expOverflow).Lo)
	case x < expUnderflow:
		return Interval{0, exp(expUnderflow).Hi}
	}
	k := math.Round(x / math.Ln2)
	r := Point(x).Sub(Point(k * ln2Head)).Sub(Point(k).Mul(ln2Rest))
	power := One.Add(smallExpm1(r))
	scale := math.Ldexp(1, int(k))
	return Interval{float64(power.Lo * scale), float64(power.Hi * scale)} // exact
}

// smallExpm1 encloses eʳ − 1 for |r| ≤ smallPower.
func smallExpm1(r Interval) Interval { return r.Add(r.Mul(r).Mul(expTail.at(r))) }

// log encloses ln x for a finite x > 0, as k·ln 2 + ln m with x = 2ᵏ·m and m near 1.
func log(x float64) Interval {
	m, exponent := math.Frexp(x)
	k := float64(exponent)
	if m < math.Sqrt2/2 {
		m, k = 2*m, k-1
	}
	return Point(k).Mul(ln2Rest).Add(smallLog1p(Point(m - 1))).Add(Point(k * ln2Head)) // m − 1 is exact
}

// smallLog1p encloses ln(1 + y) = 2·artanh(y/(2 + y)) for −0.293 ≤ y ≤ 0.415.
func smallLog1p(y Interval) Interval {
	s := y.Div(Point(2).Add(y))
	square := s.Mul(s)
	half := s.Add(s.Mul(square).Mul(artanhTail.at(square)))
	return half.Add(half)
}

// log1p encloses ln(1 + y) for a narrow y > −1, without losing the digits of a small y.
func log1p(y Interval) Interval {
	if -0.29 <= y.Lo && y.Hi <= 0.41 {
		return smallLog1p(y)
	}
	return narrowLog(One.Add(y))
}

// narrowLog encloses ln a for a narrow a > 0 with one series, by ln hi ≤ ln lo + (hi − lo)/lo.
func narrowLog(a Interval) Interval {
	return log(a.Lo).Add(Interval{0, divUp(addUp(a.Hi, -a.Lo), a.Lo)})
}

// sine encloses sin(x + quarters·π/2) for |x| ≤ largestAngle.
func sine(x float64, quarters int) Interval {
	k := math.Round(x / (math.Pi / 2))
	r := Point(x).Sub(Point(k * halfPiHead)).Sub(Point(k).Mul(halfPiRest))
	square := r.Mul(r)
	quarters += int(k)
	value := r.Add(r.Mul(square).Mul(sinTail.at(square)))
	if quarters&1 != 0 {
		value = One.Add(square.Mul(cosTail.at(square)))
	}
	if quarters&2 != 0 {
		return value.Neg()
	}
	return value
}
