package precise

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

const bits Bits = 192

var functions = map[string]struct {
	precise func(Bits, Number) Number
	rough   func(float64) float64
	// known is the value at 3/4, or at 7/4 for acosh, to 40 digits, from Python's mpmath.
	known string
}{
	"sqrt":     {Bits.Sqrt, math.Sqrt, "0.8660254037844386467637231707529361834714"},
	"exp":      {Bits.Exp, math.Exp, "2.1170000166126746685453698198370956101345"},
	"log":      {Bits.Log, math.Log, "-0.28768207245178092743921900599382743150351"},
	"log10":    {Bits.Log10, interval.Log10, "-0.12493873660829995313244988619387074433625"},
	"sin":      {Bits.Sin, math.Sin, "0.68163876002333416673324195277989393533838"},
	"cos":      {Bits.Cos, math.Cos, "0.73168886887382088631183875300008454384054"},
	"tan":      {Bits.Tan, math.Tan, "0.93159645994407246116520275657393642818869"},
	"asin":     {Bits.Asin, math.Asin, "0.84806207898148100805294433899841808007337"},
	"acos":     {Bits.Acos, math.Acos, "0.72273424781341561117837735264133336202522"},
	"atan":     {Bits.Atan, math.Atan, "0.64350110879328438680280922871732263804151"},
	"sinh":     {Bits.Sinh, math.Sinh, "0.82231673193582998070366163444691384858214"},
	"cosh":     {Bits.Cosh, math.Cosh, "1.2946832846768446878417081853901817615523"},
	"tanh":     {Bits.Tanh, math.Tanh, "0.63514895238728731921443435731249649509248"},
	"asinh":    {Bits.Asinh, math.Asinh, "0.6931471805599453094172321214581765680755"},
	"acosh":    {Bits.Acosh, math.Acosh, "1.1588103604299468117308729908787301931837"},
	"atanh":    {Bits.Atanh, math.Atanh, "0.97295507452765665255267637172158986481854"},
	"erf":      {Bits.Erf, math.Erf, "0.71115563365351513159893783459141077737421"},
	"normcdf":  {Bits.Normcdf, interval.Normcdf, "0.77337264762313180067293783061652358823094"},
	"logistic": {Bits.Logistic, interval.Logistic, "0.67917869917539297315968011577657902123422"},
}

func decimal(text string) Number {
	value, _ := new(big.Rat).SetString(text)
	return exactly(value)
}

func overlap(x, y Number) bool {
	return x.Known() && y.Known() && x.lo.Cmp(y.hi) <= 0 && y.lo.Cmp(x.hi) <= 0
}

func TestFunctionsHaveTheirKnownDigits(t *testing.T) {
	for name, f := range functions {
		at := 0.75
		if name == "acosh" {
			at++
		}
		if miss, radius := bits.Sub(f.precise(bits, Float(at)), decimal(f.known)).Float64(); !(math.Abs(miss) < 1e-39 && radius < 1e-50) {
			t.Errorf("%s misses by %g, within %g", name, miss, radius)
		}
	}
}

// A result at twice the precision is all but exact, so the pad of the coarser one must hold it.
func TestEnclosuresHoldFinerOnesAndAgreeWithFloat64(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for name, f := range functions {
		compared := 0
		for range 40 {
			x := random.NormFloat64() * [...]float64{1e-30, 1e-5, 1, 1, 3, 20, 300}[random.IntN(7)]
			coarse, fine, rough := f.precise(64, Float(x)), f.precise(bits, Float(x)), f.rough(x)
			if math.IsNaN(rough) != fine.IsUndefined() || math.IsInf(rough, 0) != (fine == Unknown) {
				t.Fatalf("%s(%v) is %v in float64, and here %+v", name, x, rough, fine)
			}
			if value, radius := fine.Float64(); fine.Known() {
				if compared++; !overlap(coarse, fine) || math.Abs(value-rough)+radius > 1e-12*math.Abs(rough)+1e-300 {
					t.Fatalf("%s(%v) is %v within %g, but %v in float64, or outside %v", name, x, value, radius, rough, coarse)
				}
			}
		}
		if compared < 5 {
			t.Errorf("%s was compared only %d times", name, compared)
		}
	}
}

