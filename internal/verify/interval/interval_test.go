package interval

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

func encloses(a Interval, x precise) bool {
	return exact(a.Lo).Cmp(x) <= 0 && x.Cmp(exact(a.Hi)) <= 0 && a.Lo < inf && a.Hi > -inf
}

// units is the width of a in units of the last place.
func units(a Interval) float64 {
	size := a.Abs().Hi
	return (a.Hi - a.Lo) / (above(size) - size)
}

// anyNumber draws small whole numbers, ordinary numbers, and numbers of any size.
func anyNumber(random *rand.Rand) float64 {
	x := 2*random.Float64() - 1
	switch random.IntN(4) {
	case 0:
		return math.Round(4 * x)
	case 1:
		return math.Ldexp(x, random.IntN(2100)-1076)
	}
	return math.Ldexp(x, random.IntN(20)-10)
}

func TestArithmeticRoundsToTheNearestNumbersOutward(t *testing.T) {
	operations := map[string]struct {
		enclosed func(a, b Interval) Interval
		exact    func(z, a, b *big.Float) *big.Float
	}{
		"+": {Interval.Add, (*big.Float).Add}, "-": {Interval.Sub, (*big.Float).Sub},
		"*": {Interval.Mul, (*big.Float).Mul}, "/": {Interval.Div, (*big.Float).Quo},
	}
	for name, op := range operations {
		random := rand.New(rand.NewPCG(1, 1))
		for range 10_000 {
			x, y := anyNumber(random), anyNumber(random)
			if name == "/" && y == 0 {
				continue
			}
			got, want := op.enclosed(Point(x), Point(y)), op.exact(new(big.Float).SetPrec(2200), exact(x), exact(y))
			nearest, accuracy := want.Float64()
			tight := got.IsPoint() || accuracy != big.Exact && got.Hi == above(got.Lo)
			if !encloses(got, want) || !tight && min(math.Abs(nearest), math.Abs(x)) > tiny {
				t.Fatalf("%g %s %g = %v, want %g", x, name, y, got, want)
			}
		}
	}
}

func TestFunctionsEncloseTightly(t *testing.T) {
	one := exact(1)
	for _, f := range []struct {
		name     string
		enclosed func(Interval) Interval
		exact    func(precise) precise
		from, to float64
		units    float64
	}{
		{"exp", Interval.Exp, preciseExp, -708, 709, 4},
		{"exp near 0", Interval.Exp, preciseExp, -2, 2, 4},
		{"exp at the limits", Interval.Exp, preciseExp, -760, 720, inf},
		{"expm1", Interval.Expm1, func(x precise) precise { return less(preciseExp(x), one) }, -1, 1, 12},
		{"log", Interval.Log, preciseLog, 0, 1e300, 8},
		{"log near 1", Interval.Log, preciseLog, 0.4, 3, 8},
		{"sqrt", Interval.Sqrt, func(x precise) precise { return exact(0).Sqrt(x) }, 0, 1e300, 1},
		{"sin", Interval.Sin, func(x precise) precise { return preciseWave(x, sineSigns) }, -1e6, 1e6, 12},
		{"cos", Interval.Cos, func(x precise) precise { return preciseWave(x, cosineSigns) }, -10, 10, 12},
		{"xlogx", Interval.XLogX, func(x precise) precise { return product(x, preciseLog(x)) }, 0, 5, 16},
		{"softplus", Interval.Softplus, func(x precise) precise { return preciseLog(sum(preciseExp(x), one)) }, -40, 40, 16},
		{"softminus", Interval.Softminus, func(x precise) precise { return preciseLog(less(preciseExp(x), one)) }, 0, 3, inf},
		{"x^-7", func(a Interval) Interval { return a.Pow(Point(-7)) }, func(x precise) precise {
			cube := product(x, product(x, x))
			return quotient(one, product(x, product(cube, cube)))
		}, -3, 3, 16},
		{"x^1.25", func(a Interval) Interval { return a.Pow(Point(1.25)) }, func(x precise) precise {
			return product(x, exact(0).Sqrt(exact(0).Sqrt(x)))
		}, 0.1, 10, 40},
	} {
		random := rand.New(rand.NewPCG(2, 2))
		for range 200 {
			x := f.from + (f.to-f.from)*random.Float64()
			if smaller := math.Ldexp(x, -random.IntN(60)); smaller > f.from && random.IntN(3) == 0 {
				x = smaller
			}
			if got, want := f.enclosed(Point(x)), f.exact(exact(x)); !encloses(got, want) || units(got) > f.units {
				t.Errorf("%s(%v) = %v, %g units wide, want %.20g", f.name, x, got, units(got), want)
			}
		}
	}
}

