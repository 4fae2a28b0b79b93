package tuning

import (
	"fmt"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
)

// RaceTable lists every setting that was tried, the winner first.
func (o Outcome) RaceTable() table.Table {
	t := table.Table{Name: "tuning-race", Title: "The race, best first", Header: slices.Concat(o.Options, []string{"seeds", o.Measure, "unfinished"})}
	note := "Geometric means on " + o.Race.On + "."
	if slices.ContainsFunc(o.Race.Standings, func(s Standing) bool { return s.Seeds > 0 }) {
		note += " A setting with fewer seeds was dropped early, and is ranked on those that it ran."
	}
	t.Notes = []string{strings.TrimSpace(note + " " + o.Race.Work)}
	withWork := o.Race.Standings[0].LPSolves > 0
	if withWork {
		t.Header = append(t.Header, LPSolves)
	}
	for _, s := range o.Race.Standings {
		seeds := "any"
		if s.Seeds > 0 {
			seeds = numfmt.Whole(s.Seeds)
		}
		row := append(lists.Map(o.Options, func(name string) string { return s.Setting[name] }), seeds, s.Score.String(), share(s.Unfinished, s.Runs))
		if withWork {
			row = append(row, s.LPSolves.String())
		}
		t.Add(row...)
	}
	return t
}

// Varied are the options in which the race's settings differ, or all if there is only one setting.
func (o Outcome) Varied() []string {
	varied := lists.Filter(o.Options, func(name string) bool {
		return slices.ContainsFunc(o.Race.Standings, func(s Standing) bool { return s.Setting[name] != o.Winner()[name] })
	})
	if varied == nil {
		return o.Options
	}
	return varied
}

// LeadersTable is the top of RaceTable, for a reader at a glance. It has no name, so it is not saved.
func (o Outcome) LeadersTable() table.Table {
	const mostRows = 8
	varied := o.Varied()
	common := lists.Filter(o.Options, func(name string) bool { return !slices.Contains(varied, name) })
	o.Options = varied
	t := o.RaceTable()
	if common != nil {
		t.Notes[0] += " All have " + o.Winner().Spell(common) + "."
	}
	if len(t.Rows) > mostRows {
		t.Notes[0] += fmt.Sprintf(" These are the best %d of %d.", mostRows, len(t.Rows))
	}
	t.Name, t.Rows = "", lists.First(t.Rows, mostRows)
	return t
}

// column is a column of the held-out table, and the methods of which it says something.
type column struct {
	header  string
	methods []string
	cell    func(Row) string
}

var heldOutColumns = []column{
	{"iterations", []string{"paper"}, func(row Row) string { return row.Iterations }},
	{"starts", []string{"local"}, func(row Row) string { return row.Starts }},
	{DesignGap, []string{"local"}, func(row Row) string { return row.DesignGap.String() }},
	{RootGap, []string{"paper", "decomposed", "all-in-one"}, func(row Row) string { return row.RootGap.String() }},
	{LPSolves, []string{"paper", "decomposed", "all-in-one"}, func(row Row) string { return row.LPSolves.String() }},
}

// HeldOutTable sets the winner beside the defaults.
func (o Outcome) HeldOutTable() table.Table {
	columns := lists.Filter(heldOutColumns, func(c column) bool { return slices.Contains(c.methods, o.Method) })
	t := table.Table{Name: "tuning-held-out", Title: "The winner against the defaults, on held-out runs",
		Header: slices.Concat([]string{"problem", "settings"}, lists.Map(columns, func(c column) string { return c.header }), []string{Seconds, "unfinished"}),
		Notes:  []string{fmt.Sprintf("Geometric means on %s. The defaults are %s.", o.HeldOut.On, o.Defaults.Spell(o.Options))}}
	if o.HeldOut.Raced {
		t.Title = "The winner against the defaults, on the race's own problems"
	}
	for _, row := range o.HeldOut.Rows {
		cells := lists.Map(columns, func(c column) string { return c.cell(row) })
		t.Add(slices.Concat([]string{row.Problem, row.Side}, cells, []string{row.Seconds.String(), share(row.Unfinished, row.Runs)})...)
	}
	return t
}

func share(part, whole int) string { return fmt.Sprintf("%d of %d", part, whole) }