func TestAWideOperandIsEnclosedWhole(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	wide := func() (Number, Number) {
		x := 2 * random.NormFloat64()
		return hull(Float(x-random.ExpFloat64()), Float(x+random.ExpFloat64()*float64(random.IntN(2)))), Float(x)
	}
	check := func(name string, whole, part Number) {
		if whole.Known() && !overlap(whole, part) || whole.IsUndefined() && !part.IsUndefined() {
			t.Fatalf("%s gives %+v, which misses %+v", name, whole, part)
		}
	}
	for range 25 {
		x, a := wide()
		y, b := wide()
		for name, f := range functions {
			check(name, f.precise(64, x), f.precise(64, a))
		}
		for name, f := range map[string]func(Bits, Number, Number) Number{"*": Bits.Mul, "/": Bits.Div, "^": Bits.Pow, "atan2": Bits.Atan2, "mod": Bits.Mod} {
			check(name, f(64, x, y), f(64, a, b))
		}
		check("if", If(x, y, y, x), If(a, b, b, a))
	}
}

func TestRationalResultsAreExact(t *testing.T) {
	third, _ := AsWritten(1.0 / 3)
	tenth, _ := AsWritten(0.1)
	for name, c := range map[string]struct {
		got  Number
		want float64
	}{
		"0.1*10": {bits.Mul(tenth, Float(10)), 1}, "8^(1/3)": {bits.Pow(Float(8), third), 2}, "sqrt": {bits.Sqrt(Float(6.25)), 2.5},
		"log10": {bits.Log10(Float(1000)), 3}, "log10(0.1)": {bits.Log10(tenth), -1}, "log": {bits.Log(one), 0}, "0^0": {bits.Pow(Float(0), Float(0)), 1},
		"0^0.5": {bits.Pow(Float(0), half), 0}, "(-2)^-3": {bits.Pow(Float(-2), Float(-3)), -0.125}, "sin": {bits.Sin(Float(0)), 0},
		"cos": {bits.Cos(Float(0)), 1}, "acos": {bits.Acos(one), 0}, "tanh": {bits.Tanh(Float(0)), 0}, "normcdf": {bits.Normcdf(Float(0)), 0.5},
		"atan2": {bits.Atan2(Float(0), Float(0)), 0}, "mod": {bits.Mod(Float(-1e22), Float(3)), -1}, "ceil": {Float(-1.5).Ceil(), -1},
		"round": {Round(Float(2.5), Float(0)), 2}, "round to tenths": {Round(Float(-0.35), one), -0.3}, "trunc": {Trunc(Float(0.3), one), 0.3},
		"trunc below": {Trunc(Float(0.299), one), 0.2}, "precision": {Precision(Float(999.5), Float(3)), 1000},
	} {
		if value, radius := c.got.Float64(); value != c.want || radius != 0 {
			t.Errorf("%s is %v within %g, not %v", name, value, radius, c.want)
		}
	}
	if _, ok := AsWritten(math.Pi); ok {
		t.Error("π has a short form")
	}
}

func TestDomainsAndTheRangeOfFloat64(t *testing.T) {
	nearZero := bits.Sub(bits.Sqrt(two), bits.Sqrt(two))
	for name, x := range map[string]Number{
		"1/0": bits.Div(one, Float(0)), "log 0": bits.Log(Float(0)), "0^-1": bits.Pow(Float(0), one.Neg()), "(-1)^0.5": bits.Pow(one.Neg(), half),
		"atanh 1": bits.Atanh(one), "0*undefined": bits.Mul(Float(0), Undefined), "unknown + undefined": bits.Add(Unknown, Undefined), "mod 0": bits.Mod(one, Float(0)),
	} {
		if !x.IsUndefined() {
			t.Errorf("%s is %+v", name, x)
		}
	}
	for name, x := range map[string]Number{
		"1/(√2 - √2)": bits.Div(one, nearZero), "√(√2 - √2)": bits.Sqrt(nearZero), "an overflow": bits.Mul(Float(1e200), Float(1e200)),
		"1/underflow": bits.Div(one, bits.Pow(Float(1e-8), Float(50))), "a doubtful if": If(nearZero, Float(0), one, Undefined),
	} {
		if x != Unknown {
			t.Errorf("%s is %+v", name, x)
		}
	}
	if value, _ := bits.Sin(Float(1e22)).Float64(); value != -0.8522008497671888 {
		t.Errorf("sin(1e22) is %v", value)
	}
}

func TestRoundingAgreesWithPrinting(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for range 2000 {
		x, digits := float64(random.IntN(20001)-10000)/math.Pow10(random.IntN(5)), 1+random.IntN(3)
		for format, got := range map[byte]Number{'f': Round(Float(x), Float(float64(digits))), 'g': Precision(Float(x), Float(float64(digits)))} {
			want, _ := strconv.ParseFloat(strconv.FormatFloat(x, format, digits, 64), 64)
			if value, _ := got.Float64(); value != want {
				t.Fatalf("%v to %d digits as %c is %v, not %v", x, digits, format, value, want)
			}
		}
	}
}
