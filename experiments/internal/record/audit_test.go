package record

import (
	"fmt"
	"maps"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers"
)

func TestAuditHoldsBoundsAgainstOtherRuns(t *testing.T) {
	for _, sign := range []float64{1, -1} {
		problem := ProblemInfo{Name: "p", Fingerprint: "f", Maximize: sign < 0}
		witness := &Run{Problem: problem, Verdict: Verdict{Objective: new(sign)}}
		for fault, result := range map[string]solvers.Result{
			"":                   {Bound: new(sign * (1 + 1e-7))},
			"its bound":          {Bound: new(sign * 1.001)},
			"its root bound":     {RootBound: new(sign * 1.001)},
			"its dual bound":     {Ascent: []solvers.Ascent{{Bound: sign * 1.001}}},
			"problem infeasible": {Status: solvers.Infeasible},
		} {
			faults := Audit([]*Run{{Problem: problem, Result: result}, witness})
			if !strings.Contains(fmt.Sprint(faults), fault) || (fault == "") != (faults == nil) {
				t.Errorf("sign %g, %q: got %v", sign, fault, faults)
			}
		}
	}
}

func TestCompletedSettingsMatchAcrossReleases(t *testing.T) {
	today, _ := StoredSettings(solvers.Settings{Gap: 0.01})
	earlier := Settings{"method": "decomposed", "gap": "1e-2", "step_a": "3"}
	if got := earlier.Completed(); !maps.Equal(got, today) {
		t.Errorf("got %s, want %s", got, today)
	}
	if later := (Settings{"method": "decomposed", "novel": "x"}).Completed(); later["novel"] != "x" {
		t.Errorf("a later release's option is lost: %s", later)
	}
}
