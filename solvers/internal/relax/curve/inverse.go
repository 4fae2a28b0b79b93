package curve

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// InverseSoftplus is log(e^x - 1): what a difference of two positive terms becomes in logarithms.
type InverseSoftplus struct{}

func (InverseSoftplus) At(x float64) float64                          { return x + math.Log(-math.Expm1(-x)) }
func (InverseSoftplus) Curvature(interval.Interval) interval.Interval { return interval.NonPositive }
func (InverseSoftplus) Defined(x interval.Interval) bool              { return x.Lo > 0 }

func (InverseSoftplus) Image(x interval.Interval) interval.Interval {
	return x.Exp().Sub(interval.One).Log()
}

func (InverseSoftplus) Preimage(y, x interval.Interval) interval.Interval {
	return x.Intersect(y.Softplus())
}

func (InverseSoftplus) Tangent(x float64) (value, slope interval.Interval) {
	difference := interval.Point(x).Exp().Sub(interval.One)
	if !(difference.Lo > 0) {
		return difference.Log(), interval.Empty
	}
	return difference.Log(), interval.One.Add(interval.One.Div(difference))
}
