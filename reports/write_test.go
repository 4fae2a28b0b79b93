package reports

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/tuning"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/fixture"
	"github.com/quasisep/quasisep/reports/internal/runview"
	"github.com/quasisep/quasisep/solvers"
)

func write(t testing.TB, dirs ...string) fixture.Written {
	var terminal strings.Builder
	if err := Write(dirs[0], fixture.Must(experiments.Load(dirs...)), &terminal); err != nil {
		t.Fatal(err)
	}
	return fixture.Written{Dir: dirs[0], Terminal: terminal.String()}
}

func TestTimeOutsCountAgainstASolver(t *testing.T) {
	report := write(t, fixture.Store(t,
		fixture.Run("p", 5, 0.9, "decomposed"), fixture.Run("q", 10, 3.9, "decomposed"),
		fixture.Run("p", 5, 0.3, "all-in-one"), fixture.TimedOut(fixture.Run("q", 10, 0, "all-in-one"))))
	report.CheckWhole(t)
	report.Expect(t, "1.90", "tables/summary.csv", "seconds", "decomposed")   // sqrt(1*4) - 0.1
	report.Expect(t, "> 1.91", "tables/summary.csv", "seconds", "all-in-one") // sqrt(0.4*10.1) - 0.1
	report.Expect(t, "6.23", "tables/summary.csv", "PAR10", "all-in-one")     // sqrt(0.4*100.1) - 0.1
	report.Expect(t, "decomposed", "tables/summary.csv", "solver")
	report.Expect(t, "time limit", "tables/timing.csv", "status", "q", "10", "all-in-one")
	report.Expect(t, "7.000000", "tables/bounds.csv", "all-in-one bound", "q")
	report.Expect(t, "9.900000", "tables/bounds.csv", "decomposed bound", "q")
	report.Expect(t, "20.0", "tables/timing.csv", "gap %", "q", "10", "all-in-one")
	report.Expect(t, "true", "plots/ranking.csv", "unfinished", "all-in-one")
	report.Expect(t, "false", "plots/ranking.csv", "unfinished", "decomposed")
	report.Expect(t, "5e-05", document.ResultsFile, "gap", "p", "5", "decomposed")
	if !strings.Contains(report.File(document.PageFile), "quasisep solve p.toml --method all-in-one") || !strings.Contains(report.Terminal, "time limit") {
		t.Errorf("a command or a status is not shown:\n%s", report.Terminal)
	}
}

func TestStepSizesAndSeeds(t *testing.T) {
	var runs []*experiments.Run
	for _, a := range []float64{1, 2} {
		for seed := range 3 {
			run := fixture.Run("p", 5, 1, "paper", fmt.Sprint("step_a=", a), "step_b=50")
			run.Seed, run.Result.RootBound = new(seed), new(10-a-float64(seed))
			run.Result.Ascent = []solvers.Ascent{{Iteration: 0, Bound: 5}, {Iteration: 20, Bound: *run.Result.RootBound}}
			runs = append(runs, run)
		}
	}
	report := write(t, fixture.Store(t, runs...))
	report.CheckWhole(t)
	for column, want := range map[string]string{"root bound": "7", "low": "6", "high": "8"} {
		report.Expect(t, want, "plots/bound-iteration-p.csv", column, "step_a=2", "20")
	}
	if got := report.Cell("plots/heat-map-gap-p-paper.csv", "root gap (%)", "1", "50"); !strings.HasPrefix(got, "18.17") { // about the cube root of 10·20·30
		t.Errorf("the mean root gap at a = 1 is %s", got)
	}
}

