// Package runview is how every report looks at stored runs: the numbers that it reads from them, the audit's
// marks, and the runs grouped by problem and solver, each solver with one label and one colour.
//
// Throughout, NaN stands for a number that a run did not give.
package runview

import (
	"cmp"
	"math"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/solvers"
)

// Measure reads a number from a run.
type Measure func(*experiments.Run) float64

// Seconds is a run's time, over the span that ClockNotes names.
func Seconds(run *experiments.Run) float64 { return run.Seconds() }

// Nodes counts the nodes of a run's tree.
func Nodes(run *experiments.Run) float64 { return float64(run.Result.Nodes) }

// BlockSolves counts the times that a run solved a block.
func BlockSolves(run *experiments.Run) float64 { return float64(run.Result.BlockSolves) }

// LPSolves counts a run's linear programs.
func LPSolves(run *experiments.Run) float64 { return float64(run.Result.LPSolves) }

// Megabytes is the peak memory of a run's process.
func Megabytes(run *experiments.Run) float64 { return cmp.Or(run.Usage.PeakMegabytes, math.NaN()) }

// Objective is the value that a run reports for its design.
func Objective(run *experiments.Run) float64 { return numfmt.OrNaN(run.Result.Objective) }

// Bound is a run's proven bound at its end.
func Bound(run *experiments.Run) float64 { return numfmt.OrNaN(run.Result.Bound) }

// RootBound is a run's proven bound after the root of its tree. Of another program it is known only if the run ended there.
func RootBound(run *experiments.Run) float64 {
	if run.Result.RootBound == nil && run.Method() == solvers.External && run.Result.Nodes == 1 {
		return Bound(run)
	}
	return numfmt.OrNaN(run.Result.RootBound)
}

// FinalGap is what separates a run's own design from its bound, in per cent.
func FinalGap(run *experiments.Run) float64 { return 100 * numfmt.OrNaN(run.Result.Gap) }

// TimeLimit is the seconds that a run was allowed, or 0.
func TimeLimit(run *experiments.Run) float64 {
	limit, _ := strconv.ParseFloat(run.Settings["time_limit"], 64) // none is 0
	return limit
}

// Horizon is the longest time limit of the runs. One without a limit counts with what it took.
func Horizon(runs []*experiments.Run) (seconds float64) {
	for _, run := range runs {
		seconds = max(seconds, cmp.Or(TimeLimit(run), Seconds(run)))
	}
	return seconds
}

// OutOfTime reports whether the clock stopped the run.
func OutOfTime(run *experiments.Run) bool { return run.Result.Status == solvers.TimeLimit }

// HitLimit reports whether a limit of any kind stopped the run.
func HitLimit(run *experiments.Run) bool {
	return OutOfTime(run) || run.Result.Status == solvers.NodeLimit
}

// LeastGap is where a smaller gap is drawn and counted, in per cent. A logarithm has no place for 0,
// and designs are feasible only to about this share.
const LeastGap = 1e-4

// LeastGapNote says so under a plot.
var LeastGapNote = "A gap below " + numfmt.Exact(LeastGap) + " % is drawn there."

// GapPercent is how far a bound stays from a design's value, in per cent of that value.
// It is negative for a bound that passes the design.
func GapPercent(design, bound float64, maximize bool) float64 {
	switch {
	case design == bound:
		return 0
	case design == 0:
		return math.NaN()
	case maximize:
		return 100 * (bound - design) / math.Abs(design)
	}
	return 100 * (design - bound) / math.Abs(design)
}

func statusText(status solvers.Status) string { return strings.ReplaceAll(string(status), "_", " ") }
