package runview

import (
	"math"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/numfmt"
)

// Course is a run's design and bound over time, on the clock of Seconds. It ends with the result.
func Course(run *experiments.Run) []experiments.TracePoint {
	if len(run.Trace) == 0 {
		return []experiments.TracePoint{{Seconds: Seconds(run), Objective: run.Result.Objective, Bound: run.Result.Bound}}
	}
	return run.Timeline()
}

// PrimalDualIntegral is the integral of the run's relative gap over time, in seconds (Berthold, 2013). It is small if a good
// design and a tight bound come early. A closed run has no gap from its end on. Any other keeps its last gap up to the
// horizon, so that stopping early gains nothing, and a wrong run has the whole gap throughout.
func (a Audit) PrimalDualIntegral(run *experiments.Run, horizon float64) float64 {
	end := Seconds(run)
	if !a.Closed(run) && !a.Rejected(run) {
		end = max(end, horizon)
	}
	if a.Wrong(run) {
		return end
	}
	integral, since, gap := 0.0, 0.0, 1.0
	for _, point := range Course(run) {
		now := min(max(point.Seconds, since), end)
		integral, since, gap = integral+gap*(now-since), now, relativeGap(numfmt.OrNaN(point.Objective), numfmt.OrNaN(point.Bound))
	}
	if a.Closed(run) {
		return integral
	}
	return integral + gap*(end-since)
}

// relativeGap runs from 0 to 1. It is 1 while the design or the bound is missing, or their signs differ.
func relativeGap(design, bound float64) float64 {
	switch {
	case design == bound:
		return 0
	case !numfmt.Finite(design) || !numfmt.Finite(bound) || design*bound < 0:
		return 1
	}
	return math.Abs(design-bound) / max(math.Abs(design), math.Abs(bound))
}
