package runview

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/solvers"
)

// limits say when a solve stops, and not how it works.
var limits = []string{"time_limit", "node_limit", "memory_limit"}

// longestValue is the most characters of a setting that a name spells out. A longer one gets a number, which the caption explains.
const longestValue = 28

// Method is the solver's method.
func (s *Solver) Method() solvers.Method { return solvers.Method(s.Settings["method"]) }

// Stem is what a name starts with: the experiment file's label, or else the other program's name or the method.
// Solvers with one stem are settings of one method, of which a table may show only the best.
func (s *Solver) Stem() string { return cmp.Or(s.given, s.program()) }

// program is the method, or for the method external the other program.
func (s *Solver) program() string {
	if path := s.Settings["solver"]; path != "" {
		return filepath.Base(path)
	}
	return s.Settings["method"]
}

// Kind is the same for solvers that differ only in the settings of one method, in one version.
// No table drops a kind.
func (s *Solver) Kind() string { return s.Stem() + "\n" + s.program() + "\n" + s.version }

// Naming names some solvers that stand side by side. A name shows only what differs among them, and the caption has the rest.
type Naming struct {
	solvers  []*Solver
	settings []string            // all their names, in the order in which they are shown
	varied   map[string][]string // by stem: the settings that differ under it
	numbered map[string][]string // by setting: its values that are too long for a name
}

// Name names some of the grid's solvers.
func (g *Grid) Name(some []*Solver) Naming {
	n := Naming{solvers: some, settings: g.settings, varied: map[string][]string{}, numbered: map[string][]string{}}
	stems, groups := lists.Group(some, (*Solver).Stem)
	for _, stem := range stems {
		n.varied[stem] = lists.Filter(append([]string{"method"}, n.settings...), func(name string) bool { return len(valuesOf(groups[stem], name)) > 1 })
	}
	for _, s := range g.Solvers { // in the grid's order, so that a value has one number in all tables
		for _, name := range n.settings {
			if text := s.Settings[name]; utf8.RuneCountInString(text) > longestValue && !slices.Contains(n.numbered[name], text) {
				n.numbered[name] = append(n.numbered[name], text)
			}
		}
	}
	return n
}

func valuesOf(some []*Solver, setting string) []string {
	return lists.Distinct(some, func(s *Solver) string { return s.Settings[setting] })
}

// Of is the solver's name. If all have one stem, the caption has that too.
func (n Naming) Of(s *Solver) string {
	if settings := n.shown(s); len(n.varied) == 1 && settings != nil {
		return strings.Join(append(settings, s.versionWords()...), " ")
	}
	return n.Without(s)
}

// Without is the name with its stem but less some settings, which names the solvers that differ in those alone.
func (n Naming) Without(s *Solver, omitted ...string) string {
	return strings.Join(slices.Concat([]string{s.Stem()}, n.shown(s, omitted...), s.versionWords()), " ")
}

func (s *Solver) versionWords() []string {
	if s.version == "" {
		return nil
	}
	return []string{"(" + s.version + ")"}
}

func (n Naming) shown(s *Solver, omitted ...string) (pairs []string) {
	for _, name := range n.varied[s.Stem()] {
		if value := n.Value(s, name); value != "" && !slices.Contains(omitted, name) {
			pairs = append(pairs, name+"="+value)
		}
	}
	return pairs
}

// Varied lists the settings that some name shows.
func (n Naming) Varied() []string {
	shown := slices.Concat(slices.Collect(maps.Values(n.varied))...)
	return lists.Filter(append([]string{"method"}, n.settings...), func(name string) bool { return slices.Contains(shown, name) })
}

// Value is a setting as the solver's name shows it, or empty if the name does not.
func (n Naming) Value(s *Solver, setting string) string {
	text, read := s.Settings[setting]
	switch number := slices.Index(n.numbered[setting], text); {
	case !read || !slices.Contains(n.varied[s.Stem()], setting):
		return ""
	case number >= 0:
		return fmt.Sprintf("#%d", number+1)
	}
	return cmp.Or(text, "none")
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
