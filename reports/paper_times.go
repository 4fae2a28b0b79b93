package reports

import (
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/solvers"
)

var timedMethods = []labelled{
	{decomposedTime, "decomposed"}, {paperTime, "paper"}, {classicTime, "all-in-one"}, {logarithmicTime, "all-in-one, log"}, {randomStarts, "local"},
}

const sizesNote = "Families of 1 to 4 motors are generated; the others are those of Table 5."

func (p *reproduction) timeSection() section {
	return section{Title: "Table 6", Tables: []table.Table{p.timeTable()}, Figures: p.timePlots(), Printed: true,
		Intro: "The time to prove the optimum to 0.01 %. The slow methods get short limits; quasisep paper --full gives them the paper's own times."}
}

func (p *reproduction) timeTable() table.Table {
	t := table.Table{Name: "table-6", Title: "Table 6: seconds to prove the optimum", Header: []string{"motors", "BARON (2008)", "paper (2008)"},
		Notes: []string{"The columns marked 2008 are the published times, from the hardware of that year. " + sizesNote,
			"> marks a run that hit its time limit, with the gap that it left. log: with the logarithmic relaxation. The method local proves no bound."}}
	var sizes []int
	var runs []*experiments.Run
	for _, method := range timedMethods {
		t.Header = append(t.Header, method.label)
		for _, run := range p.studies[method.study] {
			sizes, runs = append(sizes, run.Problem.Blocks), append(runs, run)
		}
	}
	baron, method := map[int]string{}, map[int]string{}
	for _, f := range p.Families {
		sizes, baron[f.Motors], method[f.Motors] = append(sizes, f.Motors), fixed(f.BaronSeconds, 0), fixed(f.MethodSeconds, 0)
		if !finite(f.BaronSeconds) {
			baron[f.Motors] = "no design"
		}
	}
	slices.Sort(sizes)
	for _, motors := range slices.Compact(sizes) {
		row := []string{strconv.Itoa(motors), baron[motors], method[motors]}
		for _, method := range timedMethods {
			row = append(row, p.timeText(p.run(method.study, motors), ""))
		}
		t.Add(row...)
	}
	t.Notes = append(t.Notes, sharedCores(runs)...)
	return t
}

func (p *reproduction) timeText(run *experiments.Run, unit string) string {
	if run == nil {
		return table.Missing
	}
	time := digits(seconds(run), 2) + unit
	switch {
	case p.closed(run) || run.Result.Status == solvers.Feasible && !p.wrong(run):
		return time
	case run.Result.Status == solvers.TimeLimit && !p.wrong(run):
		return "> " + time + " (" + remaining(run) + ")"
	}
	return time + " (" + p.status(run) + ", " + remaining(run) + ")"
}

// remaining says what separates a run from a proof.
func remaining(run *experiments.Run) string {
	switch {
	case run.Result.Objective == nil:
		return "no design"
	case run.Result.Gap == nil:
		return "no bound"
	}
	return "gap " + digits(finalGap(run), 2) + " %"
}

func (p *reproduction) timePlots() []chart.Figure {
	motors := chart.Axis{Label: "motors", Whole: true}
	times := chart.Lines{Name: "timing", Title: "Time against family size", X: motors, Y: chart.Axis{Label: "seconds", Log: true},
		Unfinished: "unfinished: hit its limit", Notes: []string{"Dashed: published, from 2008 hardware. A hollow point is a time limit; the proof would take longer. " + sizesNote}}
	gaps := chart.Lines{Name: "remaining-gaps", Title: "The gap at the end of each run", X: motors, Y: chart.Axis{Label: "gap (%)", Log: true},
		Unfinished: times.Unfinished, Notes: []string{"A run closes at 0.01 %. " + leastGapNote}}
	for _, method := range timedMethods {
		time, gap := chart.Series{Name: method.label}, chart.Series{Name: method.label}
		for _, run := range p.studies[method.study] {
			point := chart.Point{X: float64(run.Problem.Blocks), Y: seconds(run), Unfinished: !p.closed(run) && run.Result.Status != solvers.Feasible}
			time.Points = append(time.Points, point)
			if point.Y = max(finalGap(run), leastGap); finite(point.Y) {
				gap.Points = append(gap.Points, point)
			}
		}
		if method.study == randomStarts {
			time.Name += " (proves no bound)"
		} else {
			gaps.Series = append(gaps.Series, gap)
		}
		times.Series = append(times.Series, time)
	}
	times.Series = append(times.Series,
		p.publishedSeries("BARON, published (2008 hardware)", func(f publishedFamily) float64 { return f.BaronSeconds }),
		p.publishedSeries("paper, published (2008 hardware)", func(f publishedFamily) float64 { return f.MethodSeconds }))
	return []chart.Figure{times.Figure(), gaps.Figure()}
}

func (p *reproduction) publishedSeries(name string, of func(publishedFamily) float64) chart.Series {
	series := chart.Series{Name: name, Dashed: true}
	for _, f := range p.Families {
		if y := of(f); finite(y) {
			series.Points = append(series.Points, chart.Point{X: float64(f.Motors), Y: y})
		}
	}
	return series
}
