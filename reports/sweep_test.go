package reports

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/solvers"
)

func TestTimeOutsCountAgainstASolver(t *testing.T) {
	report := write(t, store(t,
		madeUp("p", 5, 0.9, "decomposed"), madeUp("q", 10, 3.9, "decomposed"),
		madeUp("p", 5, 0.3, "all-in-one"), timedOut(madeUp("q", 10, 0, "all-in-one"))))
	report.checkWhole(t)
	report.expect(t, "1.90", "tables/summary.csv", "seconds", "decomposed")           // sqrt(1*4) - 0.1
	report.expect(t, "> 1.91", "tables/summary.csv", "seconds", "all-in-one")         // sqrt(0.4*10.1) - 0.1
	report.expect(t, "6.23", "tables/summary.csv", "penalised seconds", "all-in-one") // sqrt(0.4*100.1) - 0.1
	report.expect(t, "decomposed", "tables/summary.csv", "solver")
	report.expect(t, "time limit", "tables/bounds.csv", "status", "q", "all-in-one")
	report.expect(t, "30.0", "tables/bounds.csv", "root gap %", "q", "all-in-one")
	report.expect(t, "20.0", "tables/timing.csv", "gap %", "q", "10", "all-in-one")
	report.expect(t, "true", "plots/time-size.csv", "unfinished", "all-in-one", "10")
	report.expect(t, "false", "plots/time-size.csv", "unfinished", "all-in-one", "5")
	report.expect(t, "50", "plots/profile-time.csv", "problems closed (%)", "all-in-one", "4.5")
	report.expect(t, "100", "plots/profile-time.csv", "problems closed (%)", "decomposed", "3")
	report.expect(t, "true", "plots/gap-time-q.csv", "unfinished", "all-in-one")
	report.expect(t, "5e-05", resultsFile, "gap", "p", "5", "decomposed")
	if !strings.Contains(report.file(pageFile), "quasisep solve p.toml --method all-in-one") || !strings.Contains(report.terminal, "time limit") {
		t.Errorf("a command or a status is not shown:\n%s", report.terminal)
	}
}

func TestStepSizesAndSeeds(t *testing.T) {
	var runs []*experiments.Run
	for _, a := range []float64{1, 2} {
		for seed := range 3 {
			run := madeUp("p", 5, 1, "paper", fmt.Sprint("step_a=", a), "step_b=50")
			run.Seed, run.Result.RootBound = new(seed), new(10-a-float64(seed))
			run.Result.Ascent = []solvers.Ascent{{Iteration: 0, Bound: 5}, {Iteration: 20, Bound: *run.Result.RootBound}}
			runs = append(runs, run)
		}
	}
	report := write(t, store(t, runs...))
	report.checkWhole(t)
	for column, want := range map[string]string{"root bound": "7", "low": "6", "high": "8"} {
		report.expect(t, want, "plots/bound-iteration-p.csv", column, "paper step_a=2", "20")
	}
	report.expect(t, "20", "plots/heat-map-gap-p-paper.csv", "root gap (%)", "1", "50")
	report.expect(t, "30", "plots/heat-map-gap-p-paper.csv", "root gap (%)", "2", "50")
}

