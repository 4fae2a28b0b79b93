package paper

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/paper"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// verdict judges one claim, and gives the figures that decide it.
type verdict struct{ word, evidence string }

const (
	reproduced    = "reproduced"
	notReproduced = "not reproduced"
	outOfLimits   = "not settled within the time limits"
	noLaw         = "not settled: the times follow no law"
	twoLaws       = "not settled: a power fits too"
	tooClose      = "not settled: too close to call"
)

// undecided reports whether a word is no verdict on the claim.
func undecided(word string) bool {
	return strings.HasPrefix(word, "not settled") || word == untested.word
}

var untested = verdict{"not tested", "A run that this needs is missing, has no result or failed the audit."}

func (p *reproduction) verdicts(goal, direct example, tree searchTree) table.Table {
	t := table.Table{Name: "verdicts", Title: "The claims of Khajavirad and Michalek (2008)", Header: []string{"claim", "verdict", "evidence"},
		Notes: []string{"Each verdict is computed from the stored runs. Lists of four figures are for the families of Table 5: 5, 10, 15 and 20 motors. " +
			"The method paper draws its blocks at random, and ran with one seed."}}
	add := func(claim string, v verdict) { t.Add(claim, v.word, v.evidence) }
	for _, e := range []example{goal, direct} {
		add(fmt.Sprintf("The global optimum is %v %% more efficient and %v %% lighter than the family of %s (Table %d)",
			e.Improvement.Efficiency, e.Improvement.Mass, e.Source, e.number), p.judgeExample(e))
	}
	add("The four families have the optima of Table 7", p.judgeOptima())
	add("Lagrangian root bounds are within 1 % of the optimum (Table 7)", p.judgeRootBounds())
	add("They are much tighter than convex underestimating bounds (Table 7)", p.judgeTightness())
	add("The published method proves all four optima, in 31 to 156 s (Table 6)", p.judgeProofs())
	add("Its time grows about linearly with the family (Table 6)", p.judgeLinearGrowth())
	add("It is faster than the all-in-one solver from ten motors on (Table 6)", p.judgeRace())
	add("The all-in-one solver's time grows exponentially with the family (Table 6)", p.judgeExplosion())
	add("The all-in-one solver finds no feasible design for twenty motors (Table 6)", p.judgeFailure())
	add("One motor is solved globally in under 0.5 s (Section 6)", p.judgeBlockTime())
	add("The local solve at the root finds the global optimum (Section 6)", p.judgeRootDesigns())
	add("Local solves from random points or separately optimised motors find no feasible design (footnote 19)", p.judgeStarts())
	add(fmt.Sprintf("Ten motors close in %d nodes, branching first on %s at %v mm (Figure 2)", p.Figure2.Nodes, p.Figure2.Variable, p.Figure2.Split), p.judgeTree(tree))
	return t
}

// familyRuns returns a study's run on each of the paper's families, or nil unless all are there and sound.
func (p *reproduction) familyRuns(study string) (runs []*experiments.Run) {
	for _, f := range p.Families {
		run := p.run(study, f.Motors)
		if run == nil || p.Wrong(run) {
			return nil
		}
		runs = append(runs, run)
	}
	return runs
}

func (p *reproduction) judgeExample(e example) verdict {
	const tolerance = 0.1 // points; the rounding of the printed columns moves their ratio about so far
	if e.motors == nil || p.Wrong(e.run) {
		return untested
	}
	ours := e.ours()
	gain, differing := ours.Over(e.Literature), e.differing()
	v := verdict{reproduced, fmt.Sprintf("Ours is %.2f %% more efficient and %.2f %% lighter. %d of %d motors match the published ones within one in the last digit.",
		gain.Efficiency, gain.Mass, len(e.motors)-len(differing), len(e.motors))}
	if len(differing) > 3 {
		v.evidence += " Motors " + textfile.FormatRanges(differing) + " do not."
		differing = nil
	}
	for _, i := range differing {
		v.evidence += fmt.Sprintf(" Motor %d has %.1f %% at %.3f kg against %.1f %% at %.3f kg.", i+1, ours.Efficiency[i], ours.Mass[i], e.Paper.Efficiency[i], e.Paper.Mass[i])
	}
	v.evidence += " The objective's weights are fitted to this table, so it checks the model less than it seems to."
	efficiency, mass := gain.Efficiency-e.Improvement.Efficiency, gain.Mass-e.Improvement.Mass
	switch {
	case !p.Closed(e.run):
		v = verdict{outOfLimits, v.evidence + " " + p.proof(e.run)}
	case gain.Efficiency <= 0 || gain.Mass <= 0:
		v.word = notReproduced
	case max(math.Abs(efficiency), math.Abs(mass)) > tolerance:
		v.word = fmt.Sprintf("differs by %+.2f and %+.2f points", efficiency, mass)
	}
	return v
}

