package gate

import (
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/solvers"
)

// statusRank is higher for a better status.
func statusRank(run *record.Run) int {
	switch {
	case run.Result.Status.Proved():
		return 3
	case run.Result.Status == solvers.Unresolved:
		return 0
	case record.ClockCut(run):
		return 1
	}
	return 2
}

// checkOutcomes holds every new repeat against the worst old one.
func (c *Comparison) checkOutcomes() {
	for _, p := range c.pairs {
		old := slices.MinFunc(p.before, func(a, b *record.Run) int { return statusRank(a) - statusRank(b) })
		known := len(c.failures)
		for _, run := range p.after {
			if c.checkOutcome(old, run); len(c.failures) > known {
				break // the other repeats would say the same
			}
		}
	}
}

func (c *Comparison) checkOutcome(old, run *record.Run) {
	was, now := &old.Result, &run.Result
	// What an unfinished search has found depends on its path, and that on the last bit of every number.
	repeatable := was.Status.Proved() || !record.ClockCut(old) && roundsAlike(old, run)
	switch {
	case statusRank(run) < statusRank(old):
		c.fail("worse status", run, "%s became %s", was.Status, now.Status)
	case repeatable && was.Objective != nil && now.Objective == nil:
		c.fail("lost optimum", run, "it had a design worth %.9g, and has none", *was.Objective)
	case repeatable && was.Objective != nil && record.Sign(run)*(*now.Objective-*was.Objective) > tolerance(run, *now.Objective):
		c.fail("lost optimum", run, "the objective %.9g became %.9g", *was.Objective, *now.Objective)
	case repeatable && was.Bound != nil && now.Bound == nil && now.Status != solvers.Infeasible:
		c.fail("lost bound", run, "it had the bound %.9g, and has none", *was.Bound)
	}
}

// tolerance is how far from the optimum the run may stop, at this objective.
func tolerance(r *record.Run, objective float64) float64 {
	gap, _ := strconv.ParseFloat(r.Settings["gap"], 64) // none is 0
	absolute, _ := strconv.ParseFloat(r.Settings["absolute_gap"], 64)
	return max(absolute, gap*math.Abs(objective)) + record.BoundTolerance*max(1, math.Abs(objective))
}

// counters are the measures of work, by their names in the record.
var counters = []struct {
	name string
	of   func(*record.Run) float64
}{
	{"nodes", func(run *record.Run) float64 { return float64(run.Result.Nodes) }},
	{"block_solves", func(run *record.Run) float64 { return float64(run.Result.BlockSolves) }},
	{"lp_solves", func(run *record.Run) float64 { return float64(run.Result.LPSolves) }},
}

// Where two processors round differently, one changed bit can send a search down another path.
// A single run's counters then say little, and the gate looks at each method's mean.
const (
	unlikeThreshold = 0.5 // the least that applies to the mean
	unlikeShift     = 10  // keeps a step from one node to three from counting as threefold
)

// counted reports whether the pair's counters mean anything.
func (p pair) counted() bool {
	return !slices.ContainsFunc(p.before, record.ClockCut) && !slices.ContainsFunc(p.after, record.ClockCut)
}

// most is the greatest value among the repeats.
func most(runs []*record.Run, of func(*record.Run) float64) float64 {
	return slices.Max(lists.Map(runs, of))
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
		c.note("Work and time are not compared for %s that hit a time limit.", words.Counted(cut, "run"))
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
		if record.Sign(run)*(*was.Bound-*now.Bound) > threshold*math.Abs(*was.Objective-*was.Bound)+tolerance(run, *was.Objective) {
			c.fail("work", run, "its bound at the limit weakened from %.9g to %.9g", *was.Bound, *now.Bound)
		}
	}
}
