package sweep

import (
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports/internal/runview"
	"github.com/quasisep/quasisep/solvers"
)

func medianObjective(c *runview.Cell) string {
	return numfmt.Digits(c.Spread(runview.Objective, c.Problem.NoDesign()).Median, runview.ObjectiveDigits)
}

// outcomeTable is the answer of a sweep with one solver.
func (r *report) outcomeTable() table.Table {
	t := table.Table{Name: "outcomes", Title: "How each problem came out", Header: []string{"problem", "status", "objective", "gap %", "seconds"},
		Notes: slices.Concat([]string{"A run that hit a limit shows the time until it stopped." + r.medianNote()}, runview.ClockNotes(r.Runs), r.all.caption)}
	for _, c := range r.Solvers[0].Cells {
		t.Add(c.Problem.Name, r.Outcome(c.Runs), medianObjective(c), numfmt.Digits(c.Cost(runview.FinalGap).Median, 2), numfmt.Digits(c.Cost(runview.Seconds).Median, 3))
	}
	return t
}

// goal says what the runs' times are the times to, and which runs did not get there.
func (r *report) goal() (text string, missed func(*experiments.Run) bool) {
	if r.criterion.name == byRootGap {
		return "finish the root node", func(run *experiments.Run) bool { return runview.OutOfTime(run) || r.Wrong(run) }
	}
	return "prove the optimum", func(run *experiments.Run) bool { return !r.Closed(run) }
}

// timeTable is laid out like the publication's Table 6: a row a problem, and the solvers' times side by side.
func (r *report) timeTable() table.Table {
	if len(r.Solvers) == 1 {
		return table.Table{}
	}
	goal, missed := r.goal()
	note := "The last row is the " + r.time().meanName() + "." + r.medianNote()
	if slices.ContainsFunc(r.Runs, func(run *experiments.Run) bool { return missed(run) && runview.HitLimit(run) }) {
		note += " > marks a run that hit its limit, with the gap that it left, and a mean with such runs."
	}
	if r.reference != nil {
		note += " A ratio is to the time of " + r.brief.quoted(r.reference) + "; " + bothOpenMark + "marks one with open runs on both sides."
	}
	t := r.sideBySideTable(func(l lineup) table.Table {
		t := table.Table{Name: "times", Title: "Seconds to " + goal + " on " + r.subject(), Header: []string{"problem"}, Groups: []string{""},
			Notes: append([]string{note}, runview.ClockNotes(r.Runs)...)}
		for _, p := range r.Problems {
			t.Add(p.Name)
		}
		t.Add("mean")
		for _, s := range l.solvers {
			r.addColumn(&t, l.Of(s), "seconds", s, r.timeText, r.meanText(r.time(), s.Cells))
			if r.reference != nil && s != r.reference && r.criterion.name == byTime {
				r.addColumn(&t, l.Of(s), "ratio", s, r.ratioText, r.contrast(r.reference, s).text())
			}
		}
		return t
	})
	t.Notes = append(t.Notes, r.baselineNote(r.brief)...)
	return t
}

// addColumn extends a table that has a row for each problem and one for the mean.
func (r *report) addColumn(t *table.Table, group, heading string, s *runview.Solver, text func(*runview.Cell) string, mean string) {
	if r.reference == nil { // a solver has one column, which needs no second heading
		t.Header, t.Groups = append(t.Header, group), nil
	} else {
		t.Header, t.Groups = append(t.Header, heading), append(t.Groups, group)
	}
	for i, p := range r.Problems {
		cell := notRun
		if c := p.Cell(s); c != nil {
			cell = text(c)
		}
		t.Rows[i] = append(t.Rows[i], cell)
	}
	t.Rows[len(r.Problems)] = append(t.Rows[len(r.Problems)], mean)
}

// timeText is the median time, with whatever kept a run from its goal.
func (r *report) timeText(c *runview.Cell) string {
	_, missed := r.goal()
	seconds := numfmt.Digits(c.Cost(runview.Seconds).Median, 3)
	switch gap := c.Cost(runview.FinalGap).Median; {
	case !c.Any(missed):
		return seconds
	case !lists.All(c.Runs, runview.HitLimit) || c.Any(r.Wrong):
		return remarked(seconds, r.Outcome(c.Runs))
	case numfmt.Finite(gap):
		return remarked("> "+seconds, numfmt.Digits(gap, 2)+" %")
	case c.Any(func(run *experiments.Run) bool { return run.Result.Objective == nil }):
		return remarked("> "+seconds, "no design")
	}
	return remarked("> "+seconds, "gap infinite")
}

// ratioText is the cell's median time over the reference's.
func (r *report) ratioText(c *runview.Cell) string {
	base := c.Problem.Cell(r.reference)
	if base == nil || base.Any(r.Wrong) || c.Any(r.Wrong) || base.Any(r.cutShort) && c.Any(r.cutShort) {
		return table.Missing
	}
	ratio := contrast{problems: 1, baseCut: base.Any(r.cutShort), rivalCut: c.Any(r.cutShort)}
	ratio.ratio.Estimate = max(c.Cost(runview.Seconds).Median, leastSeconds) / max(base.Cost(runview.Seconds).Median, leastSeconds)
	return ratio.text()
}

// detailTable has a row for each problem and solver.
func (r *report) detailTable() table.Table {
	t := table.Table{Name: "timing", Title: "Time and work of each solver on each problem",
		Header: []string{"problem", "blocks", "solver", "runs", "status", "seconds", "least", "most", "objective", "bound", "gap %", "root gap %", "nodes", "block solves", "LPs", "MB"},
		Notes: slices.Concat([]string{"A run that hit a limit shows the time until it stopped, and the gap that it left. MB is the process's peak memory." + r.medianNote()},
			runview.ClockNotes(r.Runs), r.all.caption)}
	for _, p := range r.Problems {
		for _, c := range p.Cells {
			seconds := c.Cost(runview.Seconds)
			whole := func(of runview.Measure) string { return numfmt.Fixed(c.Cost(of).Median, 0) }
			blockSolves, lps := whole(runview.BlockSolves), whole(runview.LPSolves)
			if c.Solver.Method() == solvers.External {
				blockSolves, lps = table.Missing, table.Missing
			}
			t.Add(p.Name, numfmt.Whole(p.Blocks), c.Solver.Label, numfmt.Whole(len(c.Runs)), r.Outcome(c.Runs),
				numfmt.Digits(seconds.Median, 3), numfmt.Digits(seconds.Low, 3), numfmt.Digits(seconds.High, 3),
				medianObjective(c), medianBound(c, runview.Bound), numfmt.Digits(c.Cost(runview.FinalGap).Median, 3), numfmt.Digits(c.Cost(p.RootGap).Median, 3),
				whole(runview.Nodes), blockSolves, lps, whole(runview.Megabytes))
		}
	}
	return t
}

func (r *report) settingsTable() table.Table {
	t := table.Table{Name: "settings", Title: "Each solver's program and settings", Header: []string{"solver", "program", "settings"}}
	for _, s := range r.Solvers {
		t.Add(s.Label, s.Versions(), s.Settings.String())
	}
	return t
}
