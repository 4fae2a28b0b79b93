package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// contrast is a rival's mean over a base solver's. It is the ratio of the means in the tables, on the problems where both have a value.
type contrast struct {
	base, rival       *runview.Solver
	ratio             stats.Ratio
	sample            string // what the ratio's interval is over; empty if the runs repeat exactly
	problems, behind  int    // those compared, and those on which the rival is surely worse
	baseCut, rivalCut bool   // some of its times are only lower bounds
	ofLimits          bool   // both have open runs and one has mostly those, so the ratio is one of time limits
	unlikeClocks      bool   // the times cover different spans, so their ratio says nothing
}

// pair is the samples of the base and of the rival on one problem.
type pair struct{ base, rival []float64 }

// contrast compares two solvers. If every problem has several samples, the interval is over those, and
// speaks of these problems. Otherwise it is over the problems, and speaks of others like them.
func (r *report) contrast(base, rival *runview.Solver) contrast {
	c := contrast{base: base, rival: rival}
	var pairs []pair
	timed := r.criterion.name == byTime
	noisy, seeded := timed, false
	for _, ours := range base.Cells {
		theirs := ours.Problem.Cell(rival)
		if theirs == nil {
			continue
		}
		runs := slices.Concat(ours.Runs, theirs.Runs)
		p := pair{r.criterion.samples(ours), r.criterion.samples(theirs)}
		ratio := r.ratioOf([]pair{p})
		if math.IsNaN(ratio) || !timed && !lists.All(runs, r.criterion.reached) {
			continue
		}
		pairs = append(pairs, p)
		c.baseCut, c.rivalCut = c.baseCut || timed && ours.Any(r.cutShort), c.rivalCut || timed && theirs.Any(r.cutShort)
		if ratio > 1 && lists.All(ours.Runs, r.criterion.reached) { // a rival that was stopped before the base had closed might still have won
			c.behind++
		}
		for _, run := range runs {
			c.unlikeClocks = c.unlikeClocks || timed && run.Span() != runs[0].Span()
			seeded = seeded || run.Seed != nil && *run.Seed != *cmp.Or(ours.Runs[0].Seed, theirs.Runs[0].Seed)
			noisy = noisy || run.Seed != nil || runview.OutOfTime(run)
		}
	}
	mostlyOpen := func(s *runview.Solver) bool { return 2*share(s.Cells, r.cutShort) > float64(len(s.Cells)) }
	c.ofLimits = c.baseCut && c.rivalCut && (mostlyOpen(base) || mostlyOpen(rival))
	c.problems, c.ratio = len(pairs), stats.Ratio{Estimate: r.ratioOf(pairs)}
	if !noisy || pairs == nil {
		return c
	}
	samples := slices.Min(lists.Map(pairs, r.pairedSamples))
	if samples == 1 {
		c.sample, c.ratio = "problem", stats.JackknifeRatio(len(pairs), func(i int) float64 { return r.ratioOf(without(pairs, i)) })
		return c
	}
	if c.sample = "repeat"; seeded {
		c.sample = "seed"
	}
	c.ratio = stats.JackknifeRatio(samples, func(i int) float64 {
		return r.ratioOf(lists.Map(pairs, func(p pair) pair { return pair{without(p.base, i), without(p.rival, i)} }))
	})
	return c
}

// ratioOf is the rival's mean over the base's.
func (r *report) ratioOf(pairs []pair) float64 {
	mean := r.criterion.combined
	return mean(lists.Map(pairs, func(p pair) float64 { return mean(p.rival) })) / mean(lists.Map(pairs, func(p pair) float64 { return mean(p.base) }))
}

// pairedSamples counts the comparisons that a pair allows. A lone sample that would repeat exactly stands against each of the other side's.
func (r *report) pairedSamples(p pair) int {
	if fewer := min(len(p.base), len(p.rival)); fewer > 1 || r.criterion.name == byTime {
		return fewer
	}
	return max(len(p.base), len(p.rival))
}

