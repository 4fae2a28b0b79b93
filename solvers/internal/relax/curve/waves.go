package curve

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// withinQuarterTurn is just below π/2. Up to there the arcsine inverts the sine, and up to twice that the arccosine the cosine.
const withinQuarterTurn = 1.57

// Sin is the sine.
type Sin struct{ total }

func (Sin) At(x float64) float64                            { return math.Sin(x) }
func (Sin) Image(x interval.Interval) interval.Interval     { return x.Sin() }
func (Sin) Curvature(x interval.Interval) interval.Interval { return x.Sin().Neg() }

func (s Sin) Preimage(y, x interval.Interval) interval.Interval {
	if x.Magnitude() <= withinQuarterTurn {
		return x.Intersect(y.Asin())
	}
	return shave(s, y, x)
}

func (Sin) Tangent(x float64) (value, slope interval.Interval) {
	return interval.Point(x).Sin(), interval.Point(x).Cos()
}

// Cos is the cosine.
type Cos struct{ total }

func (Cos) At(x float64) float64                            { return math.Cos(x) }
func (Cos) Image(x interval.Interval) interval.Interval     { return x.Cos() }
func (Cos) Curvature(x interval.Interval) interval.Interval { return x.Cos().Neg() }

func (c Cos) Preimage(y, x interval.Interval) interval.Interval {
	if x.Magnitude() <= 2*withinQuarterTurn {
		size := y.Acos()
		return x.Intersect(size).Hull(x.Intersect(size.Neg()))
	}
	return shave(c, y, x)
}

func (Cos) Tangent(x float64) (value, slope interval.Interval) {
	return interval.Point(x).Cos(), interval.Point(x).Sin().Neg()
}

// shave is a preimage for a curve without an inverse: it cuts off the ends of x whose image misses y.
func shave(c Curve, y, x interval.Interval) interval.Interval {
	misses := func(lo, hi float64) bool { return c.Image(interval.New(lo, hi)).Intersect(y).IsEmpty() }
	if misses(x.Lo, x.Hi) {
		return interval.Empty
	}
	for reach := 1.0; reach < 1e30 && !x.Bounded(); reach *= 8 {
		if math.IsInf(x.Hi, 1) && reach > x.Lo && misses(reach, x.Hi) {
			x.Hi = reach
		}
		if math.IsInf(x.Lo, -1) && -reach < x.Hi && misses(x.Lo, -reach) {
			x.Lo = -reach
		}
	}
	for share := 0.5; share > 0.1 && x.Bounded(); share /= 2 {
		if cut := x.Clamp(x.Lo + share*x.Width()); misses(x.Lo, cut) {
			x.Lo = cut
		}
		if cut := x.Clamp(x.Hi - share*x.Width()); misses(cut, x.Hi) {
			x.Hi = cut
		}
	}
	return x
}
