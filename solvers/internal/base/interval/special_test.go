package interval_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/precise"
)

const bits precise.Bits = 128

// draw returns a number that is tiny, ordinary, large, or next to 1 or to a power of ten, and a range around it.
func draw(random *rand.Rand) (float64, interval.Interval) {
	small := math.Pow(10, -18*random.Float64()) * random.NormFloat64()
	x := [...]float64{small, 1 + small, 1 / small, 3 * random.NormFloat64(), 15 * random.NormFloat64(), math.Pow10(random.IntN(9) - 2), 0}[random.IntN(7)]
	reach := func() float64 { return [...]float64{0, 0, math.Abs(small), 2, math.Inf(1)}[random.IntN(5)] }
	return x, interval.New(x-reach(), x+reach())
}

func misses(within interval.Interval, exact precise.Number) bool {
	outside := func(end, sign float64) bool {
		if math.IsInf(end, 0) {
			return end*sign < 0
		}
		excess, radius := bits.Sub(exact, precise.Float(end)).Float64()
		return excess*sign > radius
	}
	return exact.Known() && (math.IsNaN(within.Lo+0*min(within.Hi, 1)) || outside(within.Lo, -1) || outside(within.Hi, 1))
}

func TestSpecialFunctionsHoldTheExactResult(t *testing.T) {
	for name, f := range map[string]struct {
		enclose func(interval.Interval) interval.Interval
		exact   func(precise.Bits, precise.Number) precise.Number
	}{
		"Log10": {interval.Interval.Log10, precise.Bits.Log10}, "Asinh": {interval.Interval.Asinh, precise.Bits.Asinh},
		"Acosh": {interval.Interval.Acosh, precise.Bits.Acosh}, "Atanh": {interval.Interval.Atanh, precise.Bits.Atanh},
		"Erf": {interval.Interval.Erf, precise.Bits.Erf}, "Normcdf": {interval.Interval.Normcdf, precise.Bits.Normcdf},
		"Logistic": {interval.Interval.Logistic, precise.Bits.Logistic},
	} {
		random := rand.New(rand.NewPCG(1, 1))
		for range 200 {
			x, within := draw(random)
			exact, atPoint := f.exact(bits, precise.Float(x)), f.enclose(interval.Point(x))
			if misses(f.enclose(within), exact) || misses(atPoint, exact) || exact.IsUndefined() != atPoint.IsEmpty() || atPoint.Width() > 1e-12*math.Abs(atPoint.Hi)+1e-280 {
				t.Fatalf("%s of %v is %v, and of %v is %v", name, x, atPoint, within, f.enclose(within))
			}
		}
	}
}

func TestAnglesAndRemaindersHoldTheExactResult(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 1000 {
		a, first := draw(random)
		b, second := draw(random)
		if angles := first.Atan2(second); misses(angles, bits.Atan2(precise.Float(a), precise.Float(b))) {
			t.Fatalf("Atan2 of %v and %v is %v, which misses that of %v and %v", first, second, angles, a, b)
		}
		if rest := first.Mod(second); b != 0 && !rest.Contains(math.Mod(a, b)) {
			t.Fatalf("Mod of %v and %v is %v, which misses that of %v and %v", first, second, rest, a, b)
		}
	}
}

func TestLog10IsExactAtPowersOfTen(t *testing.T) {
	for exponent := -22; exponent <= 22; exponent++ {
		power, want := math.Pow10(exponent), float64(exponent)
		if interval.Log10(power) != want || exponent >= 0 && interval.Point(power).Log10() != interval.Point(want) {
			t.Errorf("log10(%v) is %v, in %v", power, interval.Log10(power), interval.Point(power).Log10())
		}
	}
}
