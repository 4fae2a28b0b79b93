package reports

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/table"
)

// The studies of configs/paper/studies.toml.
const (
	goalStudy     = "table 3"
	tiesStudy     = "table 3 ties"
	directStudy   = "table 4"
	readingsStudy = "readings"

	decomposedTime  = "time of decomposed"
	paperTime       = "time of paper"
	classicTime     = "time of all-in-one"
	logarithmicTime = "time of all-in-one, logarithmic"

	publishedRoot   = "root of paper, 20 iterations"
	defaultRoot     = "root of paper, defaults"
	zeroRoot        = "root of zero multipliers"
	decomposedRoot  = "root of decomposed"
	classicRoot     = "root of all-in-one"
	logarithmicRoot = "root of all-in-one, logarithmic"

	randomStarts   = "starts at random points"
	separateStarts = "starts at separate optima"
	dualStarts     = "starts at the dual point"
)

// labelled is a study with its name in a table or a legend.
type labelled struct{ study, label string }

// reproduction is the runs of `quasisep paper`, beside the published figures.
type reproduction struct {
	audit
	published
	studies map[string][]*experiments.Run // one run for each number of motors, in ascending order
	best    map[string]float64            // by problem: the best design's value in any run
}

// newReproduction takes runs that each belong to a study. Where the folder holds a run twice,
// it takes the latest version's, and of those the one that had more time.
func newReproduction(runs []*experiments.Run, audit audit) (*reproduction, error) {
	p := &reproduction{audit: audit, studies: map[string][]*experiments.Run{}, best: map[string]float64{}}
	lastRun := map[string]int64{} // by version
	for _, run := range runs {
		lastRun[run.Version] = max(lastRun[run.Version], run.Finished.UnixNano())
		if design := run.Verdict.Objective; design != nil {
			p.best[problemID(run)] = min(*design, cmp.Or(p.best[problemID(run)], math.Inf(1)))
		}
	}
	for _, run := range slices.SortedStableFunc(slices.Values(runs), func(a, b *experiments.Run) int {
		return cmp.Or(cmp.Compare(a.Problem.Blocks, b.Problem.Blocks), cmp.Compare(lastRun[b.Version], lastRun[a.Version]),
			cmp.Compare(timeLimit(b), timeLimit(a)), b.Finished.Compare(a.Finished))
	}) {
		if study, _ := run.Study(); p.run(study, run.Problem.Blocks) == nil {
			p.studies[study] = append(p.studies[study], run)
		}
	}
	var err error
	p.published, err = readPublished()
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
	return cmp.Or(p.best[problemID(run)], math.NaN())
}

// rootGap is the distance of a run's root bound from the optimum, in per cent.
func (p *reproduction) rootGap(run *experiments.Run) float64 {
	if run == nil {
		return math.NaN()
	}
	return gapPercent(p.optimum(run), rootBound(run), false)
}

// proof says in a sentence what a run has proved.
func (p *reproduction) proof(run *experiments.Run) string {
	if run == nil {
		return "The run is missing."
	}
	return fmt.Sprintf("Status: %s; objective %s, proven bound %s, in %s s.", p.status(run),
		digits(objective(run), 7), boundDigits(bound(run), 7, false), digits(seconds(run), 2))
}

// orOpen adds to a number from a run that the run did not close.
func (p *reproduction) orOpen(number string, run *experiments.Run) string {
	switch {
	case run == nil:
		return table.Missing
	case p.closed(run):
		return number
	}
	return number + " (" + p.status(run) + ")"
}

// readDesign reads again what Load leaves out of a run: the design and the tree.
func readDesign(run *experiments.Run) (*experiments.Run, error) {
	if run == nil {
		return &experiments.Run{}, nil
	}
	return experiments.ReadRun(run.Path)
}

// paperDocument sets the runs of `quasisep paper` beside the paper.
func paperDocument(runs []*experiments.Run, audit audit) (document, error) {
	doc := document{Title: "A reproduction of Khajavirad and Michalek (2008)"}
	p, err := newReproduction(runs, audit)
	if err != nil {
		return doc, err
	}
	goal, errGoal := p.goalExample()
	direct, errDirect := p.example(4, p.Table4, directStudy)
	platforms, designs, errFamilies := p.familySections()
	tree, errTree := p.tree()
	if err := cmp.Or(errGoal, errDirect, errFamilies, errTree); err != nil {
		return doc, err
	}
	doc.add(
		section{Title: "Verdicts", Tables: []table.Table{p.verdicts(goal, direct, tree)}, Prose: true, Printed: true},
		section{Title: "Readings", Tables: []table.Table{p.readings(goal)}, Prose: true, Printed: true},
		section{Title: "Tables 3 and 4", Tables: []table.Table{p.exampleTable(goal), p.exampleTable(direct)}, Printed: true,
			Intro: "Ten motors that share radius and thickness: a design from the literature, the paper's global optimum, and ours."},
		platforms, p.timeSection(), p.boundSection(), p.treeSection(tree), p.startSection(), designs)
	return doc, nil
}
