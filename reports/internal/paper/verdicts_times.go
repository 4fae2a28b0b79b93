package paper

import (
	"fmt"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/paper"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// These verdicts rest on times, so a limit that is shorter than the published time refutes nothing.

func (p *reproduction) times(runs ...*experiments.Run) string {
	return words.Joined(runs, func(run *experiments.Run) string { return p.timeText(run, " s") })
}

func (p *reproduction) judgeProofs() verdict {
	runs := p.familyRuns(paper.PaperTime)
	if runs == nil {
		return untested
	}
	v := verdict{reproduced, "The method paper takes " + p.times(runs...) + "."}
	if tuned := p.familyRuns(paper.DecomposedTime); tuned != nil {
		v.evidence += " The method decomposed takes " + p.times(tuned...) + "."
	}
	v.evidence += " Our hardware is faster than that of 2008, so being within the published times says little."
	for i, run := range runs {
		switch printed := p.Families[i].MethodSeconds; {
		case p.Closed(run) && runview.Seconds(run) <= printed:
		case runview.HitLimit(run) && runview.TimeLimit(run) < printed:
			v.word = outOfLimits
		default:
			return verdict{notReproduced, v.evidence}
		}
	}
	return v
}

// leastLead is the ratio of two single times below which the clock's noise could have turned their order.
const leastLead = 1.1

func (p *reproduction) judgeRace() verdict {
	ours, baseline := p.familyRuns(paper.PaperTime), p.familyRuns(paper.LogarithmicTime)
	if ours == nil || baseline == nil {
		return untested
	}
	v := verdict{reproduced, "The method paper takes " + p.times(ours...) + ". With the same relaxation, all-in-one takes " + p.times(baseline...) + "."}
	v.evidence += p.connectedRace()
	for i := 1; i < len(ours); i++ {
		switch a, b := ours[i], baseline[i]; {
		case p.Closed(a) && p.Closed(b) && max(a.Seconds(), b.Seconds()) < leastLead*min(a.Seconds(), b.Seconds()):
			v.word = tooClose
		case p.Closed(a) && runview.Seconds(a) < runview.Seconds(b):
		case p.Closed(b) && runview.Seconds(b) <= runview.Seconds(a):
			return verdict{notReproduced, v.evidence}
		default: // whoever stopped first might still have won
			v.word = outOfLimits
		}
	}
	return v
}

// connectedRace says on which sizes of the connected family all-in-one was the faster. Table 5's four families may not be typical.
func (p *reproduction) connectedRace() string {
	lost := lists.Filter(p.studies[allInOne.growth], func(run *experiments.Run) bool {
		ours := p.run(published.growth, run.Problem.Blocks)
		return ours != nil && p.Closed(run) && leastLead*run.Seconds() < ours.Seconds()
	})
	if lost == nil {
		return ""
	}
	return " On the connected family, all-in-one is the faster for " + words.Joined(lost, func(run *experiments.Run) string { return numfmt.Whole(run.Problem.Blocks) }) + " motors."
}

var noGrowthRuns = verdict{untested.word, "Growth is fitted only on the connected family, of which this folder has no runs; the command quasisep paper adds them."}

// judgeGrowth starts a verdict on a method's growth, with its times as the evidence. The verdict has a word only if there is no law to judge.
func (p *reproduction) judgeGrowth(m method) (verdict, runview.Growth) {
	runs, law := p.studies[m.growth], p.growth(m)
	switch {
	case runs == nil:
		return noGrowthRuns, law
	case slices.ContainsFunc(runs, p.Wrong):
		return untested, law
	}
	v := verdict{evidence: fmt.Sprintf("%s On the connected family of %s motors it takes %s.", p.growthSentence(m),
		words.Joined(runs, func(run *experiments.Run) string { return numfmt.Whole(run.Problem.Blocks) }), p.times(runs...))}
	switch {
	case law.Outlier != nil:
		v.word = noLaw
	case !law.Holds() && lists.All(runs, p.Closed):
		v.word = untested.word
	case !law.Holds():
		v.word = outOfLimits
	}
	return v, law
}

// linearPower is the steepest power law that counts as about linear: it lies halfway to quadratic.
const linearPower = 1.5

func (p *reproduction) judgeLinearGrowth() verdict {
	v, law := p.judgeGrowth(published)
	switch {
	case v.word != "":
	case law.Exponential:
		v.word = notReproduced
	case law.Power > linearPower:
		v.word = "differs: it grows as n^" + numfmt.Fixed(law.Power, 1)
	case !lists.All(p.studies[published.growth], p.Closed): // the runs that hit their limit may take any time
		v.word = outOfLimits
	default:
		v.word = reproduced
	}
	return v
}

// explosivePower is the power law from which growth is an explosion, whether or not an exponential fits better:
// twice the motors then take eight times as long. The published times of BARON grow as n^4.3.
const explosivePower = 3

// steep starts the verdict on growth that is explosive, but that a power describes.
const steep = "differs: it grows as steeply as n^"

func (p *reproduction) judgeExplosion() verdict {
	v, law := p.judgeGrowth(allInOne)
	switch {
	case v.word != "":
	case law.Exponential && !law.PowerFitsToo:
		v.word = reproduced
	case law.Power >= explosivePower:
		v.word = steep + numfmt.Fixed(law.Power, 1)
	case law.Exponential:
		v.word = twoLaws
	case lists.All(p.studies[allInOne.growth], p.Closed):
		v.word = notReproduced
	default: // the runs that hit their limit may still hide an explosion
		v.word = outOfLimits
	}
	return v
}

func (p *reproduction) judgeFailure() verdict {
	last := len(p.Families) - 1
	run := p.run(paper.LogarithmicTime, p.Families[last].Motors)
	switch {
	case run == nil || p.Wrong(run):
		return untested
	case run.Result.Objective != nil:
		return verdict{notReproduced, "Ours, with the local solver of the other methods, finds one. " + p.proof(run)}
	}
	v := verdict{reproduced, fmt.Sprintf("Ours has none after %s s.", numfmt.Digits(runview.Seconds(run), 2))}
	// BARON's limit is not printed, but it was at least its time for the next smaller family.
	if allowed := p.Families[last-1].BaronSeconds; runview.Seconds(run) < allowed {
		v = verdict{outOfLimits, v.evidence + fmt.Sprintf(" BARON had at least %v s.", allowed)}
	}
	return v
}

// judgeBlockTime takes the relaxation with which the method paper solves its blocks, as BARON did for the published method.
func (p *reproduction) judgeBlockTime() verdict {
	run := p.run(paper.PaperTime, 1)
	if run == nil || p.Wrong(run) {
		return untested
	}
	v := verdict{reproduced, "With the logarithmic relaxation, one motor takes " + p.times(run) + " from a cold start."}
	if weak := p.run(paper.ClassicTime, 1); weak != nil {
		v.evidence += " With the classic one, which is in BARON's manner, it takes " + p.times(weak) + "."
	}
	switch {
	case !p.Closed(run) && runview.Seconds(run) < p.MotorSeconds:
		v.word = outOfLimits
	case !p.Closed(run):
		v.word = notReproduced
	case runview.Seconds(run) >= p.MotorSeconds:
		v.word = fmt.Sprintf("differs by %+.2f s", runview.Seconds(run)-p.MotorSeconds)
	}
	return v
}
