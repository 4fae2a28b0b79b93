package sweep

import (
	"fmt"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// The summary is the one that solver benchmarks usually print. A shift keeps
// the easy problems from deciding a geometric mean, and a failure costs ten times the limit (PAR10).
const (
	timeShift     = 0.1 // seconds
	workShift     = 100 // LPs
	penaltyFactor = 10
)

// penalty is one price for every failure, so that a short limit or an early stop gains nothing.
func (r *report) penalty() float64 {
	longest := 0.0
	for _, run := range r.Runs {
		longest = max(longest, runview.Seconds(run), runview.TimeLimit(run))
	}
	return penaltyFactor * longest
}

// shiftedMeans has each problem's mean, so that each gets the same weight however many runs it has.
func shiftedMeans(s *runview.Solver, of runview.Measure, shift float64) []float64 {
	return lists.Map(s.Cells, func(c *runview.Cell) float64 { return stats.ShiftedMean(lists.Map(c.Runs, of), shift) })
}

func (r *report) summaryTable() table.Table {
	penalty := r.penalty()
	penalised := func(run *experiments.Run) float64 {
		if r.Closed(run) {
			return runview.Seconds(run)
		}
		return penalty
	}
	t := table.Table{Name: "summary", Title: "Shifted geometric means",
		Header: []string{"solver", "problems", "runs", "closed", "hit a limit", "seconds", "penalised seconds", "LPs"},
		Notes: []string{
			fmt.Sprintf("Each problem has the same weight; the shifts are %v s and %v LPs. A run that did not close counts with "+
				"all that it used, and the mean is then marked > since closing would take more.", timeShift, workShift),
			fmt.Sprintf("Penalised: a run that did not close, and a problem without a run, count as %s s, "+
				"%d times the longest that any run took or was allowed.", numfmt.Digits(penalty, 3), penaltyFactor)}}
	for _, s := range r.standings {
		runs := runsOf(s.solver)
		closed, mark := len(lists.Filter(runs, r.Closed)), ""
		if closed < len(runs) {
			mark = "> "
		}
		absent := slices.Repeat([]float64{penalty}, len(r.Problems)-len(s.solver.Cells))
		t.Add(s.solver.Label, numfmt.Whole(len(s.solver.Cells)), numfmt.Whole(s.runs), numfmt.Whole(closed),
			numfmt.Whole(len(lists.Filter(runs, runview.HitLimit))),
			mark+numfmt.Digits(stats.ShiftedMean(shiftedMeans(s.solver, runview.Seconds, timeShift), timeShift), 3),
			numfmt.Digits(stats.ShiftedMean(append(shiftedMeans(s.solver, penalised, timeShift), absent...), timeShift), 3),
			mark+numfmt.Fixed(stats.ShiftedMean(shiftedMeans(s.solver, runview.LPSolves, workShift), workShift), 0))
	}
	return t
}
