package sweep

import (
	"fmt"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// sideBySide is how many solvers fit the width of the bound table.
const sideBySide = 5

// boundTable is laid out like the paper's Table 7: a row a problem, and the solvers' root bounds side by side.
func (r *report) boundTable() table.Table {
	t := table.Table{Name: "bounds", Title: "The best design and each solver's root bound", Header: []string{"problem", "best design", "status"},
		Notes: []string{"Medians over seeds and repeats; bounds are rounded away from the optimum. A gap is the distance from the best design of any run. " +
			table.Missing + ": none was found or proved."}}
	shown := lists.First(r.standings, sideBySide)
	if len(shown) < len(r.standings) {
		t.Notes = append(t.Notes, fmt.Sprintf("These are the best %d of %d solvers; the table of time and work has all.", len(shown), len(r.standings)))
	}
	for _, s := range shown {
		t.Header = append(t.Header, s.solver.Label, "gap %")
	}
	for _, p := range r.Problems {
		row := []string{p.Name, numfmt.Digits(p.Best, runview.ObjectiveDigits), r.Standing(p)}
		for _, s := range shown {
			row = append(row, r.rootCells(p.Cell(s.solver))...)
		}
		t.Add(row...)
	}
	return t
}

func (r *report) rootCells(c *runview.Cell) []string {
	if c == nil {
		return []string{"not run", ""}
	}
	bound := medianBound(c, runview.RootBound)
	if c.Any(rootCutShort) || c.Any(r.Wrong) {
		bound += " (" + r.Outcome(c.Runs) + ")"
	}
	return []string{bound, numfmt.Digits(c.Cost(c.Problem.RootGap).Median, 3)}
}

func medianBound(c *runview.Cell, of runview.Measure) string {
	return numfmt.Bound(c.Spread(of, -c.Problem.NoDesign()).Median, runview.ObjectiveDigits, c.Problem.Maximize)
}

func medianObjective(c *runview.Cell) string {
	return numfmt.Digits(c.Spread(runview.Objective, c.Problem.NoDesign()).Median, runview.ObjectiveDigits)
}

// outcomeTable is the answer of a sweep with one solver.
func (r *report) outcomeTable() table.Table {
	t := table.Table{Name: "outcomes", Title: "How each problem came out", Header: []string{"problem", "status", "objective", "gap %", "seconds"}}
	for _, c := range r.Solvers[0].Cells {
		t.Add(c.Problem.Name, r.Outcome(c.Runs), medianObjective(c), numfmt.Digits(c.Cost(runview.FinalGap).Median, 2), numfmt.Digits(c.Cost(runview.Seconds).Median, 3))
	}
	return t
}

func (r *report) timingTable() table.Table {
	t := table.Table{Name: "timing", Title: "Time and work",
		Header: []string{"problem", "blocks", "solver", "runs", "status", "seconds", "least", "most", "objective", "bound", "gap %", "root gap %", "nodes", "block solves", "LPs"},
		Notes:  []string{"Medians over seeds and repeats. A run that hit a limit shows the time until it stopped, and the gap that it left."}}
	t.Notes = append(t.Notes, runview.SharedCores(r.Runs)...)
	for _, p := range r.Problems {
		for _, c := range p.Cells {
			seconds := c.Cost(runview.Seconds)
			count := func(of runview.Measure) string { return numfmt.Fixed(c.Cost(of).Median, 0) }
			t.Add(p.Name, numfmt.Whole(p.Blocks), c.Solver.Label, numfmt.Whole(len(c.Runs)), r.Outcome(c.Runs),
				numfmt.Digits(seconds.Median, 3), numfmt.Digits(seconds.Low, 3), numfmt.Digits(seconds.High, 3),
				medianObjective(c), medianBound(c, runview.Bound), numfmt.Digits(c.Cost(runview.FinalGap).Median, 3), numfmt.Digits(c.Cost(p.RootGap).Median, 3),
				count(runview.Nodes), count(runview.BlockSolves), count(runview.LPSolves))
		}
	}
	return t
}

func (r *report) settingsTable() table.Table {
	t := table.Table{Name: "settings", Title: "Each solver's settings", Header: []string{"solver", "settings"}}
	for _, s := range r.Solvers {
		t.Add(s.Label, s.Settings.String())
	}
	return t
}
