package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports/internal/runview"
	"github.com/quasisep/quasisep/solvers"
)

// standing sums up one solver by the sweep's criterion. Each problem has the same weight, however many runs it has.
type standing struct {
	solver        *runview.Solver
	runs, reached int
	solved        float64      // problems on which it reached the goal, with fractions where only some seeds did
	rejected      float64      // problems on which its design was rejected, counted alike
	value         stats.Spread // the mean of all its runs, in the place of a median, and the range of its samples
	order         float64      // that mean, but with the same time for every solver's open runs, so that giving up early gains nothing
	gap           float64      // the median of the gaps that it left
}

// rank puts the solver first that reached the goal on most problems, and of those the one with the least mean.
func (r *report) rank() {
	order := r.criterion.measure
	if order.name == byTime {
		order = r.charged(byTime, r.horizon)
	}
	for _, solver := range r.Solvers {
		runs := solver.Runs()
		s := standing{solver: solver, runs: len(runs), reached: count(runs, r.criterion.reached),
			solved: share(solver.Cells, r.criterion.reached), rejected: share(solver.Cells, r.Rejected),
			value: r.valueOf(solver), order: order.overCells(solver.Cells)}
		if math.IsNaN(s.order) {
			s.order = math.Inf(1)
		}
		s.gap = stats.Median(lists.Map(solver.Cells, func(c *runview.Cell) float64 { return c.Cost(runview.FinalGap).Median }))
		r.standings = append(r.standings, s)
	}
	slices.SortStableFunc(r.standings, func(a, b standing) int {
		return cmp.Or(compareRounded(b.solved, a.solved), compareRounded(a.order, b.order), cmp.Compare(a.gap, b.gap))
	})
}

// charged is the time with one price for every run that was cut short or wrong.
func (r *report) charged(name string, price float64) measure {
	return timeMeasure(name, func(run *experiments.Run) float64 {
		if r.cutShort(run) {
			return price
		}
		return runview.Seconds(run)
	})
}

// cutShort reports whether the run's time is only a lower bound on the time to its end. A run whose design was rejected came to its end.
func (r *report) cutShort(run *experiments.Run) bool { return !r.Closed(run) && !r.Rejected(run) }

func count(runs []*experiments.Run, such func(*experiments.Run) bool) int {
	return len(lists.Filter(runs, such))
}

// share counts the cells that have such runs, each by the fraction of its runs that are.
func share(cells []*runview.Cell, such func(*experiments.Run) bool) (sum float64) {
	for _, c := range cells {
		sum += float64(count(c.Runs, such)) / float64(len(c.Runs))
	}
	return sum
}

// compareRounded ignores what rounding leaves of sums.
func compareRounded(a, b float64) int { return cmp.Compare(numfmt.Round(a, 9), numfmt.Round(b, 9)) }

// valueOf has the means over the problems of each one's mean, least and greatest sample.
func (r *report) valueOf(solver *runview.Solver) stats.Spread {
	samples := lists.Map(solver.Cells, r.criterion.samples)
	mean := func(of func([]float64) float64) float64 { return r.criterion.combined(lists.Map(samples, of)) }
	return stats.Spread{Median: mean(r.criterion.combined), Low: mean(slices.Min), High: mean(slices.Max)}
}

// standingsOf are those of a lineup's solvers.
func (r *report) standingsOf(l lineup) []standing {
	return lists.Filter(r.standings, func(s standing) bool { return l.has(s.solver) })
}

// meanText is a measure's mean over some cells. A cost is marked > if a run was cut short, and any other mean
// * if a run has no final value.
func (r *report) meanText(m measure, cells []*runview.Cell) string {
	mean := m.overCells(cells)
	has := func(such func(*experiments.Run) bool) bool { return share(cells, such) > 0 }
	text := numfmt.Digits(mean, 3)
	if m.name == lpCount.name {
		if has(func(run *experiments.Run) bool { return run.Method() == solvers.External }) { // another program's LPs are not counted
			return table.Missing
		}
		text = numfmt.Fixed(mean, 0)
	}
	switch isCost := m.name == byTime || m.name == lpCount.name; {
	case !numfmt.Finite(mean):
	case isCost && r.criterion.name != byRootGap && has(r.cutShort), isCost && has(runview.OutOfTime):
		return "> " + text
	case !isCost && has(func(run *experiments.Run) bool { return !r.criterion.reached(run) }):
		return text + " *"
	}
	return text
}