func TestMergedFoldersAreAudited(t *testing.T) {
	better := madeUp("p", 5, 1, "local")
	better.Verdict.Objective, better.Result = new(9.95), solvers.Result{Status: solvers.Feasible, Objective: new(9.95)}
	better.Jobs = 2
	first, second := store(t, madeUp("p", 5, 1, "decomposed")), store(t, better, madeUp("p", 5, 1, "decomposed"))
	report := write(t, first, second)
	report.checkWhole(t)
	report.expect(t, "WRONG (optimal)", "tables/bounds.csv", "status", "p", "decomposed")
	report.expect(t, "0", "tables/summary.csv", "closed", "decomposed")
	report.expect(t, "1", "tables/summary.csv", "runs", "decomposed")
	report.expect(t, "(cd -P -- '../"+filepath.Base(second)+"' && "+better.Command+")", resultsFile, "command", "p", "5", "local")
	for _, text := range []string{report.terminal, report.file(pageFile)} {
		if !strings.Contains(text, "passes the feasible value 9.95") || !strings.Contains(text, "--jobs") {
			t.Errorf("the false bound or the shared cores go unmentioned:\n%.2000s", text)
		}
	}

	notes := filepath.Join(first, "tables", "notes.md")
	if err := os.WriteFile(notes, []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	if files := write(t, first).files(); files["tables/audit.csv"] != "" || files["tables/notes.md"] != "mine" {
		t.Error("the merged report's table stayed, or the user's file did not")
	}
}

func TestNamesStayText(t *testing.T) {
	const markup, formula = "<b>a|b_%", "=1+1"
	var runs []*experiments.Run
	for i, name := range []string{markup, formula, "../../up", "a b", "a-b", "\x1b[2J"} {
		for _, run := range []*experiments.Run{madeUp(name, i+1, 1, "decomposed"), madeUp(name, i+1, 2, "external", "solver="+name)} {
			run.Experiment, run.Version, run.Command, run.Machine.CPU, run.Result.Message = name, name, name, name, name
			runs = append(runs, run)
		}
	}
	report := write(t, store(t, runs...))
	report.checkWhole(t)
	report.expect(t, "'"+formula, resultsFile, "experiment", "'"+formula)
	report.expect(t, "optimal", "tables/bounds.csv", "status", markup)
	plots := 0
	for name, content := range report.files() {
		switch filepath.Ext(name) {
		case ".png":
			plots += strings.Count(name, "gap-time")
		case ".csv":
			if strings.Contains(content, "\n=") || strings.Contains(content, ",=") || strings.Contains(content, `"=`) {
				t.Errorf("%s has a formula", name)
			}
		default:
			if strings.Contains(content, "<b>") || strings.Contains(content, "\x1b") {
				t.Errorf("%s has markup", name)
			}
		}
	}
	if plots != 6 || !strings.Contains(report.terminal, markup) || strings.Contains(report.terminal, "\x1b") {
		t.Errorf("%d plots of 6 problems; the terminal shows\n%s", plots, report.terminal)
	}
}

func TestRunsWithoutNumbers(t *testing.T) {
	var runs []*experiments.Run
	for i, status := range []solvers.Status{solvers.Infeasible, solvers.Unresolved, solvers.TimeLimit} {
		run := madeUp(string(status), i+1, 0, "decomposed")
		run.Verdict, run.Result = experiments.Verdict{}, solvers.Result{Status: status}
		runs = append(runs, run)
	}
	zero, most := madeUp("zero", 4, 0, "decomposed"), madeUp("most", 5, 1, "decomposed")
	zero.Verdict.Objective, zero.Result = new(0.0), solvers.Result{Status: solvers.Optimal, Objective: new(0.0), Bound: new(-1e-7), RootBound: new(-1.0)}
	most.Problem.Maximize, most.Result.Bound, most.Result.RootBound = true, new(10.00000001), new(11.0)
	report := write(t, store(t, append(runs, zero, most)...))
	report.checkWhole(t)
	report.expect(t, "n/a", "tables/bounds.csv", "bound", "unresolved")
	report.expect(t, "10.0", "tables/bounds.csv", "root gap %", "most")
	report.expect(t, "10.000001", "tables/bounds.csv", "bound", "most")
	report.expect(t, "3", "tables/summary.csv", "closed")
}

func TestPrintedBoundsAreBounds(t *testing.T) {
	for _, test := range []struct {
		x         float64
		low, high string
	}{{1.2346, "1.234", "1.235"}, {-1.2341, "-1.235", "-1.234"}, {9.99999, "9.999", "10.00"}, {2.5, "2.500", "2.500"},
		{123456.7, "123456", "123457"}, {1.23456e-7, "1.234e-07", "1.235e-07"}, {1.00001e12, "1.000e+12", "1.001e+12"}, {math.Inf(-1), "n/a", "n/a"}} {
		if low, high := boundDigits(test.x, 4, false), boundDigits(test.x, 4, true); low != test.low || high != test.high {
			t.Errorf("%v is printed between %s and %s", test.x, low, high)
		}
	}
}

// manyRuns sweeps 20 sizes, 10 values of a, 10 of b and some seeds, with full traces and designs.
func manyRuns(seeds int) (runs []*experiments.Run) {
	motor := solvers.Block{Variables: map[string]float64{}, Values: map[string]float64{}}
	for i := range 10 {
		motor.Variables[fmt.Sprint("x", i)], motor.Values[fmt.Sprint("v", i)] = math.Pi, math.E
	}
	for i := range 2000 * seeds {
		size, a, b := i%20+1, i/20%10+1, i/200%10+1
		run := madeUp(fmt.Sprintf("generated-%02d", size), size, float64(size*a)/float64(10*b+i%7), "paper", fmt.Sprint("step_a=", a), fmt.Sprint("step_b=", b))
		run.Seed, run.Result.RootBound = new(i/2000), new(9.99-float64(a*b+i%11)/1000)
		for k := range 40 {
			reached := *run.Result.RootBound - 1/float64(k+1)
			run.Trace = append(run.Trace, experiments.TracePoint{Seconds: run.Result.Seconds * float64(k+1) / 40, Objective: new(10.0), Bound: &reached})
			run.Result.Ascent = append(run.Result.Ascent, solvers.Ascent{Iteration: 5 * k, Bound: reached})
		}
		for range size {
			run.Result.Blocks = append(run.Result.Blocks, motor)
		}
		runs = append(runs, run)
	}
	return runs
}

func TestManyRunsGiveAShortReport(t *testing.T) {
	runs := manyRuns(1)
	doc := sweepDocument(runs, newAudit(runs))
	var terminal strings.Builder
	if err := doc.print(&terminal, pageFile); err != nil {
		t.Fatal(err)
	}
	if lines := strings.Count(terminal.String(), "\n"); lines > 250 || !strings.Contains(terminal.String(), "of 2000 rows; tables/bounds.csv has all") {
		t.Errorf("%d lines are printed", lines)
	}
	for _, s := range doc.Sections {
		if len(s.Figures) > maxFigures {
			t.Errorf("%s has %d plots", s.Title, len(s.Figures))
		}
	}
}

func BenchmarkTenThousandRuns(b *testing.B) {
	dir := store(b, manyRuns(5)...)
	for b.Loop() {
		write(b, dir)
	}
}