func (p *reproduction) judgeOptima() verdict {
	runs := p.familyRuns(paper.DecomposedTime)
	if runs == nil {
		return untested
	}
	var differences []float64
	largest, matching := 0.0, true
	for i, run := range runs {
		printed := p.Families[i].Optimum
		difference := 100 * (p.optimum(run)/printed - 1)
		differences, largest = append(differences, difference), max(largest, math.Abs(difference))
		matching = matching && math.Abs(p.optimum(run)-printed) <= 0.0005+printed*closingGap/100 // its rounding and its tolerance
	}
	v := verdict{reproduced, fmt.Sprintf("Ours are %s, which is %s %% from the published ones.",
		words.Joined(runs, func(run *experiments.Run) string { return p.orOpen(numfmt.Digits(p.optimum(run), 6), run) }),
		words.Joined(differences, func(x float64) string { return numfmt.Fixed(x, 2) }))}
	v.evidence += " The objective, and one torque of the ten motors, are read so as to fit these figures."
	if !lists.All(runs, p.Closed) {
		v.word = outOfLimits
	} else if !matching {
		v.word = fmt.Sprintf("differs by up to %.2f %%", largest)
	}
	return v
}

func (p *reproduction) rootGaps(runs []*experiments.Run) string {
	return words.Joined(runs, func(run *experiments.Run) string { return numfmt.Digits(p.rootGap(run), 2) }) + " %"
}

func (p *reproduction) judgeRootBounds() verdict {
	runs := p.familyRuns(paper.PublishedRoot)
	if runs == nil {
		return untested
	}
	v := verdict{reproduced, "After the published 20 iterations they are " + p.rootGaps(runs) + " below it."}
	if zero := p.familyRuns(paper.ZeroRoot); zero != nil {
		v.evidence += " Zero multipliers give " + p.rootGaps(zero) + "."
	}
	widest := 0.0
	for _, run := range runs {
		widest = max(widest, p.rootGap(run))
	}
	switch {
	case widest <= 1:
	case !lists.All(runs, p.finishedRoot) || !lists.All(runs, p.optimumProved): // a better design would narrow a gap
		v.word = outOfLimits
	case widest <= 2:
		v.word = fmt.Sprintf("differs: within %.2f %%", widest)
	default:
		v.word = notReproduced
	}
	return v
}

// judgeTightness holds the Lagrangian bounds against the better of the two undivided relaxations, so that a weak baseline cannot win the verdict.
func (p *reproduction) judgeTightness() verdict {
	const much = 10 // times closer to the optimum
	dual, plain, logarithmic := p.familyRuns(paper.PublishedRoot), p.familyRuns(paper.ClassicRoot), p.familyRuns(paper.LogarithmicRoot)
	if dual == nil || plain == nil || logarithmic == nil {
		return untested
	}
	v := verdict{reproduced, fmt.Sprintf("The all-in-one root bounds are %s below the optimum with the classic relaxation, and %s with the logarithmic one. "+
		"The verdict is by the tighter. BARON's published ones are %s %% below.", p.rootGaps(plain), p.rootGaps(logarithmic),
		words.Joined(p.Families, func(f paper.Family) string { return numfmt.Digits(convexGap(f), 3) }))}
	convex, least := slices.Concat(plain, logarithmic), math.Inf(1)
	for i, run := range convex {
		if run.Result.RootBound != nil { // no bound at all is as weak as can be
			least = min(least, p.rootGap(run)/max(p.rootGap(dual[i%len(dual)]), runview.LeastGap))
		}
	}
	switch {
	case !lists.All(convex, p.finishedRoot) || !lists.All(dual, p.finishedRoot):
		v.word = outOfLimits
	case least >= much:
	case least > 1:
		v.word = fmt.Sprintf("differs: only %.1f times tighter", least)
	default:
		v.word = notReproduced
	}
	return v
}