// without leaves out one item, unless its place is negative or it is the only one.
func without[T any](items []T, place int) []T {
	if place < 0 || len(items) == 1 {
		return items
	}
	return slices.Concat(items[:place], items[place+1:])
}

// leastLead is the ratio below which two solvers count as level, however exactly the runs repeat.
const leastLead = 1.01

// sure reports whether the base is better beyond chance.
func (c contrast) sure() bool {
	low, _ := c.ratio.Interval95()
	return !c.ofLimits && !c.unlikeClocks && c.ratio.Estimate > leastLead && (c.sample == "" || low > 1)
}

// bothOpenMark is on a ratio of two means with open runs, which bounds the true ratio on neither side.
const bothOpenMark = "~ "

// text is the ratio for a table.
func (c contrast) text() string {
	switch factor := factorText(c.ratio.Estimate); {
	case c.problems == 0 || c.unlikeClocks || c.ofLimits:
		return table.Missing
	case c.baseCut && c.rivalCut:
		return bothOpenMark + factor
	case c.rivalCut:
		return "> " + factor
	case c.baseCut:
		return "< " + factor
	default:
		return factor
	}
}

// describe says how a rival compares with a base, and how sure that is. The rival's place, such as "next best", introduces it.
func (r *report) describe(l lineup, c contrast, place string) string {
	rival, base := fmt.Sprintf("The %s, %s,", place, l.quoted(c.rival)), l.quoted(c.base)
	if c.base == l.solvers[0] {
		base = "the leader"
	}
	if c.unlikeClocks {
		return fmt.Sprintf("%s was timed over another span than %s, so no ratio is given.", rival, base)
	}
	stoppedFirst := c.rivalCut && !c.baseCut && c.ratio.Estimate <= 1
	if c.problems == 0 || c.ofLimits || stoppedFirst {
		return fmt.Sprintf("%s finished too few runs for its %s to be compared with that of %s.", rival, r.criterion.name, base)
	}
	against := " of " + base
	oneProgram := c.base.Settings["solver"] == c.rival.Settings["solver"]
	if differences := c.base.Differences(c.rival); oneProgram && len(differences) == 1 && l.Value(c.rival, differences[0]) == "" {
		rival, against = fmt.Sprintf("%s differs from %s in the %s alone. It", rival, base, differences[0]), ""
	}
	verb, factor := "has", factorText(c.ratio.Estimate)
	if r.criterion.name == byTime {
		verb = "takes"
	}
	switch {
	case c.rivalCut && !c.baseCut:
		factor = "at least " + factor
	case c.baseCut && !c.rivalCut:
		factor = "at most " + factor
	}
	text := fmt.Sprintf("%s %s %s times the %s%s", rival, verb, factor, r.criterion.name, against)
	if c.problems > 1 {
		text += fmt.Sprintf(", and is behind on %d of %d problems", c.behind, c.problems)
	}
	low, high := c.ratio.Interval95()
	switch {
	case c.baseCut && c.rivalCut: // an interval around bounds would mean nothing
		return text + "; both have open runs, which count with the time that they used."
	case c.baseCut || c.rivalCut:
		return text + "; open runs count with the time that they used."
	case c.sample == "":
		return text + " (these runs repeat exactly)."
	case c.ratio.Samples < 2:
		return text + " (one sample; more seeds or repeats would tell how sure that is)."
	}
	return text + fmt.Sprintf(" (95 %% interval %s to %s, over %s).", factorText(low), factorText(high), words.Counted(c.ratio.Samples, c.sample))
}

// factorText has a digit more near 1, where two would hide the difference.
func factorText(factor float64) string {
	if 1 <= factor && factor < 2 {
		return numfmt.Digits(factor, 3)
	}
	return numfmt.Digits(numfmt.Round(factor, 2), 2)
}
