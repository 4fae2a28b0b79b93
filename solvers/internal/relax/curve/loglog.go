package curve

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// LogLog is a rising curve log g(e^x), for a g with g(t)/t = 1 at zero.
type LogLog uint8

// The functions g.
const (
	LogSoftplus LogLog = iota // g is log(1 + t); concave
	LogGrowth                 // g is exp(t) - 1; convex
	LogDecay                  // g is 1 - exp(-t); concave
	LogDeficit                // g is -log(1 - t), for a t well below 1; convex
)

const (
	// nearlyLinear is the x below which g(e^x) is e^x in float64, and above whose negative exp(-x) vanishes beside 1.
	nearlyLinear = -40
	// logLogError bounds the error of a value, relative to 1 or to itself, and of a slope. Each formula is good to a few ulps.
	logLogError = 1e-14
)

func (f LogLog) At(x float64) float64 {
	switch t := math.Exp(x); {
	case x < nearlyLinear:
		return x
	case f == LogSoftplus:
		return math.Log(interval.Softplus(x))
	case f == LogDeficit:
		return LogDecay.solve(x)
	case f == LogGrowth:
		return t + math.Log(-math.Expm1(-t))
	default:
		return math.Log(-math.Expm1(-t))
	}
}

// solve returns the x at which the curve has that value.
func (f LogLog) solve(y float64) float64 {
	switch {
	case f == LogSoftplus:
		return LogGrowth.At(y)
	case f == LogGrowth:
		return LogSoftplus.At(y)
	case f == LogDeficit:
		return LogDecay.At(y)
	case y < nearlyLinear:
		return y
	case y < -1:
		return math.Log(-math.Log1p(-math.Exp(y)))
	case y < 0:
		return math.Log(-math.Log(-math.Expm1(y)))
	}
	return math.Inf(1)
}

// encloseRising encloses a rising function from its rounded values at the ends.
func encloseRising(f func(float64) float64, x interval.Interval) interval.Interval {
	lo, hi := min(f(x.Lo), math.MaxFloat64), f(x.Hi)
	return interval.New(lo-logLogError*(1+math.Abs(lo)), hi+logLogError*(1+math.Abs(hi)))
}

func (f LogLog) Image(x interval.Interval) interval.Interval { return encloseRising(f.At, x) }

func (f LogLog) Preimage(y, x interval.Interval) interval.Interval {
	return x.Intersect(encloseRising(f.solve, y))
}

func (f LogLog) Tangent(x float64) (value, slope interval.Interval) {
	t, rate := math.Exp(x), 1.0
	switch {
	case x < nearlyLinear:
	case f == LogSoftplus:
		rate = 1 / (1 + math.Exp(-x)) / interval.Softplus(x)
	case f == LogGrowth:
		rate = t / -math.Expm1(-t)
	case f == LogDeficit && x >= 0:
		rate = math.Inf(1)
	case f == LogDeficit:
		rate = t / (math.Expm1(x) * math.Log1p(-t))
	case x > -nearlyLinear:
		rate = 0
	default:
		rate = t / math.Expm1(t)
	}
	if math.IsInf(rate, 0) {
		return f.Image(interval.Point(x)), interval.Empty
	}
	pad := logLogError * (1 + rate)
	return f.Image(interval.Point(x)), interval.New(max(0, rate-pad), rate+pad)
}

func (f LogLog) Curvature(interval.Interval) interval.Interval {
	if f == LogGrowth || f == LogDeficit {
		return interval.NonNegative
	}
	return interval.NonPositive
}

func (LogLog) Defined(interval.Interval) bool                 { return true }
func (LogLog) slopeSigns(interval.Interval) interval.Interval { return interval.One }

func (f LogLog) asymptoticSlope(rightward bool) (float64, bool) {
	return 1, !rightward && f != LogDeficit
}