func (p *reproduction) judgeRootDesigns() verdict {
	runs := p.familyRuns(paper.PublishedRoot)
	switch {
	case runs == nil:
		return untested
	case !lists.All(runs, p.finishedRoot) || !lists.All(runs, p.optimumProved): // or a design would be measured against itself
		return verdict{outOfLimits, "A root was not finished, or an optimum not proved."}
	}
	found := 0
	for _, run := range runs {
		if runview.GapPercent(runview.Objective(run), p.optimum(run), false) <= closingGap {
			found++
		}
	}
	v := verdict{reproduced, fmt.Sprintf("After the root of the method paper, the design is within 0.01 %% of the optimum for %d of %d families.", found, len(runs))}
	if found == 0 {
		v.word = notReproduced
	} else if found < len(runs) {
		v.word = fmt.Sprintf("differs: for %d of %d families", found, len(runs))
	}
	return v
}

func (p *reproduction) judgeStarts() verdict {
	v := verdict{word: reproduced}
	for _, kind := range startKinds {
		runs := p.familyRuns(kind.study)
		count := p.tally(runs...)
		if kind.study != paper.DualStarts {
			switch {
			case count.solves == 0:
				return untested
			case count.feasible > 0:
				v.word = notReproduced
			case v.word == reproduced && slices.ContainsFunc(runs, runview.OutOfTime): // the next solve might have found one
				v.word = outOfLimits
			}
		}
		v.evidence += fmt.Sprintf("From %s, %d of %d solves end feasible and %d at the optimum. ", kind.label, count.feasible, count.solves, count.optimal)
	}
	v.evidence += "The local solver is this program's, not one of the publication's."
	return v
}

func (p *reproduction) judgeTree(t searchTree) verdict {
	const nearSplit = 0.01 // of the published point
	if len(t.roots) == 0 || p.Wrong(t.run) {
		return untested
	}
	root, nodes := t.roots[0], int(t.run.Result.Nodes)
	v := verdict{reproduced, fmt.Sprintf("With %s iterations at a node, ours closes in %s.", t.run.Settings["iterations"], words.Counted(nodes, "node"))}
	switch {
	case !p.Closed(t.run):
		v = verdict{outOfLimits, fmt.Sprintf("With %s iterations at a node, ours stops after %s: %s.", t.run.Settings["iterations"], words.Counted(nodes, "node"), p.times(t.run))}
		if nodes > p.Figure2.Nodes {
			v.word = "differs: more than " + strconv.Itoa(nodes) + " nodes"
		}
	case nodes != p.Figure2.Nodes:
		v.word = "differs: " + words.Counted(nodes, "node")
	case root.Variable != p.Figure2.Variable:
		v.word = "differs: it branches on " + root.Variable
	case math.Abs(root.Split/p.Figure2.Split-1) > nearSplit:
		v.word = "differs: it branches at " + numfmt.Digits(root.Split, 4) + " mm"
	case t.run.Settings["iterations"] != strconv.Itoa(p.Figure2.Iterations):
		v.word = "differs: with " + t.run.Settings["iterations"] + " iterations"
	}
	if root.Variable != "" {
		v.evidence += fmt.Sprintf(" It branches first on %s at %s.", root.Variable, numfmt.Digits(root.Split, 4))
	}
	v.evidence += fmt.Sprintf(" The published tree had %d iterations at a node.", p.Figure2.Iterations)
	return v
}
