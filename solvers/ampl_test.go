package solvers

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestACallIsAnsweredInTheFileAndOnTheWriters(t *testing.T) {
	stub := filepath.Join(t.TempDir(), "plan")
	if err := loadOrBuild(t, "minimize 2*x + 3*y; x = [0, 9]; y = [1, 9]; x + y >= 4").Export(stub + ".nl"); err != nil {
		t.Fatal(err)
	}
	call, err := NewCall(stub, "solver")
	if err != nil {
		t.Fatal(err)
	}
	var settings Settings
	var printed strings.Builder
	call.Wishes = Wishes{Values: &printed, Duals: &printed, RelativeGap: true, AbsoluteGap: true}
	if err := CallOptions("gap 0.5", []string{"gap=1e-9"}, settings.Set); err != nil || settings.Gap != 1e-9 {
		t.Fatalf("the gap is %v: %v", settings.Gap, err)
	}
	problem, err := call.Load(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	answered := func(err error, pattern string) {
		t.Helper()
		sol, _ := os.ReadFile(stub + ".sol")
		if err != nil || !regexp.MustCompile(pattern).Match(sol) {
			t.Errorf("%q is not in\n%s%v", pattern, sol, err)
		}
	}
	answered(call.Answer(t.Context(), mustSolve(t, problem, settings)), `(?s)^solver: optimal solution; objective (9|8\.99).*objno 0 0\n.*absmipgap.*bestbound.*relmipgap.*ipopt_zL_out\n1 (1|0\.99)`)
	if !regexp.MustCompile(`(?s)x +(3|2\.99).*y +1.*dual value`).MatchString(printed.String()) {
		t.Errorf("it printed %s", printed.String())
	}
	answered(call.Fail(errors.New("no room")), `(?s)^solver: failure: no room.*objno 0 500`)
}
