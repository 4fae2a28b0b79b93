package solvers

import (
	"strings"
	"testing"
)

func TestGapsInPerCent(t *testing.T) {
	for text, want := range map[string]string{"1%": "0.01", "0.01 %": "0.0001", "0.07%": "0.0007", "0%": "0", "1e-4": "0.0001"} {
		var s Settings
		if err := s.Set("gap", text); err != nil || s.Values()["gap"] != want || s.Warnings() != nil {
			t.Errorf("%q gives %q, %v, %q", text, s.Values()["gap"], err, s.Warnings())
		}
	}
	for _, bad := range [][2]string{{"gap", "%"}, {"gap", "-1%"}, {"gap", "1%%"}, {"absolute_gap", "1%"}, {"time_limit", "5%"}} {
		if new(Settings).Set(bad[0], bad[1]) == nil {
			t.Errorf("%s = %q is accepted", bad[0], bad[1])
		}
	}
	if warnings := (Settings{Gap: 1}).Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "means 100 %") || !strings.HasSuffix(warnings[0], "write 1%") {
		t.Errorf("a gap of 1 gives %q", warnings)
	}
}

func TestToleranceKeepsToItsRange(t *testing.T) {
	if got := (Settings{}).Values()["tolerance"]; got != "1e-06" {
		t.Errorf("the default is %q", got)
	}
	for tolerance, valid := range map[float64]bool{1e-9: true, 1e-2: true, 9e-10: false, 0.011: false, -1: false} {
		if err := (Settings{Tolerance: tolerance}).Check(); (err == nil) != valid {
			t.Errorf("%g gives %v", tolerance, err)
		}
	}
}
