package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports/internal/runview"
	"github.com/quasisep/quasisep/solvers"
)

// The tables of this file are those that solver benchmarks usually print.

// penaltyFactor is what a failure costs in the penalised mean, in time limits (PAR10).
const penaltyFactor = 10

const virtualBestName = "virtual best"

// virtualBest has, for each problem, the cell of the solver that did best on it: what one would get who knew beforehand which to run.
func (r *report) virtualBest() []*runview.Cell {
	time := r.charged(byTime, r.horizon)
	return lists.Map(r.Problems, func(p *runview.Problem) *runview.Cell {
		return slices.MinFunc(p.Cells, func(a, b *runview.Cell) int {
			x, y := []*runview.Cell{a}, []*runview.Cell{b}
			return cmp.Or(cmp.Compare(share(y, r.Closed), share(x, r.Closed)), cmp.Compare(share(x, r.Wrong), share(y, r.Wrong)),
				compareRounded(time.overCells(x), time.overCells(y)), cmp.Compare(a.Cost(runview.FinalGap).Median, b.Cost(runview.FinalGap).Median))
		})
	})
}

// lacksDesign is true of a run that has neither a design nor a proof that there is none. A rejected design is counted apart.
func (r *report) lacksDesign(run *experiments.Run) bool {
	return run.Result.Objective == nil && !r.Closed(run) && !r.Wrong(run) && runview.Rejection(run) == nil
}

// tally is a column that counts runs.
type tally struct {
	heading string
	such    func(*experiments.Run) bool
}

// tallies are the columns that count some run, and always that of the closed ones.
func (r *report) tallies() []tally {
	return lists.Filter([]tally{
		{"closed", r.Closed},
		{"limit", func(run *experiments.Run) bool { return runview.HitLimit(run) && !r.Wrong(run) }},
		{"rejected", r.Rejected},
		{"wrong", r.Wrong},
		{"other", func(run *experiments.Run) bool { return r.cutShort(run) && !runview.HitLimit(run) && !r.Wrong(run) }},
		{"no design", r.lacksDesign},
	}, func(t tally) bool { return t.heading == "closed" || slices.ContainsFunc(r.Runs, t.such) })
}

func (r *report) summaryTable() table.Table {
	tallies := r.tallies()
	t := table.Table{Name: "summary", Title: "Summary of the solvers on " + r.subject(),
		Header: slices.Concat([]string{"solver", "runs"}, lists.Map(tallies, func(t tally) string { return t.heading }), []string{"seconds"})}
	note := fmt.Sprintf("Runs are counted by how they ended. The other figures are shifted geometric means, with shifts of %v s and %v LPs.", timeShift, workShift)
	proving := r.criterion.name != byRootGap // a run that is to stop at its root has not failed
	if proving {
		t.Header = append(t.Header, "PAR10", "PDI")
		note += fmt.Sprintf(" PAR10 counts an open, wrong or missing run as %s s. PDI is the primal-dual integral over %s s, in seconds.",
			numfmt.Short(penaltyFactor*r.horizon, 4), numfmt.Short(r.horizon, 4))
	}
	t.Header = append(t.Header, "LPs")
	addRow := func(name string, cells []*runview.Cell) {
		runs := runsOf(cells)
		row := []string{name, numfmt.Whole(len(runs))}
		for _, tally := range tallies {
			row = append(row, numfmt.Whole(count(runs, tally.such)))
		}
		if row = append(row, r.meanText(r.time(), cells)); proving {
			row = append(row, r.penalisedText(cells), r.integralText(cells))
		}
		t.Add(append(row, r.meanText(lpCount, cells))...)
	}
	for _, s := range r.all.solvers {
		addRow(s.Label, s.Cells)
	}
	if proving && len(r.Solvers) > 1 {
		addRow(virtualBestName, r.virtualBest())
		note += " The virtual best takes the best solver on each problem."
	}
	if proving && slices.ContainsFunc(r.Runs, untraced) {
		note += " ≤ marks the PDI of a solver that tells nothing before its end."
	}
	t.Notes = slices.Concat([]string{note}, r.openNotes(), runview.ClockNotes(r.Runs))
	return r.withSettingColumns(t)
}

