package record

import (
	"fmt"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers"
)

func TestRunsAreHeldAgainstKnownOptima(t *testing.T) {
	optimum := Known{KnownOptimum, 10}
	for _, c := range []struct {
		known         Known
		status        solvers.Status
		design, bound *float64
		want          string
	}{
		{optimum, solvers.Optimal, new(10.0005), new(10.00001), ""},
		{optimum, solvers.Optimal, new(11.0), new(11.0), "passes the listed optimum"},
		{optimum, solvers.TimeLimit, nil, new(10.1), "passes the listed optimum"},
		{optimum, solvers.Feasible, new(11.0), nil, ""},
		{optimum, solvers.Feasible, new(9.9), nil, "beats the listed optimum"},
		{optimum, solvers.Infeasible, nil, nil, "calls the problem infeasible"},
		{Known{KnownOptimum, 148.58}, solvers.Optimal, new(148.584), new(148.584), ""}, // the table has rounded it
		{Known{KnownBest, 10}, solvers.Optimal, new(9.0), new(9.0), ""},
		{Known{KnownBest, 10}, solvers.Optimal, new(11.0), new(11.0), "passes the listed optimum"},
		{Known{Kind: KnownInfeasible}, solvers.Infeasible, nil, nil, ""},
		{Known{Kind: KnownInfeasible}, solvers.Feasible, new(1.0), nil, "listed as infeasible"},
		{Known{Kind: KnownUnbounded}, solvers.TimeLimit, nil, new(1.0), "listed as unbounded"},
	} {
		for _, sign := range []float64{1, -1} {
			signed := func(value *float64) *float64 {
				if value == nil {
					return nil
				}
				return new(sign * *value)
			}
			run := &Run{
				Problem: ProblemInfo{Maximize: sign < 0, Known: Known{c.known.Kind, sign * c.known.Value}}, Verdict: Verdict{Objective: signed(c.design)},
				Result: solvers.Result{Status: c.status, Objective: signed(c.design), Bound: signed(c.bound)},
			}
			if faults := Audit([]*Run{run}); (c.want == "") != (len(faults) == 0) || !strings.Contains(fmt.Sprint(faults), c.want) {
				t.Errorf("%v, %s, sign %v: %v, not %q", c.known, c.status, sign, faults, c.want)
			}
		}
	}
}

func TestADesignOfAWiderToleranceRefutesNoBound(t *testing.T) {
	closedAt := func(value float64, tolerance string) *Run {
		return &Run{Settings: Settings{"tolerance": tolerance}, Verdict: Verdict{Objective: &value}, Result: solvers.Result{Objective: &value, Bound: &value}}
	}
	if faults := Audit([]*Run{closedAt(1, "1e-06"), closedAt(0.99, "0.001")}); faults != nil {
		t.Error(faults)
	}
	if faults := Audit([]*Run{closedAt(1, "0.001"), closedAt(0.99, "1e-06")}); len(faults) != 1 {
		t.Error(faults)
	}
}

func TestRunsBesideAnotherSolverAreTimedAsProcesses(t *testing.T) {
	ours := &Run{Result: solvers.Result{Seconds: 1}, Usage: Usage{ProcessSeconds: 3}, Trace: []TracePoint{{Seconds: 0.5}, {Seconds: 1}}}
	stored := &Run{Result: solvers.Result{Seconds: 1}} // by a release that timed no process
	other := &Run{Settings: Settings{"method": "external"}, Result: solvers.Result{Seconds: 4}}
	if ShareClock([]*Run{ours, stored}); ours.Seconds() != 1 || ours.Span() != SolveSpan {
		t.Errorf("alone it takes %v s of %s", ours.Seconds(), ours.Span())
	}
	ShareClock([]*Run{ours, stored, other})
	if ours.Seconds() != 3 || other.Seconds() != 4 || ours.Span() != other.Span() || stored.Span() != SolveSpan || ours.Timeline()[0].Seconds != 2.5 {
		t.Errorf("beside it, it takes %v s of %s: %v", ours.Seconds(), ours.Span(), ours.Timeline())
	}
}

func TestANewOptionAtItsDefaultLeavesAnIdentityAlone(t *testing.T) {
	identity := func(settings solvers.Settings, drop string) string {
		stored, _ := StoredSettings(settings)
		delete(stored, drop)
		return Identity(&Run{Settings: stored})
	}
	earlier := identity(solvers.Settings{}, "tolerance")
	if identity(solvers.Settings{}, "") != earlier || strings.Contains(earlier, "tolerance") || identity(solvers.Settings{Tolerance: 1e-5}, "") == earlier {
		t.Error(earlier)
	}
}
