package model

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// A variable's domain is its bounds and, if it is discrete, its whole numbers, catalogue or steps.
// Code that narrows, splits or rounds a variable does so through these methods, and so serves all three kinds.

// Discrete reports whether the variable takes only separate values.
func (v Variable) Discrete() bool { return v.Integer || v.Values != nil || v.Step > 0 }

// Admits reports whether the value is in the variable's domain exactly.
func (v Variable) Admits(value float64) bool {
	return v.Lower <= value && value <= v.Upper && !math.IsInf(value, 0) && v.Floor(value) == value
}

// Range is the smallest range that holds the variable's domain; it may be empty.
func (v Variable) Range() interval.Interval { return v.Narrow(interval.Entire) }

// Narrow returns the smallest range that holds every admitted value within the given one; it may be empty.
func (v Variable) Narrow(within interval.Interval) interval.Interval {
	within = within.Intersect(interval.New(v.Lower, v.Upper))
	if within.IsEmpty() || !v.Discrete() {
		return within
	}
	lo, hi := v.Ceil(within.Lo), v.Floor(within.Hi)
	if lo > hi || math.IsInf(lo, 1) || math.IsInf(hi, -1) {
		return interval.Empty
	}
	return interval.New(lo, hi)
}

// Nearest returns the admitted value that is closest to x. The domain must not be empty.
func (v Variable) Nearest(x float64) float64 {
	x = v.Range().Clamp(x)
	below, above := v.Floor(x), v.Ceil(x)
	if x-below <= above-x {
		return below
	}
	return above
}

// Halves splits the line at x so that every admitted value is in one half. Of a discrete variable none is
// in both, and x itself, if it is admitted, is in the lower one.
func (v Variable) Halves(x float64) [2]interval.Interval {
	if !v.Discrete() {
		return [2]interval.Interval{interval.AtMost(x), interval.AtLeast(x)}
	}
	return [2]interval.Interval{interval.AtMost(v.Floor(x)), interval.AtLeast(v.Ceil(math.Nextafter(x, math.Inf(1))))}
}

// Floor returns the largest whole number, catalogue value or step that is at most x, whatever the bounds;
// -Inf if there is none, and x itself for a continuous variable.
func (v Variable) Floor(x float64) float64 {
	switch {
	case v.Values != nil:
		i, found := slices.BinarySearch(v.Values, x)
		if found {
			return x
		}
		if i == 0 {
			return math.Inf(-1)
		}
		return v.Values[i-1]
	case v.Step > 0:
		return floorToStep(x, v.Step)
	case v.Integer:
		return math.Floor(x)
	}
	return x
}

// Ceil is Floor from above; +Inf if there is no such value.
func (v Variable) Ceil(x float64) float64 {
	switch {
	case v.Values != nil:
		i, _ := slices.BinarySearch(v.Values, x)
		if i == len(v.Values) {
			return math.Inf(1)
		}
		return v.Values[i]
	case v.Step > 0:
		return -floorToStep(-x, v.Step)
	case v.Integer:
		return math.Ceil(x)
	}
	return x
}

// mostSteps is the count of steps from zero past which float64 no longer tells them apart, and any value counts as one.
const mostSteps = 1 << 50

func floorToStep(x, step float64) float64 {
	count := math.Round(x / step)
	if !(math.Abs(count) < mostSteps) {
		return x
	}
	if nearest := multiple(count, step); nearest <= x {
		return nearest
	}
	return multiple(count-1, step)
}

// multiple is count times step as the user would write it: three steps of 0.1 are 0.3, not 0.30000000000000004.
func multiple(count, step float64) float64 {
	const mostDecimals = 15
	for decimals := range mostDecimals + 1 {
		scale := math.Pow10(decimals)
		if digits := math.Round(step * scale); digits/scale == step && math.Abs(count*digits) < 1<<53 {
			return count * digits / scale
		}
	}
	return count * step
}
