package reports

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/solvers"
)

const (
	spreadNote = "Medians; a band runs from the least to the greatest value."
	openLegend = "hollow: not closed (hit a limit, or proves no bound)"
	cutLegend  = "hollow: a run hit its time limit"
	leastGap   = 1e-6 // per cent; a logarithmic axis has no place for 0
)

var leastGapNote = fmt.Sprintf("A gap below %v %% is drawn there.", leastGap)

func (g *grid) timePlots(order []*solver) []chart.Figure {
	plot := g.againstSize(order, func(c *cell) (spread, bool) { return c.cost(seconds), g.unfinished(c) })
	plot.Name, plot.Title, plot.Y, plot.Unfinished = "time-size", "Time against size", chart.Axis{Label: "seconds", Log: true}, openLegend
	plot.Notes = append(plot.Notes, sharedCores(g.runs)...)
	return []chart.Figure{plot.Figure()}
}

func (g *grid) rootGapPlots(order []*solver) []chart.Figure {
	plot := g.againstSize(order, func(c *cell) (spread, bool) { return c.rootGap().atLeast(leastGap), outOfTime(c) })
	if all(plot.Series, func(s chart.Series) bool { return len(s.Points) == 0 }) {
		return nil
	}
	plot.Name, plot.Title, plot.Y, plot.Unfinished = "root-gap-size", "Root gap against size", chart.Axis{Label: "root gap (%)", Log: true}, cutLegend
	plot.Notes = slices.Concat(plot.Notes, []string{leastGapNote}, nodeLimitNote(g.runs))
	return []chart.Figure{plot.Figure()}
}

// againstSize has a series for each solver and family. Problems of one size make one point.
func (g *grid) againstSize(order []*solver, of func(*cell) (spread, bool)) chart.Lines {
	families := distinct(g.problems, func(p *problem) string { return p.Family })
	sizes := make([]int, len(g.problems))
	for i, p := range g.problems {
		sizes[i] = p.Blocks
	}
	plot := chart.Lines{X: chart.Axis{Label: "blocks", Whole: true, Log: slices.Max(sizes) >= 50*slices.Min(sizes)}, Notes: []string{spreadNote}}
	for _, s := range order {
		for _, family := range families {
			series := chart.Series{Name: s.label}
			if len(families) > 1 {
				series.Name += " on " + cmp.Or(map[string]string{"paper": "the paper's families", "generated": "generated families"}[family], family, "files")
			}
			bySize := map[int][]*cell{}
			for _, c := range s.cells {
				if c.problem.Family == family {
					bySize[c.problem.Blocks] = append(bySize[c.problem.Blocks], c)
				}
			}
			for _, size := range slices.Sorted(maps.Keys(bySize)) {
				if point := pooled(bySize[size], of); finite(point.Y) {
					point.X = float64(size)
					series.Points = append(series.Points, point)
				}
			}
			plot.Series = append(plot.Series, series)
		}
	}
	return plot
}

// pooled is the median of the cells' medians, with a band around all their runs.
func pooled(cells []*cell, of func(*cell) (spread, bool)) (point chart.Point) {
	var medians, ends []float64
	for _, c := range cells {
		s, unfinished := of(c)
		medians, ends = append(medians, s.median), append(ends, s.low, s.high)
		point.Unfinished = point.Unfinished || unfinished
	}
	point.Y, point.Low, point.High = spreadOf(medians).median, slices.Min(ends), slices.Max(ends)
	return point
}

func (s spread) atLeast(floor float64) spread {
	return spread{max(s.median, floor), max(s.low, floor), max(s.high, floor)}
}

func outOfTime(c *cell) bool {
	return slices.ContainsFunc(c.runs, func(run *experiments.Run) bool { return run.Result.Status == solvers.TimeLimit })
}

// nodeLimitNote is for plots of the root, on which a mark for the node limit would say nothing.
func nodeLimitNote(runs []*experiments.Run) []string {
	if !slices.ContainsFunc(runs, func(run *experiments.Run) bool { return run.Result.Status == solvers.NodeLimit }) {
		return nil
	}
	return []string{"Runs that hit a node limit are not marked, since their root was finished."}
}
