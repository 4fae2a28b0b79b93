// Package sweep is the report that compares any solvers on any problems.
//
// An experiment file does not state its question, so the report reads it off the runs: criterion.go chooses what
// the solvers are judged by, standings.go ranks them, contrast.go says how sure a difference is, and answer.go puts
// that into words beside the one plot that shows it. The other files each make a section of details.
package sweep

import (
	"cmp"
	"fmt"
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
	criterion criterion
	standings []standing        // the best first
	drawn     []*runview.Solver // those that plots have a colour for, the best first
}

// Document is the report on some runs.
func Document(runs []*experiments.Run, audit runview.Audit) (document.Document, error) {
	r := &report{Grid: runview.NewGrid(runs, audit)}
	r.criterion = chooseCriterion(r.Grid)
	r.rank()
	r.chooseColors()

	names := lists.Distinct(runs, func(run *experiments.Run) string { return run.Experiment })
	names = lists.Filter(names, func(name string) bool { return name != "" })
	doc := document.Document{Title: cmp.Or(words.Listed(names, ", "), "quasisep report"), Answer: r.answer()}
	designs, err := r.Designs()
	doc.Add(
		document.Section{Title: "Parameters", Figures: figures(r.parameterPlots())},
		document.Section{Title: "Bounds", Tables: []table.Table{r.boundTable()}, Figures: figures(r.rootGapPlots())},
		document.Section{Title: "Timing", Tables: []table.Table{r.summaryTable(), r.timingTable()}, Figures: figures(slices.Concat(r.timePlots(), r.profiles()))},
		r.stepSection(),
		r.ascentSection(),
		r.gapSection(),
		designs,
		document.Section{Title: "Settings", Tables: []table.Table{r.settingsTable()}},
	)
	return doc, err
}

// figures leaves out the plots that would be empty.
func figures(plots []chart.Lines) []chart.Figure {
	return lists.Map(lists.Filter(plots, func(plot chart.Lines) bool { return !plot.Empty() }), chart.Lines.Figure)
}

// chooseColors decides which solvers the plots show if they cannot show all: the best of each method, then the next best.
// One colour is left over for what is no solver's.
func (r *report) chooseColors() {
	const most = chart.MaxSeries - 1
	ranked := lists.Map(r.standings, func(s standing) *runview.Solver { return s.solver })
	if r.drawn = ranked; len(ranked) > most {
		methods, byMethod := lists.Group(ranked, func(s *runview.Solver) string { return s.Settings["method"] })
		leaders := lists.Map(methods, func(method string) *runview.Solver { return byMethod[method][0] })
		r.drawn = lists.First(lists.Distinct(append(leaders, ranked...), func(s *runview.Solver) *runview.Solver { return s }), most)
	}
	for _, s := range r.Solvers {
		s.Color = chart.Grey
	}
	for i, s := range r.drawn {
		s.Color = chart.Color(i + 1)
	}
}

// series has one for each solver that is drawn.
func (r *report) series(points func(*runview.Solver) []chart.Point) []chart.Series {
	return lists.Map(r.drawn, func(s *runview.Solver) chart.Series {
		return chart.Series{Name: s.Label, Color: s.Color, Points: points(s)}
	})
}

// drawnNote is for a plot with a series a solver.
func (r *report) drawnNote() []string {
	if len(r.drawn) == len(r.Solvers) {
		return nil
	}
	return []string{fmt.Sprintf("The best %d of %d solvers are drawn.", len(r.drawn), len(r.Solvers))}
}
