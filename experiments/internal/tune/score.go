package tune

import (
	"cmp"
	"math"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/internal/tuning"
	"github.com/quasisep/quasisep/solvers"
)

// goal is what a tuning makes small.
type goal string

const (
	tightRoot goal = "root_bound" // the gap between the root's bound and the best design known
	leastWork goal = "work"       // the LPs that it takes to close the gap
)

// measure names the goal's value in tables and plots.
func (g goal) measure() string {
	if g == tightRoot {
		return tuning.RootGap
	}
	return tuning.LPSolves
}

// scorer values runs by a goal. It knows the best design of each problem, so that
// a bound is not judged by the luck of its own run's local solves.
type scorer struct {
	goal goal
	best map[string]float64 // by fingerprint, as a value to be minimised
}

func (s scorer) learn(runs []*record.Run) {
	for _, run := range runs {
		if run != nil && run.Verdict.Objective != nil {
			value := record.Sign(run) * *run.Verdict.Objective
			if best, known := s.best[run.Problem.Fingerprint]; !known || value < best {
				s.best[run.Problem.Fingerprint] = value
			}
		}
	}
}

// gapPercent is a bound's distance from the best design. It is positive, and NaN without either.
func (s scorer) gapPercent(run *record.Run, bound *float64) float64 {
	best, known := s.best[run.Problem.Fingerprint]
	switch {
	case run.Result.Status == solvers.Infeasible:
		return 100 * record.BoundTolerance
	case !known || bound == nil:
		return math.NaN()
	}
	return 100 * max(record.BoundTolerance, (best-record.Sign(run)**bound)/max(math.Abs(best), record.BoundTolerance))
}

// value is the goal's measure of a run, which is nil if it crashed. A run that did not reach
// the goal has the value that it stopped at, or NaN.
func (s scorer) value(run *record.Run) (value float64, reached bool) {
	switch {
	case run == nil:
		return math.NaN(), false
	case s.goal == leastWork:
		return float64(max(1, run.Result.LPSolves)), run.Result.Status.Proved()
	}
	gap := s.gapPercent(run, run.Result.RootBound)
	return gap, !math.IsNaN(gap) && !record.ClockCut(run)
}

// score sums up the runs of one setting.
type score struct {
	runs, missed int     // missed the goal: giving up early must not pass for little work
	open         float64 // the sum of the logarithms of the gaps that those left
	mean         float64 // the geometric mean of the values, or NaN
	lpSolves     int64
}

func (s scorer) score(runs []*record.Run) score {
	const noGap = 1e12 // per cent; worse than any bound
	total := score{runs: len(runs)}
	var values []float64
	for _, run := range runs {
		value, reached := s.value(run)
		values = append(values, value)
		left := noGap
		if run != nil {
			total.lpSolves += run.Result.LPSolves
			if gap := s.gapPercent(run, run.Result.Bound); gap < noGap {
				left = gap
			}
		}
		if !reached {
			total.missed++
			total.open += math.Log(left)
		}
	}
	total.mean = stats.GeometricMean(values)
	return total
}

// compareScores puts the better of two scores on the same tasks first.
func compareScores(a, b score) int {
	return cmp.Or(cmp.Compare(a.missed, b.missed), cmp.Compare(a.open, b.open), cmp.Compare(a.mean, b.mean), cmp.Compare(a.lpSolves, b.lpSolves))
}
