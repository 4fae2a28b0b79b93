// Package paper is the report on the reproduction of Khajavirad and Michalek (2008): the publication's tables and figure beside ours, and a verdict on each of its claims.
// It opens with the main claim, that decomposition scales where the undivided search does not.
//
// The studies' names and the published figures come from the top-level internal/paper.
package paper

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/paper"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// labelled is a study with its name and its colour in a table or a plot.
type labelled struct {
	study, label string
	color        chart.Color
}

// Each method has one colour in every plot. A published figure is dashed, in the colour of the method that it belongs to.
const (
	paperColor chart.Color = iota + 1
	allInOneColor
	decomposedColor
	classicColor
	zeroColor
	shortPaperColor
)

// reproduction is the runs of `quasisep paper`, beside the published figures.
type reproduction struct {
	runview.Audit
	paper.Published
	studies map[string][]*experiments.Run // one run for each number of motors, in ascending order
	best    map[string]float64            // by problem: the best design's value in any run
	proved  map[string]bool               // by problem
}

// generatedSuffix sets apart the runs on the generated family that a folder may hold under a study of Table 6.
const generatedSuffix = ", generated"

// newReproduction takes runs that each belong to a study. Where the folder holds a run twice,
// it takes the latest version's, and of those the one that had more time.
func newReproduction(runs []*experiments.Run, audit runview.Audit) (*reproduction, error) {
	p := &reproduction{Audit: audit, studies: map[string][]*experiments.Run{}, best: map[string]float64{}, proved: map[string]bool{}}
	lastRun := map[string]int64{} // by version
	for _, run := range runs {
		lastRun[run.Version] = max(lastRun[run.Version], run.Finished.UnixNano())
		p.proved[run.Problem.Fingerprint] = p.proved[run.Problem.Fingerprint] || audit.Closed(run)
		if design := run.Verdict.Objective; design != nil {
			p.best[run.Problem.Fingerprint] = min(*design, cmp.Or(p.best[run.Problem.Fingerprint], math.Inf(1)))
		}
	}
	for _, run := range slices.SortedStableFunc(slices.Values(runs), func(a, b *experiments.Run) int {
		return cmp.Or(cmp.Compare(a.Problem.Blocks, b.Problem.Blocks), cmp.Compare(lastRun[b.Version], lastRun[a.Version]),
			cmp.Compare(runview.TimeLimit(b), runview.TimeLimit(a)), b.Finished.Compare(a.Finished))
	}) {
		study, _ := run.Study()
		if study == paper.BetweenTime {
			study = paper.LogarithmicTime
		}
		if run.Problem.Family == runview.GeneratedFamily && run.Problem.Blocks > 1 {
			study += generatedSuffix
		}
		if p.run(study, run.Problem.Blocks) == nil {
			p.studies[study] = append(p.studies[study], run)
		}
	}
	var err error
	p.Published, err = paper.ReadPublished()
	return p, err
}

// run is nil if the folder does not hold it, as after a crash.
func (p *reproduction) run(study string, motors int) *experiments.Run {
	for _, run := range p.studies[study] {
		if run.Problem.Blocks == motors {
			return run
		}
	}
	return nil
}

// optimum is the value of the best design that any run found for this run's problem.
func (p *reproduction) optimum(run *experiments.Run) float64 {
	if run == nil {
		return math.NaN()
	}
	return cmp.Or(p.best[run.Problem.Fingerprint], math.NaN())
}

// optimumProved reports whether some run has closed this run's problem.
func (p *reproduction) optimumProved(run *experiments.Run) bool {
	return p.proved[run.Problem.Fingerprint]
}

// rootGap is the distance of a run's root bound from the optimum, in per cent.
func (p *reproduction) rootGap(run *experiments.Run) float64 {
	if run == nil {
		return math.NaN()
	}
	return runview.GapPercent(p.optimum(run), runview.RootBound(run), false)
}

// proof says in a sentence what a run has proved.
func (p *reproduction) proof(run *experiments.Run) string {
	if run == nil {
		return "The run is missing."
	}
	return fmt.Sprintf("Status: %s; objective %s, proven bound %s, in %s s.", p.Status(run),
		numfmt.Digits(runview.Objective(run), 7), numfmt.Bound(runview.Bound(run), 7, false), numfmt.Digits(runview.Seconds(run), 2))
}

// orOpen adds to a number from a run that the run did not close.
func (p *reproduction) orOpen(number string, run *experiments.Run) string {
	switch {
	case run == nil:
		return table.Missing
	case p.Closed(run):
		return number
	}
	return number + " (" + p.Status(run) + ")"
}

// readDesign reads again what Load leaves out of a run: the design and the tree.
func readDesign(run *experiments.Run) (*experiments.Run, error) {
	if run == nil {
		return &experiments.Run{}, nil
	}
	return experiments.ReadRun(run.Path)
}

// Document sets the runs of `quasisep paper` beside the publication.
func Document(runs []*experiments.Run, audit runview.Audit) (document.Document, error) {
	doc := document.Document{Title: "A reproduction of Khajavirad and Michalek (2008)"}
	p, err := newReproduction(runs, audit)
	if err != nil {
		return doc, err
	}
	goal, errGoal := p.goalExample()
	direct, errDirect := p.example(4, p.Table4, paper.DirectStudy)
	platforms, designs, errFamilies := p.familySections()
	tree, errTree := p.tree()
	if err := cmp.Or(errGoal, errDirect, errFamilies, errTree); err != nil {
		return doc, err
	}
	verdicts := p.verdicts(goal, direct, tree)
	doc.Answer = p.answer(verdicts)
	doc.Add(document.Section{Title: "Verdicts", Tables: []table.Table{verdicts}, Prose: true, Printed: true})
	if certificates, found := p.certificateSection(); found {
		doc.Add(certificates)
	}
	doc.Add(
		document.Section{Title: "Tables 3 and 4", Tables: []table.Table{p.exampleTable(goal), p.exampleTable(direct)}, Printed: true,
			Intro: "Ten motors that share radius and thickness: a design from the literature, the published global optimum, and ours."},
		platforms, p.timeSection(), p.boundSection(), p.treeSection(tree), p.startSection(),
		document.Section{Title: "Readings", Tables: []table.Table{p.readings(goal)}, Prose: true},
		designs)
	return doc, nil
}
