package stats

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/quasisep/quasisep/internal/lists"
)

// LeastSizes is how many sizes a law of growth needs. A law has two parameters, so fewer could hardly contradict it.
const LeastSizes = 4

// A power this high is past any that one would call polynomial growth over a few sizes. Below it, a
// slow exponential and a power cannot be told apart in noisy times, and the power is the milder claim.
const steepPower = 2

// A cost follows a law if it lies within a factor of it. The same factor says less against a law that spans more.
const (
	narrowScatter = 1.5
	wideScatter   = 2
	wideSpan      = 100 // the greatest cost over the least, from which wideScatter is allowed
)

// Cost is what a problem of some size took. Both numbers are positive.
type Cost struct {
	Size, Value float64
	AtLeast     bool // a limit stopped the run, so the true cost is greater
}

// Growth is a law fitted to costs at several sizes: scale·size^Power, or scale·Factor^size.
type Growth struct {
	Exponential bool    // the growth is steep, and the exponential law fits it better
	Power       float64 // 1 is linear growth
	Factor      float64 // what each further unit of size multiplies the cost by
	From, To    float64 // the sizes that were fitted

	// Outlier is the cost that contradicts the law most, or nil if all follow it. A law with an outlier describes nothing.
	Outlier *Cost
	// PowerFitsToo says of an exponential law that the costs follow the power law as well, and so cannot tell the two apart.
	PowerFitsToo bool

	logScale float64
}

// FitGrowth fits both laws to the finished costs, by least squares in their logarithms, and takes the closer. It then holds
// the law against all costs, since the runs that a limit stopped are the slowest and a fit without them flatters.
// It reports false for fewer than LeastSizes different sizes with a finished cost.
func FitGrowth(costs []Cost) (Growth, bool) {
	finished := lists.Filter(costs, func(c Cost) bool { return !c.AtLeast })
	if len(lists.Distinct(finished, func(c Cost) float64 { return c.Size })) < LeastSizes {
		return Growth{}, false
	}
	sizes, values := lists.Map(finished, func(c Cost) float64 { return c.Size }), lists.Map(finished, func(c Cost) float64 { return c.Value })
	logSizes, logValues := logsOf(sizes), logsOf(values)
	powerScale, power := stat.LinearRegression(logSizes, logValues, nil, false)
	exponentialScale, rate := stat.LinearRegression(sizes, logValues, nil, false)

	scatter := narrowScatter
	if slices.Max(values) >= wideSpan*slices.Min(values) {
		scatter = wideScatter
	}
	powerLaw := Growth{Power: power, Factor: math.Exp(rate), From: slices.Min(sizes), To: slices.Max(sizes), logScale: powerScale}
	exponentialLaw := powerLaw
	exponentialLaw.Exponential, exponentialLaw.logScale = true, exponentialScale
	powerLaw.Outlier, exponentialLaw.Outlier = powerLaw.outlier(costs, scatter), exponentialLaw.outlier(costs, scatter)
	exponentialLaw.PowerFitsToo = powerLaw.Outlier == nil

	exponentialIsBetter := stat.RSquared(sizes, logValues, nil, exponentialScale, rate) > stat.RSquared(logSizes, logValues, nil, powerScale, power)
	if (powerLaw.Outlier == nil) != (exponentialLaw.Outlier == nil) {
		exponentialIsBetter = exponentialLaw.Outlier == nil
	}
	if power > steepPower && exponentialIsBetter {
		return exponentialLaw, true
	}
	return powerLaw, true
}

// outlier is the cost farthest from the law, if it is off by more than the factor scatter.
// A stopped run contradicts only a law that would have let it finish.
func (g Growth) outlier(costs []Cost, scatter float64) (farthest *Cost) {
	worst := scatter
	for _, c := range costs {
		off := c.Value / g.At(c.Size)
		if !c.AtLeast {
			off = max(off, 1/off)
		} else if c.Size < g.To { // it is a hole among the fitted sizes, and gets no allowance
			off *= scatter
		}
		if off > worst {
			farthest, worst = &c, off
		}
	}
	return farthest
}

// At is the cost that the law gives for a size.
func (g Growth) At(size float64) float64 {
	if g.Exponential {
		return math.Exp(g.logScale) * math.Pow(g.Factor, size)
	}
	return math.Exp(g.logScale) * math.Pow(size, g.Power)
}
