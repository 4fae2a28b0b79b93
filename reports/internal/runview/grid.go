package runview

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/stats"
)

// Grid sorts runs by problem and by solver.
type Grid struct {
	Audit
	Runs     []*experiments.Run
	Problems []*Problem
	Solvers  []*Solver
}

// Problem is a row of the grid.
type Problem struct {
	experiments.ProblemInfo
	Best    float64          // the best design's value in any run, as the harness evaluated it
	BestRun *experiments.Run // nil if no run has a design
	Cells   []*Cell
}

// Solver is a column of the grid: a method with one choice of settings.
type Solver struct {
	Label    string
	Color    chart.Color // the same in every plot; a report sets it
	Settings experiments.Settings
	Cells    []*Cell

	given   string   // the experiment file's label
	version string   // set where versions are compared
	named   []string // the settings that the label shows
}

// Cell holds one solver's runs on one problem: its seeds and repeats.
type Cell struct {
	Problem *Problem
	Solver  *Solver
	Runs    []*experiments.Run
}

// NewGrid keeps the runs' order.
func NewGrid(runs []*experiments.Run, audit Audit) *Grid {
	type solverKey struct{ settings, label, version string }
	g := &Grid{Audit: audit, Runs: runs}
	solverOf, compared := map[solverKey]*Solver{}, comparesVersions(runs)
	ids, byProblem := lists.Group(runs, problemID)
	for _, id := range ids {
		p := newProblem(byProblem[id])
		keys, bySolver := lists.Group(byProblem[id], func(run *experiments.Run) solverKey {
			key := solverKey{settings: run.Settings.String(), label: run.Label}
			if compared {
				key.version = run.Version
			}
			return key
		})
		for _, key := range keys {
			if solverOf[key] == nil {
				solverOf[key] = &Solver{Settings: bySolver[key][0].Settings.Completed(), given: key.label, version: key.version}
				g.Solvers = append(g.Solvers, solverOf[key])
			}
			c := &Cell{p, solverOf[key], bySolver[key]}
			p.Cells, c.Solver.Cells = append(p.Cells, c), append(c.Solver.Cells, c)
		}
		g.Problems = append(g.Problems, p)
	}
	labelSolvers(g.Solvers, settingNames(runs))
	return g
}

// comparesVersions reports whether one solver ran on one problem under two versions.
func comparesVersions(runs []*experiments.Run) bool {
	if len(lists.Distinct(runs, versionName)) == 1 {
		return false
	}
	versions := map[string]string{}
	for _, run := range runs {
		key := problemID(run) + run.Settings.Completed().String()
		if earlier, known := versions[key]; known && earlier != run.Version {
			return true
		}
		versions[key] = run.Version
	}
	return false
}

func newProblem(runs []*experiments.Run) *Problem {
	p := &Problem{ProblemInfo: runs[0].Problem, Best: math.NaN()}
	for _, run := range runs {
		design := numfmt.OrNaN(run.Verdict.Objective)
		if !math.IsNaN(design) && (p.BestRun == nil || p.Maximize && design > p.Best || !p.Maximize && design < p.Best) {
			p.Best, p.BestRun = design, run
		}
	}
	return p
}

// NoDesign is the objective that is worse than any design's. Its negative is no bound.
func (p *Problem) NoDesign() float64 {
	if p.Maximize {
		return math.Inf(-1)
	}
	return math.Inf(1)
}

// Cell is nil if the solver did not run on the problem.
func (p *Problem) Cell(s *Solver) *Cell {
	if i := slices.IndexFunc(p.Cells, func(c *Cell) bool { return c.Solver == s }); i >= 0 {
		return p.Cells[i]
	}
	return nil
}

// Proved reports whether some run has closed the problem.
func (g *Grid) Proved(p *Problem) bool {
	return slices.ContainsFunc(p.Cells, func(c *Cell) bool { return c.Any(g.Closed) })
}

// Open reports whether a run of the cell ended without a proved answer.
func (g *Grid) Open(c *Cell) bool { return !lists.All(c.Runs, g.Closed) }

// Any reports whether the cell has such a run.
func (c *Cell) Any(such func(*experiments.Run) bool) bool { return slices.ContainsFunc(c.Runs, such) }

// Spread takes a measure over the cell's runs. A run that gave no value counts as worst,
// which is an infinity, so that leaving it out cannot flatter the solver.
func (c *Cell) Spread(of Measure, worst float64) stats.Spread {
	return stats.SpreadOf(lists.Map(c.Runs, func(run *experiments.Run) float64 {
		if value := of(run); !math.IsNaN(value) {
			return value
		}
		return worst
	}))
}

// Cost is the spread of a measure of which less is better.
func (c *Cell) Cost(of Measure) stats.Spread { return c.Spread(of, math.Inf(1)) }

// RootGap is the distance of a run's root bound from the problem's best design, in per cent.
func (p *Problem) RootGap(run *experiments.Run) float64 {
	return GapPercent(p.Best, RootBound(run), p.Maximize)
}

// ToClose is the median cost of a proved answer, infinite unless most runs gave one.
func (g *Grid) ToClose(c *Cell, of Measure) float64 {
	return c.Cost(func(run *experiments.Run) float64 {
		if !g.Closed(run) {
			return math.NaN()
		}
		return of(run)
	}).Median
}
