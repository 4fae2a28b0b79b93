package runview

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
)

// Selection is the part of a sweep that a report shows. The zero value is all of it.
type Selection struct {
	// Solvers are patterns, of which a solver must match one. A pattern is a solver's name, or words that must each match its label,
	// its method or one of its settings as name=value. In a pattern, * is any text, ? any character, and [a-c] one of some.
	Solvers []string
	// Problems are patterns, of which a problem must match one: by its name, with or without the extension, or by its family.
	Problems []string
	// Reference is the solver to which ratios refer, as a pattern. Of several settings of one method, the best is taken.
	// It is shown whatever Solvers says.
	Reference string
}

// Narrows reports whether the selection may leave runs out.
func (s Selection) Narrows() bool { return len(s.Solvers)+len(s.Problems) > 0 }

// Select takes from the grid what the selection leaves out. A problem keeps the best design and the proof of any run,
// so that a gap is the same in every report on one sweep. It is an error if a pattern matches nothing.
func (g *Grid) Select(selection Selection) error {
	keptProblems, err := matching(g.Problems, selection.Problems, "problem", func(p *Problem) string { return p.Name }, (*Problem).matches)
	if err != nil {
		return err
	}
	keptSolvers, err := matching(g.Solvers, selection.Solvers, "solver", (*Solver).fullName, (*Solver).matches)
	if err != nil {
		return err
	}
	if selection.Reference != "" {
		if g.References, err = g.references(selection.Reference, keptSolvers); err != nil {
			return err
		}
	}
	g.keep(func(c *Cell) bool {
		return slices.Contains(keptProblems, c.Problem) && (slices.Contains(keptSolvers, c.Solver) || slices.Contains(g.References, c.Solver))
	})
	g.References = lists.Filter(g.References, func(s *Solver) bool { return s.Cells != nil })
	switch {
	case g.Runs == nil:
		return fmt.Errorf("no run of the solvers %q is on the problems %q", selection.Solvers, selection.Problems)
	case selection.Reference != "" && g.References == nil:
		return fmt.Errorf("the reference %q has no run on the problems %q", selection.Reference, selection.Problems)
	}
	g.Picked = len(selection.Solvers) > 0
	g.label()
	return nil
}

// references are the solvers that a pattern may mean. Those that are kept anyway go first.
func (g *Grid) references(pattern string, kept []*Solver) ([]*Solver, error) {
	found, err := matching(g.Solvers, []string{pattern}, "solver to serve as the reference", (*Solver).fullName, (*Solver).matches)
	if err != nil {
		return nil, err
	}
	for _, preferred := range []func(*Solver) bool{
		func(s *Solver) bool { return slices.Contains(kept, s) },
		func(s *Solver) bool { return s.Stem() == pattern },
	} {
		if fewer := lists.Filter(found, preferred); fewer != nil {
			found = fewer
		}
	}
	if len(lists.Distinct(found, (*Solver).Kind)) > 1 {
		return nil, fmt.Errorf("the reference %q could be any of:%s", pattern, choices(lists.Map(found, (*Solver).fullName)))
	}
	return found, nil
}

// keep drops the other cells, and the problems and solvers that are left without any.
func (g *Grid) keep(kept func(*Cell) bool) {
	runs := map[*experiments.Run]bool{}
	for _, p := range g.Problems {
		p.Cells = lists.Filter(p.Cells, kept)
	}
	for _, s := range g.Solvers {
		s.Cells = lists.Filter(s.Cells, kept)
		for _, run := range s.Runs() {
			runs[run] = true
		}
	}
	g.Problems = lists.Filter(g.Problems, func(p *Problem) bool { return p.Cells != nil })
	g.Solvers = lists.Filter(g.Solvers, func(s *Solver) bool { return s.Cells != nil })
	g.Runs = lists.Filter(g.Runs, func(run *experiments.Run) bool { return runs[run] })
}

// matching returns what any of the patterns matches, or everything if there are none.
// A pattern that is something's name means only that.
func matching[T comparable](all []T, patterns []string, noun string, name func(T) string, matches func(T, string) bool) (found []T, err error) {
	if len(patterns) == 0 {
		return all, nil
	}
	for _, pattern := range patterns {
		matched := lists.Filter(all, func(item T) bool { return name(item) == pattern })
		if matched == nil {
			matched = lists.Filter(all, func(item T) bool { return matches(item, pattern) })
		}
		if matched == nil {
			return nil, fmt.Errorf("%q matches no %s (* stands for any text); there are:%s", pattern, noun, choices(lists.Map(all, name)))
		}
		found = append(found, matched...)
	}
	return lists.Distinct(found, func(item T) T { return item }), nil
}

// choices lists names for an error, one a line.
func choices(names []string) string {
	const most = 20
	if len(names) > most {
		names = append(lists.First(names, most), fmt.Sprintf("and %d more", len(names)-most))
	}
	return "\n  " + strings.Join(names, "\n  ")
}

func (s *Solver) fullName() string { return s.stemmed }

func (s *Solver) matches(pattern string) bool {
	texts := append([]string{s.stemmed, s.Label, s.Stem(), s.program(), s.Settings["method"]}, s.versionWords()...)
	for name, text := range s.Settings {
		texts = append(texts, name+"="+text)
	}
	parts := strings.Fields(pattern)
	return matchesAny(pattern, texts...) || len(parts) > 1 && lists.All(parts, func(part string) bool { return matchesAny(part, texts...) })
}

func (p *Problem) matches(pattern string) bool {
	file := strings.TrimSpace(strings.TrimSuffix(p.Name, p.Set))
	return matchesAny(pattern, append(strings.Fields(p.Set), p.Name, file, strings.TrimSuffix(file, path.Ext(file)), p.Family)...)
}

// matchesAny matches as a shell matches file names, except that a slash is a character like any other.
// A malformed pattern matches only itself.
func matchesAny(pattern string, texts ...string) bool {
	plain := func(text string) string { return strings.ReplaceAll(text, "/", "\x00") }
	return slices.ContainsFunc(texts, func(text string) bool {
		matched, _ := path.Match(plain(pattern), plain(text))
		return text != "" && (matched || text == pattern)
	})
}
