package interval

import (
	"flag"
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

func init() {
	_ = flag.Set("rapid.seed", "1") // flags on the command line are read later, and win
	_ = flag.Set("rapid.checks", "1200")
	_ = flag.Set("rapid.nofailfile", "true")
}

const precision = 256

// member is an interval and one of its numbers.
type member struct {
	Interval
	value float64
}

// members draws intervals of every size and sign. The number is often an end, where rounding shows.
func members(numbers *rapid.Generator[float64]) *rapid.Generator[member] {
	return rapid.Custom(func(t *rapid.T) member {
		value := numbers.Draw(t, "value")
		other := rapid.OneOf(numbers, rapid.SampledFrom([]float64{value, 0, inf, -inf}))
		return member{Interval{min(value, other.Draw(t, "lo")), max(value, other.Draw(t, "hi"))}, value}
	})
}

var anyNumber = rapid.OneOf(rapid.Float64(), rapid.Float64Range(-10, 10),
	rapid.SampledFrom([]float64{0, 1, -1, 0.1, math.MaxFloat64, -math.MaxFloat64, math.SmallestNonzeroFloat64, tiny, -tiny}))

func requireHolds(t *rapid.T, name string, result Interval, exact *big.Rat) {
	above := result.Lo == -inf || !math.IsNaN(result.Lo) && result.Lo < inf && rat(result.Lo).Cmp(exact) <= 0
	below := result.Hi == inf || !math.IsNaN(result.Hi) && result.Hi > -inf && rat(result.Hi).Cmp(exact) >= 0
	if !above || !below {
		t.Fatalf("%s gives %v, which misses %s", name, result, new(big.Float).SetRat(exact).Text('g', 25))
	}
}

func rat(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

func TestArithmeticHoldsTheExactResult(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, y := members(anyNumber).Draw(t, "x"), members(anyNumber).Draw(t, "y")
		a, b := rat(x.value), rat(y.value)
		product := x.Mul(y.Interval)
		requireHolds(t, "Add", x.Add(y.Interval), new(big.Rat).Add(a, b))
		requireHolds(t, "Sub", x.Sub(y.Interval), new(big.Rat).Sub(a, b))
		requireHolds(t, "Mul", product, new(big.Rat).Mul(a, b))
		requireHolds(t, "Scale", x.Scale(y.value), new(big.Rat).Mul(a, b))
		requireHolds(t, "Factor", x.Factor(Point(x.value).Scale(y.value), y.Interval), a)
		requireHolds(t, "Abs", x.Abs(), new(big.Rat).Abs(a))
		if y.value != 0 {
			requireHolds(t, "Div", x.Div(y.Interval), new(big.Rat).Quo(a, b))
		}
	})
}

func TestWholePowersAndRootsHoldTheExactResult(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, n := members(anyNumber).Draw(t, "x"), rapid.IntRange(1, 7).Draw(t, "n")
		power := rat(1)
		for range n {
			power.Mul(power, rat(x.value))
		}
		requireHolds(t, "Pow", x.Pow(float64(n)), power)
		requireHolds(t, "Root", Point(x.value).Abs().Pow(float64(n)).Root(float64(n)), rat(math.Abs(x.value)))
		if x.value != 0 {
			requireHolds(t, "Pow", x.Pow(float64(-n)), new(big.Rat).Inv(power))
		}
		if x.value >= 0 {
			requireHolds(t, "Sqrt", x.Sqrt(), toRat(number(0).Sqrt(number(x.value))))
		}
	})
}

func TestFunctionsHoldTheExactResult(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := members(rapid.OneOf(rapid.Float64Range(-760, 720), rapid.Float64Range(-4, 4))).Draw(t, "x")
		power := exp(number(x.value))
		requireHolds(t, "Exp", x.Exp(), toRat(power))
		if x.value > -60 {
			requireHolds(t, "Softplus", x.Softplus(), toRat(log(power.Add(power, number(1)))))
		}
		if math.Abs(x.value) < 40 {
			requireHolds(t, "Sin", x.Sin(), toRat(series(number(x.value), 1, 2, -1)))
			requireHolds(t, "Cos", x.Cos(), toRat(series(number(x.value), 0, 2, -1)))
		}
		y, p := members(anyNumber).Draw(t, "y"), rapid.SampledFrom([]float64{0.6, 1.0 / 3, -0.25, 2.5}).Draw(t, "p")
		if y.value > 0 {
			logarithm := log(number(y.value))
			requireHolds(t, "Log", y.Log(), toRat(logarithm))
			requireHolds(t, "Pow", y.Pow(p), toRat(exp(logarithm.Mul(logarithm, number(p)))))
		}
	})
}

func TestExactResultsStayPoints(t *testing.T) {
	for want, got := range map[float64]Interval{
		5: Point(2).Add(Point(3)), 6: Point(2).Mul(Point(3)), 0.25: One.Div(Point(4)), 3: Point(9).Sqrt(), -8: Point(-2).Pow(3), 0: One.Log(),
	} {
		if got != Point(want) {
			t.Errorf("got %v for %v", got, want)
		}
	}
	if third := One.Div(Point(3)); math.Nextafter(third.Lo, 1) != third.Hi {
		t.Errorf("1/3 is %v, which is not one ulp wide", third)
	}
}

func number(x float64) *big.Float { return new(big.Float).SetPrec(precision).SetFloat64(x) }

func toRat(x *big.Float) *big.Rat {
	exact, _ := x.Rat(nil)
	return exact
}

// series sums sign^j * x^k / k! over k = first + j*stride.
func series(x *big.Float, first, stride int, sign float64) *big.Float {
	sum, term := number(0), number(1)
	for k := 0; k < 250 && (k < 2 || term.Sign() != 0 && term.MantExp(nil) > sum.MantExp(nil)-precision); k++ {
		if k >= first && (k-first)%stride == 0 {
			sum.Add(sum, term)
			term.Mul(term, number(sign))
		}
		term.Quo(term.Mul(term, x), number(float64(k+1)))
	}
	return sum
}

func exp(x *big.Float) *big.Float {
	const halvings = 16
	result := series(number(0).SetMantExp(x, -halvings), 0, 1, 1)
	for range halvings {
		result.Mul(result, result)
	}
	return result
}

// log refines a first guess by Newton's method, which doubles the digits each time.
func log(x *big.Float) *big.Float {
	if x.Cmp(number(1)) == 0 {
		return number(0)
	}
	mantissa := number(0)
	exponent := x.MantExp(mantissa)
	rough, _ := mantissa.Float64()
	y := number(math.Log(rough) + float64(exponent)*math.Ln2)
	for range 3 {
		ratio := number(0).Quo(x, exp(y))
		y.Add(y, ratio.Sub(ratio, number(1)))
	}
	return y
}
