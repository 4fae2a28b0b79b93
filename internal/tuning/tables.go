package tuning

import (
	"fmt"
	"slices"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
)

// RaceTable lists every setting that was tried, the winner first.
func (o Outcome) RaceTable() table.Table {
	t := table.Table{Name: "tuning-race", Title: "The race, best first", Header: slices.Concat(Options[:], []string{"seeds", o.Measure, "unfinished"}),
		Notes: []string{"Geometric means on " + o.Race.On + ". A setting with fewer seeds was dropped early, and is ranked on those that it ran."}}
	for _, s := range o.Race.Standings {
		seeds := "any"
		if s.Seeds > 0 {
			seeds = numfmt.Whole(s.Seeds)
		}
		t.Add(append(lists.Map(Options[:], func(name string) string { return s.Setting[name] }), seeds, s.Score.String(), share(s.Unfinished, s.Runs))...)
	}
	return t
}

// HeldOutTable sets the winner beside the defaults.
func (o Outcome) HeldOutTable() table.Table {
	t := table.Table{Name: "tuning-held-out", Title: "The winner against the defaults, on held-out runs",
		Header: []string{"problem", "settings", "iterations", RootGap, LPSolves, "seconds", "unfinished"},
		Notes:  []string{fmt.Sprintf("Geometric means on %s. The defaults are %s.", o.HeldOut.On, o.Defaults)}}
	for _, row := range o.HeldOut.Rows {
		t.Add(row.Problem, row.Side, row.Iterations, row.RootGap.String(), row.LPSolves.String(), row.Seconds.String(), share(row.Unfinished, row.Runs))
	}
	return t
}

func share(part, whole int) string { return fmt.Sprintf("%d of %d", part, whole) }
