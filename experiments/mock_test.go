package experiments

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/solvers"
)

// Variables are set before init turns the test binary into a worker, so workers get the mock too.
var _ = func() bool {
	solve = solveOrMock
	if os.Getenv(quickBeatVariable) != "" {
		beat = quickBeat
	}
	return true
}()

const (
	quickBeatVariable = "QUASISEP_TEST_QUICK_BEAT"
	quickBeat         = 60 * time.Millisecond
)

// solveOrMock acts out the part that a problem's name gives it, if that starts with "mock".
func solveOrMock(ctx context.Context, problem *solvers.Problem, settings solvers.Settings) (solvers.Result, error) {
	name := filepath.Base(problem.Name())
	if !strings.HasPrefix(name, "mock") {
		return solvers.Solve(ctx, problem, settings)
	}
	result := mockResult(settings, name)
	switch strings.Split(name, "-")[1] {
	case "panic":
		panic("the mock panics")
	case "error":
		return result, fmt.Errorf("the mock fails")
	case "hang":
		time.Sleep(time.Hour)
	case "slow":
		time.Sleep(10 * time.Millisecond)
	case "outside":
		result.Blocks[0].Variables["x"] = 0.5
	case "boast":
		result.Objective = new(0.5)
	}
	return result, nil
}

// mockResult has the optimum 1, and a root gap like a subgradient method's: least along a
// ridge of first steps a/b, smaller after more iterations, and noisy under the randomized rule.
func mockResult(settings solvers.Settings, problem string) solvers.Result {
	result := solvers.Result{Format: 1, Status: solvers.Optimal, Objective: new(1.0), Bound: new(1.0), RootBound: new(1.0), Gap: new(0.0),
		Nodes: 1, BlockSolves: 10, LPSolves: 100, Seconds: 0.5, Blocks: []solvers.Block{{Variables: map[string]float64{"x": 1}}}}
	if settings.Method != solvers.Paper {
		return result
	}
	values := settings.Values()
	number := func(name string) float64 { value, _ := strconv.ParseFloat(values[name], 64); return value }
	ridge, along := math.Log(number("step_a")/(number("step_b")+1)/0.4), math.Log(number("step_a")/2)
	gap := 0.01 * (1 + 0.3*ridge*ridge + 0.05*along*along) / math.Sqrt(1+number("iterations")/20)
	if settings.Random() {
		gap *= 1 + 0.03*rand.New(rand.NewPCG(uint64(settings.Seed), math.Float64bits(gap)+uint64(len(problem)))).NormFloat64()
	} else {
		gap *= 1.3
	}
	result.RootBound, result.LPSolves = new(1-gap), int64(100*(1+number("iterations")))
	if settings.NodeLimit > 0 && 500*gap > float64(settings.NodeLimit) {
		result.Status, result.Bound, result.Gap = solvers.NodeLimit, result.RootBound, &gap
	}
	return result
}

// mockText has the optimum 1 at x = 1. The name decides its upper bound, and so its fingerprint.
func mockText(name string) string {
	upper, _ := strconv.ParseInt(digest(name)[:6], 16, 64)
	return fmt.Sprintf("[models.m]\nminimize = \"x\"\nvariables.x = [1, %d]\n[[blocks]]\nmodel = \"m\"\n", upper+2)
}

// mockTasks are randomized runs of one problem, with the seeds 1 to count.
func mockTasks(t testing.TB, name string, count int) (tasks []Task) {
	t.Helper()
	problem, err := newProblem(name, []byte(mockText(name)))
	if err != nil {
		t.Fatal(err)
	}
	for seed := range count {
		tasks = append(tasks, Task{Problem: problem, Settings: solvers.Settings{Method: solvers.Paper, Subgradient: "randomized", Seed: seed + 1}})
	}
	return tasks
}

// experimentAt writes an experiment file, with mock-one.toml and mock-two.toml beside it.
func experimentAt(t *testing.T, text string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"study.toml": text, "mock-one.toml": mockText("one"), "mock-two.toml": mockText("two")} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, "study.toml")
}

// runInto runs the tasks, and checks the counts of new, reused and crashed runs.
func runInto(t *testing.T, runner Runner, tasks []Task, ran, reused, crashed int) Summary {
	t.Helper()
	summary, err := runner.Run(t.Context(), tasks)
	if err != nil || summary.Ran != ran || summary.Reused != reused || summary.Crashed != crashed {
		t.Fatalf("got %v and error %v, want %d new, %d stored and %d crashed", summary, err, ran, reused, crashed)
	}
	return summary
}

// recordsOf returns a folder's run files without what depends on the clock.
func recordsOf(t *testing.T, dirs ...string) string {
	t.Helper()
	stored, err := Load(dirs...)
	if err != nil || stored.Warnings != nil {
		t.Fatal(err, stored.Warnings)
	}
	var text strings.Builder
	for _, lean := range stored.Runs {
		run, err := ReadRun(lean.Path)
		if err != nil {
			t.Fatal(err)
		}
		run.Finished, run.Trace, run.Result.Seconds = time.Time{}, nil, 0
		data, _ := json.Marshal(run)
		fmt.Fprintf(&text, "%s %s\n", filepath.Base(run.Path), data)
	}
	return text.String()
}

func wantIn(t *testing.T, text any, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(fmt.Sprint(text), part) {
			t.Errorf("%q is missing from:\n%v", part, text)
		}
	}
}
