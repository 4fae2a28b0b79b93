package ipm

import (
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// taskOf reads a problem file, and starts each block where Start says.
func taskOf(t testing.TB, file string) Task {
	t.Helper()
	problem, _, err := problemfile.Read("test.toml", []byte(file))
	if err != nil {
		t.Fatal(err)
	}
	task := Task{Shared: problem.Shared, Couplings: problem.Couplings}
	for _, b := range problem.Blocks {
		task.Blocks, task.Start = append(task.Blocks, model.Alone(b, problem.Sense())), append(task.Start, Start(b))
	}
	return task
}

// oneBlock is the file of one block with that model.
func oneBlock(body string) string { return "[[blocks]]\nmodel = 'a'\n[models.a]\n" + body }

func solved(t testing.TB, task Task) Result {
	t.Helper()
	result, ok := Solve(work.New(t.Context(), 1), task)
	if !ok {
		t.Fatal("the solve could not start")
	}
	return result
}

func wantNear(t testing.TB, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)+1e-9) {
		t.Errorf("%s is %.10g, and should be %.10g", what, got, want)
	}
}
