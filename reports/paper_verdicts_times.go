package reports

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/quasisep/quasisep/experiments"
)

// These verdicts rest on times, so a limit that is shorter than the paper's time refutes nothing.

func (p *reproduction) times(runs ...*experiments.Run) string {
	return joined(runs, func(run *experiments.Run) string { return p.timeText(run, " s") })
}

func (p *reproduction) judgeScaling() verdict {
	runs := p.familyRuns(paperTime)
	if runs == nil {
		return untested
	}
	v := verdict{reproduced, "The method paper takes " + p.times(runs...) + "."}
	if tuned := p.familyRuns(decomposedTime); tuned != nil {
		v.evidence += " The method decomposed takes " + p.times(tuned...) + "."
	}
	for i, run := range runs {
		switch printed := p.Families[i].MethodSeconds; {
		case p.closed(run) && seconds(run) <= printed:
		case hitLimit(run) && timeLimit(run) < printed:
			v.word = outOfLimits
		default:
			return verdict{notReproduced, v.evidence}
		}
	}
	if v.word == outOfLimits {
		v.evidence += " --full gives each run the paper's time."
	}
	return v
}

func (p *reproduction) judgeRace() verdict {
	ours, baseline := p.familyRuns(paperTime), p.familyRuns(classicTime)
	if ours == nil || baseline == nil {
		return untested
	}
	v := verdict{reproduced, "The method paper takes " + p.times(ours...) + "; all-in-one takes " + p.times(baseline...) + "."}
	for i := 1; i < len(ours); i++ {
		switch a, b := ours[i], baseline[i]; {
		case p.closed(a) && seconds(a) < seconds(b):
		case p.closed(b) && seconds(b) <= seconds(a):
			return verdict{notReproduced, v.evidence}
		default: // whoever stopped first might still have won
			v.word = outOfLimits
		}
	}
	return v
}

// judgeGrowth takes the growth as steep if three times the motors cost over nine times as long.
func (p *reproduction) judgeGrowth() verdict {
	runs := p.familyRuns(classicTime)
	if runs == nil {
		return untested
	}
	v := verdict{outOfLimits, p.reach("With the classic relaxation", classicTime) + " " + p.reach("With the logarithmic one", logarithmicTime)}
	small, large := runs[0], runs[2]
	switch growth := seconds(large) / seconds(small); {
	case !p.closed(small):
	case growth > 9:
		v.word = reproduced
	case p.closed(large):
		v.word = fmt.Sprintf("differs: it grows %.1f times", growth)
	}
	return v
}

// reach gives a study's times up to the first family that it leaves open.
func (p *reproduction) reach(opening, study string) string {
	runs := p.studies[study]
	if open := slices.IndexFunc(runs, func(run *experiments.Run) bool { return !p.closed(run) }); open >= 0 {
		runs = runs[:open+1]
	}
	return opening + ": " + cmp.Or(joined(runs, func(run *experiments.Run) string {
		return p.times(run) + " for " + counted(run.Problem.Blocks, "motor")
	}), "not run") + "."
}

func (p *reproduction) judgeFailure() verdict {
	run := p.run(classicTime, p.Families[len(p.Families)-1].Motors)
	switch {
	case run == nil || p.wrong(run):
		return untested
	case run.Result.Objective == nil:
		return verdict{reproduced, fmt.Sprintf("Ours has none after %s s.", digits(seconds(run), 2))}
	}
	return verdict{notReproduced, "Ours, with the local solver of the other methods, finds one. " + p.proof(run)}
}

func (p *reproduction) judgeBlockTime() verdict {
	const published = 0.5
	run := p.run(paperTime, 1)
	if run == nil || p.wrong(run) {
		return untested
	}
	v := verdict{reproduced, "The method paper takes " + p.times(run) + " for one motor, from a cold start."}
	if !p.closed(run) {
		v.word = notReproduced
	} else if seconds(run) >= published {
		v.word = fmt.Sprintf("differs by %+.2f s", seconds(run)-published)
	}
	return v
}
