package experiments

import (
	"maps"
	"math"
	"slices"
	"strconv"

	"golang.org/x/perf/benchmath"

	"github.com/quasisep/quasisep/solvers"
)

// clockCut reports whether the clock decided where the run ended, so that a rerun would do other work.
func clockCut(run *Run) bool {
	return run.Result.Status == solvers.TimeLimit || run.Result.Status == solvers.Interrupted
}

// statusRank is higher for a better status.
func statusRank(run *Run) int {
	switch {
	case run.Result.Status.Proved():
		return 3
	case run.Result.Status == solvers.Unresolved:
		return 0
	case clockCut(run):
		return 1
	}
	return 2
}

// checkOutcomes holds every new repeat against the worst old one.
func (c *Comparison) checkOutcomes() {
	for _, p := range c.pairs {
		old := slices.MinFunc(p.before, func(a, b *Run) int { return statusRank(a) - statusRank(b) })
		known := len(c.failures)
		for _, run := range p.after {
			if c.checkOutcome(old, run); len(c.failures) > known {
				break // the other repeats would say the same
			}
		}
	}
}

func (c *Comparison) checkOutcome(old, run *Run) {
	was, now := &old.Result, &run.Result
	// What an unfinished search has found depends on its path, and that on the last bit of every number.
	repeatable := was.Status.Proved() || !clockCut(old) && roundsAlike(old, run)
	switch {
	case statusRank(run) < statusRank(old):
		c.fail("worse status", run, "%s became %s", was.Status, now.Status)
	case repeatable && was.Objective != nil && now.Objective == nil:
		c.fail("lost optimum", run, "it had a design worth %.9g, and has none", *was.Objective)
	case repeatable && was.Objective != nil && run.sign()*(*now.Objective-*was.Objective) > run.tolerance(*now.Objective):
		c.fail("lost optimum", run, "the objective %.9g became %.9g", *was.Objective, *now.Objective)
	case repeatable && was.Bound != nil && now.Bound == nil && now.Status != solvers.Infeasible:
		c.fail("lost bound", run, "it had the bound %.9g, and has none", *was.Bound)
	}
}

// tolerance is how far from the optimum the run may stop, at this objective.
func (r *Run) tolerance(objective float64) float64 {
	gap, _ := strconv.ParseFloat(r.Settings["gap"], 64) // none is 0
	absolute, _ := strconv.ParseFloat(r.Settings["absolute_gap"], 64)
	return max(absolute, gap*math.Abs(objective)) + boundTolerance*max(1, math.Abs(objective))
}

// counters are the measures of work, by their names in the record.
var counters = []struct {
	name string
	of   func(*Run) float64
}{
	{"nodes", func(run *Run) float64 { return float64(run.Result.Nodes) }},
	{"block_solves", func(run *Run) float64 { return float64(run.Result.BlockSolves) }},
	{"lp_solves", func(run *Run) float64 { return float64(run.Result.LPSolves) }},
}

// Where two processors round differently, one changed bit can send a search down another path.
// A single run's counters then say little, and the gate looks at each method's mean.
const (
	unlikeThreshold = 0.5 // the least that applies to the mean
	unlikeShift     = 10  // keeps a step from one node to three from counting as threefold
)

// counted reports whether the pair's counters mean anything.
func (p pair) counted() bool {
	return !slices.ContainsFunc(p.before, clockCut) && !slices.ContainsFunc(p.after, clockCut)
}

// most is the greatest value among the repeats.
func most(runs []*Run, of func(*Run) float64) float64 { return slices.Max(valuesOf(runs, of)) }

func valuesOf(runs []*Run, of func(*Run) float64) (values []float64) {
	for _, run := range runs {
		values = append(values, of(run))
	}
	return values
}

