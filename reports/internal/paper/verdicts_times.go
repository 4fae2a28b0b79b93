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

// These verdicts rest on times, so a limit that is shorter than the paper's time refutes nothing.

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

func (p *reproduction) judgeRace() verdict {
	ours, baseline := p.familyRuns(paper.PaperTime), p.familyRuns(paper.LogarithmicTime)
	if ours == nil || baseline == nil {
		return untested
	}
	v := verdict{reproduced, "The method paper takes " + p.times(ours...) + ". With the same relaxation, all-in-one takes " + p.times(baseline...) + "."}
	for i := 1; i < len(ours); i++ {
		switch a, b := ours[i], baseline[i]; {
		case p.Closed(a) && runview.Seconds(a) < runview.Seconds(b):
		case p.Closed(b) && runview.Seconds(b) <= runview.Seconds(a):
			return verdict{notReproduced, v.evidence}
		default: // whoever stopped first might still have won
			v.word = outOfLimits
		}
	}
	return v
}

// linearPower is the steepest power law that counts as about linear: it lies halfway to quadratic.
const linearPower = 1.5

func (p *reproduction) judgeLinearGrowth() verdict {
	runs := p.familyRuns(paper.PaperTime)
	if runs == nil {
		return untested
	}
	law, fitted := p.growth(paper.PaperTime)
	if !fitted || !lists.All(runs, p.Closed) { // a law of the runs that closed would leave out the slowest
		return verdict{outOfLimits, "The method paper takes " + p.times(runs...) + "."}
	}
	v := verdict{reproduced, "The time of the method paper grows " + runview.GrowthText(law, "motor") + "."}
	if tuned, fitted := p.growth(paper.DecomposedTime); fitted {
		v.evidence += " That of decomposed grows " + runview.GrowthText(tuned, "motor") + "."
	}
	if law.Exponential {
		v.word = notReproduced
	} else if law.Power > linearPower {
		v.word = "differs: it grows as n^" + numfmt.Fixed(law.Power, 1)
	}
	return v
}

// explosivePower is the power law from which growth is an explosion, whether or not an exponential fits better:
// twice the motors then take eight times as long. The published times of BARON grow as n^4.3.
const explosivePower = 3

func (p *reproduction) judgeExplosion() verdict {
	runs := p.studies[paper.LogarithmicTime]
	if runs == nil || slices.ContainsFunc(runs, p.Wrong) {
		return untested
	}
	reach := p.reach(runs)
	law, fitted := p.growth(paper.LogarithmicTime)
	if !fitted {
		return verdict{outOfLimits, reach}
	}
	v := verdict{reproduced, reach + " Fitted to the runs that closed, its time grows " + runview.GrowthText(law, "motor") + "."}
	switch {
	case law.Exponential:
	case law.Power >= explosivePower:
		v.word = steep + numfmt.Fixed(law.Power, 1)
	case lists.All(runs, p.Closed):
		v.word = notReproduced
	default: // the runs that hit their limit may still hide an explosion
		v.word = outOfLimits
	}
	return v
}

// steep starts the verdict on growth that is explosive, but closer to a power than to an exponential.
const steep = "differs: it grows as steeply as n^"

// reach gives all-in-one's times up to the first family that it leaves open.
func (p *reproduction) reach(runs []*experiments.Run) string {
	if open := slices.IndexFunc(runs, func(run *experiments.Run) bool { return !p.Closed(run) }); open >= 0 {
		runs = runs[:open+1]
	}
	return "All-in-one takes " + words.Joined(runs, func(run *experiments.Run) string {
		return p.times(run) + " for " + words.Counted(run.Problem.Blocks, "motor")
	}) + "."
}

func (p *reproduction) judgeFailure() verdict {
	run := p.run(paper.LogarithmicTime, p.Families[len(p.Families)-1].Motors)
	switch {
	case run == nil || p.Wrong(run):
		return untested
	case run.Result.Objective == nil:
		return verdict{reproduced, fmt.Sprintf("Ours has none after %s s.", numfmt.Digits(runview.Seconds(run), 2))}
	}
	return verdict{notReproduced, "Ours, with the local solver of the other methods, finds one. " + p.proof(run)}
}

func (p *reproduction) judgeBlockTime() verdict {
	const published = 0.5
	run := p.run(paper.PaperTime, 1)
	if run == nil || p.Wrong(run) {
		return untested
	}
	v := verdict{reproduced, "The method paper takes " + p.times(run) + " for one motor, from a cold start."}
	if !p.Closed(run) {
		v.word = notReproduced
	} else if runview.Seconds(run) >= published {
		v.word = fmt.Sprintf("differs by %+.2f s", runview.Seconds(run)-published)
	}
	return v
}
