//go:build unix

package external

import (
	"context"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// problemOf reads one block from its goal, such as "minimize x", its variables, and its constraints.
func problemOf(t *testing.T, goal, variables string, constraints ...string) *model.Problem {
	t.Helper()
	sense, objective, _ := strings.Cut(goal, " ")
	text := fmt.Sprintf("[[blocks]]\nmodel = 'm'\n[models.m]\n%s = %q\nvariables = { %s }\n", sense, objective, variables)
	for i, constraint := range constraints {
		text += fmt.Sprintf("constraints.c%d = %q\n", i+1, constraint)
	}
	problem, _, err := problemfile.ReadWith("test.toml", []byte(text), problemfile.Input{})
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

// cube has the optimum 4, at x = 2.
func cube(t *testing.T) *model.Problem { return problemOf(t, "minimize x^2", "x = [0, 5]", "x^3 >= 8") }

// scripted asks for the usual gaps of a solver that is shell commands.
func scripted(t *testing.T, commands string) Request {
	t.Helper()
	path := filepath.Join(t.TempDir(), "standin")
	if err := os.WriteFile(path, []byte("#!/bin/sh\n"+commands+"\n"), 0o700); err != nil {
		t.Fatal(err)
	}
	return Request{Solver: path, Gap: 1e-4, AbsoluteGap: 1e-6, TimeLimit: time.Minute}
}

// says writes a .sol file with a message, values between spaces, and AMPL's result code. What follows the code is the rest of the file.
func says(message, values, code string) string {
	words := strings.Fields(values)
	return fmt.Sprintf(`printf '%s\n\nOptions\n3\n1\n1\n0\n1\n0\n%d\n%[2]d\n%s\nobjno 0 %s\n' >"$1.sol"; `, message, len(words), strings.Join(words, `\n`), code)
}

func answers(values, code string) string { return says("scripted", values, code) }

func proves(values, bound string) string {
	return answers(values, "0") + "echo 'Dual Bound : " + bound + "'"
}

func mustSolve(t *testing.T, problem *model.Problem, request Request) Outcome {
	t.Helper()
	outcome, err := Solve(t.Context(), problem, request)
	if err != nil {
		t.Fatal(err)
	}
	return outcome
}

const (
	// asAMPLsSCIP refuses SCIP's own options, and gives its bound only if it is asked to, as AMPL's build does.
	asAMPLsSCIP = `case "$scip_options" in
*limits/*) echo 'Unknown option or invalid key "limits/time"'; exit 1;;
*lim:time=*mip:bestbound=1*) %s;;
esac`
	// quietSCIP has its bound only in the statistics, below that of the root.
	quietSCIP = `echo 'SCIP version 10.1.0 [precision: 8 byte]'
case "$scip_options" in *"display/statistics TRUE"*)
printf '  nodes (total)    :        167 (83 internal)\n  Final Dual Bound : +1.0e+00\n  Dual Bound       : %s\n';; esac`
	couenneLog = `printf 'Couenne 0.5.8 -- a solver\nThis is Ipopt version 3.12.13\nLower bound:      %s\nBranch-and-bound nodes:     12\n'`
	scipTable  = `echo ' time | node  | dualbound   | primalbound  |  gap'
echo '  0.0s|     1 | 1.000000e+00 |      --      |    Inf'
echo 'L 0.1s|   100 | 3.000000e+00 | 9.000000e+00 | 200.00%'; `
)

func TestASolversClaimsAreChecked(t *testing.T) {
	none := math.NaN()
	for name, c := range map[string]struct {
		commands, message, version string
		ending                     Ending
		design                     bool
		bound                      float64
		nodes                      int64
	}{
		"proof":                  {commands: proves("2", "3.9999"), ending: Optimal, design: true, bound: 3.9999},
		"no bound":               {commands: answers("3", "0"), ending: Feasible, design: true, bound: none},
		"infeasible design":      {commands: proves("1", "1"), message: "constraint c1 is violated by 0.875", bound: 1},
		"false bound":            {commands: proves("2", "5"), ending: Feasible, design: true, bound: none, message: "bound 5 is rejected"},
		"a local solver fails":   {commands: answers("1", "200"), bound: none},
		"Bonmin's infeasible":    {commands: says("bonmin: Infeasible", "1", `220\nsuffix 6 1 10 0 0\nbestbound\n0 1e50`), bound: none},
		"Knitro's bound":         {commands: says("Artelys Knitro 14.0.0: optimal", "3", `0\nsuffix 6 1 10 0 0\nbestbound\n0 9`), ending: Feasible, design: true, bound: none, version: "Artelys Knitro 14.0.0"},
		"bound of zero":          {commands: answers("3", `400\nsuffix 6 0 7 0 0\nobj_lb`), design: true},
		"BARON's time":           {commands: says("BARON 24.5.8: 9 iterations, CPU time limit reached.", "3", "402"), ending: OutOfTime, design: true, bound: none, version: "BARON 24.5.8"},
		"BARON's nodes":          {commands: says("BARON 24.5.8: 9 iterations, iteration limit reached.", "3", "401"), ending: OutOfNodes, design: true, bound: none, version: "BARON 24.5.8"},
		"Ipopt's time":           {commands: says("Ipopt 3.14: Maximum CPU Time Exceeded.", "3", "401"), ending: OutOfTime, design: true, bound: none, version: "Ipopt 3.14"},
		"AMPL's SCIP":            {commands: fmt.Sprintf(asAMPLsSCIP, says("SCIP 9.0.0: optimal", "2", `0\nsuffix 6 1 10 0 0\nbestbound\n0 4`)), ending: Optimal, design: true, bound: 4, version: "SCIP 9.0.0"},
		"quiet SCIP":             {commands: answers("2", "0") + fmt.Sprintf(quietSCIP, "+4.0e+00"), ending: Optimal, design: true, bound: 4, nodes: 167, version: "SCIP 10.1.0"},
		"quiet SCIP, infeasible": {commands: answers("0", "200") + fmt.Sprintf(quietSCIP, "-"), ending: Infeasible, bound: none, nodes: 167, version: "SCIP 10.1.0"},
		"Couenne":                {commands: says("couenne: Optimal", "2", "3") + fmt.Sprintf(couenneLog, "4"), ending: Optimal, design: true, bound: 3.999995, nodes: 12, version: "Couenne 0.5.8"},
		"Couenne, no bound":      {commands: says("couenne: Optimal", "2", "3") + fmt.Sprintf(couenneLog, "-inf"), ending: Feasible, design: true, bound: none, nodes: 12, version: "Couenne 0.5.8"},
	} {
		o := mustSolve(t, cube(t), scripted(t, c.commands))
		boundIsRight := o.Bound == nil && math.IsNaN(c.bound) || o.Bound != nil && math.Abs(*o.Bound-c.bound) < 1e-12
		if o.Ending != c.ending || c.design != (o.Objective != nil) || !boundIsRight || !strings.Contains(o.Message, c.message) || o.Version != c.version || o.Nodes != c.nodes {
			t.Errorf("%s: %+v", name, o)
		}
	}
}

func TestCouennesBoundIsThatOfTheMinimisedForm(t *testing.T) {
	o := mustSolve(t, problemOf(t, "maximize x^2", "x = [0, 5]"), scripted(t, says("couenne: Optimal", "5", "3")+fmt.Sprintf(couenneLog, "-25.0002")))
	if o.Ending != Optimal || math.Abs(*o.Bound-25.00025) > 1e-9 {
		t.Errorf("%+v", o)
	}
}

func TestOptionsAndLimitsReachEveryDialect(t *testing.T) {
	t.Setenv("scip_options", "lp/scaling 2")
	seen := filepath.Join(t.TempDir(), "seen")
	request := scripted(t, says("Stand-in 1.0", "2", "0")+fmt.Sprintf("(env; cat couenne.opt) >'%s'", seen))
	request.Options, request.NodeLimit, request.Threads = `allowable_gap = 0.5 title="two words" verbose`, 7, 1
	mustSolve(t, cube(t).WithTolerance(1e-5), request)
	text, _ := os.ReadFile(seen)
	for _, want := range []string{
		`limits/totalnodes 7 numerics/feastol 1e-05 display/statistics TRUE lp/scaling 2 allowable_gap 0.5 title "two words" verbose` + "\n",
		`standin_options=allowable_gap=0.5 title="two words" verbose` + "\n", "threads=1 tolerance=1e-05 allowable_gap=0.5",
		"\nnode_limit 7\n", "\nfeas_tolerance 1e-05\n", "\nallowable_gap 0.5\n", "OMP_NUM_THREADS=1\n",
	} {
		if !strings.Contains(string(text), want) {
			t.Errorf("the solver was not given %q", want)
		}
	}
	if count := strings.Count(string(text), "\nallowable_gap "); count != 1 {
		t.Errorf("couenne.opt has allowable_gap %d times", count)
	}
}

func TestProgressComesFromSCIPsTable(t *testing.T) {
	var last Progress
	request := scripted(t, scipTable+proves("2", "4"))
	request.Report = func(now Progress) { last = now }
	mustSolve(t, cube(t), request)
	if last.Bound == nil || *last.Bound != 3-5e-7 || *last.Objective != 9 || last.Nodes != 100 || last.Elapsed <= 0 {
		t.Errorf("the last report is %+v", last)
	}
	mustSolve(t, problemOf(t, "minimize x^x", "x = [0, 5]"), request)
	if last.Bound != nil {
		t.Errorf("a bound that is not used is reported: %v", *last.Bound)
	}
}

func TestASolverIsStopped(t *testing.T) {
	request := scripted(t, "trap '' INT; sleep 60")
	request.TimeLimit = 50 * time.Millisecond
	if o := mustSolve(t, cube(t), request); o.Ending != OutOfTime {
		t.Errorf("past its time: %+v", o)
	}
	ctx, cancel := context.WithCancel(t.Context())
	request = scripted(t, scipTable+"exec sleep 60")
	request.Report = func(now Progress) {
		if now.Objective != nil {
			cancel()
		}
	}
	if o, err := Solve(ctx, cube(t), request); err != nil || o.Ending != Interrupted || o.Objective != nil || o.Bound == nil || *o.Bound > 3 {
		t.Errorf("interrupted: %+v, %v", o, err)
	}
}

func TestASolverThatFailsIsAnError(t *testing.T) {
	withOptions := func(options, commands string) Request {
		request := scripted(t, commands)
		request.Options = options
		return request
	}
	for want, request := range map[string]Request{
		"absent":                  {Solver: filepath.Join(t.TempDir(), "absent")},
		"no licence":              scripted(t, "echo no licence; exit 3"),
		"wrote no .sol file":      scripted(t, "true"),
		"problem.sol":             scripted(t, `echo 'x\n\nbroken' >"$1.sol"`),
		`"b=" is not NAME=VALUE`:  withOptions("a=1 b=", "true"),
		"unknown parameter <gpa>": withOptions("gpa=1", answers("2", "0")+"echo 'WARNING: unknown parameter <gpa>'"),
	} {
		if _, err := Solve(t.Context(), cube(t), request); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error %v lacks %q", err, want)
		}
	}
}

func TestOnlyWhatOurOwnRoundingBrokeIsMended(t *testing.T) {
	problem := problemOf(t, "minimize x + y^2", "x = [0, 1], y = [0, 5]", "1000*x + if(y <= 3, y^2, y) == 1")
	for given, mended := range map[[2]float64]bool{
		{-1e-8, math.Sqrt(1 + 1e-5)}: true, // it meets the row, until x becomes 0
		{-1e-8, math.Sqrt(1 + 3e-5)}: false,
		{0, math.Sqrt(1 + 1e-5)}:     false,
		{-1e-3, math.Sqrt2}:          false,
	} {
		x := intoDomains(t.Context(), problem.Blocks[0], given[:])
		if _, err := problem.Evaluate(model.Design{x}); mended != (err == nil) || math.Abs(x[1]-given[1]) > 1e-5 {
			t.Errorf("%v becomes %v: %v", given, x, err)
		}
	}
}

func TestSCIPIsRunAgainWithATighterTolerance(t *testing.T) {
	commands := "echo 'SCIP version 10.1.0'; case \"$scip_options\" in *'feastol 1e-06'*) %s;; *) %s;; esac"
	if o := mustSolve(t, cube(t), scripted(t, fmt.Sprintf(commands, proves("1.999998", "4"), proves("2", "4")))); o.Ending != Optimal || !strings.Contains(o.Message, "1e-07") {
		t.Errorf("a narrow miss: %+v", o)
	}
	infeasible := answers("0", "200") + "true"
	if o := mustSolve(t, cube(t), scripted(t, fmt.Sprintf(commands, proves("1.999998", "4"), infeasible))); o.Ending != Unresolved || o.Rejected == nil {
		t.Errorf("infeasible only at the tighter tolerance: %+v", o)
	}
	for _, miss := range []string{"1.999998", "1"} {
		if o := mustSolve(t, cube(t), scripted(t, fmt.Sprintf(commands, proves(miss, "4"), proves(miss, "4")))); o.Ending != Unresolved || o.Rejected == nil {
			t.Errorf("always at %s: %+v", miss, o)
		}
	}
}

func TestNoProofIsUsedWhereSolversReadASmallerDomain(t *testing.T) {
	infeasible := answers("9", "200") + "echo 'Dual Bound : 1e+20'"
	for _, c := range []struct {
		goal, x, constraint, commands string
		ending                        Ending
	}{
		{"minimize (x - 2)^x", "[1, 3]", "x <= 5", proves("3", "1"), Feasible}, // -1 at x = 1
		{"minimize (x - 2)^x", "[1, 3]", "x <= 5", infeasible, Unresolved},
		{"minimize (x - 2)^x", "[2, 3]", "x <= 5", proves("3", "1"), Feasible}, // 0 at x = 2
		{"minimize 0^x", "[2, 3]", "x <= 5", infeasible, Unresolved},
		{"minimize (x - 2)^x", "[2.5, 3]", "x <= 1", infeasible, Infeasible},
		{"minimize (4 - x)^x", "[1, 3]", "x <= 5", proves("3", "1"), Optimal},
		{"minimize (x - 4)^2", "[1, 3]", "x <= 5", proves("3", "1"), Optimal},
		{"minimize ((x - 3)^2 + exp(3 - x))^x", "[1, 3]", "x <= 5", proves("3", "1"), Optimal},
		{"minimize x", "[0, 1]", "log(x) <= -25", infeasible, Unresolved},
		{"minimize x", "[0, 1]", "log(x) <= 0", proves("1e-9", "1e-9"), Feasible},
		{"minimize 1 - x", "[1e-12, 1]", "log(x) <= 0", proves("1", "0"), Feasible},
		{"minimize -1/x", "[0, 1]", "x >= 1e-11", proves("1", "-1"), Feasible},
		{"maximize 1/x", "[0, 1]", "x >= 1e-11", proves("1", "1"), Feasible},
		{"minimize -1/x", "[0, 1]", "x >= 0.5", proves("0.5", "-2"), Optimal},
		{"minimize 1/x", "[0, 1]", "x <= 5", proves("1", "1"), Optimal},
		{"maximize x", "[0, 60]", "exp(x) >= 1", proves("46.0517", "46.0517"), Feasible},
		{"minimize exp(x)", "[50, 60]", "x <= 70", infeasible, Unresolved},
	} {
		o := mustSolve(t, problemOf(t, c.goal, "x = "+c.x, c.constraint), scripted(t, c.commands))
		if proved := c.ending == Optimal || c.ending == Infeasible; o.Ending != c.ending || proved == strings.Contains(o.Message, "its proof is not used") {
			t.Errorf("%s over %s: %+v", c.goal, c.x, o)
		}
	}
}

func TestSCIPItself(t *testing.T) {
	if _, err := exec.LookPath("scip"); err != nil {
		t.Skip("scip is not on the PATH")
	}
	for _, options := range []string{"", "display/verblevel=0"} {
		request := Request{Solver: "scip", Options: options, Gap: 1e-4, AbsoluteGap: 1e-6, TimeLimit: time.Minute, Threads: 1}
		if o := mustSolve(t, cube(t), request); o.Ending != Optimal || *o.Bound > 4+1e-5 || *o.Objective < 4-1e-5 || !strings.HasPrefix(o.Version, "SCIP ") {
			t.Errorf("%q: %+v", options, o)
		}
		if o := mustSolve(t, problemOf(t, "minimize x", "x = [0, 1]", "x^2 >= 4"), request); o.Ending != Infeasible {
			t.Errorf("%q, infeasible: %+v", options, o)
		}
		if o := mustSolve(t, problemOf(t, "minimize n + y", "n = [0, 3], y = [1, 2]", "n^y <= 5"), request); o.Bound != nil && *o.Bound > 1 {
			t.Errorf("%q, a base of zero: %+v", options, o)
		}
	}
}