func TestMergedFoldersAreAudited(t *testing.T) {
	better := fixture.Run("p", 5, 1, "local")
	better.Verdict.Objective, better.Result = new(9.95), solvers.Result{Status: solvers.Feasible, Objective: new(9.95)}
	better.Jobs = 2
	first, second := fixture.Store(t, fixture.Run("p", 5, 1, "decomposed")), fixture.Store(t, better, fixture.Run("p", 5, 1, "decomposed"))
	report := write(t, first, second)
	report.CheckWhole(t)
	report.Expect(t, "wrong (optimal)", "tables/timing.csv", "status", "p", "5", "decomposed")
	report.Expect(t, "0", "tables/summary.csv", "closed", "decomposed")
	report.Expect(t, "1", "tables/summary.csv", "runs", "decomposed")
	report.Expect(t, "(cd -P -- ../"+filepath.Base(second)+" && "+better.Command+")", document.ResultsFile, "command", "p", "5", "local")
	for _, text := range []string{report.Terminal, report.File(document.PageFile)} {
		if !strings.Contains(text, "passes the feasible value 9.95") {
			t.Errorf("the false bound goes unmentioned:\n%.2000s", text)
		}
	}
	if !strings.Contains(report.File("tables/times.md"), "--jobs") {
		t.Error("the shared cores go unmentioned")
	}

	// A selection without the run that refutes it must not acquit the wrong one.
	part := fixture.Written{Dir: t.TempDir()}
	if err := WriteSelection(part.Dir, fixture.Must(experiments.Load(first, second)), Selection{Solvers: []string{"decomposed"}}, nil); err != nil {
		t.Fatal(err)
	}
	part.Expect(t, "wrong", document.ResultsFile, "counts_as", "p", "5", "decomposed")
	part.Expect(t, "no such row", document.ResultsFile, "counts_as", "p", "5", "local")
	part.Expect(t, "9.950000 (not proved)", "tables/bounds.csv", "best design", "p")

	notes := filepath.Join(first, "tables", "notes.md")
	if err := os.WriteFile(notes, []byte("mine"), 0o666); err != nil {
		t.Fatal(err)
	}
	if files := write(t, first).Files(); files["tables/audit.csv"] != "" || files["tables/notes.md"] != "mine" {
		t.Error("the merged report's table stayed, or the user's file did not")
	}
}

func TestNamesStayText(t *testing.T) {
	const markup, formula = "<b>a|b_%", "=1+1"
	var runs []*experiments.Run
	for i, name := range []string{markup, formula, "../../up", "a b", "a-b", "\x1b[2J"} {
		for _, run := range []*experiments.Run{fixture.Run(name, i+1, 1, "decomposed"), fixture.Run(name, i+1, 2, "external", "solver="+name)} {
			run.Experiment, run.Version, run.Command, run.Machine.CPU, run.Result.Message = name, name, name, name, name
			run.Result.Blocks = []solvers.Block{{Name: name, Variables: map[string]float64{name: 1}}}
			runs = append(runs, run)
		}
	}
	report := write(t, fixture.Store(t, runs...))
	report.CheckWhole(t)
	report.Expect(t, "'"+formula, document.ResultsFile, "experiment", "'"+formula)
	report.Expect(t, "10.00000", "tables/bounds.csv", "optimum", markup)
	designs := 0
	for name, content := range report.Files() {
		switch filepath.Ext(name) {
		case ".png", ".pdf":
		case ".csv":
			designs += strings.Count(name, "design-")
			if strings.Contains(content, "\n=") || strings.Contains(content, ",=") || strings.Contains(content, `"=`) {
				t.Errorf("%s has a formula", name)
			}
		default:
			if strings.Contains(content, "<b>") || strings.Contains(content, "\x1b") {
				t.Errorf("%s has markup", name)
			}
		}
	}
	if designs != 6 || !strings.Contains(report.Terminal, markup) || strings.Contains(report.Terminal, "\x1b") {
		t.Errorf("%d designs of 6 problems; the terminal shows\n%s", designs, report.Terminal)
	}
}

func TestRunsWithoutNumbers(t *testing.T) {
	var runs []*experiments.Run
	for i, status := range []solvers.Status{solvers.Infeasible, solvers.Unresolved, solvers.TimeLimit} {
		run := fixture.Run(string(status), i+1, 0, "decomposed")
		run.Verdict, run.Result = experiments.Verdict{}, solvers.Result{Status: status}
		runs = append(runs, run)
	}
	zero, most := fixture.Run("zero", 4, 0, "decomposed"), fixture.Run("most", 5, 1, "decomposed")
	zero.Verdict.Objective, zero.Result = new(0.0), solvers.Result{Status: solvers.Optimal, Objective: new(0.0), Bound: new(-1e-7), RootBound: new(-1.0)}
	most.Problem.Maximize, most.Result.Bound, most.Result.RootBound = true, new(10.00000001), new(11.0)
	report := write(t, fixture.Store(t, append(runs, zero, most)...))
	report.CheckWhole(t)
	report.Expect(t, "n/a", "tables/timing.csv", "bound", "unresolved")
	report.Expect(t, "10", "tables/bounds.csv", "decomposed gap %", "most")
	report.Expect(t, "10.00001", "tables/timing.csv", "bound", "most")
	report.Expect(t, "3", "tables/summary.csv", "closed")
}

