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
	// References are the solvers that a Selection's reference may mean: settings of one method.
	References []*Solver
	// Picked says that a Selection named the solvers, so the user wants to see each.
	Picked bool

	settings []string // the names of all but the method and the seed
}

// Problem is a row of the grid.
type Problem struct {
	experiments.ProblemInfo
	Best    float64          // the best design's value in any run, as the harness evaluated it
	BestRun *experiments.Run // nil if no run has a design
	Cells   []*Cell

	proved bool
}

// Solver is a column of the grid: a method with one choice of settings.
type Solver struct {
	Label    string      // its name among all the grid's solvers
	Color    chart.Color // the same in every plot; a report sets it
	Settings experiments.Settings
	Cells    []*Cell

	given   string   // the experiment file's label
	version string   // set where versions are compared
	stemmed string   // the Label, with the stem even if all solvers have the same
	swept   []string // the settings that vary under its stem, in the whole sweep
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
	g := &Grid{Audit: audit, Runs: runs, settings: settingNames(runs)}
	solverOf, compared := map[solverKey]*Solver{}, comparesVersions(runs)
	completed := map[string]string{} // a release that lacked a setting ran with its default
	ids, byProblem := lists.Group(runs, problemID)
	for _, id := range ids {
		p := newProblem(byProblem[id])
		p.proved = slices.ContainsFunc(byProblem[id], audit.Closed)
		keys, bySolver := lists.Group(byProblem[id], func(run *experiments.Run) solverKey {
			stored := run.Settings.String()
			if completed[stored] == "" {
				completed[stored] = run.Settings.Completed().String()
			}
			key := solverKey{settings: completed[stored], label: run.Label}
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
	varied := g.label().varied
	for _, s := range g.Solvers {
		s.swept = varied[s.Stem()]
	}
	return g
}

// label names each solver among all.
func (g *Grid) label() Naming {
	naming := g.Name(g.Solvers)
	for _, s := range g.Solvers {
		s.Label, s.stemmed = naming.Of(s), naming.Without(s)
	}
	return naming
}

// Runs are all the solver's runs.
func (s *Solver) Runs() []*experiments.Run {
	return slices.Concat(lists.Map(s.Cells, func(c *Cell) []*experiments.Run { return c.Runs })...)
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
func (g *Grid) Proved(p *Problem) bool { return p.proved }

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
