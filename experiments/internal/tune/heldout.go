package tune

import (
	"slices"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/internal/tuning"
	"github.com/quasisep/quasisep/solvers"
)

// side is one party to the held-out comparison, with its tasks seed by seed.
type side struct {
	name  string
	tasks []task.Task
}

// sides are the winner, its rival, and the defaults as they are if those are not the rival.
// Where more work always scores better, the rival is the defaults at the winner's work.
func (t *Tuning) sides(winner solvers.Settings) []side {
	tasks := func(settings solvers.Settings) []task.Task {
		tasks := t.heldOut.tasks(settings, t.heldOut.seeds)
		if t.goal == leastTime { // a time that the race measured would bring its luck along
			for i := range tasks {
				tasks[i].Repeat = 2
			}
		}
		return tasks
	}
	defaults := t.defaults()
	sides, equal, differs := []side{{tuning.Winner, tasks(winner)}}, tasks(defaults), false
	for i := range equal {
		blocks := equal[i].Problem.Blocks
		if given := t.workOf(winner, blocks); given != t.workOf(defaults, blocks) {
			equal[i].Settings, differs = given.grant(equal[i].Settings, blocks), true
		}
	}
	if differs {
		sides = append(sides, side{tuning.EqualWork, equal})
	}
	return append(sides, side{tuning.Defaults, tasks(defaults)})
}

// compare sums up the runs of the sides' tasks, which are given one side after another.
func (t *Tuning) compare(s scorer, sides []side, all []*record.Run) tuning.Comparison {
	runs, problems := slices.Collect(slices.Chunk(all, len(sides[0].tasks))), len(t.heldOut.problems)
	c := tuning.Comparison{On: t.heldOut.String(), Raced: !sides[0].tasks[0].Settings.Random() && slices.Equal(t.heldOut.problems, t.search.problems)}
	for p, problem := range t.heldOut.problems {
		for i, side := range sides {
			var own []*record.Run
			for k := p; k < len(runs[i]); k += problems {
				own = append(own, runs[i][k])
			}
			if !side.tasks[p].Settings.Random() {
				own = own[:1] // one run stands for every seed
			}
			mean := func(g goal) tuning.Number { return tuning.Number(scorer{g, s.best}.score(own).mean) }
			values := side.tasks[p].Settings.Values()
			c.Rows = append(c.Rows, tuning.Row{Problem: problem.Name, Side: side.name, Iterations: values["iterations"], Starts: values["starts"],
				DesignGap: mean(bestDesign),
				RootGap:   mean(tightRoot), LPSolves: mean(leastWork), Seconds: tuning.Number(stats.GeometricMean(lists.Map(distinctRuns(own), (*record.Run).Seconds))),
				Runs: len(own), Unfinished: s.score(own).missed})
		}
	}

	// Runs of one problem are not independent, so a sample is one seed over all problems.
	// Where no random number is drawn, or only one seed is held out, it is one problem.
	sampleOf := func(run int) int { return run / problems }
	if c.Sample = "seed"; len(t.heldOut.seeds) == 1 || !sides[0].tasks[0].Settings.Random() && !sides[1].tasks[0].Settings.Random() {
		c.Sample, sampleOf = "problem", func(run int) int { return run % problems }
	}
	samples := make([][]float64, len(runs[0]))
	for i := range runs[0] {
		winner, _ := s.value(runs[0][i])
		rival, _ := s.value(runs[1][i])
		samples[sampleOf(i)] = append(samples[sampleOf(i)], winner/rival)
	}
	ratio := stats.PairedRatio(lists.Map(samples, stats.GeometricMean))
	low, high := ratio.Interval95()
	c.Ratio, c.Low, c.High, c.Samples = tuning.Number(ratio.Estimate), tuning.Number(low), tuning.Number(high), ratio.Samples
	return c
}
