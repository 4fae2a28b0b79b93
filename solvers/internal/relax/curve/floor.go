package curve

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// Floor is the largest whole number that is at most x.
type Floor struct{ total }

func (Floor) At(x float64) float64                        { return math.Floor(x) }
func (Floor) Image(x interval.Interval) interval.Interval { return x.Floor() }

// Preimage keeps the end of the last step, which is not part of it, unless nothing else is left.
func (Floor) Preimage(y, x interval.Interval) interval.Interval {
	if y = y.Whole().Intersect(x.Floor()); y.IsEmpty() {
		return interval.Empty
	}
	return x.Intersect(interval.New(y.Lo, interval.AddUp(y.Hi, 1)))
}

func (Floor) Tangent(x float64) (value, slope interval.Interval) {
	return interval.Point(math.Floor(x)), interval.Point(0)
}

func (Floor) Curvature(x interval.Interval) interval.Interval {
	if x.Floor().IsPoint() {
		return interval.Point(0)
	}
	return interval.Entire
}
