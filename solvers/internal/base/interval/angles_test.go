package interval

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"
)

// sinCos halves the angle until the series are short, and doubles it again.
func sinCos(x *big.Float) (sin, cos *big.Float) {
	halvings := max(0, x.MantExp(nil))
	small := number(0).SetMantExp(x, -halvings)
	sin, cos = series(small, 1, 2, -1), series(small, 0, 2, -1)
	for range halvings {
		product := number(0).Mul(sin, cos)
		cos.Sub(cos.Mul(cos, cos), sin.Mul(sin, sin))
		sin.Add(product, product)
	}
	return sin, cos
}

// angle is that of the point (x, y), by Newton's method: each step turns by the tangent of what is left.
func angle(y, x *big.Float) *big.Float {
	roughY, _ := y.Float64()
	roughX, _ := x.Float64()
	turn := number(math.Atan2(roughY, roughX))
	for range 2 {
		sin, cos := sinCos(turn)
		across := number(0).Sub(number(0).Mul(y, cos), number(0).Mul(x, sin))
		along := number(0).Add(number(0).Mul(x, cos), number(0).Mul(y, sin))
		turn.Add(turn, across.Quo(across, along))
	}
	return turn
}

func sinhCosh(x *big.Float) (sinh, cosh *big.Float) {
	if x.MantExp(nil) <= 0 {
		return series(x, 1, 2, 1), series(x, 0, 2, 1)
	}
	rising := exp(x)
	falling := number(0).Quo(number(1), rising)
	sinh, cosh = number(0).Sub(rising, falling), number(0).Add(rising, falling)
	return sinh.Quo(sinh, number(2)), cosh.Quo(cosh, number(2))
}

// tinyNumber has a size from 1e-25 to 1, where the oracle still tells f(x) from x.
var tinyNumber = rapid.Custom(func(t *rapid.T) float64 {
	return math.Copysign(math.Pow(10, -rapid.Float64Range(0, 25).Draw(t, "digits")), rapid.Float64Range(-1, 1).Draw(t, "sign"))
})

// nearQuarterTurn lies next to a zero, a crest or a pole.
var nearQuarterTurn = rapid.Custom(func(t *rapid.T) float64 {
	return float64(rapid.IntRange(-40_000_000, 40_000_000).Draw(t, "quarters"))*math.Pi/2 + tinyNumber.Draw(t, "offset")
})

// requireTight checks the interval, and that of the number alone, which must also be narrow.
func requireTight(t *rapid.T, name string, f func(Interval) Interval, x member, exact *big.Float, slack float64) {
	atPoint := f(Point(x.value))
	requireHolds(t, name, f(x.Interval), toRat(exact))
	requireHolds(t, name, atPoint, toRat(exact))
	if atPoint.Magnitude() < huge && atPoint.Width() > 1e-14*atPoint.Magnitude()+slack+1e-280 {
		t.Fatalf("%s of %v is as wide as %v", name, x.value, atPoint)
	}
}

func TestTrigonometricFunctionsHoldTheExactResult(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := members(rapid.OneOf(tinyNumber, nearQuarterTurn, rapid.Float64Range(-7, 7))).Draw(t, "x")
		sin, cos := sinCos(number(x.value))
		requireTight(t, "Sin", Interval.Sin, x, sin, 2e-14)
		requireTight(t, "Cos", Interval.Cos, x, cos, 2e-14)
		requireTight(t, "Tan", Interval.Tan, x, sin.Quo(sin, cos), inf)
	})
}

func TestInverseTrigonometricFunctionsHoldTheExactResult(t *testing.T) {
	nearOne := rapid.Map(tinyNumber, func(x float64) float64 { return math.Copysign(1, x) - x })
	rapid.Check(t, func(t *rapid.T) {
		x := members(rapid.OneOf(tinyNumber, nearOne, rapid.Map(tinyNumber, func(x float64) float64 { return 1 / x }))).Draw(t, "x")
		exact := number(x.value)
		requireTight(t, "Atan", Interval.Atan, x, angle(exact, number(1)), 0)
		if math.Abs(x.value) > 1 {
			if !Point(x.value).Asin().IsEmpty() || !Point(x.value).Acos().IsEmpty() {
				t.Fatalf("%v has an arcsine or an arccosine", x.value)
			}
			return
		}
		other := number(0).Sqrt(number(0).Sub(number(1), number(0).Mul(exact, exact)))
		requireTight(t, "Asin", Interval.Asin, x, angle(exact, other), 0)
		requireTight(t, "Acos", Interval.Acos, x, angle(other, exact), 0)
	})
}

func TestHyperbolicFunctionsHoldTheExactResult(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := members(rapid.OneOf(tinyNumber, rapid.Float64Range(-25, 25), rapid.Float64Range(-720, 720), rapid.Float64Range(705, 711))).Draw(t, "x")
		sinh, cosh := sinhCosh(number(x.value))
		requireTight(t, "Sinh", Interval.Sinh, x, sinh, 0)
		requireTight(t, "Cosh", Interval.Cosh, x, cosh, 0)
		requireTight(t, "Tanh", Interval.Tanh, x, sinh.Quo(sinh, cosh), 0)
	})
}

func TestSetOperations(t *testing.T) {
	x := New(-1.5, 2.5)
	for name, pair := range map[string][2]Interval{
		"Whole": {x.Whole(), New(-1, 2)}, "Floor": {x.Floor(), New(-2, 2)}, "Widen": {x.Widen(0.5), New(-2, 3)}, "Max": {x.Max(One), New(1, 2.5)},
		"Hull": {AtLeast(3).Hull(x), AtLeast(-1.5)}, "Intersect": {AtMost(1).Intersect(x), New(-1.5, 1)},
		"Mid": {New(x.Mid(), AtLeast(3).Mid()), New(0.5, 3)}, "a pole of Tan": {x.Tan(), Entire},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%s gives %v, not %v", name, pair[0], pair[1])
		}
	}
}
