package record

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers"
)

// Fault is a claim of a run that the harness found to be false.
type Fault struct {
	Run    *Run
	Reason string
}

// String names the run and the reason.
func (f Fault) String() string { return f.Run.String() + ": " + f.Reason }

// BoundTolerance is the share of max(1, |objective|) by which a bound may pass a design.
// A design may miss a constraint by 1e-6 of its size, and so lie a little beyond the true optimum.
const BoundTolerance = 1e-6

// slack is BoundTolerance, or the run's feasibility tolerance if that is wider.
func (r *Run) slack() float64 { return max(BoundTolerance, r.Tolerance()) }

// Audit returns the runs with a design that is infeasible or has another value than reported,
// those with a bound that passes the design of any run of the same problem, and those that contradict a known optimum.
func Audit(runs []*Run) []Fault {
	best := map[string]map[float64]*Run{} // by problem and tolerance
	for _, run := range runs {
		if value := run.Verdict.Objective; value != nil {
			if best[run.Problem.Fingerprint] == nil {
				best[run.Problem.Fingerprint] = map[float64]*Run{}
			}
			holders := best[run.Problem.Fingerprint]
			if holder := holders[run.Tolerance()]; holder == nil || beats(run, holder) {
				holders[run.Tolerance()] = run
			}
		}
	}
	var faults []Fault
	for _, run := range runs {
		for _, reason := range []string{designFault(run), cmp.Or(knownFault(run), boundFault(run, witnessAgainst(run, best[run.Problem.Fingerprint])))} {
			if reason != "" {
				faults = append(faults, Fault{run, reason})
			}
		}
	}
	return faults
}

func beats(run, other *Run) bool {
	return Sign(run)**run.Verdict.Objective < Sign(run)**other.Verdict.Objective
}

// witnessAgainst returns the best design that the run would have accepted. One found under a wider tolerance refutes nothing.
func witnessAgainst(run *Run, byTolerance map[float64]*Run) (witness *Run) {
	for _, tolerance := range slices.Sorted(maps.Keys(byTolerance)) {
		if holder := byTolerance[tolerance]; tolerance <= run.Tolerance() && (witness == nil || beats(holder, witness)) {
			witness = holder
		}
	}
	return witness
}

// Sign turns the run's objective into one that is minimised.
func Sign(r *Run) float64 {
	if r.Problem.Maximize {
		return -1
	}
	return 1
}

func designFault(run *Run) string {
	claimed, found := run.Result.Objective, run.Verdict.Objective
	switch {
	case run.Verdict.Fault != "":
		return "its design is not feasible: " + run.Verdict.Fault
	case claimed != nil && found == nil:
		return fmt.Sprintf("it reports the objective %.9g without a design", *claimed)
	case claimed != nil && math.Abs(*claimed-*found) > 1e-8*max(1, math.Abs(*found)):
		return fmt.Sprintf("it reports the objective %.9g for a design worth %.9g", *claimed, *found)
	case claimed == nil && run.Result.Status == solvers.Optimal:
		return "it is called optimal without an objective"
	}
	return ""
}

// boundFault holds every bound that the run gave against the best design, which is witness's.
func boundFault(run, witness *Run) string {
	if witness == nil {
		return ""
	}
	value := *witness.Verdict.Objective
	source := "its own design"
	if witness != run {
		source = "from " + witness.String()
	}
	if run.Result.Status == solvers.Infeasible {
		return fmt.Sprintf("it calls the problem infeasible, but %.9g is feasible (%s)", value, source)
	}
	passes := func(bound float64) bool { return Sign(run)*(bound-value) > run.slack()*max(1, math.Abs(value)) }
	return firstBound(run, passes, fmt.Sprintf("passes the feasible value %.9g (%s)", value, source))
}

// firstBound names the first of the run's bounds that is false, and ends with the complaint. If none is, it is empty.
func firstBound(run *Run, isFalse func(bound float64) bool, complaint string) (reason string) {
	hold := func(kind string, bound *float64) {
		if reason == "" && bound != nil && isFalse(*bound) {
			reason = fmt.Sprintf("its %s %.9g %s", kind, *bound, complaint)
		}
	}
	hold("bound", run.Result.Bound)
	hold("root bound", run.Result.RootBound)
	for i := range run.Result.Ascent {
		hold("dual bound", &run.Result.Ascent[i].Bound)
	}
	for _, point := range run.Trace {
		hold("intermediate bound", point.Bound)
	}
	return reason
}

// Judge evaluates the design from its variables and its platform alone, trusting nothing else in the result.
// The problem must have the run's tolerance.
func Judge(problem *solvers.Problem, result solvers.Result) Verdict {
	if len(result.Blocks) == 0 {
		return Verdict{}
	}
	objective, err := problem.Evaluate(result.Blocks)
	if err = cmp.Or(err, problem.CheckPlatform(result.Blocks, result.Platform)); err != nil {
		return Verdict{Fault: err.Error()}
	}
	return Verdict{Objective: &objective}
}

// ClockCut reports whether the clock decided where the run ended, so that a rerun would do other work.
func ClockCut(run *Run) bool {
	return run.Result.Status == solvers.TimeLimit || run.Result.Status == solvers.Interrupted
}
