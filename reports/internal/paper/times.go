package paper

import (
	"cmp"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/paper"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/runview"
	"github.com/quasisep/quasisep/solvers"
)

// The methods of Table 6. All but the last have the logarithmic relaxation, so they differ in decomposition alone.
var (
	allInOne   = labelled{paper.LogarithmicTime, "all-in-one", allInOneColor}
	published  = labelled{paper.PaperTime, "paper", paperColor}
	decomposed = labelled{paper.DecomposedTime, "decomposed", decomposedColor}
	classic    = labelled{paper.ClassicTime, "all-in-one, classic", classicColor}
)

var motorAxis = chart.Axis{Label: "motors", Whole: true}

const sizesNote = "The families of 5, 10, 15 and 20 motors are those of Table 5, and the others are generated."

// timeUnit names the clock of the timed runs.
func (p *reproduction) timeUnit() string {
	if lists.All(p.studies[paper.PaperTime], func(run *experiments.Run) bool { return run.CPUClock }) {
		return "CPU seconds"
	}
	return "seconds"
}

// timeTable has a column for each method, and the published times. Detailed cells say what a run that hit its limit left open.
func (p *reproduction) timeTable(detailed bool, methods ...labelled) table.Table {
	t := table.Table{Header: []string{"motors"}}
	sizes := lists.Map(p.Families, func(f paper.Family) int { return f.Motors })
	var runs []*experiments.Run
	for _, method := range methods {
		t.Header, runs = append(t.Header, method.label), append(runs, p.studies[method.study]...)
	}
	t.Header = append(t.Header, "BARON (2008)", "paper (2008)")
	sizes = append(sizes, lists.Map(runs, func(run *experiments.Run) int { return run.Problem.Blocks })...)
	for _, motors := range slices.Compact(slices.Sorted(slices.Values(sizes))) {
		row := []string{numfmt.Whole(motors)}
		for _, method := range methods {
			switch run := p.run(method.study, motors); {
			case run == nil:
				row = append(row, "")
			case !detailed && runview.OutOfTime(run) && !p.Wrong(run):
				row = append(row, "> "+numfmt.Digits(runview.Seconds(run), 2))
			default:
				row = append(row, p.timeText(run, ""))
			}
		}
		t.Add(append(row, p.publishedTimes(motors)...)...)
	}
	t.Notes = runview.SharedCores(runs)
	return t
}

func (p *reproduction) publishedTimes(motors int) []string {
	for _, f := range p.Families {
		if f.Motors == motors {
			return []string{cmp.Or(numfmt.Exact(f.BaronSeconds), "no design"), numfmt.Exact(f.MethodSeconds)}
		}
	}
	return nil
}

// briefTimeTable stands beside the timing plot.
func (p *reproduction) briefTimeTable() table.Table {
	t := p.timeTable(false, allInOne, published, decomposed)
	t.Title = "Table 6 in brief: " + p.timeUnit() + " to prove the optimum"
	t.Notes = append(t.Notes, "> marks a run that hit its time limit. The published times are from the hardware of 2008.")
	return t
}

func (p *reproduction) timeSection() document.Section {
	t := p.timeTable(true, classic, allInOne, published, decomposed)
	t.Name, t.Title = "table-6", "Table 6: "+p.timeUnit()+" to prove the optimum to 0.01 %"
	t.Notes = append(t.Notes, "> marks a run that hit its time limit, with the gap that it left. An empty cell was not run. "+sizesNote,
		"The columns marked 2008 are the published times, from the hardware of that year.")
	return document.Section{Title: "Table 6", Tables: []table.Table{t},
		Intro: "The first two columns differ only in the relaxation, and the next ones from the second only in decomposition. " +
			"On each family, all-in-one gets at least the time that the method paper took."}
}

func (p *reproduction) timeText(run *experiments.Run, unit string) string {
	if run == nil {
		return table.Missing
	}
	time := numfmt.Digits(runview.Seconds(run), 2) + unit
	switch {
	case p.Closed(run) || run.Result.Status == solvers.Feasible && !p.Wrong(run):
		return time
	case run.Result.Status == solvers.TimeLimit && !p.Wrong(run):
		return "> " + time + " (" + remaining(run) + ")"
	}
	return time + " (" + p.Status(run) + ", " + remaining(run) + ")"
}

// remaining says what separates a run from a proof.
func remaining(run *experiments.Run) string {
	switch {
	case run.Result.Objective == nil:
		return "no design"
	case run.Result.Gap == nil:
		return "no bound"
	}
	return "gap " + numfmt.Digits(runview.FinalGap(run), 2) + " %"
}

func (p *reproduction) timePoints(study string) []chart.Point {
	return lists.Map(p.studies[study], func(run *experiments.Run) chart.Point {
		return chart.Point{X: float64(run.Problem.Blocks), Y: runview.Seconds(run), Unfinished: !p.Closed(run)}
	})
}

// growth is the law of a study's times. One motor is left out where there are enough other sizes: it shares
// nothing, so no method divides it, and it would make the step to two motors look like growth.
func (p *reproduction) growth(study string) (stats.Growth, bool) {
	points := p.timePoints(study)
	if law, fitted := runview.FitGrowth(lists.Filter(points, func(point chart.Point) bool { return point.X > 1 })); fitted {
		return law, true
	}
	return runview.FitGrowth(points)
}

func (p *reproduction) timePlot() chart.Lines {
	plot := chart.Lines{Name: "timing", Title: "Time to prove the optimum, with the same relaxation", X: motorAxis, Y: chart.Axis{Label: p.timeUnit(), Log: true},
		Notes: []string{"Dashed lines are the published times, from the hardware of 2008."}}
	for _, method := range []labelled{allInOne, published, decomposed} {
		series := chart.Series{Name: method.label, Color: method.color, Points: p.timePoints(method.study)}
		if law, fitted := p.growth(method.study); fitted {
			series.Fit = runview.Curve(law)
		}
		plot.Series = append(plot.Series, series)
	}
	plot.Series = append(plot.Series,
		p.publishedSeries("BARON (2008)", allInOneColor, func(f paper.Family) float64 { return f.BaronSeconds }),
		p.publishedSeries("paper (2008)", paperColor, func(f paper.Family) float64 { return f.MethodSeconds }))
	return plot
}

func (p *reproduction) publishedSeries(name string, color chart.Color, of func(paper.Family) float64) chart.Series {
	series := chart.Series{Name: name, Color: color, Dashed: true}
	for _, f := range p.Families {
		if y := of(f); numfmt.Finite(y) {
			series.Points = append(series.Points, chart.Point{X: float64(f.Motors), Y: y})
		}
	}
	return series
}
