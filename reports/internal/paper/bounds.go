package paper

import (
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/paper"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/runview"
	"github.com/quasisep/quasisep/solvers"
)

// rootMethods are in the order of what they add: a better relaxation, decomposition, and better multipliers.
var rootMethods = []labelled{
	{paper.ClassicRoot, "all-in-one, classic", classicColor}, {paper.LogarithmicRoot, "all-in-one", allInOneColor},
	{paper.ZeroRoot, "zero multipliers", zeroColor}, {paper.PublishedRoot, "paper, 20 iterations", shortPaperColor},
	{paper.DefaultRoot, "paper", paperColor}, {paper.DecomposedRoot, "decomposed", decomposedColor},
}

const rootMethodsNote = methodsNote + " Zero multipliers is the method paper without any update. Figures marked 2008 are the published ones."

func lagrangianGap(f paper.Family) float64 {
	return runview.GapPercent(f.Optimum, f.LagrangianBound, false)
}
func convexGap(f paper.Family) float64 { return runview.GapPercent(f.Optimum, f.ConvexBound, false) }

func (p *reproduction) boundSection() document.Section {
	s := document.Section{Title: "Table 7", Tables: []table.Table{p.boundTable(), p.rootGapTable()}, Printed: true,
		Intro: "The proven bound after the root of the tree. From all-in-one with the classic relaxation to all-in-one is what the logarithmic relaxation gains. " +
			"All further columns have that relaxation too, so the rest is what decomposition gains."}
	if plot := p.rootGapPlot(); !plot.Empty() {
		s.Figures = []chart.Figure{plot.Figure()}
	}
	return s
}

func rootLabels() []string { return lists.Map(rootMethods, func(m labelled) string { return m.label }) }

func (p *reproduction) boundTable() table.Table {
	t := table.Table{Name: "table-7", Title: "The optimum and the root bounds on " + runview.FamilyText(runview.PublishedFamily),
		Header: slices.Concat([]string{"motors", "optimum"}, rootLabels(), []string{"optimum (2008)", "Lagrangian (2008)", "BARON (2008)"}),
		Notes:  []string{"Bounds are rounded down. Each run stops after its root; one that hit its time limit first says so, and shows the bound that it had.", rootMethodsNote}}
	for _, f := range p.Families {
		best := p.run(paper.DecomposedTime, f.Motors)
		t.Add(slices.Concat([]string{numfmt.Whole(f.Motors), p.orOpen(numfmt.Digits(p.optimum(best), 6), best)},
			p.rootCells(f, func(run *experiments.Run) string { return numfmt.Bound(runview.RootBound(run), 6, false) }),
			lists.Map([]float64{f.Optimum, f.LagrangianBound, f.ConvexBound}, numfmt.Exact))...)
	}
	return t
}

func (p *reproduction) rootGapTable() table.Table {
	t := table.Table{Name: "root-gaps", Title: "The root bounds' distances from the optimum, in per cent, on " + runview.FamilyText(runview.PublishedFamily),
		Header: slices.Concat([]string{"motors"}, rootLabels(), []string{"Lagrangian (2008)", "BARON (2008)"}),
		Notes:  []string{"A published bound is measured from the published optimum.", rootMethodsNote}}
	for _, f := range p.Families {
		t.Add(slices.Concat([]string{numfmt.Whole(f.Motors)},
			p.rootCells(f, func(run *experiments.Run) string { return numfmt.Digits(p.rootGap(run), 2) }),
			[]string{numfmt.Digits(lagrangianGap(f), 2), numfmt.Digits(convexGap(f), 2)})...)
	}
	return t
}

// finishedRoot reports whether the run has a sound bound from a root that no limit cut short.
func (p *reproduction) finishedRoot(run *experiments.Run) bool {
	return run != nil && !p.Wrong(run) && (run.Result.Status == solvers.NodeLimit || run.Result.Status == solvers.Optimal)
}

// rootCells has a number for each of the rootMethods, with the status where the root is not finished.
func (p *reproduction) rootCells(f paper.Family, number func(*experiments.Run) string) []string {
	return lists.Map(rootMethods, func(method labelled) string {
		switch run := p.run(method.study, f.Motors); {
		case run == nil:
			return table.Missing
		case p.finishedRoot(run):
			return number(run)
		default:
			return p.orOpen(number(run), run)
		}
	})
}

func (p *reproduction) rootGapPlot() chart.Lines {
	plot := chart.Lines{Name: "root-gaps", Title: "Gap at the root node on " + runview.FamilyText(runview.PublishedFamily), X: motorAxis, Y: chart.Axis{Label: "root gap (%)", Log: true},
		Toward: chart.Down, Unfinished: "out of time within the root: at most this", Notes: []string{"Lower is tighter. The families share different variables, so our gaps are drawn apart.", rootMethodsNote}}
	for _, method := range rootMethods {
		series := chart.Series{Name: method.label, Color: method.color, Apart: true}
		for _, run := range p.studies[method.study] {
			series.Points = append(series.Points, chart.Point{X: float64(run.Problem.Blocks), Y: max(p.rootGap(run), runview.LeastGap), Unfinished: !p.finishedRoot(run)})
		}
		plot.Series = append(plot.Series, series)
	}
	plot.Series = append(plot.Series, p.publishedSeries("BARON (2008)", allInOneColor, convexGap), p.publishedSeries("Lagrangian (2008)", paperColor, lagrangianGap))
	return plot
}
