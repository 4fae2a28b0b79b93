package curve

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// Sinh is the hyperbolic sine.
type Sinh struct {
	total
	rising
	breaking
}

func (Sinh) At(x float64) float64                            { return math.Sinh(x) }
func (Sinh) Image(x interval.Interval) interval.Interval     { return x.Sinh() }
func (Sinh) Curvature(x interval.Interval) interval.Interval { return x.Sinh() }

func (Sinh) Preimage(y, x interval.Interval) interval.Interval { return x.Intersect(y.Asinh()) }

func (Sinh) Tangent(x float64) (value, slope interval.Interval) {
	return interval.Point(x).Sinh(), interval.Point(x).Cosh()
}

// Cosh is the hyperbolic cosine.
type Cosh struct{ total }

func (Cosh) At(x float64) float64                             { return math.Cosh(x) }
func (Cosh) Image(x interval.Interval) interval.Interval      { return x.Cosh() }
func (Cosh) Curvature(x interval.Interval) interval.Interval  { return x.Cosh() }
func (Cosh) slopeSigns(x interval.Interval) interval.Interval { return x }

func (Cosh) Preimage(y, x interval.Interval) interval.Interval {
	size := y.Acosh()
	return x.Intersect(size).Hull(x.Intersect(size.Neg()))
}

func (Cosh) Tangent(x float64) (value, slope interval.Interval) {
	return interval.Point(x).Cosh(), interval.Point(x).Sinh()
}

// Tanh is the hyperbolic tangent.
type Tanh struct {
	total
	rising
	breaking
}

func (Tanh) At(x float64) float64                        { return math.Tanh(x) }
func (Tanh) Image(x interval.Interval) interval.Interval { return x.Tanh() }

func (Tanh) Preimage(y, x interval.Interval) interval.Interval { return x.Intersect(y.Atanh()) }

func (Tanh) Tangent(x float64) (value, slope interval.Interval) {
	value = interval.Point(x).Tanh()
	return value, oneMinusSquare(value)
}

func (Tanh) Curvature(x interval.Interval) interval.Interval {
	const steepest = 0.77 // just above 4/sqrt(27)
	value := x.Tanh()
	return value.Scale(-2).Mul(oneMinusSquare(value)).Intersect(interval.New(-steepest, steepest))
}
