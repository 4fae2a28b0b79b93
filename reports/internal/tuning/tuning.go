// Package tuning is the report on a search for settings. It opens with the advice, the race and the landscape.
//
// It ranks nothing itself. The race dropped its candidates after different numbers of seeds, and only
// the winner ran on the held-out problems, so means over the stored runs would compare unlike things.
package tuning

import (
	"cmp"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/tuning"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// Document is the report on a tuning and its runs.
func Document(outcome *tuning.Outcome, runs []*experiments.Run, audit runview.Audit) (document.Document, error) {
	figures := landscapes(outcome)
	doc := document.Document{Title: cmp.Or(outcome.Name, "quasisep tune"),
		Answer: document.Answer{Sentences: append(outcome.Sentences(), outcome.Warnings()...), Figures: figures[:1], Tables: []table.Table{outcome.LeadersTable()}}}
	designs, err := runview.NewGrid(runs, audit).Designs()
	intro := "Being picked flatters the winner's score, so it meets the defaults on runs that the race did not use."
	if outcome.HeldOut.Raced {
		intro = "No problem was held out, and the winner draws no random numbers, so this comparison flatters it."
	}
	doc.Add(
		document.Section{Title: "Held-out runs", Tables: []table.Table{outcome.HeldOutTable()}, Printed: true,
			Intro: intro + " winner.toml has the setting to use."},
		document.Section{Title: "Race", Tables: []table.Table{outcome.RaceTable()}, Figures: figures},
		designs)
	return doc, err
}