func runsOf(cells []*runview.Cell) []*experiments.Run {
	return slices.Concat(lists.Map(cells, func(c *runview.Cell) []*experiments.Run { return c.Runs })...)
}

// penalisedText has one price for every failure, so that a short limit or an early stop gains nothing.
func (r *report) penalisedText(cells []*runview.Cell) string {
	penalty := penaltyFactor * r.horizon
	time := r.charged(byTime, penalty)
	means := lists.Map(cells, func(c *runview.Cell) float64 { return time.overCells([]*runview.Cell{c}) })
	return numfmt.Digits(time.combined(append(means, slices.Repeat([]float64{penalty}, len(r.Problems)-len(cells))...)), 3)
}

// untraced is true of another program's run that told nothing on its way, so that its gap counts as whole until its end.
func untraced(run *experiments.Run) bool {
	return run.Method() == solvers.External && len(run.Trace) <= 1
}

func (r *report) integralText(cells []*runview.Cell) string {
	integral := timeMeasure("integral", func(run *experiments.Run) float64 { return r.PrimalDualIntegral(run, r.horizon) })
	text := numfmt.Digits(integral.overCells(cells), 3)
	if share(cells, untraced) > 0 {
		return "≤ " + text
	}
	return text
}

// sizeClass is the problems of up to some number of variables.
type sizeClass struct {
	name string
	most int
}

var sizeClasses = []sizeClass{{"1 to 30", 30}, {"31 to 100", 100}, {"101 to 1000", 1000}, {"over 1000", math.MaxInt}}

func classOf(p *runview.Problem) sizeClass {
	return sizeClasses[slices.IndexFunc(sizeClasses, func(class sizeClass) bool { return p.Variables <= class.most })]
}

// classTable sums up problem files by their size. It is empty if the size of some is not known.
func (r *report) classTable() table.Table {
	if r.criterion.name == byRootGap || len(r.Problems) < leastProfiled || slices.ContainsFunc(r.Problems, func(p *runview.Problem) bool { return p.Variables == 0 || p.Family != "" }) {
		return table.Table{}
	}
	problemCount := func(such func(*experiments.Run) bool) func([]*runview.Cell) string {
		return func(cells []*runview.Cell) string { return numfmt.Exact(math.Round(10*share(cells, such)) / 10) }
	}
	columns := []struct {
		heading string
		text    func([]*runview.Cell) string
	}{
		{"closed", problemCount(r.Closed)},
		{"seconds", func(cells []*runview.Cell) string { return r.meanText(r.time(), cells) }},
		{"no design", problemCount(r.lacksDesign)},
	}
	_, byClass := lists.Group(r.Problems, classOf)
	return r.sideBySideTable(func(l lineup) table.Table {
		t := table.Table{Name: "classes", Title: "The " + r.subject() + " by their number of variables", Header: []string{"variables", "problems"}, Groups: []string{"", ""},
			Notes: slices.Concat([]string{"Seconds are the " + r.time().meanName() + "."}, r.openNotes(), runview.ClockNotes(r.Runs))}
		for _, column := range columns {
			for _, s := range l.solvers {
				t.Header, t.Groups = append(t.Header, l.Of(s)), append(t.Groups, column.heading)
			}
		}
		addRow := func(name string, problems []*runview.Problem) {
			row := []string{name, numfmt.Whole(len(problems))}
			for _, column := range columns {
				for _, s := range l.solvers {
					row = append(row, column.text(cellsOf(s, problems)))
				}
			}
			t.Add(row...)
		}
		addRow("all", r.Problems)
		for _, class := range sizeClasses {
			if problems := byClass[class]; problems != nil && len(byClass) > 1 {
				addRow(class.name, problems)
			}
		}
		return t
	})
}

// cellsOf are the solver's cells on those of the problems that it ran on.
func cellsOf(s *runview.Solver, problems []*runview.Problem) []*runview.Cell {
	return lists.Filter(lists.Map(problems, func(p *runview.Problem) *runview.Cell { return p.Cell(s) }), func(c *runview.Cell) bool { return c != nil })
}
