package runview

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/solvers"
)

// limits say when a solve stops, and not how it works.
var limits = []string{"time_limit", "node_limit", "memory_limit"}

// stem is what a label starts with: the experiment file's label, or else the method.
func (s *Solver) stem() string { return cmp.Or(s.given, s.Settings["method"]) }

// labelSolvers adds to each stem the settings that vary among the solvers that share it.
// A method's name also gets those that are neither a limit nor at their default.
func labelSolvers(all []*Solver, names []string) {
	stems, groups := lists.Group(all, (*Solver).stem)
	for _, stem := range stems {
		group := groups[stem]
		defaults := experiments.Settings{"method": group[0].Settings["method"]}.Completed()
		named := lists.Filter(append([]string{"method"}, names...), func(name string) bool {
			texts := lists.Distinct(group, func(s *Solver) string { return s.Settings[name] })
			return len(texts) > 1 || group[0].given == "" && !slices.Contains(limits, name) && texts[0] != defaults[name]
		})
		for _, s := range group {
			s.named = named
			s.Label = s.LabelWithout()
		}
	}
}

// LabelWithout is the label less some settings, which names the solvers that differ in those alone.
func (s *Solver) LabelWithout(omitted ...string) string {
	parts := []string{s.stem()}
	for _, name := range s.named {
		if text := s.Settings[name]; text != "" && !slices.Contains(omitted, name) {
			parts = append(parts, name+"="+text)
		}
	}
	if s.version != "" {
		parts = append(parts, "("+s.version+")")
	}
	return strings.Join(parts, " ")
}

// Differences names the settings that both solvers read and that differ. Of the limits it names
// only that on nodes, which changes the task from a proof to a bound.
func (s *Solver) Differences(other *Solver) []string {
	return lists.Filter(slices.Sorted(maps.Keys(s.Settings)), func(name string) bool {
		text, read := other.Settings[name]
		return read && text != s.Settings[name] && (name == "node_limit" || !slices.Contains(limits, name))
	})
}

// settingNames lists the settings but for the method and the seed: this release's, then any others.
func settingNames(runs []*experiments.Run) (names []string) {
	others := map[string]bool{}
	for _, run := range runs {
		for name := range run.Settings {
			others[name] = true
		}
	}
	for _, option := range solvers.Options() {
		delete(others, option.Name)
		if option.Name != "method" && option.Name != "seed" {
			names = append(names, option.Name)
		}
	}
	return append(names, slices.Sorted(maps.Keys(others))...)
}
