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
	tightRoot  goal = "root_bound" // the gap between the root's bound and the best design known
	leastWork  goal = "work"       // the LPs that it takes to close the gap
	leastTime  goal = "time"       // the seconds that it takes to close the gap
	bestDesign goal = "objective"  // the gap between the run's design and the best one known
)

// goalsOf lists what each method can be tuned for, its default first.
var goalsOf = map[solvers.Method][]goal{
	solvers.Paper:      {tightRoot, leastWork, leastTime},
	solvers.Decomposed: {leastWork, tightRoot, leastTime},
	solvers.AllInOne:   {leastWork, tightRoot, leastTime},
	solvers.Local:      {bestDesign},
	solvers.External:   {leastTime},
}

// measure names the goal's value in tables and plots.
func (g goal) measure() string {
	return map[goal]string{tightRoot: tuning.RootGap, leastWork: tuning.LPSolves, leastTime: tuning.Seconds, bestDesign: tuning.DesignGap}[g]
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

// gapPercent is the distance from the best design to a bound, on side 1, or to another design, on side -1. It is positive, and NaN without either.
func (s scorer) gapPercent(run *record.Run, value *float64, side float64) float64 {
	best, known := s.best[run.Problem.Fingerprint]
	switch {
	case run.Result.Status == solvers.Infeasible:
		return 100 * record.BoundTolerance
	case !known || value == nil:
		return math.NaN()
	}
	return 100 * max(record.BoundTolerance, side*(best-record.Sign(run)**value)/max(math.Abs(best), record.BoundTolerance))
}

// value is the goal's measure of a run, which is nil if it crashed. A run that did not reach
// the goal has the value that it stopped at, or NaN. One with a false claim has none.
func (s scorer) value(run *record.Run) (value float64, reached bool) {
	const leastSeconds = 1e-3 // below which a clock measures noise
	if run == nil || record.Audit([]*record.Run{run}) != nil {
		return math.NaN(), false
	}
	switch s.goal {
	case leastWork:
		return float64(max(1, run.Result.LPSolves)), run.Result.Status.Proved()
	case leastTime:
		return max(leastSeconds, run.Seconds()), run.Result.Status.Proved()
	case bestDesign:
		value = s.gapPercent(run, run.Verdict.Objective, -1)
	default:
		value = s.gapPercent(run, run.Result.RootBound, 1)
	}
	return value, !math.IsNaN(value) && !record.ClockCut(run)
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
			if gap := s.gapPercent(run, run.Result.Bound, 1); gap < noGap && !math.IsNaN(value) {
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
