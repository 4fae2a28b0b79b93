//go:build unix

package solvers

import (
	"os"
	"path/filepath"
	"testing"
)

func TestTheRecordOfAnExternalSolve(t *testing.T) {
	// The design misses x^3 >= 8 by 3e-6 of its size.
	const script = `#!/bin/sh
printf 'Stand-in 1.2: solved\n\nOptions\n3\n1\n1\n0\n1\n0\n1\n1\n1.999998\nobjno 0 0\n' >"$1.sol"
echo 'Dual Bound : 3.9999'
`
	settings := Settings{Method: External, Solver: filepath.Join(t.TempDir(), "a solver")}
	if err := os.WriteFile(settings.Solver, []byte(script), 0o700); err != nil {
		t.Fatal(err)
	}
	problem := loadOrBuild(t, "minimize x^2; x = [0, 5]; x^3 >= 8")
	strict := mustSolve(t, problem, settings)
	if rejected := strict.Rejected; strict.Status != Unresolved || strict.Objective != nil || strict.Bound == nil || strict.SolverVersion != "Stand-in 1.2" ||
		rejected == nil || rejected.Constraint == "" || *rejected.Amount < 2.9e-6 || *rejected.Amount > 3.1e-6 {
		t.Errorf("at the default tolerance: %+v", strict)
	}
	settings.Tolerance = 1e-5
	if wide := mustSolve(t, problem.WithTolerance(settings.Tolerance), settings); wide.Status != Optimal || wide.Rejected != nil || len(wide.Blocks) != 1 || *wide.Gap > 1e-4 {
		t.Errorf("at a wider tolerance: %+v", wide)
	}
}
