package sweep

import (
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// stepMap is one problem's cells that differ only in the step a/(b+k).
type stepMap struct {
	name, label string
	cells       []*runview.Cell
	work        bool // it shows the LPs spent, not the root gap
}

func (m stepMap) has(solver *runview.Solver) bool {
	return slices.ContainsFunc(m.cells, func(c *runview.Cell) bool { return c.Solver == solver })
}

func (r *report) stepMaps() (all []stepMap) {
	files := document.FileNames{}
	for _, p := range r.Problems {
		stepped := lists.Filter(p.Cells, func(c *runview.Cell) bool { return c.Solver.Settings["step_a"] != "" })
		labels, groups := lists.Group(stepped, func(c *runview.Cell) string { return c.Solver.LabelWithout("step_a", "step_b") })
		for _, label := range labels {
			cells, subject := groups[label], p.Name+", "+label
			if len(cells) < 2 {
				continue
			}
			if slices.ContainsFunc(cells, func(c *runview.Cell) bool { return numfmt.Finite(c.Cost(p.RootGap).Median) }) {
				all = append(all, stepMap{files.New("heat-map-gap-" + subject), subject, cells, false})
			}
			if r.criterion.name == byTime && !lists.All(cells, r.Open) {
				all = append(all, stepMap{files.New("heat-map-work-" + subject), subject, cells, true})
			}
		}
	}
	return all
}

func (r *report) stepSection() document.Section {
	kept, note := spreadOut(r.stepMaps())
	return document.Section{Title: "Step sizes", Figures: lists.Map(kept, r.drawSteps), Intro: "One square for each a and b in the step a/(b+k)." + note}
}

func (r *report) drawSteps(m stepMap) chart.Figure {
	heat := chart.HeatMap{Name: m.name, Title: "Root gap: " + m.label, XLabel: "step_a", YLabel: "step_b", ZLabel: "root gap (%)", Log: true,
		Notes: []string{"Geometric means over the seeds; paler is better. The sweep's leader has a frame."}}
	if m.work {
		heat.Title, heat.ZLabel = "Work to close: "+m.label, "LPs"
	}
	for _, c := range m.cells {
		a, _ := strconv.ParseFloat(c.Solver.Settings["step_a"], 64) // the solver has read them
		b, _ := strconv.ParseFloat(c.Solver.Settings["step_b"], 64)
		of, floor, unfinished := runview.Measure(c.Problem.RootGap), runview.LeastGap, c.Any(rootCutShort)
		if m.work {
			of, floor, unfinished = runview.LPSolves, 1, r.Open(c)
		}
		mean := stats.GeometricMean(lists.Map(c.Runs, func(run *experiments.Run) float64 { return max(of(run), floor) }))
		heat.Cells = append(heat.Cells, chart.Cell{X: a, Y: b, Z: mean, Unfinished: unfinished, Marked: c.Solver == r.standings[0].solver})
	}
	return heat.Figure()
}
