package sweep

import (
	"fmt"
	"path"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

const (
	sideBySide = 4                   // solvers that a table has room for, unless there are more methods
	mostDrawn  = chart.MaxSeries - 1 // one colour is left over for what is no solver's
)

// lineup is the solvers of one table or plot, the best first, with names that show what differs among them.
type lineup struct {
	runview.Naming
	solvers []*runview.Solver
	caption []string // which solvers these are, and the settings that the names leave out
}

func (l lineup) has(s *runview.Solver) bool { return slices.Contains(l.solvers, s) }

// quoted keeps a name, which may have blanks and commas, apart from the sentence around it.
func (l lineup) quoted(s *runview.Solver) string { return "“" + l.Of(s) + "”" }

// chooseLineups shortens a method to its best settings where there is no room for all. It never drops a method.
func (r *report) chooseLineups() {
	ranked := lists.Map(r.standings, func(s standing) *runview.Solver { return s.solver })
	if i := slices.IndexFunc(ranked, func(s *runview.Solver) bool { return slices.Contains(r.References, s) }); i >= 0 {
		r.reference = ranked[i]
	}
	reference := lists.Filter(ranked, func(s *runview.Solver) bool { return s == r.reference })
	kinds := bestOfEach(ranked, (*runview.Solver).Kind)
	brief := ranked
	switch {
	case len(ranked) <= sideBySide, r.Picked && len(ranked) <= mostDrawn:
	case len(kinds) == 1:
		brief = lists.First(distinct(reference, ranked), sideBySide)
	default:
		brief = distinct(kinds, reference)
	}
	methods := bestOfEach(ranked, func(s *runview.Solver) string { return s.Settings["method"] + s.Settings["solver"] })
	r.all, r.brief, r.drawn = r.lineUp(ranked), r.lineUp(brief), r.lineUp(lists.First(distinct(methods, reference, brief, ranked), mostDrawn))

	for _, s := range r.Solvers {
		s.Color = chart.Grey
	}
	// The first colours and markers are the easiest to tell apart, so the solvers of the main plots get them.
	for i, s := range lists.Filter(distinct(r.brief.solvers, ranked), r.drawn.has) {
		s.Color = chart.Color(i + 1)
	}
}

func bestOfEach(ranked []*runview.Solver, key func(*runview.Solver) string) []*runview.Solver {
	keys, groups := lists.Group(ranked, key)
	return lists.Map(keys, func(key string) *runview.Solver { return groups[key][0] })
}

func distinct(solvers ...[]*runview.Solver) []*runview.Solver {
	return lists.Distinct(slices.Concat(solvers...), func(s *runview.Solver) *runview.Solver { return s })
}

// lineUp puts some solvers in the order of their ranks.
func (r *report) lineUp(some []*runview.Solver) lineup {
	var l lineup
	for _, s := range r.standings {
		if slices.Contains(some, s.solver) {
			l.solvers = append(l.solvers, s.solver)
		}
	}
	l.Naming = r.Name(l.solvers)
	l.caption = lists.Filter([]string{r.shortening(l), l.Caption()}, func(text string) bool { return text != "" })
	return l
}

// shortening says which methods a lineup has only the best settings of.
func (r *report) shortening(l lineup) string {
	kinds, groups := lists.Group(r.Solvers, (*runview.Solver).Kind)
	var clauses []string
	for _, kind := range kinds {
		group := groups[kind]
		if shown := len(lists.Filter(group, l.has)); shown < len(group) {
			clauses = append(clauses, fmt.Sprintf("%d of %d for %s", shown, len(group), group[0].Stem()))
		}
	}
	if clauses == nil {
		return ""
	}
	choice := "the best settings by " + r.criterion.ranking
	if r.reference != nil {
		choice += ", and the reference"
	}
	return fmt.Sprintf("Shown are %s: %s.", choice, words.Listed(clauses, ", "))
}

// series has one for each solver. Those that the lineup leaves out are only in the plot's CSV.
func (r *report) series(l lineup, points func(*runview.Solver) []chart.Point) []chart.Series {
	return lists.Map(distinct(l.solvers, r.all.solvers), func(s *runview.Solver) chart.Series {
		if !l.has(s) {
			return chart.Series{Name: s.Label, Points: points(s), Undrawn: true}
		}
		return chart.Series{Name: l.Of(s), Color: s.Color, Points: points(s)}
	})
}

// sideBySideTable has the columns of the brief lineup, and in its CSV those of every solver.
// It leaves out a file extension that all problems have.
func (r *report) sideBySideTable(build func(l lineup) table.Table) table.Table {
	t := build(r.brief)
	t.Full = new(build(r.all))
	if extensions := lists.Distinct(r.Problems, func(p *runview.Problem) string { return path.Ext(p.Name) }); len(extensions) == 1 && r.Problems[0].Set == "" {
		for _, row := range t.Rows {
			row[0] = strings.TrimSuffix(row[0], extensions[0])
		}
	}
	t.Notes = append(t.Notes, r.brief.caption...)
	return t
}

// mostSettingColumns is how many settings get a column each. More stay in the solvers' names.
const mostSettingColumns = 4

// withSettingColumns takes a table whose first rows are all the solvers, named in the first column, and gives each
// setting that varies a column of its own, so that no row repeats its name. The CSV keeps the names whole.
func (r *report) withSettingColumns(t table.Table) table.Table {
	t.Notes = append(t.Notes, r.all.caption...)
	varied := r.all.Varied()
	if len(varied) == 0 || len(varied) > mostSettingColumns {
		return t
	}
	whole := t
	t.Full, t.Header, t.Rows = &whole, slices.Concat(whole.Header[:1], varied, whole.Header[1:]), nil
	if whole.Groups != nil {
		t.Groups = slices.Concat(make([]string, len(varied)), whole.Groups)
	}
	for i, row := range whole.Rows {
		name, values := row[0], make([]string, len(varied))
		if i < len(r.all.solvers) {
			s := r.all.solvers[i]
			name, values = r.all.Without(s, varied...), lists.Map(varied, func(setting string) string { return r.all.Value(s, setting) })
		}
		t.Add(slices.Concat([]string{name}, values, row[1:])...)
	}
	return t
}
