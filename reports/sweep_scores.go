package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/solvers"
)

const (
	timeShift     = 0.1 // seconds
	workShift     = 100 // LPs
	penaltyFactor = 10
)

// score sums up one solver.
type score struct {
	solver             *solver
	runs, closed       int
	limited            int
	seconds, penalised float64
	lpSolves, rootGap  float64
}

func timeLimit(run *experiments.Run) float64 {
	limit, _ := strconv.ParseFloat(run.Settings["time_limit"], 64)
	return limit
}

func hitLimit(run *experiments.Run) bool {
	return run.Result.Status == solvers.TimeLimit || run.Result.Status == solvers.NodeLimit
}

// penalty is one price for every failure, so that a short limit or an early stop gains nothing.
func (g *grid) penalty() float64 {
	longest := 0.0
	for _, run := range g.runs {
		longest = max(longest, seconds(run), timeLimit(run))
	}
	return penaltyFactor * longest
}

// scores returns the solvers' scores, the best first.
func (g *grid) scores() []score {
	penalty := g.penalty()
	penalised := func(run *experiments.Run) float64 {
		if g.closed(run) {
			return seconds(run)
		}
		return penalty
	}
	var scores []score
	for _, s := range g.solvers {
		total := score{solver: s, seconds: shiftedMean(s.cells, seconds, timeShift, 0, 0), lpSolves: shiftedMean(s.cells, lpSolves, workShift, 0, 0),
			penalised: shiftedMean(s.cells, penalised, timeShift, len(g.problems)-len(s.cells), penalty)}
		var gaps []float64
		for _, c := range s.cells {
			gaps = append(gaps, c.rootGap().median)
			total.runs += len(c.runs)
			for _, run := range c.runs {
				if g.closed(run) {
					total.closed++
				} else if hitLimit(run) {
					total.limited++
				}
			}
		}
		total.rootGap = spreadOf(gaps).median
		scores = append(scores, total)
	}
	rank := func(s score) float64 { // rounding must not order the solvers that closed nothing
		if s.closed == 0 {
			return math.Inf(1)
		}
		return s.penalised
	}
	slices.SortStableFunc(scores, func(a, b score) int { return cmp.Or(cmp.Compare(rank(a), rank(b)), cmp.Compare(a.rootGap, b.rootGap)) })
	return scores
}

func (g *grid) summaryTable(scores []score) table.Table {
	t := table.Table{Name: "summary", Title: "Shifted geometric means, the best solver first",
		Header: []string{"solver", "problems", "runs", "closed", "hit a limit", "seconds", "penalised seconds", "LPs", "median root gap %"},
		Notes: []string{
			fmt.Sprintf("Each problem has the same weight; the shifts are %v s and %v LPs. A run that did not close counts with "+
				"all that it used, and the mean is then marked > since closing would take more.", timeShift, workShift),
			fmt.Sprintf("Penalised: a run that did not close, and a problem without a run, count as %s s, "+
				"%d times the longest that any run took or was allowed.", digits(g.penalty(), 3), penaltyFactor)}}
	for _, s := range scores {
		mark := ""
		if s.closed < s.runs {
			mark = "> "
		}
		t.Add(s.solver.label, strconv.Itoa(len(s.solver.cells)), strconv.Itoa(s.runs), strconv.Itoa(s.closed), strconv.Itoa(s.limited),
			mark+digits(s.seconds, 3), digits(s.penalised, 3), mark+fixed(s.lpSolves, 0), digits(s.rootGap, 3))
	}
	return t
}

// drawingOrder decides which solvers a plot shows when it cannot show all: the best of each method, then the next best.
func drawingOrder(all []*solver, scores []score) []*solver {
	if len(all) <= chart.MaxSeries {
		return all
	}
	var leaders, rest []*solver
	seen := map[string]bool{}
	for _, s := range scores {
		if method := s.solver.settings["method"]; seen[method] {
			rest = append(rest, s.solver)
		} else {
			seen[method], leaders = true, append(leaders, s.solver)
		}
	}
	return append(leaders, rest...)
}
