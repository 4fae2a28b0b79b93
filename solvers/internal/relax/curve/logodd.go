package curve

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// LogOdd is the rising curve log f(e^x), for an odd function f such as the sine, which is nearly a multiple of t near zero.
// Its slope is the elasticity t·f'(t)/f(t). That starts at 1 and only rises or only falls, so the curve is convex or concave.
type LogOdd struct {
	rising
	f      Curve
	convex bool
	limit  float64 // of x: the curve ends there, before f has a crest or a pole
}

var logOdds = map[expr.Op]LogOdd{
	expr.Sin:   {f: Sin{}, limit: 0.45},
	expr.Tan:   {f: Tan{}, convex: true, limit: 0.4},
	expr.Asin:  {f: Asin{}, convex: true, limit: -0.001},
	expr.Atanh: {f: Atanh{}, convex: true, limit: -0.001},
	expr.Sinh:  {f: Sinh{}, convex: true, limit: 6.5},
	expr.Atan:  {f: Atan{}, limit: 300},
	expr.Tanh:  {f: Tanh{}, limit: 300},
	expr.Asinh: {f: Asinh{}, limit: 300},
	expr.Erf:   {f: Erf{}, limit: 300},
}

// LogOddOf returns the curve of an operation, if it has one that is defined for every t up to the largest.
func LogOddOf(op expr.Op, largest float64) (LogOdd, bool) {
	c, known := logOdds[op]
	return c, known && interval.New(0, largest).Log().Hi <= c.limit
}

// Limit is the largest x at which the curve is defined.
func (c LogOdd) Limit() float64 { return c.limit }

// NearZero encloses the curve less x far to the left, and its limit there.
func (c LogOdd) NearZero() interval.Interval {
	_, slope := c.f.Tangent(0)
	return slope.Log().Widen(1e-30)
}

func (c LogOdd) at(x float64) interval.Interval {
	if x < nearlyLinear {
		return interval.New(x, x).Add(c.NearZero())
	}
	return c.f.Image(interval.Point(x).Exp()).Log()
}

func (c LogOdd) At(x float64) float64 {
	if x < nearlyLinear {
		return x + c.NearZero().Mid()
	}
	return math.Log(c.f.At(math.Exp(min(x, c.limit))))
}

func (c LogOdd) Defined(x interval.Interval) bool { return x.Hi <= c.limit }

func (c LogOdd) Image(x interval.Interval) interval.Interval {
	if x.Lo > c.limit {
		return interval.Empty
	}
	return interval.New(c.at(x.Lo).Lo, c.at(min(x.Hi, c.limit)).Hi)
}

func (c LogOdd) Preimage(y, x interval.Interval) interval.Interval {
	if x = x.Intersect(interval.AtMost(c.limit)); x.IsEmpty() {
		return interval.Empty
	}
	return bisectRising(c, y, x)
}

func (c LogOdd) Tangent(x float64) (value, slope interval.Interval) {
	switch {
	case x > c.limit:
		return interval.Empty, interval.Empty
	case x < nearlyLinear:
		return c.at(x), interval.One.Widen(1e-30)
	}
	slope = interval.Empty
	within := interval.Point(x).Exp()
	for _, t := range [...]float64{within.Lo, within.Hi} {
		height, rate := c.f.Tangent(t)
		slope = slope.Hull(rate.Scale(t).Div(height))
	}
	return c.at(x), slope
}

func (c LogOdd) Curvature(interval.Interval) interval.Interval {
	if c.convex {
		return interval.NonNegative
	}
	return interval.NonPositive
}

func (LogOdd) asymptoticSlope(rightward bool) (float64, bool) { return 1, !rightward }