// openNotes explain the mark of meanText on a cost, and how the runs that did not close enter its mean.
func (r *report) openNotes() (notes []string) {
	if r.criterion.name != byRootGap && slices.ContainsFunc(r.Runs, r.cutShort) || slices.ContainsFunc(r.Runs, runview.OutOfTime) {
		notes = append(notes, "> marks a mean with open runs, which count with what they used.")
	}
	if slices.ContainsFunc(r.Runs, r.Wrong) {
		notes = append(notes, "A wrong run counts with its time limit.")
	}
	if slices.ContainsFunc(r.Runs, r.Rejected) {
		notes = append(notes, "A run whose design was rejected is not closed, and counts with the time that it took.")
	}
	return notes
}

func (r *report) rankingTable() table.Table {
	reference := cmp.Or(r.reference, r.standings[0].solver)
	t := table.Table{Name: "ranking", Title: "The solvers on " + r.subject() + ", the best first",
		Header: []string{"solver", "status", r.criterion.label(), "ratio"}}
	referenceName := "the first row"
	if r.reference != nil {
		referenceName = r.all.quoted(r.reference)
	}
	t.Notes = []string{fmt.Sprintf("The %s is the %s, and the ratio is to that of %s.", r.criterion.name, r.criterion.meanName(), referenceName)}
	switch {
	case r.criterion.name == byTime:
		t.Notes = slices.Concat(t.Notes, r.openNotes(), runview.ClockNotes(r.Runs))
	case !lists.All(r.Runs, r.criterion.reached):
		t.Notes = append(t.Notes, "* marks a mean with runs that have no final value; a ratio leaves their problems out.")
	}
	bothOpen := false
	for _, s := range r.all.solvers {
		ratio := "1"
		if s != reference {
			ratio = r.contrast(reference, s).text()
		}
		t.Add(s.Label, r.Outcome(s.Runs()), r.meanText(r.criterion.measure, s.Cells), ratio)
		bothOpen = bothOpen || strings.HasPrefix(ratio, bothOpenMark)
	}
	if slices.ContainsFunc(t.Rows, func(row []string) bool { return row[len(row)-1] == table.Missing }) {
		t.Notes[0] += " " + table.Missing + ": the runs give no ratio."
	}
	if bothOpen {
		t.Notes[0] += " " + bothOpenMark + "marks a ratio with open runs on both sides."
	}
	return r.withSettingColumns(t)
}

// rankingPlot has a row a solver. A lone solver gets a row a problem.
func (r *report) rankingPlot() chart.Ranking {
	plot := chart.Ranking{Name: "ranking", Title: "The " + r.criterion.name + " of each solver on " + r.subject(), Axis: chart.Axis{Label: r.criterion.label(), Log: true},
		Unfinished: "with open runs: at least this", Notes: []string{"A point is the " + r.criterion.meanName() + ", and a bar spans the seeds or the repeats."}}
	unfinished := r.cutShort
	if r.criterion.name == byTime {
		plot.Notes = append(plot.Notes, runview.ClockNotes(r.Runs)...)
	} else {
		plot.Toward, plot.Unfinished = chart.Left, "a run stopped before its goal: at most this"
		unfinished = func(run *experiments.Run) bool { return !r.criterion.reached(run) }
	}
	plot.Notes = append(plot.Notes, r.drawn.caption...)
	if len(r.Solvers) > 1 {
		for _, s := range r.standings {
			row := chart.Rank{Label: s.solver.Label, Color: s.solver.Color, Value: s.value.Median, Low: s.value.Low, High: s.value.High,
				Unfinished: slices.ContainsFunc(s.solver.Runs(), unfinished), Undrawn: !r.drawn.has(s.solver)}
			if !row.Undrawn {
				row.Label = r.drawn.Of(s.solver)
			}
			plot.Rows = append(plot.Rows, row)
		}
		return plot
	}
	plot.Title = "The " + r.criterion.name + " of each problem"
	for _, c := range r.Solvers[0].Cells {
		samples := r.criterion.samples(c)
		plot.Rows = append(plot.Rows, chart.Rank{Label: c.Problem.Name, Color: c.Solver.Color,
			Value: r.criterion.combined(samples), Low: slices.Min(samples), High: slices.Max(samples), Unfinished: c.Any(unfinished)})
	}
	return plot
}
