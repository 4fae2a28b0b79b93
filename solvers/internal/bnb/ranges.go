package bnb

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// farthest is the size past which an unbounded range is not split any more.
const farthest = 1e15

// Divisible reports whether a split of the range can still tell anything.
func Divisible(x interval.Interval) bool {
	if !x.Bounded() {
		return !BeyondReach(x)
	}
	return x.Width() > 1e-11*x.Magnitude()+1e-30
}

// BeyondReach reports whether a range has no end and starts too far out to be split.
func BeyondReach(x interval.Interval) bool { return math.Abs(x.Clamp(0)) >= farthest && !x.Bounded() }

// Span is a finite, positive stand-in for a range's width.
func Span(x interval.Interval) float64 {
	return max(min(x.Width(), 1e4*max(1, math.Abs(x.Clamp(0)))), 1e-300)
}

// Halves returns the ranges below and above a point, which together hold every number, or every whole one.
func Halves(point float64, whole bool) [2]interval.Interval {
	if whole {
		return [2]interval.Interval{interval.AtMost(math.Floor(point)), interval.AtLeast(math.Floor(point) + 1)}
	}
	return [2]interval.Interval{interval.AtMost(point), interval.AtLeast(point)}
}

// Divide returns a point at which to split a divisible range. In a range of moderate width it lies halfway from the middle
// to the value, or in the middle if that is NaN. A huge range is split at zero, or by its order of magnitude.
func Divide(x interval.Interval, value float64) float64 {
	near := x.Clamp(0)
	switch {
	case x.Width() < 1e6*max(1, math.Abs(near)):
		if math.IsNaN(value) {
			return x.Mid()
		}
		return x.Mid() + (x.Clamp(value)-x.Mid())/2
	case x.Lo < 0 && x.Hi > 0:
		return 0
	case x.Hi > 0:
		return max(10, 10*near, min(near*near, farthest, math.Sqrt(near*min(x.Hi, farthest*farthest))))
	}
	return -Divide(x.Neg(), 0)
}
