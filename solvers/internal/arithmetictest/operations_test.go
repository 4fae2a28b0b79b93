package arithmetictest

import (
	"math"
	"math/big"
)

// operation is a function or an operator of either file format.
type operation struct {
	arity int
	toml  string // a format for the operands; empty if only .nl files have it
	nl    string // the lines before the operands; empty if only problem files have it
	after string // the lines after them

	// rough is its value in float64, which only picks the points that are worth judging.
	rough func(a, b float64) float64
	// precise is nil outside the domain. Unless it is exact, it is good to nearly all the digits.
	precise func(d digits, a, b *big.Float) (value *big.Float, exact bool)
}

// mostExponent keeps the results of exp within big.Float's range. Past it the evaluator gives no verdict.
const mostExponent = 1e6

func arithmetic(toml, nl string, rough func(a, b float64) float64, precise func(z, a, b *big.Float) *big.Float) operation {
	return operation{arity: 2, toml: toml, nl: nl, rough: rough, precise: func(d digits, a, b *big.Float) (*big.Float, bool) {
		value := precise(d.new(), a, b)
		return value, value != nil && value.Acc() == big.Exact
	}}
}

// smooth is a function on [low, high] that is exact at one argument, and is not computed past reach.
func smooth(name, nl string, rough func(float64) float64, low, high, exactAt, reach float64, precise func(digits, *big.Float) *big.Float) operation {
	o := operation{arity: 1, nl: nl, rough: func(a, _ float64) float64 { return rough(a) }}
	if name != "" {
		o.toml = name + "(%s)"
	}
	o.precise = func(d digits, a, _ *big.Float) (*big.Float, bool) {
		switch {
		case a.Cmp(big.NewFloat(low)) < 0 || a.Cmp(big.NewFloat(high)) > 0:
			return nil, false
		case a.Cmp(big.NewFloat(exactAt)) == 0:
			return d.of(rough(exactAt)), true
		case math.Abs(float(a)) > reach:
			return outOfReach, false
		}
		return precise(d, a), false
	}
	return o
}

// exact is a function that needs no rounding.
func exact(arity int, toml, nl, after string, rough func(a, b float64) float64, precise func(d digits, a, b *big.Float) *big.Float) operation {
	return operation{arity: arity, toml: toml, nl: nl, after: after, rough: rough, precise: func(d digits, a, b *big.Float) (*big.Float, bool) {
		return precise(d, a, b), true
	}}
}

// outOfReach stands for a value that the evaluator does not compute.
var outOfReach = new(big.Float).SetInf(false)

var inf = math.Inf(1)

func positive(f func(digits, *big.Float) *big.Float) func(digits, *big.Float) *big.Float {
	return func(d digits, x *big.Float) *big.Float {
		if x.Sign() == 0 {
			return nil
		}
		return f(d, x)
	}
}

