package reports

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/solvers"
)

// Throughout the package, NaN stands for a number that a run did not give.
func value(number *float64) float64 {
	if number == nil {
		return math.NaN()
	}
	return *number
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// digits rounds to significant digits, without an exponent for everyday sizes.
func digits(x float64, count int) string {
	if !finite(x) {
		return table.Missing
	}
	text := strconv.FormatFloat(x, 'e', count-1, 64)
	exponent, _ := strconv.Atoi(text[strings.IndexByte(text, 'e')+1:])
	switch {
	case x == 0:
		return "0"
	case exponent < -4 || exponent > 9:
		return text
	}
	return fixed(x, max(0, count-1-exponent))
}

// boundDigits is digits, rounded away from the optimum so that what is printed is a bound too.
func boundDigits(x float64, count int, maximize bool) string {
	text := digits(x, count)
	printed, _ := strconv.ParseFloat(text, 64)
	if !finite(x) || printed == x || (printed > x) == maximize {
		return text
	}
	half := math.Pow(10, min(0, math.Floor(math.Log10(math.Abs(x)))+1-float64(count))) / 2
	if strings.Contains(text, "e") {
		half = math.Pow(10, math.Floor(math.Log10(math.Abs(x)))+1-float64(count)) / 2
	}
	return digits(x-math.Copysign(half, printed-x), count)
}

func fixed(x float64, decimals int) string {
	if !finite(x) {
		return table.Missing
	}
	text := strconv.FormatFloat(x, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		return strings.TrimPrefix(text, "-")
	}
	return text
}

// gapPercent is how far a bound stays from a design's value, in per cent of that value.
// It is negative for a bound that passes the design.
func gapPercent(design, bound float64, maximize bool) float64 {
	switch {
	case design == bound:
		return 0
	case design == 0:
		return math.NaN()
	case maximize:
		return 100 * (bound - design) / math.Abs(design)
	}
	return 100 * (design - bound) / math.Abs(design)
}

func statusText(status solvers.Status) string { return strings.ReplaceAll(string(status), "_", " ") }

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// distinct returns the different texts of the items, in the order of their first use.
func distinct[T any](items []T, text func(T) string) []string {
	var texts []string
	seen := map[string]bool{}
	for _, item := range items {
		if t := text(item); !seen[t] {
			seen[t] = true
			texts = append(texts, t)
		}
	}
	return texts
}

func all[T any](items []T, such func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !such(item) })
}

func joined[T any](items []T, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, ", ")
}

// listed joins the first few texts, and counts the rest.
func listed(texts []string, separator string) string {
	const most = 4
	if len(texts) > most {
		texts = append(slices.Clone(texts[:most-1]), fmt.Sprintf("and %d more", len(texts)-most+1))
	}
	return strings.Join(texts, separator)
}

// slug makes a name that is safe in any file system and in a link.
func slug(name string) string {
	words := strings.FieldsFunc(strings.ToLower(name), func(r rune) bool { return (r < 'a' || r > 'z') && (r < '0' || r > '9') })
	text := strings.Join(words, "-")
	return strings.TrimRight(text[:min(len(text), 80)], "-")
}
