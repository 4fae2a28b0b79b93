//go:build unix

package solvers

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// scriptedSolver returns an executable that runs shell commands in the place of a solver.
func scriptedSolver(t *testing.T, commands string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a solver")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+commands+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// answers writes a .sol file with one value and AMPL's result code.
func answers(value, code string) string { return says("scripted", value, code) }

// says is answers with a message. What follows the code is the rest of the file.
func says(message, value, code string) string {
	return `printf '` + message + `\n\nOptions\n3\n1\n1\n0\n1\n0\n1\n1\n` + value + `\nobjno 0 ` + code + `\n' >"$1.sol"`
}

// asAMPLsSCIP refuses SCIP's own options, and gives its bound only if it is asked to, as AMPL's build does.
var asAMPLsSCIP = `case "$scip_options" in
*limits/*) echo 'Unknown option or invalid key "limits/time"'; exit 1;;
*lim:time=*mip:bestbound=1*) ` + says("SCIP 9.0.0: optimal solution", "2", `0\nsuffix 6 1 10 0 0\nbestbound\n0 4`) + `;;
esac`

func TestAnExternalSolversClaimsAreChecked(t *testing.T) {
	problem := loadOrBuild(t, "minimize x^2; x = [0, 5]; x^3 >= 8")
	for name, c := range map[string]struct {
		commands, message string
		status            Status
		design, bound     bool
	}{
		"proof":                {commands: answers("2", "0") + "; echo 'Dual Bound : 3.9999'", status: Optimal, design: true, bound: true},
		"no bound":             {commands: answers("3", "0"), status: Feasible, design: true},
		"infeasible design":    {commands: answers("1", "0"), status: Unresolved, message: "its design is rejected"},
		"false bound":          {commands: answers("2", "0") + "; echo 'Dual Bound : 5'", status: Feasible, design: true, message: "bound 5 is rejected"},
		"a local solver fails": {commands: answers("1", "200"), status: Unresolved},
		"bound of zero":        {commands: answers("3", `400\nsuffix 6 0 7 0 0\nobj_lb`), status: Unresolved, design: true, bound: true},
		"BARON's time":         {commands: says("BARON 24.5.8: 9 iterations, CPU time limit reached.", "3", "402"), status: TimeLimit, design: true},
		"BARON's nodes":        {commands: says("BARON 24.5.8: 9 iterations, iteration limit reached.", "3", "401"), status: NodeLimit, design: true},
		"Ipopt's time":         {commands: says("Ipopt 3.14: Maximum CPU Time Exceeded.", "3", "401"), status: TimeLimit, design: true},
		"AMPL's SCIP":          {commands: asAMPLsSCIP, status: Optimal, design: true, bound: true},
		"hang":                 {commands: "trap '' INT; sleep 60", status: TimeLimit},
	} {
		settings := Settings{Method: External, Solver: scriptedSolver(t, c.commands), TimeLimit: time.Minute}
		if name == "hang" {
			settings.TimeLimit = 50 * time.Millisecond
		}
		result := mustSolve(t, problem, settings)
		if result.Status != c.status || c.design != (result.Objective != nil) || c.bound != (result.Bound != nil) || !strings.Contains(result.Message, c.message) {
			t.Errorf("%s: %+v", name, result)
		}
	}
}

func TestAnExternalProofIsNotUsedWhereABaseMayBeNegative(t *testing.T) {
	optimal, infeasible := answers("3", "0")+"; echo 'Dual Bound : 1'", answers("9", "200")+"; echo 'Dual Bound : 1e+20'"
	for _, c := range []struct {
		problem, commands string
		status            Status
	}{
		{"minimize (x - 2)^x; x = [1, 3]", optimal, Feasible}, // -1 at x = 1
		{"minimize (x - 2)^x; x = [1, 3]", infeasible, Unresolved},
		{"minimize (x - 2)^x; x = [2.5, 3]", infeasible, Infeasible},
		{"minimize (4 - x)^x; x = [1, 3]", optimal, Optimal},
		{"minimize (x - 4)^2; x = [1, 3]", optimal, Optimal},
		{"minimize ((x - 3)^2 + exp(3 - x))^x; x = [1, 3]", optimal, Optimal},
	} {
		result := mustSolve(t, loadOrBuild(t, c.problem), Settings{Method: External, Solver: scriptedSolver(t, c.commands)})
		if result.Status != c.status || c.status.Proved() == strings.Contains(result.Message, "negative bases") {
			t.Errorf("%s: %+v", c.problem, result)
		}
	}
}

func TestAnExternalSolverThatFailsIsAnError(t *testing.T) {
	problem := loadOrBuild(t, "minimize x^2; x = [0, 5]")
	for solver, want := range map[string]string{
		filepath.Join(t.TempDir(), "absent"):              "absent",
		scriptedSolver(t, "echo no licence; exit 3"):      "no licence",
		scriptedSolver(t, "true"):                         "wrote no .sol file",
		scriptedSolver(t, `echo 'x\n\nbroken' >"$1.sol"`): "problem.sol",
	} {
		if _, err := Solve(t.Context(), problem, Settings{Method: External, Solver: solver}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error %v lacks %q", err, want)
		}
	}
}
