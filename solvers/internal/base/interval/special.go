package interval

import (
	"math"
	"strconv"
)

// The functions here rest on math.Asinh, Acosh, Atanh, Erf and Erfc, which are good to a few ulps: less than libraryError.

// Ln10 contains the natural logarithm of 10.
var Ln10 = Interval{math.Nextafter(math.Ln10, 0), math.Ln10}

// Log10 returns the decimal logarithm. Unlike math.Log10 it is whole at each power of ten, and keeps its accuracy near 1.
func Log10(x float64) float64 {
	const lift = 1e22 // math.Log is not accurate on subnormals everywhere
	y := math.Log(x) / math.Ln10
	if x < tiny {
		y = math.Log(x*lift)/math.Ln10 - 22
	}
	if whole := math.Round(y); math.Abs(y-whole) < 1e-12 {
		if power, _ := strconv.ParseFloat("1e"+strconv.Itoa(int(whole)), 64); power == x {
			return whole
		}
	}
	return y
}

// Log10 returns the decimal logarithm of x's positive numbers. It is exact at the powers of ten that float64 holds, and does not pass them.
func (x Interval) Log10() Interval {
	const mostExact = 22
	result := x.Log()
	if result.IsEmpty() {
		return Empty
	}
	result = result.Div(Ln10)
	if whole := math.Ceil(result.Lo); whole >= 0 && whole <= mostExact && x.Lo >= math.Pow10(int(whole)) {
		result.Lo = whole
	}
	if whole := math.Floor(result.Hi); whole >= 0 && whole <= mostExact && x.Hi <= math.Pow10(int(whole)) {
		result.Hi = whole
	}
	return result
}

// Asinh returns the inverse hyperbolic sine of x.
func (x Interval) Asinh() Interval { return x.risingOdd(math.Asinh) }

// Acosh returns the inverse hyperbolic cosine of x's numbers from 1 upward.
func (x Interval) Acosh() Interval {
	if x = x.Intersect(AtLeast(1)); x.IsEmpty() {
		return Empty
	}
	return Interval{padDown(math.Acosh(x.Lo)), padUp(math.Acosh(x.Hi))}.signedAs(x.Sub(One))
}

// Atanh returns the inverse hyperbolic tangent of x's numbers strictly between -1 and 1.
func (x Interval) Atanh() Interval {
	if x.Hi <= -1 || x.Lo >= 1 {
		return Empty
	}
	return x.Intersect(Unit).risingOdd(math.Atanh)
}

// Erf returns the error function of x.
func (x Interval) Erf() Interval { return x.risingOdd(math.Erf).Intersect(Unit) }

// Normcdf returns the standard normal distribution function. Its relative error is that of an argument that is off by two ulps.
func Normcdf(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }

// Normcdf returns the standard normal distribution function of x.
func (x Interval) Normcdf() Interval {
	z := x.Neg().Div(Point(2).Sqrt())
	return Interval{padDown(math.Erfc(z.Hi) / 2), padUp(math.Erfc(z.Lo) / 2)}.shareAt(x)
}

// Logistic returns 1/(1 + e^-x), without an overflow.
func Logistic(x float64) float64 {
	small := math.Exp(-math.Abs(x))
	if x < 0 {
		return small / (1 + small)
	}
	return 1 / (1 + small)
}

// Logistic returns 1/(1 + e^-x).
func (x Interval) Logistic() Interval {
	return Interval{padDown(Logistic(x.Lo)), padUp(Logistic(x.Hi))}.shareAt(x)
}

// shareAt drops what padding has added to a function that rises from 0 to 1, and is 1/2 at an argument of zero.
func (x Interval) shareAt(argument Interval) Interval {
	limits := Interval{0, 1}
	if argument.Lo >= 0 {
		limits.Lo = 0.5
	}
	if argument.Hi <= 0 {
		limits.Hi = 0.5
	}
	return x.Intersect(limits)
}

// Ceil returns the whole numbers that x's numbers round up to.
func (x Interval) Ceil() Interval { return x.Neg().Floor().Neg() }

// Mod returns what is left of x after taking off whole multiples of y's nonzero numbers. It has the sign of x.
func (x Interval) Mod(y Interval) Interval {
	if y.IsZero() {
		return Empty
	}
	if x.IsPoint() && y.IsPoint() {
		return Point(math.Mod(x.Lo, y.Lo))
	}
	quotient := x.Div(y)
	rest := x.Sub(y.Mul(Interval{math.Trunc(quotient.Lo), math.Trunc(quotient.Hi)}))
	return rest.Intersect(Interval{-y.Magnitude(), y.Magnitude()}).Intersect(x.Hull(Point(0)))
}

// Atan2 returns the angle of the point (x, y): above -π and at most π, and 0 at the origin. Unlike math.Atan2 it ignores the sign of a zero.
func Atan2(y, x float64) float64 { return math.Copysign(math.Atan2(math.Abs(y), x+0), y+0) }

// Atan2 returns the angles of the points of a box, whose second coordinates are the receiver.
func (x Interval) Atan2(first Interval) Interval {
	// Each closed quadrant is mirrored onto the first, where the angle is least at the lower right corner and largest at the upper left.
	angles := Empty
	for _, up := range [...]float64{1, -1} {
		for _, right := range [...]float64{1, -1} {
			height, width := x.Scale(up).Intersect(NonNegative), first.Scale(right).Intersect(NonNegative)
			if height.IsEmpty() || width.IsEmpty() || up < 0 && height.Hi == 0 || right < 0 && width.Hi == 0 {
				continue
			}
			angle := Interval{padDown(Atan2(height.Lo, width.Hi)), padUp(Atan2(height.Hi, width.Lo))}.signedAs(height)
			if right < 0 {
				angle = Pi.Sub(angle)
			}
			angles = angles.Hull(angle.Scale(up))
		}
	}
	return angles
}
