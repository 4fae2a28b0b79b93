package stats

import (
	"math"
	"math/rand/v2"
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
	random := rand.New(rand.NewPCG(1, 2))
	sample := func(centre, noise float64) (values []float64) {
		for range 4 {
			values = append(values, centre*math.Exp(noise*random.NormFloat64()))
		}
		return values
	}
	for name, draw := range map[string]func() Ratio{
		"paired":   func() Ratio { return PairedRatio(sample(1.5, 0.2)) },
		"unpaired": func() Ratio { return UnpairedRatio(sample(3, 0.3), sample(2, 0.1)) },
	} {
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

func TestGrowthFindsItsLaw(t *testing.T) {
	sizes := []float64{1, 2, 3, 4, 5}
	if g, _ := FitGrowth(sizes, []float64{3, 12, 48, 192, 768}); !g.Exponential || !near(g.Factor, 4) || !near(g.At(6), 3072) {
		t.Errorf("got %+v for 4^n", g)
	}
	if g, _ := FitGrowth(sizes, []float64{2, 16, 54, 128, 250}); g.Exponential || !near(g.Power, 3) || !near(g.At(10), 2000) {
		t.Errorf("got %+v for n^3", g)
	}
	if _, fitted := FitGrowth([]float64{1, 2, 2}, []float64{1, 2, 3}); fitted {
		t.Error("two sizes gave a law")
	}
}
