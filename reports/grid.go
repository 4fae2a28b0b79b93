package reports

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/solvers"
)

// grid sorts runs by problem and by solver, which is a method with one choice of settings.
type grid struct {
	audit
	runs     []*experiments.Run
	problems []*problem
	solvers  []*solver
}

type problem struct {
	experiments.ProblemInfo
	best  float64 // the best design's value in any run, as the harness evaluated it
	cells []*cell
}

type solver struct {
	label    string
	settings experiments.Settings
	version  string   // set where versions are compared
	named    []string // the settings that the label shows
	cells    []*cell
}

// cell holds one solver's runs on one problem: its seeds and repeats.
type cell struct {
	problem *problem
	solver  *solver
	runs    []*experiments.Run
}

func newGrid(runs []*experiments.Run, audit audit) *grid {
	g := &grid{audit: audit, runs: runs}
	problems, byKey, cells := map[string]*problem{}, map[string]*solver{}, map[[2]string]*cell{}
	compared := comparesVersions(runs)
	for _, run := range runs {
		p := problems[problemID(run)]
		if p == nil {
			p = &problem{ProblemInfo: run.Problem, best: math.NaN()}
			problems[problemID(run)], g.problems = p, append(g.problems, p)
		}
		p.offer(value(run.Verdict.Objective))
		version := ""
		if compared {
			version = run.Version
		}
		key := run.Settings.String() + "\n" + version
		s := byKey[key]
		if s == nil {
			s = &solver{settings: run.Settings, version: version}
			byKey[key], g.solvers = s, append(g.solvers, s)
		}
		c := cells[[2]string{p.Fingerprint, key}]
		if c == nil {
			c = &cell{problem: p, solver: s}
			cells[[2]string{p.Fingerprint, key}], p.cells, s.cells = c, append(p.cells, c), append(s.cells, c)
		}
		c.runs = append(c.runs, run)
	}
	g.labelSolvers(settingNames(runs))
	return g
}

// comparesVersions reports whether one solver ran on one problem under two versions.
func comparesVersions(runs []*experiments.Run) bool {
	versions := map[string]string{}
	for _, run := range runs {
		key := problemID(run) + run.Settings.String()
		if earlier, known := versions[key]; known && earlier != run.Version {
			return true
		}
		versions[key] = run.Version
	}
	return false
}

func (p *problem) offer(design float64) {
	if math.IsNaN(p.best) || p.Maximize && design > p.best || !p.Maximize && design < p.best {
		p.best = design
	}
}

// limits say when a solve stops or how many cores it has, not how it works.
var limits = []string{"time_limit", "node_limit", "memory_limit", "threads"}

// labelSolvers names each solver by its method, the settings that vary within that
// method, and those that are neither a limit nor at their default.
func (g *grid) labelSolvers(names []string) {
	byMethod := map[string][]*solver{}
	for _, s := range g.solvers {
		byMethod[s.settings["method"]] = append(byMethod[s.settings["method"]], s)
	}
	for method, group := range byMethod {
		var defaults solvers.Settings
		_ = defaults.Set("method", method) // a later release's method only gets a longer label
		defaultTexts := defaults.Values()
		named := slices.DeleteFunc(slices.Clone(names), func(name string) bool {
			texts := distinct(group, func(s *solver) string { return s.settings[name] })
			return len(texts) == 1 && (slices.Contains(limits, name) || texts[0] == "" || texts[0] == defaultTexts[name])
		})
		for _, s := range group {
			s.named = named
			s.label = s.labelWithout()
		}
	}
}

func (s *solver) labelWithout(omitted ...string) string {
	words := []string{s.settings["method"]}
	for _, name := range s.named {
		if text := s.settings[name]; text != "" && !slices.Contains(omitted, name) {
			words = append(words, name+"="+text)
		}
	}
	if s.version != "" {
		words = append(words, "("+s.version+")")
	}
	return strings.Join(words, " ")
}

// outcome counts the runs of each status, unless all have the same.
func (g *grid) outcome(runs []*experiments.Run) string {
	counts := map[string]int64{}
	for _, run := range runs {
		counts[g.status(run)]++
	}
	statuses := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a, b)) })
	if len(statuses) > 1 {
		for i, status := range statuses {
			statuses[i] = status + " ×" + whole(counts[status])
		}
	}
	return strings.Join(statuses, ", ")
}

// unfinished reports whether a run of the cell ended without a proved answer.
func (g *grid) unfinished(c *cell) bool {
	return slices.ContainsFunc(c.runs, func(run *experiments.Run) bool { return !g.closed(run) })
}
