package paper

import (
	"math"
	"strconv"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/paper"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// closingGap is the publication's tolerance, in per cent.
const closingGap = 0.01

var startKinds = []struct{ study, label string }{
	{paper.RandomStarts, "random points"}, {paper.SeparateStarts, "separately optimised motors"}, {paper.DualStarts, "the dual point"},
}

// tally counts local solves by how far they got.
type tally struct{ solves, feasible, optimal int }

func (p *reproduction) tally(runs ...*experiments.Run) (t tally) {
	for _, run := range runs {
		for _, reached := range run.Result.LocalOptima {
			t.solves++
			if reached != nil {
				t.feasible++
			}
			if runview.GapPercent(numfmt.OrNaN(reached), p.optimum(run), false) <= closingGap {
				t.optimal++
			}
		}
	}
	return t
}

func (p *reproduction) startSection() document.Section {
	t := table.Table{Name: "footnote-19", Title: "How often a local solve reaches the optimum, on " + runview.FamilyText(runview.PublishedFamily),
		Header: []string{"motors", "start", "status", "solves", "feasible", "at the optimum", "share %", "best", "worst"},
		Notes: []string{"At the optimum: within 0.01 % of the best design of any run. The publication's local solvers found no feasible design from random points " +
			"or from the separately optimised motors, and the optimum from the dual point."}}
	for _, f := range p.Families {
		for _, kind := range startKinds {
			run := p.run(kind.study, f.Motors)
			if run == nil {
				t.Add(strconv.Itoa(f.Motors), kind.label, "not run")
				continue
			}
			worst := math.Inf(-1)
			for _, reached := range run.Result.LocalOptima {
				if reached != nil {
					worst = max(worst, *reached)
				}
			}
			count := p.tally(run)
			t.Add(strconv.Itoa(f.Motors), kind.label, p.Status(run), strconv.Itoa(count.solves), strconv.Itoa(count.feasible), strconv.Itoa(count.optimal),
				numfmt.Fixed(100*float64(count.optimal)/float64(count.solves), 0), numfmt.Digits(runview.Objective(run), 6), numfmt.Digits(worst, 6))
		}
	}
	return document.Section{Title: "Footnote 19", Tables: []table.Table{t}}
}
