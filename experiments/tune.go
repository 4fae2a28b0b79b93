package experiments

import (
	"context"
	"fmt"
	"math"
	"strings"

	"golang.org/x/perf/benchmath"
)

// Tuned is the outcome of a Tuning.
type Tuned struct {
	Summary Summary // the counts of all runs, the held-out ones included

	race   *race
	winner *candidate
	// heldOut is what the search did not use, and the winner's and the defaults' runs on it.
	heldOut                  trial
	winnerRuns, defaultsRuns []*Run
}

// Tune races the candidates until the budget is spent, and then runs the winner and the defaults
// on the held-out problems and seeds. Like Run, it repeats nothing that the folder holds.
func (r Runner) Tune(ctx context.Context, tuning *Tuning) (*Tuned, error) {
	t := &Tuned{race: newRace(tuning), heldOut: tuning.heldOut}
	run := func(tasks []Task) ([]*Run, error) {
		if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		summary, err := r.Run(ctx, tasks)
		t.Summary.Ran += summary.Ran
		t.Summary.Reused += summary.Reused
		t.Summary.Crashed += summary.Crashed
		return summary.Runs, err
	}
	shown := 0
	for steps := t.race.next(); steps != nil; steps = t.race.next() {
		runs, err := run(t.race.tasksOf(steps))
		if err != nil {
			return nil, err
		}
		t.race.record(steps, runs)
		leader, percent := t.race.leader(), int(100*t.race.spent/t.race.limit)
		if leader != t.winner || percent/10 > shown/10 {
			r.logf("%d %% of the budget, %d of %d settings tried; leading: %s", percent, len(t.race.entered), len(t.race.candidates), tunedText(leader.values))
			t.winner, shown = leader, percent
		}
	}
	if math.IsNaN(t.race.score(t.winner.runs).mean) {
		return nil, fmt.Errorf("no setting can be judged: no run in %s has both a root bound and a design to hold it against", r.Dir)
	}
	r.logf("comparing the winner with the defaults on %s", t.heldOut)
	tasks := t.heldOut.tasks(t.winner.settings, t.heldOut.seeds)
	runs, err := run(append(tasks, t.heldOut.tasks(untuned(t.winner.settings), t.heldOut.seeds)...))
	if err != nil {
		return nil, err
	}
	t.race.learn(runs)
	t.winnerRuns, t.defaultsRuns = runs[:len(tasks)], runs[len(tasks):]
	return t, nil
}

func tunedText(values Settings) string {
	var parts []string
	for _, name := range tunedOptions {
		parts = append(parts, name+"="+values[name])
	}
	return strings.Join(parts, " ")
}

// String names the problems and the seeds.
func (t trial) String() string {
	var names []string
	for _, problem := range t.problems {
		names = append(names, problem.Name)
	}
	return fmt.Sprintf("%s with the seeds %s", strings.Join(names, ", "), strings.ReplaceAll(strings.Trim(fmt.Sprint(t.seeds), "[]"), " ", ", "))
}

// ratio is the geometric mean of the winner's values over the defaults' on the held-out runs, with
// Student's 95 % interval. The samples are the seeds, each over all problems, since runs of one problem
// are not independent; where no random number is drawn they are the problems.
func (t *Tuned) ratio() (ratio benchmath.Summary, samples int, over string) {
	problems := len(t.heldOut.problems)
	sampleOfRun, over := func(i int) int { return i / problems }, "seeds"
	if len(t.heldOut.seeds) == 1 || !t.winner.settings.Random() && !untuned(t.winner.settings).Random() {
		sampleOfRun, over = func(i int) int { return i % problems }, "problems"
	}
	groups := make([][]float64, len(t.winnerRuns))
	for i := range t.winnerRuns {
		winner, _ := t.race.value(t.winnerRuns[i])
		defaults, _ := t.race.value(t.defaultsRuns[i])
		groups[sampleOfRun(i)] = append(groups[sampleOfRun(i)], winner/defaults)
	}
	var logs []float64
	for _, group := range groups {
		if mean := geometricMean(group); !math.IsNaN(mean) {
			logs = append(logs, math.Log(mean))
		}
	}
	if logs == nil {
		return ratio, 0, over
	}
	mean := benchmath.AssumeNormal.Summary(sampleOf(logs), 0.95)
	return benchmath.Summary{Center: math.Exp(mean.Center), Lo: math.Exp(mean.Lo), Hi: math.Exp(mean.Hi)}, len(logs), over
}
