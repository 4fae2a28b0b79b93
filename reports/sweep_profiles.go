package reports

import (
	"fmt"
	"slices"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/solvers"
)

// profiles are Dolan and Moré's performance profiles, by time and by work.
func (g *grid) profiles(order []*solver) []chart.Figure {
	if len(order) < 2 || !slices.ContainsFunc(g.runs, g.closed) {
		return nil
	}
	counting := slices.DeleteFunc(slices.Clone(order), func(s *solver) bool { // another program's LPs are not counted
		return s.settings["method"] == string(solvers.External)
	})
	figures := []chart.Figure{g.profile("profile-time", "time", order, seconds, 1e-4).Figure()}
	if len(counting) > 1 {
		figures = append(figures, g.profile("profile-work", "LP count", counting, lpSolves, 1).Figure())
	}
	return figures
}

// profile counts a cost below floor as floor, so that no ratio divides by zero.
func (g *grid) profile(name, what string, order []*solver, of measure, floor float64) chart.Lines {
	costs, least := map[*cell]float64{}, map[*problem]float64{}
	for _, s := range order {
		for _, c := range s.cells {
			costs[c] = max(g.toClose(c, of), floor)
			if best, known := least[c.problem]; !known || costs[c] < best {
				least[c.problem] = costs[c]
			}
		}
	}
	ratios, end := make([][]float64, len(order)), 2.0
	for i, s := range order {
		for _, c := range s.cells {
			if ratio := costs[c] / least[c.problem]; finite(ratio) {
				ratios[i] = append(ratios[i], ratio)
			}
		}
		slices.Sort(ratios[i])
		if n := len(ratios[i]); n > 0 && i < chart.MaxSeries {
			end = max(end, 1.5*ratios[i][n-1])
		}
	}
	plot := chart.Lines{Name: name, Title: "Performance profile: " + what, Steps: true,
		X: chart.Axis{Label: what + " as a multiple of the best solver's", Log: true}, Y: chart.Axis{Label: "problems closed (%)", Range: []float64{0, 100}},
		Unfinished: "hollow: the rest hit a limit or were not closed",
		Notes: []string{fmt.Sprintf("The share of the %s that each solver closed within a multiple of the best solver's %s, by its median run.",
			counted(len(g.problems), "problem"), what)}}
	for i, s := range order {
		points := []chart.Point{{X: 1}}
		for n, ratio := range ratios[i] {
			if ratio > points[len(points)-1].X {
				points = append(points, chart.Point{X: ratio})
			}
			points[len(points)-1].Y = 100 * float64(n+1) / float64(len(g.problems))
		}
		last := points[len(points)-1]
		points = append(points, chart.Point{X: max(end, last.X), Y: last.Y, Unfinished: len(ratios[i]) < len(g.problems)})
		plot.Series = append(plot.Series, chart.Series{Name: s.label, Points: points})
	}
	return plot
}
