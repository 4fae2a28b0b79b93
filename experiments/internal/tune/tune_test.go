package tune

import (
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/experiments/internal/execute"
	"github.com/quasisep/quasisep/experiments/internal/mock"
	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/store"
	"github.com/quasisep/quasisep/experiments/internal/sweep"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/tuning"
)

const mockGrid = `
[problems]
files = ["mock-one.toml"]
[[solvers]]
method = "paper"
step_a = { from = 0.03, to = 30, points = 7 }
step_b = { from = 1, to = 100, points = 5 }
`

func tuningOf(t *testing.T, text string) *Tuning {
	t.Helper()
	search, err := Read(mock.ExperimentAt(t, text))
	if err != nil {
		t.Fatal(err)
	}
	return search
}

// mockRuns stands in for a Runner, so that many races cost nothing. It counts the LPs of distinct runs.
func mockRuns(tasks []task.Task, work *int64) (runs []*record.Run) {
	made := map[string]*record.Run{}
	for _, tk := range tasks {
		run := task.Blank(tk)
		id := record.Identity(run)
		if made[id] == nil {
			run.Result, run.Verdict = mock.Result(tk.Settings, tk.Problem.Name), record.Verdict{Objective: new(1.0)}
			made[id], *work = run, *work+run.Result.LPSolves
		}
		runs = append(runs, made[id])
	}
	return runs
}

func mockRace(search *Tuning) (r *race, work int64) {
	r = newRace(search)
	for steps := r.next(); steps != nil; steps = r.next() {
		r.record(steps, mockRuns(r.tasksOf(steps), &work))
	}
	return r, work
}

func TestRaceNearsTheGridsBestForAThirdOfItsWork(t *testing.T) {
	for _, axes := range []string{
		"subgradient = 'randomized'\niterations = 20\nseeds = '%d1-%[1]d3'",
		"subgradient = 'randomized'\niterations = [10, 40]\nseeds = '%d1-%[1]d9'",
		"subgradient = ['randomized', 'full']\niterations = [10, 40, 160]\nseeds = '%d1-%[1]d5'",
		"subgradient = 'full'\niterations = [10, 40]\nseeds = %d",
	} {
		for decade := 1; decade <= 5; decade++ {
			search := tuningOf(t, mockGrid+fmt.Sprintf(axes, decade))
			r, work := mockRace(search)
			var gridWork int64
			best, won := math.Inf(1), 0.0
			for _, c := range r.candidates {
				gap := r.score(mockRuns(r.tasks(c.settings, r.seeds), &gridWork)).mean
				if best = min(best, gap); c == r.leader() {
					won = gap
				}
			}
			if won > 1.05*best || 3*work > gridWork {
				t.Errorf("%q, %d: gap %g against %g, for %d of %d LPs", axes, decade, won, best, work, gridWork)
			}
		}
	}
}

func TestRaceKeepsItsBudget(t *testing.T) {
	const axes = "subgradient = 'randomized'\niterations = 0\nseeds = '1-3'\n[tune]\nbudget = "
	for budget, want := range map[string][2]int64{"1": {1, 1}, "20": {18, 20}, "'10 %'": {8, 10}, "'10s'": {20, 26}} {
		if _, work := mockRace(tuningOf(t, mockGrid+axes+budget)); work/100 < want[0] || work/100 > want[1] {
			t.Errorf("the budget %s took %d runs, want %v", budget, work/100, want)
		}
	}
}

func TestGivingUpIsNotLittleWork(t *testing.T) {
	r, _ := mockRace(tuningOf(t, mockGrid+"iterations = [1, 100, 1000]\nnode_limit = 3\n[tune]\ngoal = 'work'\nbudget = '100%'"))
	if winner := r.leader(); winner.values["iterations"] != "100" || r.score(winner.runs).missed > 0 {
		t.Errorf("the winner is %s", winner.values)
	}
}

func TestHeldOutSizesAreNew(t *testing.T) {
	for problems, want := range map[string]string{
		"sizes = [5, 15]":                         "family-10, family-20 with",
		"family = 'paper'":                        "generated-06, generated-07 with",
		"family = 'generated'\nsizes = [2, 3, 5]": "generated-04, generated-06 with",
		"files = 'mock-one.toml'":                 "mock-one.toml with the seeds 1, 2",
	} {
		mock.WantIn(t, tuningOf(t, "[problems]\n"+problems+"\n[[solvers]]\nmethod = 'paper'\nstep_a = [1, 2]").heldOut, want)
	}
}

func TestBadTuningsAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		mockGrid + "[tune]\ngoal = 'rootbound'":               `did you mean "root_bound"?`,
		mockGrid + "[tune]\ngoal = 'work'":                    "needs a node_limit or a time_limit",
		mockGrid + "[tune]\nbudget = 0":                       "expected a number of runs",
		mockGrid + "[tune]\nbudget = '130%'":                  "expected a number of runs",
		mockGrid + "gap = [0.1, 0.01]":                        "may differ only in",
		mockGrid + "[tune.held_out]\nseeds = '0-3'":           "uses the seed 0",
		mockGrid + "[tune.held_out]\nfiles = 'mock-one.toml'": "uses mock-one.toml",
		"[problems]\nsizes = 5\n[[solvers]]\nstep_a = [1, 2]": "nothing to choose from",
	} {
		_, err := Read(mock.ExperimentAt(t, text))
		mock.WantIn(t, err, want)
	}
}

func TestMain(m *testing.M) {
	execute.PlayRole(mock.Solve)
	os.Exit(m.Run())
}

// tuned returns what a tuning prints, and its winner.toml.
func tuned(t *testing.T, runner execute.Runner, search *Tuning) (outcome *Tuned, printed, winner string) {
	t.Helper()
	var text strings.Builder
	outcome, err := Run(t.Context(), runner, search)
	if err == nil {
		err = outcome.Write(runner.Dir, &text)
	}
	if err != nil {
		t.Fatal(err)
	}
	file, _ := os.ReadFile(filepath.Join(runner.Dir, "winner.toml"))
	return outcome, strings.Join(strings.Fields(text.String()), " "), string(file)
}

func TestTuningReportsAndResumes(t *testing.T) {
	search := tuningOf(t, strings.Replace(mockGrid, "to = 100", "to = 10", 1)+"iterations = 10\nseeds = '1-3'\n[tune.held_out]\nfiles = 'mock-two.toml'")
	runner := execute.Runner{Dir: t.TempDir()}
	first, text, winner := tuned(t, runner, search)
	mock.WantIn(t, text, "mock-two.toml with the seeds 4, 5, 6, 7, 8", "over 5 seeds", "it beats the defaults at equal work", "defaults, equal work │ 10 ", "their own 200 iterations")
	read, err := sweep.Read(mock.ExperimentAt(t, "[problems]\nsizes = 5\n"+winner))
	if err != nil || !maps.Equal(settingOf(task.Blank(read.Tasks[0]).Settings, search.options), first.outcome.Winner()) {
		t.Errorf("winner.toml is\n%s%v", winner, err)
	}

	paths, _ := filepath.Glob(filepath.Join(runner.Dir, store.RunsFolder, "*.json"))
	for _, path := range paths[:7] {
		_ = os.Remove(path)
	}
	runner.Jobs = 2
	if again, resumed, _ := tuned(t, runner, search); again.Summary.Ran != 7 || resumed != text {
		t.Errorf("resumed with %v:\n%s", again.Summary, resumed)
	}
}

func TestOnlyASureGainIsRecommended(t *testing.T) {
	for candidates, want := range map[string]string{
		"step_a = [0.01, 0.02]\niterations = 100000": "Keep the defaults: they beat", // for all its iterations
		"step_a = [20.01, 20.02]\niterations = 20":   "Keep the defaults: the data cannot tell",
		"step_a = [20, 2000]":                        "they won the race",
	} {
		_, text, winner := tuned(t, execute.Runner{Dir: t.TempDir()}, tuningOf(t, "[problems]\nfiles = 'mock-one.toml'\n[[solvers]]\nmethod = 'paper'\n"+candidates))
		mock.WantIn(t, text, want)
		mock.WantIn(t, winner, "These are the defaults", "step_a = 20\n", "iterations = 200\n")
	}
}

func TestEqualWorkCountsBlockSolves(t *testing.T) {
	search := tuningOf(t, "[problems]\nsizes = 5\n[[solvers]]\nmethod = 'paper'\nsubgradient = 'full'\niterations = [3, 4]\n[tune.held_out]\nsizes = 10")
	if rival := search.sides(search.offers[0].settings)[1]; rival.name != tuning.EqualWork || rival.tasks[0].Settings.Iterations != 40 {
		t.Errorf("four passes over ten blocks meet %s", rival.tasks[0])
	}
}
