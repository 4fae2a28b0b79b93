// Package stats has the statistics of the harness: medians and means, ratios with their
// confidence intervals, and fitted laws of growth.
//
// Times and work counters vary by factors rather than by amounts, so all but the median work in logarithms.
package stats

import (
	"math"
	"slices"
)

// Spread is the median of some values, and the least and the greatest.
type Spread struct{ Median, Low, High float64 }

// SpreadOf needs at least one value. Infinite values take their place in the order.
func SpreadOf(values []float64) Spread {
	sorted, n := slices.Sorted(slices.Values(values)), len(values)
	return Spread{sorted[(n-1)/2]/2 + sorted[n/2]/2, sorted[0], sorted[n-1]}
}

// AtLeast raises all three values to a floor.
func (s Spread) AtLeast(floor float64) Spread {
	return Spread{max(s.Median, floor), max(s.Low, floor), max(s.High, floor)}
}

// Median needs at least one value.
func Median(values []float64) float64 { return SpreadOf(values).Median }

// GeometricMean leaves out NaNs. Of no values it is NaN.
func GeometricMean(values []float64) float64 {
	sum, count := 0.0, 0.0
	for _, value := range values {
		if !math.IsNaN(value) {
			sum, count = sum+math.Log(value), count+1
		}
	}
	return math.Exp(sum / count)
}

// ShiftedMean is the geometric mean of the values plus a shift, less the shift.
// The shift keeps tiny values, which are mostly noise, from deciding the mean.
func ShiftedMean(values []float64, shift float64) float64 {
	shifted := make([]float64, len(values))
	for i, value := range values {
		shifted[i] = value + shift
	}
	mean := GeometricMean(shifted) - shift
	if mean < 1e-12*shift { // all that rounding leaves of 0
		return 0
	}
	return mean
}
