package reports

import (
	"math"
	"strconv"

	"github.com/quasisep/quasisep/internal/table"
)

func (g *grid) boundTable() table.Table {
	t := table.Table{Name: "bounds", Title: "Bounds",
		Header: []string{"problem", "solver", "status", "objective", "root bound", "root gap %", "bound", "gap %"},
		Notes: []string{"Medians over seeds and repeats. The root gap is measured from the best design of any run, " +
			"the gap from the run's own. " + table.Missing + ": none was found or proved."}}
	for _, p := range g.problems {
		for _, c := range p.cells {
			t.Add(p.Name, c.solver.label, g.outcome(c.runs), digits(c.spread(objective, p.noDesign()).median, 8),
				boundDigits(c.spread(rootBound, -p.noDesign()).median, 8, p.Maximize), digits(c.rootGap().median, 3),
				boundDigits(c.spread(bound, -p.noDesign()).median, 8, p.Maximize), digits(c.cost(finalGap).median, 3))
		}
	}
	return t
}

func (g *grid) timingTable() table.Table {
	t := table.Table{Name: "timing", Title: "Time and work",
		Header: []string{"problem", "blocks", "solver", "runs", "status", "seconds", "least", "most", "gap %", "nodes", "block solves", "LPs"},
		Notes:  []string{"Medians over seeds and repeats. A run that hit a limit shows the time until it stopped, and the gap that it left."}}
	t.Notes = append(t.Notes, sharedCores(g.runs)...)
	for _, p := range g.problems {
		for _, c := range p.cells {
			time := c.cost(seconds)
			count := func(of measure) string { return fixed(math.Round(c.cost(of).median), 0) }
			t.Add(p.Name, strconv.Itoa(p.Blocks), c.solver.label, strconv.Itoa(len(c.runs)), g.outcome(c.runs),
				digits(time.median, 3), digits(time.low, 3), digits(time.high, 3), digits(c.cost(finalGap).median, 3),
				count(nodes), count(blockSolves), count(lpSolves))
		}
	}
	return t
}

func (g *grid) settingsTable() table.Table {
	t := table.Table{Name: "settings", Title: "Each solver's settings", Header: []string{"solver", "settings"}}
	for _, s := range g.solvers {
		t.Add(s.label, s.settings.String())
	}
	return t
}
