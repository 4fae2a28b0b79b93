package script

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// Decimal encloses the shortest decimal that rounds to x.
func Decimal(x float64) interval.Interval {
	if math.IsInf(x, 0) || x == math.Trunc(x) && math.Abs(x) < 1<<53 {
		return interval.Point(x)
	}
	const shortMantissa = 1<<12 - 1 // a decimal of 17 digits that is a float64 needs few of its bits, unless it is huge
	if math.Float64bits(x)&shortMantissa == 0 {
		if decimal, ok := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64)); ok && decimal.Cmp(new(big.Rat).SetFloat64(x)) == 0 {
			return interval.Point(x)
		}
	}
	return interval.New(math.Nextafter(x, math.Inf(-1)), math.Nextafter(x, math.Inf(1)))
}

// Enclose encloses the values of a term's operation, for operands in the given ranges. It is empty if there are none.
func (t *Term) Enclose(rangeOf func(*Term) interval.Interval) interval.Interval {
	switch t.Op {
	case Number, Pi:
		return t.Value
	case Variable:
		return t.Domain.Range()
	case If:
		return interval.Entire
	case Linear:
		var total interval.Interval
		for i, arg := range t.Args {
			total = total.Add(rangeOf(arg).Scale(t.Weights[i]))
		}
		return total
	}
	a := rangeOf(t.Args[0])
	if a.IsEmpty() {
		return a
	}
	if len(t.Args) == 1 {
		return encloseFunction(t.Op, a)
	}
	b := rangeOf(t.Args[1])
	if b.IsEmpty() {
		return b
	}
	return encloseOperator(t.Op, a, b)
}

func encloseFunction(op Op, a interval.Interval) interval.Interval {
	switch op {
	case Neg:
		return a.Neg()
	case Sqrt:
		return a.Sqrt()
	case Exp:
		return a.Exp()
	case Sin:
		return a.Sin()
	case Cos:
		return a.Cos()
	case Abs:
		return a.Abs()
	case Floor:
		return a.Floor()
	case Log:
		return a.Log()
	case LogAbs:
		return a.Abs().Log()
	case Ramp:
		return a.Max(interval.Point(0))
	case Softplus:
		return a.Softplus()
	}
	return interval.Entire
}

func encloseOperator(op Op, a, b interval.Interval) interval.Interval {
	switch {
	case op == Add:
		return a.Add(b)
	case op == Sub:
		return a.Sub(b)
	case op == Mul:
		return a.Mul(b)
	case op == Div:
		return a.Div(b)
	case op == Max:
		return a.Max(b)
	case op == Min:
		return a.Neg().Max(b.Neg()).Neg()
	case b.IsPoint():
		return a.Pow(b.Lo)
	case a.Lo > 0:
		return a.Log().Mul(b).Exp()
	case a.IsZero() && b.Lo > 0:
		return a
	case a.Lo == 0 && b.Lo > 0:
		return interval.New(0, interval.Point(min(a.Hi, math.MaxFloat64)).Log().Mul(b).Exp().Hi).Hull(a)
	}
	return interval.Entire
}

// Estimates holds the values of terms at one design, rounded anyhow. It starts with those of the variables.
type Estimates map[*Term]float64

// Of returns a term's value, or NaN.
func (e Estimates) Of(t *Term) float64 {
	value, known := e[t]
	switch {
	case known:
		return value
	case t.Op == Variable:
		return math.NaN()
	case t.Op == If && e.Of(t.Args[0]) <= e.Of(t.Args[1]):
		return e.Of(t.Args[2])
	case t.Op == If:
		return e.Of(t.Args[3])
	}
	defined := true
	within := t.Enclose(func(arg *Term) interval.Interval {
		x := e.Of(arg)
		if !(math.Abs(x) < math.Inf(1)) {
			defined, x = false, 1
		}
		return interval.Point(x)
	})
	if value = math.NaN(); defined && !within.IsEmpty() && within.Bounded() {
		value = within.Mid()
	}
	e[t] = value
	return value
}

// String describes the top of a term to a user.
func (t *Term) String() string { return t.describe(3) }

func (t *Term) describe(depth int) string {
	switch {
	case t.Op == Variable && t.Block == 0:
		return "v" + t.Domain.Name
	case t.Op == Variable:
		return t.Domain.Name
	case t.Constant:
		return strconv.FormatFloat(t.Value.Mid(), 'g', 6, 64)
	case depth == 0 || len(t.Args) > 4:
		return "..."
	}
	args := make([]string, len(t.Args))
	for i, arg := range t.Args {
		args[i] = arg.describe(depth - 1)
	}
	return string(t.Op) + "(" + strings.Join(args, ", ") + ")"
}
