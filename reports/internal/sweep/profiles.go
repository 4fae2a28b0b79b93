package sweep

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/reports/internal/runview"
	"github.com/quasisep/quasisep/solvers"
)

// leastProfiled is how many problems a profile needs to say more than the timing table does.
const leastProfiled = 3

// profiles are Dolan and Moré's performance profiles (2002), by time and by work.
func (r *report) profiles() []chart.Lines {
	if len(r.Solvers) < 2 || len(r.Problems) < leastProfiled || r.criterion.name != byTime || !slices.ContainsFunc(r.Runs, r.Closed) {
		return nil
	}
	plots := []chart.Lines{r.profile("profile-time", "time", r.Solvers, runview.Seconds, leastSeconds)}
	plots[0].Notes = append(plots[0].Notes, runview.ClockNotes(r.Runs)...)
	// Another program's LPs are not counted.
	counting := lists.Filter(r.Solvers, func(s *runview.Solver) bool { return s.Settings["method"] != string(solvers.External) })
	if len(counting) > 1 {
		plots = append(plots, r.profile("profile-work", "LP count", counting, runview.LPSolves, 1))
	}
	return plots
}

// profile counts a cost below floor as floor, so that no ratio divides by zero.
func (r *report) profile(name, what string, field []*runview.Solver, of runview.Measure, floor float64) chart.Lines {
	const margin = 1.5 // of the axis, past the last step
	cost := func(c *runview.Cell) float64 { return max(r.ToClose(c, of), floor) }
	least := map[*runview.Problem]float64{}
	for _, s := range field {
		for _, c := range s.Cells {
			least[c.Problem] = min(cost(c), cmp.Or(least[c.Problem], math.Inf(1)))
		}
	}
	ratios, end := map[*runview.Solver][]float64{}, margin
	for _, s := range field {
		ratios[s] = lists.Filter(lists.Map(s.Cells, func(c *runview.Cell) float64 { return cost(c) / least[c.Problem] }), numfmt.Finite)
		if slices.Sort(ratios[s]); len(ratios[s]) > 0 && r.drawn.has(s) {
			end = max(end, margin*slices.Max(ratios[s]))
		}
	}
	series := r.series(r.drawn, func(s *runview.Solver) []chart.Point {
		if !slices.Contains(field, s) {
			return nil
		}
		points := []chart.Point{{X: 1}}
		for n, ratio := range ratios[s] {
			if ratio > points[len(points)-1].X {
				points = append(points, chart.Point{X: ratio})
			}
			points[len(points)-1].Y = 100 * float64(n+1) / float64(len(r.Problems))
		}
		return stopped(append(points, chart.Point{X: end, Y: points[len(points)-1].Y}), len(ratios[s]) < len(r.Problems))
	})
	closable := 100 * float64(len(lists.Filter(slices.Collect(maps.Values(least)), numfmt.Finite))) / float64(len(r.Problems))
	series = append(series, chart.Series{Name: virtualBestName, Color: chart.Grey, Dashed: true, Points: []chart.Point{{X: 1, Y: closable}, {X: end, Y: closable}}})
	return chart.Lines{Name: name, Title: "Performance profile of the " + what + " on " + r.subject(), Steps: true, Series: series,
		X: chart.Axis{Label: what + " as a multiple of the best solver's", Log: true}, Y: chart.Axis{Label: "problems closed (%)", Range: []float64{0, 100}},
		Unfinished: "the rest were not closed: at least this",
		Notes: append([]string{fmt.Sprintf("It shows the share that each solver closed within a multiple of the best solver's %s. "+
			"The virtual best closes what any of them closes.%s", what, r.medianNote())}, r.drawn.caption...)}
}