// manyRuns sweeps 20 sizes, 10 values of a, 10 of b and some seeds, with full traces and designs.
func manyRuns(seeds int) (runs []*experiments.Run) {
	motor := solvers.Block{Variables: map[string]float64{}, Values: map[string]float64{}}
	for i := range 10 {
		motor.Variables[fmt.Sprint("x", i)], motor.Values[fmt.Sprint("v", i)] = math.Pi, math.E
	}
	for i := range 2000 * seeds {
		size, a, b := i%20+1, i/20%10+1, i/200%10+1
		run := fixture.Run(fmt.Sprintf("generated-%02d", size), size, float64(size*a)/float64(10*b+i%7), "paper", fmt.Sprint("step_a=", a), fmt.Sprint("step_b=", b))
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
	for _, run := range runs {
		run.Verdict.Objective = nil // or the report would read the best designs from files
	}
	doc := fixture.Must(compose(experiments.Stored{Runs: runs}, runview.NewAudit(runs)))
	var terminal strings.Builder
	if err := doc.Print(&terminal, "out"); err != nil {
		t.Fatal(err)
	}
	if lines := strings.Count(terminal.String(), "\n"); lines > 100 || !strings.Contains(terminal.String(), "of 100 rows; tables/ranking.csv has all") {
		t.Errorf("%d lines are printed", lines)
	}
	for _, s := range doc.Sections {
		if len(s.Figures) > 16 {
			t.Errorf("%s has %d plots", s.Title, len(s.Figures))
		}
	}
}

func BenchmarkTenThousandRuns(b *testing.B) {
	dir := fixture.Store(b, manyRuns(5)...)
	for b.Loop() {
		write(b, dir)
	}
}

// Only the winner ran on the hard held-out problem, so a mean over the stored runs would rank it last.
func TestATuningOpensWithItsWinnerRaceAndLandscape(t *testing.T) {
	setting := func(a string) tuning.Setting {
		return tuning.Setting{"subgradient": "randomized", "step_a": a, "step_b": "50", "iterations": "200"}
	}
	dir := fixture.Store(t, fixture.Run("easy", 5, 1, "paper", "step_a=5"), fixture.Run("easy", 5, 2, "paper", "step_a=1"),
		fixture.Run("hard", 9, 9, "paper", "step_a=5"), fixture.Run("other", 3, 1, "decomposed"))
	outcome := tuning.Outcome{Measure: tuning.RootGap, Defaults: setting("20"), Runs: []string{"0.json", "1.json", "2.json"},
		Race:    tuning.Race{Standings: []tuning.Standing{{Setting: setting("5"), Score: 0.1}, {Setting: setting("1"), Score: 0.4}}},
		HeldOut: tuning.Comparison{Ratio: 0.5, Low: 0.4, High: 0.6, Samples: 5, Sample: "seed"}}
	if err := outcome.Save(dir); err != nil {
		t.Fatal(err)
	}
	report := write(t, dir)
	report.CheckWhole(t)
	_, answer, _ := strings.Cut(report.File(document.PageFile), `id="answer"`)
	answer, _, _ = strings.Cut(answer, "</section>")
	for _, part := range []string{"Use subgradient=randomized step_a=5 ", "plots/landscape-randomized.pdf", "The race, best first"} {
		if !strings.Contains(answer, part) {
			t.Errorf("the answer lacks %q", part)
		}
	}
	report.Expect(t, "5", "tables/tuning-race.csv", "step_a")
	report.Expect(t, "other", "tables/outcomes.csv", "problem")
}
