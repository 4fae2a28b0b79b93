package sweep

import (
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// stepMap is solvers that differ only in step_a and step_b, on some problems.
type stepMap struct {
	name, subject string
	solvers       []*runview.Solver
	problems      []*runview.Problem
	measure       measure
}

// stepMaps has those over all problems first, and then those of each problem.
func (r *report) stepMaps() (all []stepMap) {
	stepped := lists.Filter(r.Solvers, func(s *runview.Solver) bool { return s.Settings["step_a"] != "" })
	labels, groups := lists.Group(stepped, func(s *runview.Solver) string { return r.all.Without(s, "step_a", "step_b") })
	files := document.FileNames{}
	add := func(file, subject string, problems []*runview.Problem) {
		for _, label := range labels {
			solvers := lists.Filter(groups[label], func(s *runview.Solver) bool { return len(cellsOf(s, problems)) == len(problems) })
			if len(solvers) < 2 {
				continue
			}
			if slices.ContainsFunc(solvers, func(s *runview.Solver) bool { return numfmt.Finite(rootGap.overCells(cellsOf(s, problems))) }) {
				all = append(all, stepMap{files.New("heat-map-gap-" + file + label), subject, solvers, problems, rootGap})
			}
			if r.criterion.name == byTime && slices.ContainsFunc(solvers, func(s *runview.Solver) bool { return share(cellsOf(s, problems), r.Closed) > 0 }) {
				all = append(all, stepMap{files.New("heat-map-work-" + file + label), subject, solvers, problems, lpCount})
			}
		}
	}
	if len(r.Problems) > 1 {
		add("", r.subject(), r.Problems)
	}
	for _, p := range r.Problems {
		add(p.Name+" ", p.Name, []*runview.Problem{p})
	}
	return all
}

func (r *report) stepSection() document.Section {
	kept, note := spreadOut(r.stepMaps())
	return document.Section{Title: "Step sizes", Figures: lists.Map(kept, r.drawSteps), Intro: "One square for each a and b in the step." + note}
}

func (r *report) drawSteps(m stepMap) chart.Figure {
	heat := chart.HeatMap{Name: m.name, Title: "Root gap on " + m.subject, XLabel: "step_a", YLabel: "step_b", ZLabel: rootGap.label(), Log: true,
		Notes: []string{"A square is the " + m.measure.meanName() + " of its runs; paler is better. The sweep's leader has a frame.", r.Name(m.solvers).Caption()}}
	if m.measure.name == lpCount.name {
		heat.Title, heat.ZLabel = "LPs to prove the optimum on "+m.subject, lpCount.name
	}
	for _, s := range m.solvers {
		a, _ := strconv.ParseFloat(s.Settings["step_a"], 64) // the solver has read them
		b, _ := strconv.ParseFloat(s.Settings["step_b"], 64)
		cells := cellsOf(s, m.problems)
		unfinished := slices.ContainsFunc(cells, func(c *runview.Cell) bool {
			if m.measure.name == lpCount.name {
				return r.Open(c)
			}
			return c.Any(rootCutShort) || c.Any(r.Wrong) || !numfmt.Finite(c.Cost(c.Problem.RootGap).High)
		})
		heat.Cells = append(heat.Cells, chart.Cell{X: a, Y: b, Z: m.measure.overCells(cells), Unfinished: unfinished, Marked: s == r.standings[0].solver})
	}
	return heat.Figure()
}