var operations = map[string]operation{
	"+": arithmetic("(%s + %s)", "o0", func(a, b float64) float64 { return a + b }, (*big.Float).Add),
	"-": arithmetic("(%s - %s)", "o1", func(a, b float64) float64 { return a - b }, (*big.Float).Sub),
	"*": arithmetic("(%s*%s)", "o2", func(a, b float64) float64 { return a * b }, (*big.Float).Mul),
	"/": arithmetic("(%s/%s)", "o3", func(a, b float64) float64 { return a / b }, func(z, a, b *big.Float) *big.Float {
		if b.Sign() == 0 {
			return nil
		}
		return z.Quo(a, b)
	}),
	"^": {arity: 2, toml: "(%s^%s)", nl: "o5", rough: math.Pow, precise: power},

	"sqrt":  {arity: 1, toml: "sqrt(%s)", nl: "o39", rough: func(a, _ float64) float64 { return math.Sqrt(a) }, precise: root},
	"log10": {arity: 1, toml: "log10(%s)", nl: "o42", rough: func(a, _ float64) float64 { return math.Log10(a) }, precise: commonLog},
	"atan2": {arity: 2, toml: "atan2(%s, %s)", nl: "o48", rough: math.Atan2, precise: func(d digits, y, x *big.Float) (*big.Float, bool) {
		if y.Sign() == 0 && x.Sign() <= 0 { // where the sign of a zero would decide
			return outOfReach, false
		}
		return d.atan2(y, x), y.Sign() == 0
	}},

	"exp":  smooth("exp", "o44", math.Exp, -inf, inf, 0, mostExponent, digits.exp),
	"log":  smooth("log", "o43", math.Log, 0, inf, 1, inf, positive(digits.log)),
	"sin":  smooth("sin", "o41", math.Sin, -inf, inf, 0, inf, func(d digits, x *big.Float) *big.Float { return d.wave(x, 0) }),
	"cos":  smooth("cos", "o46", math.Cos, -inf, inf, 0, inf, func(d digits, x *big.Float) *big.Float { return d.wave(x, 1) }),
	"tan":  smooth("tan", "o38", math.Tan, -inf, inf, 0, inf, func(d digits, x *big.Float) *big.Float { return d.quo(d.wave(x, 0), d.wave(x, 1)) }),
	"asin": smooth("asin", "o51", math.Asin, -1, 1, 0, inf, func(d digits, x *big.Float) *big.Float { return d.atan2(x, d.leg(x)) }),
	"acos": smooth("acos", "o53", math.Acos, -1, 1, 1, inf, func(d digits, x *big.Float) *big.Float { return d.atan2(d.leg(x), x) }),
	"atan": smooth("atan", "o49", math.Atan, -inf, inf, 0, inf, digits.atan),
	"sinh": smooth("sinh", "o40", math.Sinh, -inf, inf, 0, mostExponent, digits.sinh),
	"cosh": smooth("cosh", "o45", math.Cosh, -inf, inf, 0, mostExponent, digits.cosh),
	"tanh": smooth("tanh", "o37", math.Tanh, -inf, inf, 0, mostExponent, func(d digits, x *big.Float) *big.Float { return d.quo(d.sinh(x), d.cosh(x)) }),

	"asinh": smooth("", "o50", math.Asinh, -inf, inf, 0, inf, digits.asinh),
	"acosh": smooth("", "o52", math.Acosh, 1, inf, 1, inf, func(d digits, x *big.Float) *big.Float {
		return d.asinh(d.sqrt(d.mul(d.sub(x, one), d.add(x, one))))
	}),
	"atanh": smooth("", "o47", math.Atanh, -1, 1, 0, inf, func(d digits, x *big.Float) *big.Float {
		if d.abs(x).Cmp(one) == 0 {
			return nil
		}
		return d.shift(d.sub(d.log1p(x), d.log1p(d.neg(x))), -1)
	}),
	"erf":     smooth("erf", "", math.Erf, -inf, inf, 0, 30, digits.erf),
	"normcdf": smooth("normcdf", "", func(x float64) float64 { return math.Erfc(-x/math.Sqrt2) / 2 }, -inf, inf, 0, 40, digits.normcdf),

	"neg":   exact(1, "(-%s)", "o16", "", func(a, _ float64) float64 { return -a }, func(d digits, a, _ *big.Float) *big.Float { return d.neg(a) }),
	"abs":   exact(1, "abs(%s)", "o15", "", func(a, _ float64) float64 { return math.Abs(a) }, func(d digits, a, _ *big.Float) *big.Float { return d.abs(a) }),
	"floor": exact(1, "floor(%s)", "o13", "", func(a, _ float64) float64 { return math.Floor(a) }, func(_ digits, a, _ *big.Float) *big.Float { return floor(a) }),
	"ceil":  exact(1, "ceil(%s)", "o14", "", func(a, _ float64) float64 { return math.Ceil(a) }, func(d digits, a, _ *big.Float) *big.Float { return d.neg(floor(d.neg(a))) }),
	"trunc": exact(1, "", "o58", "n0\n", func(a, _ float64) float64 { return math.Trunc(a) }, func(_ digits, a, _ *big.Float) *big.Float { return asDouble(truncate(a)) }),
	"round": exact(1, "", "o57", "n0\n", func(a, _ float64) float64 { return math.RoundToEven(a) }, func(d digits, a, _ *big.Float) *big.Float { return asDouble(roundToEven(d, a)) }),
	"mod":   exact(2, "", "o4", "", math.Mod, remainder),
	"min": exact(2, "min(%s, %s)", "o11\n2", "", math.Min, func(_ digits, a, b *big.Float) *big.Float {
		return choose(a.Cmp(b) <= 0, a, b)
	}),
	"max": exact(2, "max(%s, %s)", "o12\n2", "", math.Max, func(_ digits, a, b *big.Float) *big.Float {
		return choose(a.Cmp(b) >= 0, a, b)
	}),

	// The evaluator knows these itself, since only the side taken counts.
	"if<=": {arity: 4, toml: "if(%s <= %s, %s, %s)", nl: "o35\no23"},
	"if<":  {arity: 4, nl: "o35\no22"},
}

