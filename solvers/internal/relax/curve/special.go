package curve

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// Log10 is the decimal logarithm. Unlike a multiple of Log, it is exact at the powers of ten.
type Log10 struct{ rising }

func (Log10) At(x float64) float64                          { return interval.Log10(x) }
func (Log10) Image(x interval.Interval) interval.Interval   { return x.Log10() }
func (Log10) Curvature(interval.Interval) interval.Interval { return interval.NonPositive }
func (Log10) Defined(x interval.Interval) bool              { return x.Lo > 0 }

func (Log10) Preimage(y, x interval.Interval) interval.Interval {
	power := func(exponent float64) interval.Interval {
		if exponent == math.Trunc(exponent) && math.Abs(exponent) <= 22 {
			return interval.Point(10).Pow(exponent)
		}
		return interval.Ln10.Mul(interval.New(exponent, exponent)).Exp()
	}
	return x.Intersect(interval.NonNegative).Intersect(invertRising(y, math.Inf(1), func(y interval.Interval) interval.Interval { return power(y.Lo) }))
}

func (Log10) Tangent(x float64) (value, slope interval.Interval) {
	return interval.Point(x).Log10(), interval.One.Div(interval.Ln10.Scale(x))
}

// Asinh is the inverse hyperbolic sine.
type Asinh struct {
	total
	rising
	breaking
}

func (Asinh) At(x float64) float64                              { return math.Asinh(x) }
func (Asinh) Image(x interval.Interval) interval.Interval       { return x.Asinh() }
func (Asinh) Preimage(y, x interval.Interval) interval.Interval { return x.Intersect(y.Sinh()) }

func (Asinh) Tangent(x float64) (value, slope interval.Interval) {
	at := interval.Point(x)
	return at.Asinh(), interval.One.Div(at.Pow(2).Add(interval.One).Sqrt())
}

func (Asinh) Curvature(x interval.Interval) interval.Interval {
	const steepest = 0.385 // just above 2/sqrt(27)
	return x.Neg().Mul(x.Pow(2).Add(interval.One).Pow(-1.5)).Intersect(interval.New(-steepest, steepest))
}

// Acosh is the inverse hyperbolic cosine.
type Acosh struct{}

func (Acosh) At(x float64) float64                          { return math.Acosh(x) }
func (Acosh) Image(x interval.Interval) interval.Interval   { return x.Acosh() }
func (Acosh) Curvature(interval.Interval) interval.Interval { return interval.NonPositive }
func (Acosh) Defined(x interval.Interval) bool              { return x.Lo >= 1 }

func (Acosh) slopeSigns(x interval.Interval) interval.Interval {
	if x.Lo < 1 { // the domain is a constraint
		return interval.Entire
	}
	return interval.One
}

func (Acosh) Preimage(y, x interval.Interval) interval.Interval {
	if y = y.Intersect(interval.NonNegative); y.IsEmpty() {
		return interval.Empty
	}
	return x.Intersect(y.Cosh())
}

func (Acosh) Tangent(x float64) (value, slope interval.Interval) {
	at := interval.Point(x)
	if x <= 1 {
		return at.Acosh(), interval.Empty
	}
	return at.Acosh(), interval.One.Div(at.Sub(interval.One).Mul(at.Add(interval.One)).Sqrt())
}

// Atanh is the inverse hyperbolic tangent.
type Atanh struct{ breaking }

func (Atanh) At(x float64) float64                              { return math.Atanh(x) }
func (Atanh) Image(x interval.Interval) interval.Interval       { return x.Atanh() }
func (Atanh) Preimage(y, x interval.Interval) interval.Interval { return x.Intersect(y.Tanh()) }
func (Atanh) Defined(x interval.Interval) bool                  { return x.Lo > -1 && x.Hi < 1 }

func (Atanh) Tangent(x float64) (value, slope interval.Interval) {
	at := interval.Point(x)
	return at.Atanh(), interval.One.Div(oneMinusSquare(at))
}

func (Atanh) Curvature(x interval.Interval) interval.Interval {
	if x = x.Intersect(interval.Unit); x.IsEmpty() || x.IsPoint() && x.Magnitude() == 1 {
		return interval.Entire
	}
	return x.Scale(2).Div(oneMinusSquare(x).Pow(2))
}

// Erf is the error function.
type Erf struct {
	total
	rising
	breaking
}

