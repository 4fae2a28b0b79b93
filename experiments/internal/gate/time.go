package gate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/internal/words"
)

// A time is judged by an interval around the ratio of new to old, which has three outcomes: the run is slower,
// it is not, or the repeats cannot tell. The risks are those of failing a build that is no slower, shared among the runs.
const (
	folderRisk = 0.01
	turnsRisk  = 1e-4 // lower, since more turns are taken and tested while a run is in doubt
	passRisk   = 0.05 // of calling one run not slower when it is

	leastRepeats  = 3    // two give an interval that spans orders of magnitude
	leastSlowdown = 0.01 // seconds; less is the scheduler's doing
	leastOthers   = 3    // runs, for their median to show the machine's pace
)

type verdict int

// The verdicts, from the best to the worst.
const (
	notSlower verdict = iota
	cannotTell
	slower
)

// timing is what one clock says of one run, or of all together.
type timing struct {
	verdict          verdict
	clock            string
	was, now         float64 // geometric means, in seconds
	ratio, low, high float64 // of new to old, once the machine's own change of pace is taken out
}

func (t timing) String() string {
	return fmt.Sprintf("%s time %s s became %s s (%s after allowing for the machine, between %s and %s)", t.clock,
		numfmt.Digits(t.was, 3), numfmt.Digits(t.now, 3), numfmt.Change(t.ratio), numfmt.Change(t.low), numfmt.Change(t.high))
}

// clock reads a time from an old run and from a new one. It gives 0 where a run does not have it.
type clock struct {
	name     string
	old, new func(*record.Run) float64
}

// CPU time is blind to other load, but also to a build that waits or has lost its parallelism, which wall time shows.
// Of wall time, the new run is excused all that it waited for a core and the old one nothing, so load cannot fail it.
var clocks = []clock{{"CPU", cpuSeconds, cpuSeconds}, {"wall", wallSeconds, undisturbedSeconds}}

func cpuSeconds(run *record.Run) float64 { return run.Usage.CPUSeconds }
func yardstick(run *record.Run) float64  { return run.Usage.YardstickSeconds }

// wallSeconds covers the whole process in turns, and else the solve alone, which the folders of every release have.
func wallSeconds(run *record.Run) float64 {
	if run.Turns == "" {
		return run.Result.Seconds
	}
	return cmp.Or(run.Usage.ProcessSeconds, run.Result.Seconds)
}

// undisturbedSeconds is the least that the run's wall time could have been on an idle machine.
func undisturbedSeconds(run *record.Run) float64 {
	if run.Usage.WaitedSeconds == nil {
		return wallSeconds(run)
	}
	return max(wallSeconds(run)-*run.Usage.WaitedSeconds, min(wallSeconds(run), cpuSeconds(run)/float64(max(1, run.Machine.Cores))))
}

func (p pair) runs() []*record.Run { return slices.Concat(p.before, p.after) }

// inTurns reports whether each new repeat ran right beside the old one of its number, and so on the same machine in the same state.
func (p pair) inTurns() bool {
	turns := p.before[0].Turns
	return turns != "" && len(p.before) == len(p.after) && lists.All(p.runs(), func(run *record.Run) bool { return run.Turns == turns })
}

// untimed says why the pair's times are not compared, or nothing if they are.
func (p pair) untimed() string {
	first := p.before[0].Machine
	switch {
	case slices.ContainsFunc(p.runs(), func(run *record.Run) bool {
		return run.Machine.OS != first.OS || run.Machine.Arch != first.Arch || run.Machine.CPU != first.CPU || run.Machine.Cores != first.Cores
	}):
		return "the machines differ"
	case slices.ContainsFunc(p.runs(), func(run *record.Run) bool { return run.Jobs > 1 }):
		return "several ran at once"
	case min(len(p.before), len(p.after)) < leastRepeats:
		return fmt.Sprintf("there are too few repeats to tell, which takes repeats = %d or more", leastRepeats)
	}
	return ""
}

// samples is one clock's times of the old and the new repeats.
type samples struct {
	before, after []float64
	paired        bool
	// pace is by how much the machine itself was slower for the new runs: at least 1, or NaN if nothing shows it.
	pace float64
}

func (p pair) samples(c clock) (s samples, measured bool) {
	s = samples{lists.Map(p.before, c.old), lists.Map(p.after, c.new), p.inTurns(), 1}
	if before, after := lists.Map(p.before, yardstick), lists.Map(p.after, yardstick); !s.paired {
		s.pace = math.NaN()
		if slices.Min(before) > 0 && slices.Min(after) > 0 {
			s.pace = max(1, stats.GeometricMean(after)/stats.GeometricMean(before))
		}
	}
	return s, slices.Min(s.before) > 0 && slices.Min(s.after) > 0
}

