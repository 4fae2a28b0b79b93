package reports

import (
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/internal/chart"
)

// stepMap is one problem's cells that differ only in the step a/(b+k).
type stepMap struct {
	label string
	cells []*cell
	work  bool // it shows the LPs spent, not the root gap
}

func (g *grid) stepSection() section {
	var stepMaps []stepMap
	for _, p := range g.problems {
		cells := slices.DeleteFunc(slices.Clone(p.cells), func(c *cell) bool { return c.solver.settings["step_a"] == "" })
		label := func(c *cell) string { return c.solver.labelWithout("step_a", "step_b") }
		groups := map[string][]*cell{}
		for _, c := range cells {
			groups[label(c)] = append(groups[label(c)], c)
		}
		for _, label := range distinct(cells, label) {
			group := groups[label]
			if len(group) < 2 {
				continue
			}
			stepMaps = append(stepMaps, stepMap{label, group, false})
			if slices.ContainsFunc(group, func(c *cell) bool { return !g.unfinished(c) }) {
				stepMaps = append(stepMaps, stepMap{label, group, true})
			}
		}
	}
	s := section{Title: "Step sizes", Intro: "The median over seeds for each a and b in the step a/(b+k). Paler is better."}
	return drawSome(s, stepMaps, g.drawSteps)
}

func (g *grid) drawSteps(m stepMap) chart.Figure {
	subject := m.cells[0].problem.Name + ", " + m.label
	heat := chart.HeatMap{Name: "heat-map-gap-" + subject, Title: "Root gap: " + subject, XLabel: "a", YLabel: "b", ZLabel: "root gap (%)",
		Log: true, Notes: nodeLimitNote(g.runs)}
	if m.work {
		heat.Name, heat.Title, heat.ZLabel, heat.Notes = "heat-map-work-"+subject, "Work to close: "+subject, "LPs", nil
	}
	for _, c := range m.cells {
		a, _ := strconv.ParseFloat(c.solver.settings["step_a"], 64)
		b, _ := strconv.ParseFloat(c.solver.settings["step_b"], 64)
		square := chart.Cell{X: a, Y: b, Z: c.rootGap().median, Unfinished: outOfTime(c)}
		if m.work {
			square.Z, square.Unfinished = g.toClose(c, lpSolves), g.unfinished(c)
		}
		heat.Cells = append(heat.Cells, square)
	}
	return heat.Figure()
}
