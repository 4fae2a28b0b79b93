package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// LeastSizes is how many sizes a law of growth needs. Two points fit any law.
const LeastSizes = 3

// A power this high is past any that one would call polynomial growth over a few sizes. Below it, a
// slow exponential and a power cannot be told apart in noisy times, and the power is the milder claim.
const steepPower = 2

// Growth is a law fitted to costs at several sizes: scale·size^Power, or scale·Factor^size.
type Growth struct {
	Exponential bool    // the growth is steep, and the exponential law fits it better
	Power       float64 // 1 is linear growth
	Factor      float64 // what each further unit of size multiplies the cost by
	From, To    float64 // the sizes that were fitted

	logScale float64
}

// FitGrowth fits both laws by least squares in the logarithm of the cost, and takes the closer.
// Sizes and costs must be positive. It reports false for fewer than LeastSizes different sizes.
func FitGrowth(sizes, costs []float64) (Growth, bool) {
	if len(slices.Compact(slices.Sorted(slices.Values(sizes)))) < LeastSizes {
		return Growth{}, false
	}
	logSizes, logCosts := logsOf(sizes), logsOf(costs)
	powerScale, power := stat.LinearRegression(logSizes, logCosts, nil, false)
	exponentialScale, rate := stat.LinearRegression(sizes, logCosts, nil, false)
	g := Growth{Power: power, Factor: math.Exp(rate), From: slices.Min(sizes), To: slices.Max(sizes), logScale: powerScale}
	if power > steepPower && stat.RSquared(sizes, logCosts, nil, exponentialScale, rate) > stat.RSquared(logSizes, logCosts, nil, powerScale, power) {
		g.Exponential, g.logScale = true, exponentialScale
	}
	return g, true
}

// At is the cost that the law gives for a size.
func (g Growth) At(size float64) float64 {
	if g.Exponential {
		return math.Exp(g.logScale) * math.Pow(g.Factor, size)
	}
	return math.Exp(g.logScale) * math.Pow(size, g.Power)
}
