package taylor

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// A function g of one operand is replaced by the parabola through the ends and the middle of the operand's range. On the scale
// where those are t = -1, 0 and 1, the error is (t³ - t) times the divided difference g[-1, 0, 1, t], which is a sixth of
// some third derivative. If the fourth derivative keeps its sign, the difference is monotone in t, and the three slopes give its range.

const (
	// largestCubic is at least |t³ - t| from -1 to 1.
	largestCubic = 0.385
	// curveError is far more than the error of a library function, with that of the point where it is taken.
	curveError = 0x1p-40
	// highestPower is the largest exponent for which math.Pow stays within curveError.
	highestPower = 100
)

// curve is a smooth function of one operand. It has either a slope or a third derivative.
type curve struct {
	domain interval.Interval
	image  func(interval.Interval) interval.Interval
	value  func(x float64) float64

	// slope serves a function whose fourth derivative keeps its sign, and whose slope is steepest at an end, on any range that is not irregular.
	slope     func(x, value float64) float64
	irregular func(interval.Interval) bool
	// third bounds the third derivative's size at that distance from zero and beyond, for a function whose values and slopes are at most 2.
	third func(distance float64) float64
}

var (
	reciprocal = power(-1)
	logarithm  = &curve{domain: interval.NonNegative, image: interval.Interval.Log, value: math.Log,
		slope: func(x, _ float64) float64 { return 1 / x }, irregular: func(x interval.Interval) bool { return x.Lo < underflow }}
	exponential = &curve{domain: interval.Entire, image: interval.Interval.Exp, value: math.Exp,
		slope: func(_, value float64) float64 { return value }}
)

var curves = map[expr.Op]*curve{
	expr.Exp:  exponential,
	expr.Log:  logarithm,
	expr.Sqrt: power(0.5),
	expr.Sin:  gentle(interval.Interval.Sin, math.Sin, func(float64) float64 { return 1 }),
	expr.Cos:  gentle(interval.Interval.Cos, math.Cos, func(float64) float64 { return 1 }),
	expr.Atan: gentle(interval.Interval.Atan, math.Atan, func(x float64) float64 { return min(2, 6/((1+x*x)*(1+x*x))) }),
	expr.Tanh: gentle(interval.Interval.Tanh, math.Tanh, func(x float64) float64 { return min(2, 16*math.Exp(-2*x)) }),

	expr.Logistic: gentle(interval.Interval.Logistic, interval.Logistic, func(x float64) float64 { return min(0.125, math.Exp(-x)) }),
	expr.Erf:      gentle(interval.Interval.Erf, math.Erf, func(x float64) float64 { return min(2.26, 3.4*math.Exp(-x*x/2)) }),
	expr.Normcdf:  gentle(interval.Interval.Normcdf, interval.Normcdf, func(x float64) float64 { return min(0.4, 0.6*math.Exp(-x*x/4)) }),
	expr.Sinh:     {domain: interval.Entire, image: interval.Interval.Sinh, value: math.Sinh, slope: func(x, _ float64) float64 { return math.Cosh(x) }, irregular: straddlesZero},
	expr.Cosh:     {domain: interval.Entire, image: interval.Interval.Cosh, value: math.Cosh, slope: func(x, _ float64) float64 { return math.Sinh(x) }},
}

func gentle(image func(interval.Interval) interval.Interval, value, third func(float64) float64) *curve {
	return &curve{domain: interval.Entire, image: image, value: value, third: third}
}

func straddlesZero(x interval.Interval) bool { return x.Lo < 0 && x.Hi > 0 }

// power returns the curve of x^p.
func power(p float64) *curve {
	c := &curve{
		domain: interval.Entire,
		image:  func(x interval.Interval) interval.Interval { return x.Pow(p) },
		value:  func(x float64) float64 { return math.Pow(x, p) },
		slope: func(x, value float64) float64 {
			switch {
			case x == 0 && p > 1:
				return 0
			case math.Abs(x) < 1 && (math.Abs(value) < underflow || math.Abs(x) < underflow):
				return math.NaN()
			}
			return p * value / x
		},
		irregular: func(x interval.Interval) bool {
			return math.Abs(p) > highestPower || straddlesZero(x) && (p < 0 || p > 3 && math.Mod(p, 2) != 0)
		},
	}
	if p != math.Trunc(p) {
		c.domain = interval.NonNegative
	}
	switch p {
	case -1:
		c.image, c.value = interval.One.Div, func(x float64) float64 { return 1 / x }
	case 0.5:
		c.image, c.value = interval.Interval.Sqrt, math.Sqrt
	}
	return c
}

func (f *form) setCurve(c *curve, x *form) {
	over := x.within.Intersect(c.domain)
	if over.IsEmpty() {
		f.within = interval.Empty
		return
	}
	within := c.image(over)
	if within.IsEmpty() || !composable(over) || c.irregular != nil && c.irregular(over) {
		f.flatten(within, x)
		return
	}
	p, errors := c.parabolaOn(over)
	f.compose(p, over, x)
	f.widen(errors.Lo, errors.Hi, x, 3)
	f.finish(within, x)
}

// parabolaOn returns the parabola, and the range of the curve's excess over it. That has a NaN if nothing is known.
func (c *curve) parabolaOn(over interval.Interval) (parabola, interval.Interval) {
	middle, radius := over.Mid(), over.Width()/2
	first, centre, last := c.value(over.Lo), c.value(middle), c.value(over.Hi)
	p := parabola{centre, (last - first) / 2, (first+last)/2 - centre}
	if c.slope == nil {
		most := largestCubic*radius*radius*radius*c.third(math.Abs(over.Clamp(0)))/6 + curveError*(2+over.Magnitude())
		return p, interval.New(-most, most)
	}
	slopes := [...]float64{c.slope(over.Lo, first), c.slope(middle, centre), c.slope(over.Hi, last)}
	// The divided differences at t = -1, 0 and 1. The cubic is positive left of 0, and negative right of it.
	left, mid, right := (radius*slopes[0]-p[1]+2*p[2])/2, math.Abs(p[1]-radius*slopes[1]), (radius*slopes[2]-p[1]-2*p[2])/2
	pad := curveError*(math.Abs(first)+math.Abs(last)+(math.Abs(slopes[0])+math.Abs(slopes[2]))*over.Magnitude()) + underflow*(1+radius)
	return p, interval.New(largestCubic*min(left, -mid, -right)-pad, largestCubic*max(left, mid, -right)+pad)
}
