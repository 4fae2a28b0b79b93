package reports

import (
	"fmt"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/solvers"
)

// The first four have the colours that they have in the timing plot.
var rootMethods = []labelled{
	{decomposedRoot, "decomposed"}, {defaultRoot, "paper, defaults"}, {classicRoot, "all-in-one, classic"}, {logarithmicRoot, "all-in-one, logarithmic"},
	{publishedRoot, "paper, 20 iterations"}, {zeroRoot, "zero multipliers"},
}

func lagrangianGap(f publishedFamily) float64 { return gapPercent(f.Optimum, f.LagrangianBound, false) }
func convexGap(f publishedFamily) float64     { return gapPercent(f.Optimum, f.ConvexBound, false) }

func (p *reproduction) boundSection() section {
	return section{Title: "Table 7", Tables: []table.Table{p.boundTable()}, Figures: p.boundPlots(), Printed: true,
		Intro: "The proven bound after the root of the tree. From all-in-one's classic relaxation to its logarithmic one is what the relaxation gains; " +
			"from there to decomposed is what decomposition gains."}
}

func (p *reproduction) boundTable() table.Table {
	t := table.Table{Name: "table-7", Title: "Table 7: the optimum and the root bounds", Header: []string{"value"},
		Notes: []string{"The gap is the distance from the optimum; for a published bound, from the published optimum. Bounds are rounded down.",
			"Each run stops after its root (node limit 1). One that hit its time limit first says so, and shows the bound that it had."}}
	for _, f := range p.Families {
		t.Header = append(t.Header, counted(f.Motors, "motor"), fmt.Sprintf("gap %% (%d)", f.Motors))
	}
	row := func(label string, cells func(publishedFamily) (value, gap string)) {
		texts := []string{label}
		for _, f := range p.Families {
			value, gap := cells(f)
			texts = append(texts, value, gap)
		}
		t.Add(texts...)
	}
	computed := func(studies ...string) {
		for _, study := range studies {
			row(labelOf(rootMethods, study), func(f publishedFamily) (string, string) {
				run := p.run(study, f.Motors)
				return p.rootCell(run), digits(p.rootGap(run), 2)
			})
		}
	}
	row("optimum", func(f publishedFamily) (string, string) {
		run := p.run(decomposedTime, f.Motors)
		return p.orOpen(digits(p.optimum(run), 6), run), ""
	})
	computed(decomposedRoot, defaultRoot, publishedRoot, zeroRoot, logarithmicRoot, classicRoot)
	row("published optimum", func(f publishedFamily) (string, string) { return exact(&f.Optimum), "" })
	row("published Lagrangian", func(f publishedFamily) (string, string) {
		return exact(&f.LagrangianBound), digits(lagrangianGap(f), 2)
	})
	row("published convex (BARON)", func(f publishedFamily) (string, string) { return exact(&f.ConvexBound), digits(convexGap(f), 2) })
	return t
}

func labelOf(methods []labelled, study string) string {
	for _, method := range methods {
		if method.study == study {
			return method.label
		}
	}
	return study
}

// finishedRoot reports whether the run has a sound bound from a root that no limit cut short.
func (p *reproduction) finishedRoot(run *experiments.Run) bool {
	return run != nil && !p.wrong(run) && (run.Result.Status == solvers.NodeLimit || run.Result.Status == solvers.Optimal)
}

func (p *reproduction) rootCell(run *experiments.Run) string {
	switch {
	case run == nil:
		return table.Missing
	case p.finishedRoot(run):
		return boundDigits(rootBound(run), 6, false)
	}
	return p.orOpen(boundDigits(rootBound(run), 6, false), run)
}

func (p *reproduction) boundPlots() []chart.Figure {
	motors := chart.Axis{Label: "motors", Whole: true}
	const unfinished = "unfinished: hit its time limit"
	gaps := chart.Lines{Name: "root-gaps", Title: "Root bounds: the distance from the optimum", X: motors, Y: chart.Axis{Label: "root gap (%)", Log: true},
		Unfinished: unfinished, Notes: []string{"Lower is tighter. Dashed: published, measured from the published optimum."}}
	bounds := chart.Lines{Name: "root-bounds", Title: "Root bounds and the optimum", X: motors, Y: chart.Axis{Label: "objective"},
		Unfinished: unfinished, Notes: []string{"Higher is tighter. At this scale the Lagrangian bounds lie on the optimum."}}
	series := func(method labelled, of measure, finished func(*experiments.Run) bool) chart.Series {
		s := chart.Series{Name: method.label}
		for _, f := range p.Families {
			if run := p.run(method.study, f.Motors); run != nil {
				s.Points = append(s.Points, chart.Point{X: float64(f.Motors), Y: of(run), Unfinished: !finished(run)})
			}
		}
		return s
	}
	for _, method := range rootMethods {
		gaps.Series = append(gaps.Series, series(method, func(run *experiments.Run) float64 { return max(p.rootGap(run), leastGap) }, p.finishedRoot))
		bounds.Series = append(bounds.Series, series(method, rootBound, p.finishedRoot))
	}
	const lagrangian, convex = "published Lagrangian", "published convex (BARON)"
	gaps.Series = append(gaps.Series, p.publishedSeries(lagrangian, lagrangianGap), p.publishedSeries(convex, convexGap))
	bounds.Series = append(bounds.Series,
		p.publishedSeries(lagrangian, func(f publishedFamily) float64 { return f.LagrangianBound }),
		p.publishedSeries(convex, func(f publishedFamily) float64 { return f.ConvexBound }),
		series(labelled{decomposedTime, "optimum"}, p.optimum, p.closed))
	return []chart.Figure{gaps.Figure(), bounds.Figure()}
}
