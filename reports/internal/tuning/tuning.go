// Package tuning is the report on a search for settings. It opens with the advice, the race and the landscape.
//
// It ranks nothing itself. The race dropped its candidates after different numbers of seeds, and only
// the winner ran on the held-out problems, so means over the stored runs would compare unlike things.
package tuning

import (
	"cmp"
	"fmt"
	"maps"
	"strconv"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/tuning"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// Document is the report on a tuning and its runs.
func Document(outcome *tuning.Outcome, runs []*experiments.Run, audit runview.Audit) (document.Document, error) {
	heatMaps := landscapes(outcome)
	doc := document.Document{Title: cmp.Or(outcome.Name, "quasisep tune"),
		Answer: document.Answer{Sentences: outcome.Sentences(), Figures: heatMaps[:1], Tables: []table.Table{outcome.RaceTable()}}}
	designs, err := runview.NewGrid(runs, audit).Designs()
	doc.Add(
		document.Section{Title: "Held-out runs", Tables: []table.Table{outcome.HeldOutTable()}, Printed: true,
			Intro: "Being picked flatters the winner's score, so it meets the defaults on runs that the race did not use. winner.toml has the setting to use."},
		document.Section{Title: "Race", Tables: []table.Table{unnamed(outcome.RaceTable())}, Figures: heatMaps},
		designs)
	return doc, err
}

// unnamed is a second showing of a table, which is saved only once.
func unnamed(t table.Table) table.Table {
	t.Name = ""
	return t
}

// landscapes has a heat map over a and b for each rule and number of iterations, so that
// a map compares steps at equal work. The winner's comes first.
func landscapes(outcome *tuning.Outcome) (figures []chart.Figure) {
	type slice struct{ rule, iterations string }
	keys, groups := lists.Group(outcome.Race.Standings, func(s tuning.Standing) slice { return slice{s.Setting["subgradient"], s.Setting["iterations"]} })
	files := document.FileNames{}
	for _, key := range keys {
		heat := chart.HeatMap{Name: files.New("landscape-" + key.rule), Title: fmt.Sprintf("The landscape: %s, %s iterations", key.rule, key.iterations),
			XLabel: "step_a", YLabel: "step_b", ZLabel: outcome.Measure, Log: true,
			Notes: []string{"Paler is better, and the race's winner has a frame. Blank places were not tried."}}
		for _, s := range groups[key] {
			a, _ := strconv.ParseFloat(s.Setting["step_a"], 64) // the solver has read them
			b, _ := strconv.ParseFloat(s.Setting["step_b"], 64)
			heat.Cells = append(heat.Cells, chart.Cell{X: a, Y: b, Z: float64(s.Score), Unfinished: s.Unfinished > 0, Marked: maps.Equal(s.Setting, outcome.Winner())})
		}
		figures = append(figures, heat.Figure())
	}
	return figures
}