func (Erf) At(x float64) float64                                { return math.Erf(x) }
func (Erf) Image(x interval.Interval) interval.Interval         { return x.Erf() }
func (f Erf) Preimage(y, x interval.Interval) interval.Interval { return bisectRising(f, y, x) }

func (Erf) slope(x interval.Interval) interval.Interval {
	return x.Pow(2).Neg().Exp().Scale(2).Div(interval.Pi.Sqrt())
}

func (f Erf) Tangent(x float64) (value, slope interval.Interval) {
	return interval.Point(x).Erf(), f.slope(interval.Point(x))
}

func (f Erf) Curvature(x interval.Interval) interval.Interval {
	const steepest = 0.968 // just above sqrt(8/(πe))
	return x.Scale(-2).Mul(f.slope(x)).Intersect(interval.New(-steepest, steepest))
}

// Normcdf is the standard normal distribution function.
type Normcdf struct {
	total
	rising
	breaking
}

func (Normcdf) At(x float64) float64                                { return interval.Normcdf(x) }
func (Normcdf) Image(x interval.Interval) interval.Interval         { return x.Normcdf() }
func (f Normcdf) Preimage(y, x interval.Interval) interval.Interval { return bisectRising(f, y, x) }

func (Normcdf) slope(x interval.Interval) interval.Interval {
	return x.Pow(2).Scale(-0.5).Exp().Div(interval.Pi.Scale(2).Sqrt())
}

func (f Normcdf) Tangent(x float64) (value, slope interval.Interval) {
	return interval.Point(x).Normcdf(), f.slope(interval.Point(x))
}

func (f Normcdf) Curvature(x interval.Interval) interval.Interval {
	const steepest = 0.242 // just above 1/sqrt(2πe)
	return x.Neg().Mul(f.slope(x)).Intersect(interval.New(-steepest, steepest))
}

// Logistic is 1/(1 + e^-x).
type Logistic struct {
	total
	rising
	breaking
}

func (Logistic) At(x float64) float64                        { return interval.Logistic(x) }
func (Logistic) Image(x interval.Interval) interval.Interval { return x.Logistic() }

func (Logistic) Preimage(y, x interval.Interval) interval.Interval {
	if y.Hi <= 0 || y.Lo >= 1 {
		return interval.Empty
	}
	y = y.Intersect(interval.New(0, 1))
	return x.Intersect(y.Log().Sub(interval.One.Sub(y).Log()))
}

func (Logistic) slope(x interval.Interval) interval.Interval {
	return x.Logistic().Mul(x.Neg().Logistic())
}

func (f Logistic) Tangent(x float64) (value, slope interval.Interval) {
	return interval.Point(x).Logistic(), f.slope(interval.Point(x))
}

func (f Logistic) Curvature(x interval.Interval) interval.Interval {
	const steepest = 0.0963 // just above 1/sqrt(108)
	return f.slope(x).Mul(x.Scale(-0.5).Tanh()).Intersect(interval.New(-steepest, steepest))
}

// bisectRising is the preimage of a curve that never falls and is defined everywhere. It moves each end of x
// to the last float64 at which the curve is proved to lie outside y.
func bisectRising(c Curve, y, x interval.Interval) interval.Interval {
	if c.Image(x).Intersect(y).IsEmpty() {
		return interval.Empty
	}
	return interval.New(
		lastOutside(x.Lo, x.Hi, func(t float64) bool { return c.Image(interval.Point(t)).Hi < y.Lo }),
		-lastOutside(-x.Hi, -x.Lo, func(t float64) bool { return c.Image(interval.Point(-t)).Lo > y.Hi }))
}

// lastOutside returns from, or a number up to to that is outside. It halves the count of float64 numbers between the two.
func lastOutside(from, to float64, outside func(float64) bool) float64 {
	rank := func(x float64) int64 {
		if x < 0 {
			return -int64(math.Float64bits(-x))
		}
		return int64(math.Float64bits(x + 0))
	}
	number := func(rank int64) float64 {
		return math.Copysign(math.Float64frombits(uint64(max(rank, -rank))), float64(rank))
	}
	low, high := rank(max(from, -math.MaxFloat64)), rank(to)
	if !outside(number(low)) {
		return from
	}
	for low+1 < high {
		if middle := low>>1 + high>>1 + low&high&1; outside(number(middle)) {
			low = middle
		} else {
			high = middle
		}
	}
	return number(low)
}