func (s samples) ratio() stats.Ratio {
	if !s.paired {
		return stats.UnpairedRatio(s.after, s.before)
	}
	ratios := slices.Clone(s.after)
	for i := range ratios {
		ratios[i] /= s.before[i]
	}
	return stats.PairedRatio(ratios)
}

// judge calls the new times slower if they are so by more than the threshold, and surely by more than the margin.
// Without a known pace a slower build looks just like a slower machine, and the verdict is then at worst cannotTell.
func (s samples) judge(clock string, threshold, margin, risk float64) timing {
	ratio, pace := s.ratio(), s.pace
	if math.IsNaN(pace) {
		pace = 1
	}
	sure, _ := ratio.Interval(risk)
	low, high := ratio.Interval(passRisk)
	t := timing{cannotTell, clock, stats.GeometricMean(s.before), stats.GeometricMean(s.after), ratio.Estimate / pace, low / pace, high / pace}
	switch {
	case t.high <= 1+threshold || t.was*(t.high-1) <= leastSlowdown:
		t.verdict = notSlower
	case t.ratio > 1+threshold && t.was*(t.ratio-1) > leastSlowdown && sure/pace > 1+margin && !math.IsNaN(s.pace):
		t.verdict = slower
	}
	return t
}

// checkTime tests each run by itself, and the total time of each repeat.
func (c *Comparison) checkTime(threshold float64) {
	reasons, byReason := lists.Group(lists.Filter(c.pairs, pair.counted), pair.untimed)
	for _, reason := range reasons {
		if reason != "" {
			c.note("The times of %s are not tested: %s.", words.Counted(len(byReason[reason]), "run"), reason)
		}
	}
	timed := byReason[""]
	var together timing
	c.timings, together = timeAll(timed, threshold)
	doubtful := 0
	for _, p := range timed {
		switch t := c.timings[p.after[0]]; t.verdict {
		case slower:
			c.fail("time", p.after[0], "%s", t)
		case cannotTell:
			doubtful++
		}
	}
	if together.verdict == slower {
		c.fail("time", "all timed runs together", "%s", together)
	}
	if doubtful > 0 {
		c.note("For %s there are too few repeats, or too much noise, to tell whether the time grew by %s. "+
			"More repeats help, and so does running the two programs in turns (compare --run).", words.Counted(doubtful, "run"), numfmt.Percent(threshold))
	}
}

// timeAll gives the worse of the two clocks' verdicts on each pair, by its first new run, and on all together.
func timeAll(pairs []pair, threshold float64) (each map[*record.Run]timing, together timing) {
	each = map[*record.Run]timing{}
	for _, clock := range clocks {
		var runs []*record.Run
		var all []samples
		for _, p := range pairs {
			if s, measured := p.samples(clock); measured {
				runs, all = append(runs, p.after[0]), append(all, s)
			}
		}
		if all == nil {
			continue
		}
		// Folders are made at different times, and no spread among repeats shows how the machine drifted
		// in between. So all runs together must pass the threshold surely, and one run must stand out from the rest.
		risk, margin, usual := turnsRisk, 0.0, math.NaN()
		if !lists.All(pairs, pair.inTurns) {
			risk, margin = folderRisk, threshold
			if len(all) >= leastOthers {
				usual = max(1, stats.Median(lists.Map(all, func(s samples) float64 { return s.ratio().Estimate })))
			}
		}
		if t := sum(all).judge(clock.name, threshold, margin, risk); len(all) > 1 && t.verdict > together.verdict {
			together = t
		}
		for i, s := range all {
			t := s.judge(clock.name, threshold, 0, risk/float64(len(all)))
			if usual > s.pace || math.IsNaN(s.pace) {
				s.pace = usual
				if against := s.judge(clock.name, threshold, 0, risk/float64(len(all))); against.verdict == slower {
					t = against
				} else {
					t.verdict = min(t.verdict, cannotTell)
				}
			}
			if worst, known := each[runs[i]]; !known || t.verdict > worst.verdict {
				each[runs[i]] = t
			}
		}
	}
	return each, together
}

// sum adds up the times of each repeat that all runs have.
func sum(all []samples) samples {
	repeats := slices.Min(lists.Map(all, func(s samples) int { return min(len(s.before), len(s.after)) }))
	total := samples{make([]float64, repeats), make([]float64, repeats), true, 0}
	for _, s := range all {
		for i := range repeats {
			total.before[i] += s.before[i]
			total.after[i] += s.after[i]
		}
		total.paired = total.paired && s.paired
		total.pace += s.pace / float64(len(all))
	}
	return total
}
