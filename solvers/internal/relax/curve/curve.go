// Package curve holds the functions of one argument that relaxations are made of,
// and finds lines that provably bound them.
//
// A new function of the expression graph needs a type that implements Curve, and a line in the table of
// operations.go. The optional traits of traits.go make the search faster on it.
package curve

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// Curve is a real function of one argument. Every interval that it returns is an enclosure.
type Curve interface {
	// At is the value, rounded anyhow. It guides the search and proves nothing.
	At(x float64) float64
	// Image encloses the values on the part of x where the function is defined.
	Image(x interval.Interval) interval.Interval
	// Preimage encloses the points of x where the function is defined and has a value in y.
	Preimage(y, x interval.Interval) interval.Interval
	// Tangent encloses the value and a subderivative at x; either is empty or unbounded where there is none.
	Tangent(x float64) (value, slope interval.Interval)
	// Curvature encloses the second derivative on x. A convex kink counts as +Inf, a pole as anything.
	Curvature(x interval.Interval) interval.Interval
	// Defined reports whether the function surely has a value on all of x.
	Defined(x interval.Interval) bool
}

// Exp is e^x.
type Exp struct {
	total
	rising
}

func (Exp) At(x float64) float64                              { return math.Exp(x) }
func (Exp) Image(x interval.Interval) interval.Interval       { return x.Exp() }
func (Exp) Preimage(y, x interval.Interval) interval.Interval { return x.Intersect(y.Log()) }
func (Exp) Curvature(interval.Interval) interval.Interval     { return interval.NonNegative }
func (Exp) inverse() Curve                                    { return Log{} }

func (Exp) Tangent(x float64) (value, slope interval.Interval) {
	value = interval.Point(x).Exp()
	return value, value
}

// Log is the natural logarithm.
type Log struct{ rising }

func (Log) At(x float64) float64                              { return math.Log(x) }
func (Log) Image(x interval.Interval) interval.Interval       { return x.Log() }
func (Log) Preimage(y, x interval.Interval) interval.Interval { return x.Intersect(y.Exp()) }
func (Log) Curvature(interval.Interval) interval.Interval     { return interval.NonPositive }
func (Log) Defined(x interval.Interval) bool                  { return x.Lo > 0 }
func (Log) inverse() Curve                                    { return Exp{} }

func (Log) Tangent(x float64) (value, slope interval.Interval) {
	return interval.Point(x).Log(), interval.One.Div(interval.Point(x))
}

// Softplus is log(1 + e^x): what a sum of two positive terms becomes in logarithms.
type Softplus struct {
	total
	rising
}

func (Softplus) At(x float64) float64                          { return interval.Softplus(x) }
func (Softplus) Image(x interval.Interval) interval.Interval   { return x.Softplus() }
func (Softplus) Curvature(interval.Interval) interval.Interval { return interval.New(0, 0.25) }
func (Softplus) inverse() Curve                                { return InverseSoftplus{} }

func (Softplus) asymptoticSlope(rightward bool) (float64, bool) { return 1, rightward }

func (Softplus) Preimage(y, x interval.Interval) interval.Interval {
	return x.Intersect(y.Exp().Sub(interval.One).Log())
}

func (Softplus) Tangent(x float64) (value, slope interval.Interval) {
	// Each formula is good to four ulps; the pad is sixteen, and covers underflow.
	around := func(v float64) interval.Interval { return interval.New(v-v*0x1p-48-1e-290, v+v*0x1p-48+1e-290) }
	small := math.Exp(-math.Abs(x))
	if x < 0 {
		return around(math.Log1p(small)), around(small / (1 + small))
	}
	return around(x + math.Log1p(small)), around(1 / (1 + small))
}

// Abs is |x|.
type Abs struct {
	total
	breaking
}

func (Abs) At(x float64) float64                             { return math.Abs(x) }
func (Abs) Image(x interval.Interval) interval.Interval      { return x.Abs() }
func (Abs) Curvature(interval.Interval) interval.Interval    { return interval.NonNegative }
func (Abs) slopeSigns(x interval.Interval) interval.Interval { return x }

func (Abs) asymptoticSlope(rightward bool) (float64, bool) {
	if rightward {
		return 1, true
	}
	return -1, true
}

func (Abs) Preimage(y, x interval.Interval) interval.Interval {
	y = y.Intersect(interval.NonNegative)
	return x.Intersect(y).Hull(x.Intersect(y.Neg()))
}

func (Abs) Tangent(x float64) (value, slope interval.Interval) {
	return interval.Point(math.Abs(x)), interval.Point(math.Copysign(1, x))
}

// Ramp is max(0, x).
type Ramp struct {
	total
	rising
	breaking
}

func (Ramp) At(x float64) float64                          { return max(0, x) }
func (Ramp) Image(x interval.Interval) interval.Interval   { return x.Max(interval.Point(0)) }
func (Ramp) Curvature(interval.Interval) interval.Interval { return interval.NonNegative }

func (Ramp) asymptoticSlope(rightward bool) (float64, bool) { return 1, rightward }

func (Ramp) Preimage(y, x interval.Interval) interval.Interval {
	switch {
	case y.Hi < 0:
		return interval.Empty
	case y.Lo <= 0:
		return x.Intersect(interval.AtMost(y.Hi))
	}
	return x.Intersect(y)
}

func (Ramp) Tangent(x float64) (value, slope interval.Interval) {
	if x > 0 {
		return interval.Point(x), interval.One
	}
	return interval.Point(0), interval.Point(0)
}

// Power is x to a constant exponent.
type Power float64

func (p Power) At(x float64) float64 {
	if p == 2 {
		return x * x
	}
	return math.Pow(x, float64(p))
}

func (p Power) Image(x interval.Interval) interval.Interval { return x.Pow(float64(p)) }

func (p Power) Preimage(y, x interval.Interval) interval.Interval {
	root := y.Root(float64(p))
	switch {
	case !p.whole():
		return x.Intersect(root)
	case math.Mod(float64(p), 2) == 0:
		return x.Intersect(root).Hull(x.Intersect(root.Neg()))
	}
	return x.Intersect(root).Hull(x.Intersect(y.Neg().Root(float64(p)).Neg()))
}

func (p Power) Tangent(x float64) (value, slope interval.Interval) {
	at := interval.Point(x)
	switch value = p.Image(at); {
	case p == 2:
		return value, at.Scale(2)
	case value.IsEmpty() || x == 0 && p < 1:
		return value, interval.Empty
	case x == 0:
		return value, at
	}
	return value, value.Scale(float64(p)).Div(at)
}

func (p Power) Curvature(x interval.Interval) interval.Interval {
	exponent := float64(p)
	switch {
	case p < 0 && x.Lo < 0 && x.Hi > 0 || math.Abs(exponent) > 1<<50:
		return interval.Entire
	case p > 0 && p < 1:
		return interval.NonPositive
	case !p.whole() || x.Lo >= 0 || math.Mod(exponent, 2) == 0:
		return interval.NonNegative
	case x.Hi <= 0:
		return interval.NonPositive
	}
	return x.Pow(exponent - 2).Scale(exponent).Scale(exponent - 1)
}

func (p Power) whole() bool { return float64(p) == math.Trunc(float64(p)) }

func (p Power) Defined(x interval.Interval) bool { return x.Lo > 0 || p > 0 && p.whole() }

func (p Power) breaksAtZero() bool { return p < 0 || math.Mod(float64(p), 2) == 1 }

func (p Power) slopeSigns(x interval.Interval) interval.Interval {
	if math.Mod(float64(p), 2) == 0 {
		return x.Scale(float64(p))
	}
	return interval.Point(float64(p))
}
