package verify

import (
	"github.com/quasisep/quasisep/internal/verify/interval"
	"github.com/quasisep/quasisep/internal/verify/problem"
)

// A function is one of those that the rule `curve` knows.
type function struct {
	op       problem.Op
	exponent span // of a power
}

func (c *checker) functionOf(t *term) function {
	switch t.Op {
	case problem.Exp, problem.Log, problem.LogAbs, problem.Sqrt, problem.Abs, problem.Ramp,
		problem.Softplus, problem.Softminus, problem.XLogX, problem.Sin, problem.Cos:
		return function{op: t.Op}
	case problem.Pow:
		if exponent := t.Operands[1]; exponent.Constant {
			return function{op: t.Op, exponent: c.rangeOf(exponent)}
		}
	}
	reject("`curve` does not know the function of %s", c.describe(t))
	return function{}
}

// value encloses f on the part of a where it has a value.
func (f function) value(a span) span { return f.op.Apply(a, f.exponent) }

// hasValuesOn reports whether f has a value on all of a.
func (f function) hasValuesOn(a span) bool {
	switch f.op {
	case problem.Log, problem.Softminus, problem.XLogX:
		return a.Lo > 0
	case problem.LogAbs:
		return !a.Has(0)
	case problem.Sqrt:
		return a.Lo >= 0
	case problem.Pow:
		return (a.Lo >= 0 || f.exponent.IsWholeNumber()) && (f.exponent.Lo >= 0 || !a.Has(0))
	}
	return true
}

// slope encloses the derivative on a, where f has values. At a kink it holds a subgradient.
func (f function) slope(a span) span {
	slope := interval.Empty
	switch f.op {
	case problem.Exp:
		slope = a.Exp()
	case problem.Log, problem.LogAbs:
		slope = interval.One.Div(a)
	case problem.Sqrt:
		slope = interval.Point(0.5).Div(a.Sqrt())
	case problem.Abs:
		slope = kinkedSlope(a, -1, 1)
	case problem.Ramp:
		slope = kinkedSlope(a, 0, 1)
	case problem.Softplus:
		slope = interval.One.Div(interval.One.Add(a.Neg().Exp()))
	case problem.Softminus:
		slope = interval.One.Add(interval.One.Div(a.Expm1()))
	case problem.XLogX:
		slope = interval.One.Add(a.Log())
	case problem.Sin:
		slope = a.Cos()
	case problem.Cos:
		slope = a.Sin().Neg()
	case problem.Pow:
		if a != interval.Zero || f.exponent.Lo >= 1 {
			slope = f.exponent.Mul(a.Pow(f.exponent.Sub(interval.One)))
		}
	}
	if slope.IsEmpty() { // a root at zero
		return interval.Entire
	}
	return slope
}

// kinkedSlope is the slope on a of a function with one slope left of zero and another right of it.
func kinkedSlope(a span, left, right float64) span {
	switch {
	case a.Lo >= 0:
		return interval.Point(right)
	case a.Hi <= 0:
		return interval.Point(left)
	}
	return interval.Between(left, right)
}

// bend encloses the second derivative on the part of a where f has a value; a kink bends without
// bound. It is Entire if that part may have a gap. So it has one sign only if f is convex or concave.
func (f function) bend(a span) span {
	straddles := a.Lo < 0 && a.Hi > 0
	switch f.op {
	case problem.Exp, problem.Softplus, problem.XLogX:
		return interval.NonNegative
	case problem.Log, problem.Sqrt, problem.Softminus:
		return interval.NonPositive
	case problem.LogAbs:
		if !straddles {
			return interval.NonPositive
		}
	case problem.Abs, problem.Ramp:
		if !straddles {
			return interval.Zero
		}
		return interval.NonNegative
	case problem.Sin, problem.Cos:
		return f.value(a).Neg()
	case problem.Pow:
		return powerBend(a, f.exponent)
	}
	return interval.Entire
}

// powerBend is bend for a power: c·(c − 1)·a^(c − 2).
func powerBend(a, c span) span {
	factor := c.Mul(c.Sub(interval.One))
	hasNoNegativeBase := a.Lo >= 0 || c.WholeNumbers().IsEmpty()
	switch {
	case hasNoNegativeBase && (factor.Lo >= 0 || factor.Hi <= 0):
		return factor.Mul(interval.NonNegative)
	case a.Lo > 0, a.Lo < 0 && c.IsWholeNumber() && (c.Lo >= 0 || a.Hi <= 0):
		return factor.Mul(a.Pow(c.Sub(interval.Point(2))))
	}
	return interval.Entire
}
