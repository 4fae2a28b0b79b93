package curve

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Ceil is the smallest whole number that is at least x.
type Ceil struct{ total }

func (Ceil) At(x float64) float64                            { return math.Ceil(x) }
func (Ceil) Image(x interval.Interval) interval.Interval     { return x.Ceil() }
func (Ceil) Curvature(x interval.Interval) interval.Interval { return Floor{}.Curvature(x.Neg()) }

func (Ceil) Preimage(y, x interval.Interval) interval.Interval {
	return Floor{}.Preimage(y.Neg(), x.Neg()).Neg()
}

func (Ceil) Tangent(x float64) (value, slope interval.Interval) {
	return interval.Point(math.Ceil(x)), interval.Point(0)
}

// Rounding is expr.Round, Trunc or Precision at a count of digits. Its values are float64 numbers, so its enclosures are exact.
type Rounding struct {
	total
	Op     expr.Op
	Digits float64
}

func (f Rounding) At(x float64) float64 {
	if value := f.Op.Of(x, f.Digits); !math.IsNaN(value) {
		return value
	}
	return x // at an infinite end, or next to one
}

func (f Rounding) Image(x interval.Interval) interval.Interval {
	return interval.New(f.At(x.Lo), f.At(x.Hi))
}

func (f Rounding) Preimage(y, x interval.Interval) interval.Interval {
	if f.Op != expr.Precision && f.Digits == 0 {
		y = y.Whole()
	}
	return bisectRising(f, y, x)
}

func (f Rounding) Tangent(x float64) (value, slope interval.Interval) {
	return interval.Point(f.At(x)), interval.Point(0)
}

func (f Rounding) Curvature(x interval.Interval) interval.Interval {
	if f.Image(x).IsPoint() {
		return interval.Point(0)
	}
	return interval.Entire
}
