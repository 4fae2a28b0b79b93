// Package mock has what the tests of several stages share: tiny problems, and a solver that crashes, hangs or lies on request.
package mock

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/solvers"
)

// Solve acts out the part that a problem's name gives it, if that starts with "mock".
func Solve(ctx context.Context, problem *solvers.Problem, settings solvers.Settings) (solvers.Result, error) {
	name := filepath.Base(problem.Name())
	if !strings.HasPrefix(name, "mock") {
		return solvers.Solve(ctx, problem, settings)
	}
	result := Result(settings, name)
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

// Result has the optimum 1, and a root gap like a subgradient method's: least along a
// ridge of first steps a/b, smaller after more iterations, and noisy under the randomized rule.
func Result(settings solvers.Settings, problem string) solvers.Result {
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

// Text has the optimum 1 at x = 1. The name decides its upper bound, and so its fingerprint.
func Text(name string) string {
	upper, _ := strconv.ParseInt(task.Digest(name)[:6], 16, 64)
	return fmt.Sprintf("[models.m]\nminimize = \"x\"\nvariables.x = [1, %d]\n[[blocks]]\nmodel = \"m\"\n", upper+2)
}

// Tasks are randomized runs of one problem, with the seeds 1 to count.
func Tasks(t testing.TB, name string, count int) (tasks []task.Task) {
	t.Helper()
	problem, err := task.ParseProblem(name, []byte(Text(name)))
	if err != nil {
		t.Fatal(err)
	}
	for seed := range count {
		tasks = append(tasks, task.Task{Problem: problem, Settings: solvers.Settings{Method: solvers.Paper, Subgradient: "randomized", Seed: seed + 1}})
	}
	return tasks
}

// ExperimentAt writes an experiment file, with mock-one.toml and mock-two.toml beside it.
func ExperimentAt(t *testing.T, text string) string {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"study.toml": text, "mock-one.toml": Text("one"), "mock-two.toml": Text("two")} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, "study.toml")
}

// WantIn fails the test unless the text holds every part.
func WantIn(t *testing.T, text any, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(fmt.Sprint(text), part) {
			t.Errorf("%q is missing from:\n%v", part, text)
		}
	}
}
