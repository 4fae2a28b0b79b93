package stats

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func near(a, b float64) bool { return math.Abs(a-b) < 1e-3*math.Abs(b) }

func TestMeans(t *testing.T) {
	if s := SpreadOf([]float64{4, math.Inf(1), 1, 2}); s != (Spread{3, 1, math.Inf(1)}) {
		t.Errorf("the spread is %v", s)
	}
	if mean, shifted := GeometricMean([]float64{1, math.NaN(), 4}), ShiftedMean([]float64{0.9, 3.9}, 0.1); !near(mean, 2) || !near(shifted, 1.9) {
		t.Errorf("the means are %v and %v", mean, shifted)
	}
}

func TestIntervalsHoldTheTrueRatioAsOftenAsPromised(t *testing.T) {
	var random *rand.Rand
	sample := func(centre, noise float64) (values []float64) {
		for range 4 {
			values = append(values, centre*math.Exp(noise*random.NormFloat64()))
		}
		return values
	}
	for name, draw := range map[string]func() Ratio{
		"paired": func() Ratio { return PairedRatio(sample(1.5, 0.2)) },
		"jackknife": func() Ratio {
			ratios := sample(1.5, 0.2)
			return JackknifeRatio(len(ratios), func(omitted int) float64 {
				if omitted < 0 {
					return GeometricMean(ratios)
				}
				return GeometricMean(slices.Concat(ratios[:omitted], ratios[omitted+1:]))
			})
		},
		"unpaired": func() Ratio { return UnpairedRatio(sample(3, 0.3), sample(2, 0.1)) },
	} {
		random = rand.New(rand.NewPCG(1, 2))
		missed := 0
		for range 2000 {
			if low, high := draw().Interval95(); low > 1.5 || high < 1.5 {
				missed++
			}
		}
		if missed < 70 || missed > 140 {
			t.Errorf("%s: %d of 2000 intervals miss, and 100 should", name, missed)
		}
	}
	if low, high := PairedRatio([]float64{2}).Interval95(); low != 0 || !math.IsInf(high, 1) {
		t.Errorf("one sample gives the interval %v to %v", low, high)
	}
}

// costsFrom has a cost for each size from 1. A negative value stands for a run that a limit stopped there.
func costsFrom(values ...float64) (costs []Cost) {
	for i, value := range values {
		costs = append(costs, Cost{Size: float64(i + 1), Value: math.Abs(value), AtLeast: value < 0})
	}
	return costs
}

func TestGrowthFindsItsLaw(t *testing.T) {
	if g, _ := FitGrowth(costsFrom(3, 12, 48, 192, 768, 3072, -5000)); !g.Exponential || g.PowerFitsToo || g.Outlier != nil || !near(g.Factor, 4) || !near(g.At(7), 12288) {
		t.Errorf("got %+v for 4^n", g)
	}
	if g, _ := FitGrowth(costsFrom(2, 16, 54, 128, 250)); g.Exponential || g.Outlier != nil || !near(g.Power, 3) || !near(g.At(10), 2000) {
		t.Errorf("got %+v for n^3", g)
	}
	if g, _ := FitGrowth([]Cost{{5, 32, false}, {6, 64, false}, {7, 128, false}, {8, 256, false}}); !g.Exponential || !g.PowerFitsToo {
		t.Errorf("got %+v for 2^n over sizes too near to tell it from a power", g)
	}
	if _, fitted := FitGrowth(costsFrom(1, 2, 3, -4, -4)); fitted {
		t.Error("three finished sizes gave a law")
	}
}

func TestGrowthKnowsWhatContradictsIt(t *testing.T) {
	for name, test := range map[string]struct {
		costs   []Cost
		outlier float64 // its size, or 0
	}{
		"noise":                         {costsFrom(1.1, 1.8, 3.4, 3.7, 5.5), 0},
		"an unlike problem":             {costsFrom(0.01, 0.061, 0.14, 0.34, 4.1, 1.3, 2.5), 5},
		"a limit far above the law":     {costsFrom(1, 2, 3, 4, -60), 5},
		"a limit below the law":         {costsFrom(1, 2, 3, 4, -4.5), 0},
		"a limit among the fitted ones": {costsFrom(1, 2, -3.5, 4, 5), 3},
	} {
		g, fitted := FitGrowth(test.costs)
		got := 0.0
		if g.Outlier != nil {
			got = g.Outlier.Size
		}
		if !fitted || got != test.outlier {
			t.Errorf("%s: the outlier has size %v, want %v", name, got, test.outlier)
		}
	}
}
