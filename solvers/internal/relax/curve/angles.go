package curve

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// Tan is the tangent.
type Tan struct{ breaking }

func (Tan) At(x float64) float64                        { return math.Tan(x) }
func (Tan) Image(x interval.Interval) interval.Interval { return x.Tan() }
func (Tan) Defined(x interval.Interval) bool            { return x.Tan().Bounded() }

// Preimage joins what each branch gives, if x spans only a few.
func (Tan) Preimage(y, x interval.Interval) interval.Interval {
	const mostBranches = 8
	branches := x.Div(interval.Pi).Add(interval.New(-0.5, 0.5)).Whole()
	if !(branches.Width() < mostBranches && branches.Magnitude() < 1<<50) {
		return x
	}
	angles, hull := y.Atan(), interval.Empty
	for k := branches.Lo; k <= branches.Hi; k++ {
		hull = hull.Hull(x.Intersect(angles.Add(interval.Pi.Scale(k))))
	}
	return hull
}

func (Tan) Tangent(x float64) (value, slope interval.Interval) {
	value = interval.Point(x).Tan()
	return value, value.Pow(2).Add(interval.One)
}

func (Tan) Curvature(x interval.Interval) interval.Interval {
	value := x.Tan()
	return value.Add(value.Pow(3)).Scale(2)
}

// Asin is the arcsine.
type Asin struct{ breaking }

func (Asin) At(x float64) float64                        { return interval.Asin(x) }
func (Asin) Image(x interval.Interval) interval.Interval { return x.Asin() }
func (Asin) Defined(x interval.Interval) bool            { return x.Lo >= -1 && x.Hi <= 1 }

func (Asin) Preimage(y, x interval.Interval) interval.Interval {
	if y = y.Intersect(interval.Unit.Asin()); y.IsEmpty() {
		return interval.Empty
	}
	return x.Intersect(y.Sin())
}

func (Asin) Tangent(x float64) (value, slope interval.Interval) {
	at := interval.Point(x)
	return at.Asin(), oneMinusSquare(at).Pow(-0.5)
}

func (Asin) Curvature(x interval.Interval) interval.Interval {
	if x = x.Intersect(interval.Unit); x.IsEmpty() || x.IsPoint() && x.Magnitude() == 1 {
		return interval.Entire
	}
	return x.Mul(oneMinusSquare(x).Pow(-1.5))
}

// Acos is the arccosine.
type Acos struct{ breaking }

func (Acos) At(x float64) float64                            { return interval.Acos(x) }
func (Acos) Image(x interval.Interval) interval.Interval     { return x.Acos() }
func (Acos) Defined(x interval.Interval) bool                { return x.Lo >= -1 && x.Hi <= 1 }
func (Acos) Curvature(x interval.Interval) interval.Interval { return Asin{}.Curvature(x).Neg() }

func (Acos) Preimage(y, x interval.Interval) interval.Interval {
	if y = y.Intersect(interval.Unit.Acos()); y.IsEmpty() {
		return interval.Empty
	}
	return x.Intersect(y.Cos())
}

func (Acos) Tangent(x float64) (value, slope interval.Interval) {
	at := interval.Point(x)
	return at.Acos(), oneMinusSquare(at).Pow(-0.5).Neg()
}

// Atan is the arctangent.
type Atan struct {
	total
	rising
	breaking
}

func (Atan) At(x float64) float64                        { return math.Atan(x) }
func (Atan) Image(x interval.Interval) interval.Interval { return x.Atan() }

func (Atan) Preimage(y, x interval.Interval) interval.Interval {
	if y.Intersect(interval.Entire.Atan()).IsEmpty() {
		return interval.Empty
	}
	return x.Intersect(invertRising(y, math.Pi/2, interval.Interval.Tan))
}

func (Atan) Tangent(x float64) (value, slope interval.Interval) {
	at := interval.Point(x)
	return at.Atan(), interval.One.Div(at.Pow(2).Add(interval.One))
}

func (Atan) Curvature(x interval.Interval) interval.Interval {
	const steepest = 0.65 // just above 3*sqrt(3)/8
	return x.Scale(-2).Div(x.Pow(2).Add(interval.One).Pow(2)).Intersect(interval.New(-steepest, steepest))
}

// invertRising is the preimage of y under a rising function whose values lie between -limit and limit.
// The inverse is asked only about single numbers strictly between them.
func invertRising(y interval.Interval, limit float64, inverse func(interval.Interval) interval.Interval) interval.Interval {
	x := interval.Entire
	if math.Abs(y.Lo) < limit {
		x.Lo = inverse(interval.Point(y.Lo)).Lo
	}
	if math.Abs(y.Hi) < limit {
		x.Hi = inverse(interval.Point(y.Hi)).Hi
	}
	return x
}

func oneMinusSquare(x interval.Interval) interval.Interval { return interval.One.Sub(x.Pow(2)) }
