package experiments

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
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
	tuning, err := ReadTuning(experimentAt(t, text))
	if err != nil {
		t.Fatal(err)
	}
	return tuning
}

// mockRuns stands in for a Runner, so that many races cost nothing. It counts the LPs of distinct runs.
func mockRuns(tasks []Task, work *int64) (runs []*Run) {
	made := map[string]*Run{}
	for _, task := range tasks {
		run := task.blank()
		id := run.identity()
		if made[id] == nil {
			run.Result, run.Verdict = mockResult(task.Settings, task.Problem.Name), Verdict{Objective: new(1.0)}
			made[id], *work = run, *work+run.Result.LPSolves
		}
		runs = append(runs, made[id])
	}
	return runs
}

func mockRace(tuning *Tuning) (r *race, work int64) {
	r = newRace(tuning)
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
			tuning := tuningOf(t, mockGrid+fmt.Sprintf(axes, decade))
			r, work := mockRace(tuning)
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

func TestTuningReportsAndResumes(t *testing.T) {
	tuning := tuningOf(t, mockGrid+"subgradient = 'randomized'\niterations = 100000\nseeds = '1-3'\n[tune.held_out]\nfiles = 'mock-two.toml'")
	runner := Runner{Dir: t.TempDir()}
	tune := func() (*Tuned, string) {
		var text strings.Builder
		tuned, err := runner.Tune(t.Context(), tuning)
		if err == nil {
			err = tuned.Write(runner.Dir, &text)
		}
		if err != nil {
			t.Fatal(err)
		}
		return tuned, text.String()
	}
	first, text := tune()
	wantIn(t, text, "mock-two.toml with the seeds 4, 5, 6, 7, 8", "over 5 seeds", "The winner is better")
	if ratio, _, _ := first.ratio(); !(0 < ratio.Lo && ratio.Lo < ratio.Center && ratio.Center < ratio.Hi) {
		t.Errorf("the ratio is %+v", ratio)
	}
	if _, err := os.Stat(filepath.Join(runner.Dir, "plots", "landscape-randomized.png")); err != nil {
		t.Error(err)
	}
	names, _ := taskNames(t, experimentAt(t, "[problems]\nsizes = 5\n"+text[strings.Index(text, "[[solvers]]"):]))
	wantIn(t, names, "iterations=100000")

	paths, _ := filepath.Glob(filepath.Join(runner.Dir, runsFolder, "*.json"))
	for _, path := range paths[:7] {
		_ = os.Remove(path)
	}
	runner.Jobs = 2
	if again, resumed := tune(); again.Summary.Ran != 7 || resumed != text {
		t.Errorf("resumed with %v:\n%s", again.Summary, resumed)
	}
}

func TestHeldOutSizesAreNew(t *testing.T) {
	for problems, want := range map[string]string{
		"sizes = [5, 15]":                         "family-10, family-20 with",
		"family = 'paper'":                        "generated-06, generated-07 with",
		"family = 'generated'\nsizes = [2, 3, 5]": "generated-04, generated-06 with",
		"files = 'mock-one.toml'":                 "mock-one.toml with the seeds 1, 2",
	} {
		wantIn(t, tuningOf(t, "[problems]\n"+problems+"\n[[solvers]]\nmethod = 'paper'\nstep_a = [1, 2]").heldOut, want)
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
		_, err := ReadTuning(experimentAt(t, text))
		wantIn(t, err, want)
	}
}
