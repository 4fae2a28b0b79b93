package numfmt

import (
	"math"
	"strconv"
	"testing"

	"pgregory.net/rapid"
)

func TestSpellings(t *testing.T) {
	for _, c := range [][2]string{
		{Digits(2.5, 4), "2.500"}, {Digits(123456.7, 3), "123457"}, {Digits(math.NaN(), 3), "n/a"}, {Fixed(-0.001, 1), "0.0"},
		{Short(123456.7, 3), "123000"}, {Short(0.30001, 3), "0.3"}, {Exact(1e-6), "1e-06"}, {Exact(2e6), "2000000"}, {Exact(math.Inf(1)), ""},
		{Percent(1e-4), "0.01 %"}, {Change(1.5), "+50.0 %"}, {Change(0.9), "-10.0 %"},
		{Bound(1.2346, 4, false), "1.234"}, {Bound(-1.2341, 4, false), "-1.235"}, {Bound(9.99999, 4, false), "9.999"}, {Bound(9.99999, 4, true), "10.00"},
		{Bound(123456.7, 4, false), "123456"}, {Bound(1.00001e12, 4, true), "1.001e+12"}, {Bound(math.Inf(-1), 4, false), "n/a"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestPrintedBoundsAreBounds(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x, digits := rapid.Float64Range(-1e15, 1e15).Filter(func(x float64) bool { return math.Abs(x) > 1e-300 }).Draw(t, "x"), rapid.IntRange(2, 9).Draw(t, "digits")
		low, _ := strconv.ParseFloat(Bound(x, digits, false), 64)
		high, _ := strconv.ParseFloat(Bound(x, digits, true), 64)
		if !(low <= x && x <= high) || high-low > 1.01*math.Abs(x)*math.Pow10(1-digits) {
			t.Fatalf("%v is printed between %v and %v", x, low, high)
		}
	})
}
