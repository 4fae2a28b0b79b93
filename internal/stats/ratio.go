package stats

import (
	"math"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// Ratio estimates by what factor one quantity exceeds another. Its intervals are Student's, in logarithms.
// Unlike a rank test, that can reach any level of confidence with few samples, if they agree well enough.
type Ratio struct {
	Estimate float64 // NaN without a sample
	Samples  int

	standardError, freedom float64 // of the logarithm; no freedom means no interval
}

// PairedRatio is the geometric mean of ratios that were each measured on one occasion. NaNs are left out.
func PairedRatio(ratios []float64) Ratio {
	logs := logsOf(ratios)
	if len(logs) < 2 {
		return Ratio{Estimate: GeometricMean(ratios), Samples: len(logs)}
	}
	mean, variance := stat.MeanVariance(logs, nil)
	n := float64(len(logs))
	return Ratio{math.Exp(mean), len(logs), math.Sqrt(variance / n), n - 1}
}

// UnpairedRatio is the geometric mean of one sample over that of another, by Welch's method.
func UnpairedRatio(over, under []float64) Ratio {
	a, b := PairedRatio(over), PairedRatio(under)
	ratio := Ratio{Estimate: a.Estimate / b.Estimate, Samples: min(a.Samples, b.Samples)}
	if ratio.Samples < 2 {
		return ratio
	}
	u, v := a.standardError*a.standardError, b.standardError*b.standardError
	ratio.standardError, ratio.freedom = math.Sqrt(u+v), a.freedom+b.freedom
	if u+v > 0 {
		ratio.freedom = (u + v) * (u + v) / (u*u/a.freedom + v*v/b.freedom)
	}
	return ratio
}

// JackknifeRatio gives an interval to any ratio that is computed from some independent samples, such as that of two
// shifted means. The function computes it without one sample, or from all if it is given -1.
func JackknifeRatio(samples int, without func(sample int) float64) Ratio {
	ratio := Ratio{Estimate: without(-1), Samples: samples}
	if samples < 2 {
		return ratio
	}
	logs := make([]float64, samples)
	for i := range logs {
		logs[i] = math.Log(without(i))
	}
	n := float64(samples)
	ratio.standardError, ratio.freedom = math.Sqrt(stat.Variance(logs, nil)/n)*(n-1), n-1
	return ratio
}

// Interval holds the true ratio, but for a chance of risk at each end: 0.025 gives the 95 % interval.
// With fewer than two samples it runs from 0 to infinity.
func (r Ratio) Interval(risk float64) (low, high float64) {
	if r.freedom == 0 {
		return 0, math.Inf(1)
	}
	factor := math.Exp(r.standardError * distuv.StudentsT{Sigma: 1, Nu: r.freedom}.Quantile(1-risk))
	return r.Estimate / factor, r.Estimate * factor
}

// Interval95 is the 95 % interval.
func (r Ratio) Interval95() (low, high float64) { return r.Interval(0.025) }

func logsOf(values []float64) (logs []float64) {
	for _, value := range values {
		if !math.IsNaN(value) {
			logs = append(logs, math.Log(value))
		}
	}
	return logs
}