func (c *Comparison) checkWork(threshold float64) {
	unlike, cut := map[solvers.Method][]pair{}, 0
	for _, p := range c.pairs {
		old, run := p.before[0], p.after[0]
		switch {
		case !p.counted():
			cut++
		case !roundsAlike(old, run):
			unlike[run.Method()] = append(unlike[run.Method()], p)
		default:
			c.checkPairWork(p, threshold)
		}
	}
	if cut > 0 {
		c.note("%d runs hit a time limit, so their work and time are not compared.", cut)
	}
	if len(unlike) > 0 {
		threshold = max(threshold, unlikeThreshold)
		c.note("The processors round differently, so work is compared by each method's geometric mean, with a threshold of %g %%.", 100*threshold)
	}
	for _, method := range slices.Sorted(maps.Keys(unlike)) {
		for _, counter := range counters {
			sum := 0.0
			for _, p := range unlike[method] {
				sum += math.Log((most(p.after, counter.of) + unlikeShift) / (most(p.before, counter.of) + unlikeShift))
			}
			if ratio := math.Exp(sum / float64(len(unlike[method]))); ratio > 1+threshold {
				c.fail("work", "all runs of "+method, "%s %s in the mean", counter.name, change(1, ratio))
			}
		}
	}
}

func (c *Comparison) checkPairWork(p pair, threshold float64) {
	old, run := p.before[0], p.after[0]
	if statusRank(run) > statusRank(old) {
		return // a better answer may cost more
	}
	for _, counter := range counters {
		if was, now := most(p.before, counter.of), most(p.after, counter.of); now-was > was*threshold+1e-9 {
			c.fail("work", run, "%s %.0f became %.0f (%s)", counter.name, was, now, change(was, now))
		}
	}
	if was, now := &old.Result, &run.Result; !now.Status.Proved() && was.Objective != nil && was.Bound != nil && now.Bound != nil {
		if run.sign()*(*was.Bound-*now.Bound) > threshold*math.Abs(*was.Objective-*was.Bound)+run.tolerance(*was.Objective) {
			c.fail("work", run, "its bound at the limit weakened from %.9g to %.9g", *was.Bound, *now.Bound)
		}
	}
}

const (
	leastRepeats  = 4    // with fewer, no order of the times is significant
	leastSlowdown = 0.01 // seconds; less is the scheduler's doing
	significance  = 0.05
)

func seconds(run *Run) float64 { return run.Result.Seconds }

// untimed says why the pair's times are not compared, or nothing if they are.
func (p pair) untimed() string {
	all := slices.Concat(p.before, p.after)
	unlike := func(run *Run) bool {
		a, b := run.Machine, all[0].Machine
		return a.OS != b.OS || a.Arch != b.Arch || a.CPU != b.CPU || a.Cores != b.Cores
	}
	switch {
	case min(len(p.before), len(p.after)) < leastRepeats:
		return "that needs repeats = " + strconv.Itoa(leastRepeats) + " or more"
	case slices.ContainsFunc(all, unlike):
		return "the machines differ"
	case slices.ContainsFunc(all, func(run *Run) bool { return run.Jobs > 1 }):
		return "several ran at once"
	}
	return ""
}

// checkTime tests the total time of each repeat, and each run by itself at a level that allows
// for their number (Bonferroni), since among many runs some are always slower by chance.
func (c *Comparison) checkTime(threshold float64) {
	var timed []pair
	reasons, repeats := map[string]int{}, math.MaxInt
	for _, p := range c.pairs {
		if reason := p.untimed(); reason != "" {
			reasons[reason]++
		} else if p.counted() {
			timed = append(timed, p)
			repeats = min(repeats, len(p.before), len(p.after))
		}
	}
	for _, reason := range slices.Sorted(maps.Keys(reasons)) {
		c.note("The times of %d runs are not tested: %s.", reasons[reason], reason)
	}
	test := func(name any, before, after []float64, level float64) {
		a, b := sampleOf(before), sampleOf(after)
		was, now := median(before), median(after)
		if outcome := benchmath.AssumeNothing.Compare(a, b); outcome.P < level && now-was > max(leastSlowdown, was*threshold) {
			c.fail("time", name, "%.3g s became %.3g s (%s, %s)", was, now, change(was, now), outcome)
		}
	}
	for _, p := range timed {
		test(p.after[0], valuesOf(p.before, seconds), valuesOf(p.after, seconds), significance/float64(len(timed)))
	}
	if len(timed) > 1 {
		before, after := make([]float64, repeats), make([]float64, repeats)
		for _, p := range timed {
			for i := range repeats {
				before[i] += seconds(p.before[i])
				after[i] += seconds(p.after[i])
			}
		}
		test("all timed runs together", before, after, significance)
	}
}

func sampleOf(values []float64) *benchmath.Sample {
	return benchmath.NewSample(slices.Clone(values), &benchmath.DefaultThresholds)
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
