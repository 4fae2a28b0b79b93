// Package sweep is the report that compares any solvers on any problems.
//
// An experiment file does not state its question, so the report reads it off the runs: criterion.go chooses what
// the solvers are judged by, standings.go ranks them, lineup.go says which of them a table or a plot has room for,
// contrast.go says how sure a difference is, and answer.go puts that into words. The other files each make tables or plots.
//
// A table's or a plot's title and notes are its caption, and are written to stand alone in a paper.
package sweep

import (
	"cmp"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// report is a grid of runs, and how its solvers did.
type report struct {
	*runview.Grid
	horizon   float64 // the longest time limit
	criterion criterion
	standings []standing      // the best first
	reference *runview.Solver // the one that the user wants ratios to; nil for none

	all   lineup // every solver
	brief lineup // those that stand side by side in a table, or in a plot against size
	drawn lineup // those that the other plots have a colour for
}

// Document is the report on a grid of runs.
func Document(grid *runview.Grid) (document.Document, error) {
	r := &report{Grid: grid, horizon: runview.Horizon(grid.Runs)}
	r.criterion = r.chooseCriterion()
	r.rank()
	r.chooseLineups()

	names := lists.Distinct(r.Runs, func(run *experiments.Run) string { return run.Experiment })
	names = lists.Filter(names, func(name string) bool { return name != "" })
	doc := document.Document{Title: cmp.Or(words.Listed(names, ", "), "quasisep report"), Answer: r.answer()}
	unseen := func(tables []table.Table) []table.Table {
		return lists.Filter(tables, func(t table.Table) bool {
			return !slices.ContainsFunc(doc.Answer.Tables, func(shown table.Table) bool { return shown.Name == t.Name })
		})
	}
	designs, err := r.Designs()
	doc.Add(
		document.Section{Title: "Rejected designs", Tables: []table.Table{r.RejectedTable()}, Wrapped: true, Printed: true},
		document.Section{Title: "Parameters", Figures: figures(r.parameterPlots())},
		document.Section{Title: "Bounds", Tables: unseen(append(r.boundTables(), r.rootGapTable())), Figures: figures(r.rootGapPlots())},
		document.Section{Title: "Timing", Tables: []table.Table{r.summaryTable(), r.classTable(), r.timeTable(), r.detailTable()},
			Figures: figures(slices.Concat(r.timePlots(), r.profiles()))},
		r.stepSection(),
		r.ascentSection(),
		r.gapSection(),
		designs,
		document.Section{Title: "Settings", Tables: []table.Table{r.settingsTable()}, Wrapped: true},
	)
	return doc, err
}

// figures leaves out the plots that would be empty.
func figures(plots []chart.Lines) []chart.Figure {
	return lists.Map(lists.Filter(plots, func(plot chart.Lines) bool { return !plot.Empty() }), chart.Lines.Figure)
}
