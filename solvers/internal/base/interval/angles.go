package interval

import "math"

// The functions here rest on math.Atan, Sinh and Tanh, which are good to three ulps: less than libraryError.

// Asin returns the arcsine. Unlike math.Asin it keeps its accuracy near -1 and 1.
func Asin(x float64) float64 { return math.Atan2(x, math.Sqrt((1-x)*(1+x))) }

// Acos returns the arccosine. Unlike math.Acos it keeps its accuracy near -1 and 1.
func Acos(x float64) float64 { return math.Atan2(math.Sqrt((1-x)*(1+x)), x) }

// Unit is the domain of Asin and Acos.
var Unit = Interval{-1, 1}

// Asin returns the arcsine of x's numbers from -1 to 1.
func (x Interval) Asin() Interval {
	if x = x.Intersect(Unit); x.IsEmpty() {
		return Empty
	}
	return x.risingOdd(Asin)
}

// Acos returns the arccosine of x's numbers from -1 to 1.
func (x Interval) Acos() Interval {
	if x = x.Intersect(Unit); x.IsEmpty() {
		return Empty
	}
	result := Interval{larger(0, padDown(Acos(x.Hi))), padUp(Acos(x.Lo))}
	if x.Lo == 1 {
		result.Hi = 0
	}
	return result
}

// Atan returns the arctangent of x.
func (x Interval) Atan() Interval { return x.risingOdd(math.Atan) }

// Tan returns the tangent of x, which is Entire if x may hold a pole.
func (x Interval) Tan() Interval {
	if x.Cos().Contains(0) {
		return Entire
	}
	lo, hi := Point(x.Lo), Point(x.Hi)
	result := Interval{lo.Sin().Div(lo.Cos()).Lo, hi.Sin().Div(hi.Cos()).Hi}
	if x.Magnitude() < math.Pi/2 {
		return result.signedAs(x)
	}
	return result
}

// Sinh returns the hyperbolic sine of x.
func (x Interval) Sinh() Interval { return x.risingOdd(math.Sinh) }

// Cosh returns the hyperbolic cosine of x.
func (x Interval) Cosh() Interval {
	x = x.Abs()
	return Interval{larger(1, padDown(smaller(math.Cosh(x.Lo), huge))), padUp(math.Cosh(x.Hi))}
}

// Tanh returns the hyperbolic tangent of x.
func (x Interval) Tanh() Interval { return x.risingOdd(math.Tanh).Intersect(Unit) }

// Floor returns the whole numbers that x's numbers round down to.
func (x Interval) Floor() Interval { return Interval{math.Floor(x.Lo), math.Floor(x.Hi)} }

// huge is below every value for which a library function overflows.
const huge = 1e307

// risingOdd encloses a library function that rises and has the sign of its argument.
func (x Interval) risingOdd(f func(float64) float64) Interval {
	return Interval{padDown(smaller(f(x.Lo), huge)), padUp(larger(f(x.Hi), -huge))}.signedAs(x)
}

// signedAs drops what padding has put on the wrong side of zero.
func (x Interval) signedAs(argument Interval) Interval {
	if argument.Lo >= 0 {
		x.Lo = larger(x.Lo, 0)
	}
	if argument.Hi <= 0 {
		x.Hi = smaller(x.Hi, 0)
	}
	return x
}
