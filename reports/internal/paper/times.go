package paper

import (
	"cmp"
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

// method is a way to prove the optimum, with its studies on Table 5's families and on the connected family.
type method struct {
	label          string
	color          chart.Color
	table6, growth string
}

// All but the first have the logarithmic relaxation, so they differ in decomposition alone.
var (
	classic    = method{"all-in-one, classic", classicColor, paper.ClassicTime, paper.ClassicGrowth}
	allInOne   = method{"all-in-one", allInOneColor, paper.LogarithmicTime, paper.LogarithmicGrowth}
	published  = method{"paper", paperColor, paper.PaperTime, paper.PaperGrowth}
	decomposed = method{"decomposed", decomposedColor, paper.DecomposedTime, paper.DecomposedGrowth}
	methods    = []method{classic, allInOne, published, decomposed}
)

// A series picks each method's study on one kind of family.
type series func(method) string

func onTable5(m method) string    { return m.table6 }
func onConnected(m method) string { return m.growth }
func onGenerated(m method) string { return m.table6 + generatedSuffix }

// name is for a sentence, in which "paper" alone could be the publication.
func (m method) name() string {
	if m == classic {
		return "all-in-one with the classic relaxation"
	}
	return "the method " + m.label
}

var motorAxis = chart.Axis{Label: "number of motors", Whole: true}

// The notes that captions share.
const (
	methodsNote = "All-in-one searches the undivided problem, paper is Khajavirad and Michalek's method, and decomposed is ours. " +
		"All have the logarithmic relaxation, unless marked classic."
	publishedNote = "Figures marked 2008 are the published ones, from the hardware of that year."
	connectedNote = "All motors share the stator's turns, each ten the thickness, and each five the radius."
)

func (p *reproduction) runsOn(s series) []*experiments.Run {
	return slices.Concat(lists.Map(methods, func(m method) []*experiments.Run { return p.studies[s(m)] })...)
}

// clockNotes are empty without a run.
func (p *reproduction) clockNotes(s series) []string {
	if runs := p.runsOn(s); len(runs) > 0 {
		return runview.ClockNotes(runs)
	}
	return nil
}

// timeTable has a row for each size that was run or is asked for, and a column for each method.
func (p *reproduction) timeTable(s series, name, subject string, sizes ...int) table.Table {
	t := table.Table{Name: name, Title: "Seconds to prove the optimum to 0.01 % on " + subject,
		Header: append([]string{"motors"}, lists.Map(methods, func(m method) string { return m.label })...),
		Notes:  append([]string{"> marks a run that hit its time limit, with the gap that it left. An empty cell was not run.", methodsNote}, p.clockNotes(s)...)}
	sizes = append(sizes, lists.Map(p.runsOn(s), func(run *experiments.Run) int { return run.Problem.Blocks })...)
	for _, motors := range slices.Compact(slices.Sorted(slices.Values(sizes))) {
		t.Add(append([]string{numfmt.Whole(motors)}, lists.Map(methods, func(m method) string {
			if run := p.run(s(m), motors); run != nil {
				return p.timeText(run, "")
			}
			return ""
		})...)...)
	}
	return t
}

// table6 has Table 5's families and one motor, beside the published times.
func (p *reproduction) table6() table.Table {
	t := p.timeTable(onTable5, "table-6", runview.FamilyText(runview.PublishedFamily), lists.Map(p.Families, func(f paper.Family) int { return f.Motors })...)
	t.Header = append(t.Header, "BARON (2008)", "Lagrangian (2008)")
	t.Notes = slices.Concat(t.Notes, []string{publishedNote}, p.baselineSentence())
	printed := map[string][]string{"1": {"< " + numfmt.Exact(p.MotorSeconds)}}
	for _, f := range p.Families {
		printed[numfmt.Whole(f.Motors)] = []string{cmp.Or(numfmt.Exact(f.BaronSeconds), "no design"), numfmt.Exact(f.MethodSeconds)}
	}
	for i, row := range t.Rows {
		t.Rows[i] = append(row, printed[row[0]]...)
	}
	return t
}

func (p *reproduction) growthTable() table.Table {
	t := p.timeTable(onConnected, "growth", runview.FamilyText(runview.ConnectedFamily))
	t.Notes = slices.Insert(t.Notes, 0, connectedNote)
	return t
}

func (p *reproduction) timeSection() document.Section {
	s := document.Section{Title: "Table 6",
		Tables: []table.Table{p.table6(), p.timeTable(onGenerated, "generated-times", runview.FamilyText(runview.GeneratedFamily))},
		Intro: "The first two columns differ only in the relaxation, and the next ones from the second only in decomposition. " +
			"On each family, all-in-one gets at least the time that the method paper took."}
	if len(p.runsOn(onConnected)) > 0 { // or else the answer has the plot
		s.Figures = []chart.Figure{p.table6Plot("timing-table-5").Figure()}
	}
	return s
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

// growth is fitted to the connected family alone. Table 5's families differ in what they share, which outweighs their size.
func (p *reproduction) growth(m method) runview.Growth {
	return runview.FitGrowth(p.timePoints(m.growth), p.studies[m.growth])
}

func (p *reproduction) growthSentence(m method) string { return p.growth(m).Sentence(m.name()) }

var timeAxis = chart.Axis{Label: "time to a proof (s)", Log: true}

func (p *reproduction) growthPlot() chart.Lines {
	plot := chart.Lines{Name: "timing", Title: "Time to prove the optimum on " + runview.FamilyText(runview.ConnectedFamily), X: motorAxis, Y: timeAxis,
		Notes: slices.Concat([]string{connectedNote, methodsNote, "A curve is drawn only where the times follow it."}, p.clockNotes(onConnected))}
	for _, m := range methods {
		plot.Series = append(plot.Series, chart.Series{Name: m.label, Color: m.color, Points: p.timePoints(m.growth), Fit: p.growth(m).Curve(), Apart: true})
	}
	return plot
}

func (p *reproduction) table6Plot(name string) chart.Lines {
	plot := chart.Lines{Name: name, Title: "Time to prove the optimum on " + runview.FamilyText(runview.PublishedFamily), X: motorAxis, Y: timeAxis,
		Notes: slices.Concat([]string{"These families, of Table 5, share different variables. So our times are drawn apart and no growth is fitted.", methodsNote, publishedNote}, p.clockNotes(onTable5))}
	for _, m := range methods {
		plot.Series = append(plot.Series, chart.Series{Name: m.label, Color: m.color, Points: p.timePoints(m.table6), Apart: true})
	}
	plot.Series = append(plot.Series,
		p.publishedSeries("BARON (2008)", allInOneColor, func(f paper.Family) float64 { return f.BaronSeconds }),
		p.publishedSeries("Lagrangian (2008)", paperColor, func(f paper.Family) float64 { return f.MethodSeconds }))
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
