package curve

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// XLogX is x*log(x), and its limit 0 at 0. As a whole it is convex and bounded where its factors are not.
type XLogX struct{}

func (XLogX) At(x float64) float64 {
	if x == 0 {
		return 0
	}
	return x * math.Log(x)
}

func (XLogX) Curvature(interval.Interval) interval.Interval       { return interval.NonNegative }
func (XLogX) Defined(x interval.Interval) bool                    { return x.Lo > 0 }
func (c XLogX) Preimage(y, x interval.Interval) interval.Interval { return shave(c, y, x) }

func (XLogX) Image(x interval.Interval) interval.Interval {
	if x = x.Intersect(interval.NonNegative); x.IsEmpty() {
		return x
	}
	at := func(v float64) interval.Interval {
		switch {
		case v < 1e-280:
			return interval.New(-1e-270, 0)
		case math.IsInf(v, 1):
			return interval.AtLeast(math.MaxFloat64)
		}
		return interval.Point(v).Log().Scale(v)
	}
	image := at(x.Lo).Hull(at(x.Hi))
	if lowest := minusOne.Exp(); !x.Intersect(lowest).IsEmpty() { // the minimum is -1/e, at 1/e
		image.Lo = min(image.Lo, -lowest.Hi)
	}
	return image
}

func (c XLogX) Tangent(x float64) (value, slope interval.Interval) {
	if x < 1e-280 {
		return c.Image(interval.Point(x)), interval.Empty
	}
	return c.Image(interval.Point(x)), interval.Point(x).Log().Add(interval.One)
}

var minusOne = interval.Point(-1)
