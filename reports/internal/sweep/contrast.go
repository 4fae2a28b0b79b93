package sweep

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// contrast is a rival's value over a leader's, on the problems where the leader reached the goal.
type contrast struct {
	leader, rival   *runview.Solver
	ratio           stats.Ratio
	sample          string // what the ratio's interval is over; empty if the runs repeat exactly
	problems, ahead int    // those compared, and those on which the leader is better
	atLeast         bool   // a limit cut the rival's times short
}

// contrast pairs the two solvers' samples on each problem. If every problem has several, the interval is over
// those, and speaks of these problems. Otherwise it is over the problems, and speaks of others like them.
func (r *report) contrast(leader, rival *runview.Solver) contrast {
	c := contrast{leader: leader, rival: rival}
	var ratios [][]float64 // by problem and sample
	noisy, seeded := r.criterion.name == byTime, false
	for _, ours := range leader.Cells {
		theirs := ours.Problem.Cell(rival)
		if theirs == nil || !lists.All(ours.Runs, r.criterion.reached) {
			continue
		}
		finished := lists.All(theirs.Runs, r.criterion.reached)
		paired := r.pairUp(r.criterion.samples(theirs), r.criterion.samples(ours))
		mean := stats.GeometricMean(paired)
		if math.IsNaN(mean) || !finished && r.criterion.name != byTime {
			continue
		}
		ratios, c.atLeast = append(ratios, paired), c.atLeast || !finished
		if c.problems++; mean > 1 { // a rival that was stopped before the leader had closed might still have won
			c.ahead++
		}
		for _, run := range slices.Concat(ours.Runs, theirs.Runs) {
			seeded = seeded || run.Seed != nil && *run.Seed != *cmp.Or(ours.Runs[0].Seed, theirs.Runs[0].Seed)
			noisy = noisy || run.Seed != nil || runview.OutOfTime(run)
		}
	}
	c.ratio = stats.PairedRatio(lists.Map(ratios, stats.GeometricMean))
	if !noisy || ratios == nil {
		return c
	}
	c.sample = "problem"
	if count := slices.Min(lists.Map(ratios, func(paired []float64) int { return len(paired) })); count > 1 {
		overProblems := make([]float64, count)
		for i := range count {
			overProblems[i] = stats.GeometricMean(lists.Map(ratios, func(paired []float64) float64 { return paired[i] }))
		}
		c.ratio, c.sample = stats.PairedRatio(overProblems), "repeat"
		if seeded {
			c.sample = "seed"
		}
	}
	return c
}

// pairUp divides sample by sample. A lone sample that would repeat exactly stands against each of the other side's.
func (r *report) pairUp(over, under []float64) []float64 {
	count := min(len(over), len(under))
	if count == 1 && r.criterion.name != byTime {
		count = max(len(over), len(under))
	}
	ratios := make([]float64, count)
	for i := range ratios {
		ratios[i] = over[min(i, len(over)-1)] / under[min(i, len(under)-1)]
	}
	return ratios
}

// leastLead is the ratio below which two solvers count as level, however exactly the runs repeat.
const leastLead = 1.01

// sure reports whether the leader is better beyond chance.
func (c contrast) sure() bool {
	low, _ := c.ratio.Interval95()
	return c.ratio.Estimate > leastLead && (c.sample == "" || low > 1)
}

// quoted keeps a label, which may have blanks and commas, apart from the sentence around it.
func quoted(s *runview.Solver) string { return "“" + s.Label + "”" }

// describe says by how much the rival is behind, and how sure that is. The rival's place, such as "next best", introduces it.
func (r *report) describe(c contrast, place string) string {
	rival, leader := fmt.Sprintf("The %s, %s,", place, quoted(c.rival)), "the leader"
	if c.leader != r.standings[0].solver {
		leader = quoted(c.leader)
	}
	if c.problems == 0 || c.atLeast && c.ratio.Estimate <= 1 {
		return fmt.Sprintf("%s finished too few runs for its %s to be compared with that of %s.", rival, r.criterion.name, leader)
	}
	against := " of " + leader
	if differences := c.leader.Differences(c.rival); len(differences) == 1 && !strings.Contains(c.rival.Label, differences[0]+"=") {
		rival, against = fmt.Sprintf("%s differs from %s in the %s alone. It", rival, leader, differences[0]), ""
	}
	verb, factor := "has", factorText(c.ratio.Estimate)
	if r.criterion.name == byTime {
		verb = "takes"
	}
	if c.atLeast {
		factor = "at least " + factor
	}
	text := fmt.Sprintf("%s %s %s times the %s%s", rival, verb, factor, r.criterion.name, against)
	if c.problems > 1 {
		text += fmt.Sprintf(", and is behind on %d of %d problems", c.ahead, c.problems)
	}
	low, high := c.ratio.Interval95()
	over := words.Counted(c.ratio.Samples, c.sample)
	switch {
	case c.atLeast: // an interval around lower bounds would mean nothing
		return text + "; a limit cut some of its runs short."
	case c.sample == "":
		return text + " (these runs repeat exactly)."
	case c.ratio.Samples < 2:
		return text + " (one sample; more seeds or repeats would tell how sure that is)."
	}
	return text + fmt.Sprintf(" (95 %% interval %s to %s, over %s).", factorText(low), factorText(high), over)
}

// factorText has a digit more near 1, where two would hide the difference.
func factorText(factor float64) string {
	if 1 <= factor && factor < 2 {
		return numfmt.Digits(factor, 3)
	}
	return numfmt.Digits(numfmt.Round(factor, 2), 2)
}
