package study

import (
	"context"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/execute"
	"github.com/quasisep/quasisep/experiments/internal/mock"
	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/words"
	"github.com/quasisep/quasisep/solvers"
)

// A task that two studies had in common would be stored under the first one's name only.
func TestAllHaveNoTaskInCommon(t *testing.T) {
	owners := map[string]string{}
	for _, full := range []bool{false, true} {
		studies, err := All(full)
		if err != nil {
			t.Fatal(err)
		}
		for _, study := range studies {
			sizes := map[int]bool{}
			for _, tk := range study.Tasks {
				id := record.Identity(task.Blank(tk))
				if owner := owners[id]; owner != "" && owner != study.Name {
					t.Errorf("%s is in %q and %q", tk, owner, study.Name)
				}
				if tk.Settings.TimeLimit <= 0 || sizes[tk.Problem.Blocks] {
					t.Errorf("%s has no time limit, or the size of another task of %q", tk, study.Name)
				}
				owners[id], sizes[tk.Problem.Blocks] = study.Name, true
			}
		}
	}
}

func TestMain(m *testing.M) {
	execute.PlayRole(func(ctx context.Context, problem *solvers.Problem, settings solvers.Settings) (solvers.Result, error) {
		result, err := mock.Solve(ctx, problem, settings)
		if settings.Method == solvers.AllInOne && !strings.Contains(problem.Name(), "small") {
			result.Status = solvers.TimeLimit
		}
		return result, err
	})
	os.Exit(m.Run())
}

func TestABaselineGetsItsRivalsTimeAndNoMore(t *testing.T) {
	tasks := func(method solvers.Method, limit time.Duration, names ...string) (tasks []task.Task) {
		for _, name := range names {
			tasks = append(tasks, task.Task{Problem: mock.Tasks(t, "mock-"+name, 1)[0].Problem, Settings: solvers.Settings{Method: method, TimeLimit: limit}})
		}
		return tasks
	}
	studies := []Study{
		{Name: "baseline", Tasks: tasks(solvers.AllInOne, time.Minute, "small", "medium", "large", "huge"), rival: "rival", untilLimit: true},
		{Name: "rival", Tasks: tasks(solvers.Decomposed, time.Hour, "small", "medium", "large")}, // the mock says that each took 0.5 s
	}
	runner := execute.Runner{Dir: t.TempDir(), Jobs: 2}
	for _, want := range []struct {
		then   time.Duration
		ran    int
		limits string
	}{{0, 6, "60, 60, 1"}, {0, 0, "60, 60, 1"}, {2 * time.Second, 2, "60, 60, 2, 2"}} {
		studies[0].thenLimit = want.then
		summary, err := Reproduce(t.Context(), runner, studies)
		baseline := lists.Filter(summary.Runs, func(run *record.Run) bool { return run.Method() == solvers.AllInOne })
		if limits := words.Joined(baseline, func(run *record.Run) string { return run.Settings["time_limit"] }); err != nil || summary.Ran != want.ran || limits != want.limits {
			t.Errorf("got %v, %v, and the limits %s", summary, err, limits)
		}
	}
}
