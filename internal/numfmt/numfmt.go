// Package numfmt spells numbers. Every table, plot and message takes its rounding from here,
// so that one value reads the same everywhere and a printed bound is still a bound.
package numfmt

import (
	"math"
	"strconv"
	"strings"
)

// Missing stands for a number that is absent or not finite.
const Missing = "n/a"

// Numbers between these powers of ten are written without an exponent.
const (
	leastPlainExponent = -4
	mostPlainExponent  = 9
)

// Finite reports whether x is a number, and not an infinity.
func Finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// OrNaN reads a record's optional number. NaN stands for one that is absent.
func OrNaN(number *float64) float64 {
	if number == nil {
		return math.NaN()
	}
	return *number
}

// Round rounds to significant digits. It goes through decimal text, so every processor gives the same result.
func Round(x float64, digits int) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'e', digits-1, 64), 64)
	return rounded
}

// exponent is the power of ten of a finite x, once it is rounded to significant digits.
func exponent(x float64, digits int) int {
	text := strconv.FormatFloat(x, 'e', digits-1, 64)
	power, _ := strconv.Atoi(text[strings.IndexByte(text, 'e')+1:])
	return power
}

// Digits shows a number of significant digits, zeros included, and every digit before the point.
func Digits(x float64, digits int) string {
	switch {
	case !Finite(x):
		return Missing
	case x == 0:
		return "0"
	}
	if power := exponent(x, digits); leastPlainExponent <= power && power <= mostPlainExponent {
		return Fixed(x, max(0, digits-1-power))
	}
	return strconv.FormatFloat(x, 'e', digits-1, 64)
}

// Bound is Digits, rounded up for an upper bound and down for a lower one, so that what is printed is a bound too.
func Bound(x float64, digits int, upper bool) string {
	text := Digits(x, digits)
	printed, _ := strconv.ParseFloat(text, 64)
	if !Finite(x) || printed == x || (printed > x) == upper {
		return text
	}
	lastPlace := math.Floor(math.Log10(math.Abs(x))) + 1 - float64(digits)
	if !strings.Contains(text, "e") {
		lastPlace = min(0, lastPlace)
	}
	return Digits(x-math.Copysign(math.Pow(10, lastPlace)/2, printed-x), digits)
}

// Fixed shows a number of decimals. What rounds to zero has no sign.
func Fixed(x float64, decimals int) string {
	if !Finite(x) {
		return Missing
	}
	text := strconv.FormatFloat(x, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// Short shows at most a number of significant digits, and no zeros after the last.
func Short(x float64, digits int) string {
	if !Finite(x) {
		return Missing
	}
	return Exact(Round(x, digits))
}

// Exact is the shortest text that reads back as x. What is not finite is empty, as CSV has it.
func Exact(x float64) string {
	switch size := math.Abs(x); {
	case !Finite(x):
		return ""
	case x == 0:
		return "0"
	case size >= 1e-4 && size < 1e21:
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// Percent shows a fraction in per cent, to three digits: 0.0001 is "0.01 %".
func Percent(fraction float64) string { return Short(100*fraction, 3) + " %" }

// Change shows a ratio as the signed per cent by which it differs from 1.
func Change(ratio float64) string {
	text := Fixed(100*(ratio-1), 1) + " %"
	if ratio >= 1 {
		return "+" + text
	}
	return text
}

// Whole shows a count.
func Whole[T int | int64](count T) string { return strconv.FormatInt(int64(count), 10) }