func TestConstantsAreEnclosed(t *testing.T) {
	ln2 := preciseLog(exact(2))
	halfPi := quotient(precisePi, exact(2))
	if !encloses(Pi, precisePi) || !encloses(ln2Rest, less(ln2, exact(ln2Head))) || !encloses(halfPiRest, less(halfPi, exact(halfPiHead))) {
		t.Error("π or ln 2 is not enclosed")
	}
	for _, text := range []string{"0.1", "0.3", "-2.675", "1e23", "5e-324", "1.7976931348623157e308", "0.375", "9007199254740994"} {
		want, _ := exact(0).SetString(text)
		x, accuracy := want.Float64()
		if got := Decimal(x); !encloses(got, want) || got.IsPoint() != (accuracy == big.Exact) {
			t.Errorf("Decimal(%s) = %v", text, got)
		}
	}
}

// The bound on a tail's error is derived in a comment. This works it out.
func TestTheErrorOfEachTailIsWithinItsBound(t *testing.T) {
	for _, series := range []struct {
		tail        tail
		reach, next float64 // next is the first coefficient that is cut off
	}{
		{expTail, smallPower, 1 / math.Gamma(16)}, {artanhTail, 0.03, 1. / 25},
		{sinTail, 0.62, 1 / math.Gamma(20)}, {cosTail, 0.62, 1 / math.Gamma(19)},
	} {
		bound := series.next * math.Pow(series.reach, float64(len(series.tail))) / (1 - series.reach)
		for i, c := range series.tail {
			bound += 0x1p-53 * float64(2*i+2) * math.Abs(c) * math.Pow(series.reach, float64(i))
		}
		if bound > 0.75*tailError {
			t.Errorf("the tail %v errs by %g", series.tail, bound)
		}
	}
}

func TestAnIntervalsResultHoldsThoseOfItsMembers(t *testing.T) {
	unary := func(f func(Interval) Interval) func(a, b Interval) Interval {
		return func(a, _ Interval) Interval { return f(a) }
	}
	for name, f := range map[string]func(a, b Interval) Interval{
		"add": Interval.Add, "sub": Interval.Sub, "mul": Interval.Mul, "div": Interval.Div, "pow": Interval.Pow,
		"min": Interval.Min, "max": Interval.Max, "abs": unary(Interval.Abs), "floor": unary(Interval.Floor),
		"sqrt": unary(Interval.Sqrt), "exp": unary(Interval.Exp), "log": unary(Interval.Log),
		"sin": unary(Interval.Sin), "cos": unary(Interval.Cos), "xlogx": unary(Interval.XLogX),
		"softplus": unary(Interval.Softplus), "softminus": unary(Interval.Softminus), "expm1": unary(Interval.Expm1),
	} {
		random := rand.New(rand.NewPCG(3, 3))
		widen := func(x float64) Interval {
			a := Point(x).Hull(Point(anyNumber(random))).Hull(Point(anyNumber(random)))
			return []Interval{a, a, a, Point(x), AtLeast(a.Lo), AtMost(a.Hi)}[random.IntN(6)]
		}
		for range 5000 {
			x, y := anyNumber(random), anyNumber(random)
			a, b := widen(x), widen(y)
			member, all := f(Point(x), Point(y)), f(a, b)
			wellFormed := all == Empty || all.Lo <= all.Hi && all.Lo < inf && all.Hi > -inf
			if !wellFormed || !member.IsEmpty() && all.Meet(member).IsEmpty() {
				t.Fatalf("%s(%v, %v) = %v misses %s(%v, %v) = %v", name, a, b, all, name, x, y, member)
			}
		}
	}
}

func TestEdgesAreExact(t *testing.T) {
	for name, c := range map[string][2]Interval{
		"exp 0":         {Zero.Exp(), One},
		"log 1":         {One.Log(), Zero},
		"log [-1,0]":    {Between(-1, 0).Log(), Empty},
		"0·∞":           {Zero.Mul(Entire), Zero},
		"1/0":           {One.Div(Zero), Empty},
		"1/[0,2]":       {One.Div(Between(0, 2)), AtLeast(0.5)},
		"1/[-2,0]":      {One.Div(Between(-2, 0)), AtMost(-0.5)},
		"0^0":           {Zero.Pow(Zero), One},
		"0^0.3":         {Zero.Pow(Point(0.3)), Zero},
		"0^-1":          {Zero.Pow(Point(-1)), Empty},
		"1^0.3":         {One.Pow(Point(0.3)), One},
		"(-8)^0.25":     {Point(-8).Pow(Point(0.25)), Empty},
		"[-2,3]^2":      {Between(-2, 3).Pow(Point(2)), Between(0, 9)},
		"[-2,3]^3":      {Between(-2, 3).Pow(Point(3)), Between(-8, 27)},
		"[-2,1]^-2":     {Between(-2, 1).Pow(Point(-2)), AtLeast(0.25)},
		"2^64":          {Point(2).Pow(Point(64)), Point(0x1p64)},
		"sin [1,5]":     {Between(1, 5).Sin(), Between(-1, 1)},
		"cos 0":         {Zero.Cos(), One},
		"whole [.2,.8]": {Between(0.2, 0.8).WholeNumbers(), Empty},
	} {
		if c[0] != c[1] {
			t.Errorf("%s = %v, want %v", name, c[0], c[1])
		}
	}
}