func choose[T any](condition bool, then, otherwise T) T {
	if condition {
		return then
	}
	return otherwise
}

func root(d digits, x, _ *big.Float) (*big.Float, bool) {
	if x.Sign() < 0 {
		return nil, false
	}
	value := d.sqrt(x)
	return value, (2*d).mul(value, value).Cmp(x) == 0
}

func commonLog(d digits, x, _ *big.Float) (*big.Float, bool) {
	if x.Sign() <= 0 {
		return nil, false
	}
	value := d.quo(d.log(x), d.log(d.of(10)))
	if tens := math.Round(float(value)); tens >= 0 {
		if whole, exact := power(d, d.of(10), d.of(tens)); exact && whole.Cmp(x) == 0 {
			return d.of(tens), true
		}
	}
	return value, false
}

// power follows the problem file: a negative number has only whole powers, and 0^0 is 1.
func power(d digits, base, exponent *big.Float) (*big.Float, bool) {
	const mostProducts = 400
	switch times := math.Abs(float(exponent)); {
	case exponent.Sign() == 0 || base.Cmp(one) == 0:
		return one, true
	case base.Sign() == 0:
		return choose(exponent.Sign() > 0, base, nil), true
	case exponent.IsInt() && times <= mostProducts:
		value, exact := d.of(1), true
		for range int(times) {
			exact = choose(exponent.Sign() > 0, value.Mul, value.Quo)(value, base).Acc() == big.Exact && exact
		}
		return value, exact
	case base.Sign() < 0:
		// An exponent such as 3/0.3 is whole as it is written, which rounding hides.
		miss := d.sub(exponent, floor(d.add(exponent, big.NewFloat(0.5))))
		return choose(math.Abs(float(miss)) < 1e-50, outOfReach, nil), false
	}
	logarithm := d.mul(exponent, d.log(base))
	if math.Abs(float(logarithm)) > mostExponent {
		return outOfReach, false
	}
	return d.exp(logarithm), false
}

// asDouble rounds a whole number as AMPL's round and trunc do, which read their digits back as a float64. That matters from 2^53 on.
func asDouble(whole *big.Float) *big.Float { return digits(53).new().Set(whole) }

func roundToEven(d digits, x *big.Float) *big.Float {
	wide := d + digits(max(0, exponent(x))+8)
	below := floor(x)
	side := wide.sub(x, below).Cmp(big.NewFloat(0.5))
	if side < 0 || side == 0 && wide.shift(below, -1).IsInt() {
		return below
	}
	return wide.add(below, one)
}

// remainder has the sign of the dividend, as C's fmod.
func remainder(_ digits, a, b *big.Float) *big.Float {
	const widestSpan = 5000 // bits between the two sizes
	if b.Sign() == 0 {
		return nil
	}
	if min(exponent(a), exponent(b)) < -widestSpan {
		return outOfReach
	}
	dividend, _ := a.Rat(nil)
	divisor, _ := b.Rat(nil)
	quotient := new(big.Rat).Quo(dividend, divisor)
	quotient.SetInt(new(big.Int).Quo(quotient.Num(), quotient.Denom()))
	return new(big.Float).SetRat(dividend.Sub(dividend, quotient.Mul(quotient, divisor)))
}
