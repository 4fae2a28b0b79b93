package record

import (
	"cmp"
	"fmt"
	"math"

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

// Audit returns the runs with a design that is infeasible or has another value than reported,
// and those with a bound that passes the design of any run of the same problem.
func Audit(runs []*Run) []Fault {
	best := map[string]*Run{}
	for _, run := range runs {
		if value := run.Verdict.Objective; value != nil {
			holder := best[run.Problem.Fingerprint]
			if holder == nil || Sign(run)**value < Sign(run)**holder.Verdict.Objective {
				best[run.Problem.Fingerprint] = run
			}
		}
	}
	var faults []Fault
	for _, run := range runs {
		for _, reason := range []string{designFault(run), boundFault(run, best[run.Problem.Fingerprint])} {
			if reason != "" {
				faults = append(faults, Fault{run, reason})
			}
		}
	}
	return faults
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
	var reason string
	hold := func(kind string, bound *float64) {
		if reason == "" && bound != nil && Sign(run)*(*bound-value) > BoundTolerance*max(1, math.Abs(value)) {
			reason = fmt.Sprintf("its %s %.9g passes the feasible value %.9g (%s)", kind, *bound, value, source)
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
