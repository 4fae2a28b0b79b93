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
		mockGrid + "[tune]\ngoal = 'objective'":               "paper cannot be tuned for objective",
		mockGrid + "deflection = { from = 0, to = 1 }":        "must be below 1",
		mockGrid + "step_cap = { from = 2, to = 1 }":          "from < to",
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

const mockPaper = "[problems]\nfiles = 'mock-one.toml'\n[[solvers]]\nmethod = 'paper'\n"

func TestCandidatesRaceAtEqualWork(t *testing.T) {
	search := tuningOf(t, "[problems]\nsizes = [5, 10]\n[[solvers]]\nmethod = 'paper'\nsubgradient = ['randomized', 'full']\nstep_a = [1, 2]\niterations = [20, 40]")
	if len(search.offers) != 4 {
		t.Errorf("%d settings race, though their iterations cannot differ", len(search.offers))
	}
	for _, offer := range search.offers {
		for _, run := range search.search.tasks(offer.settings, []int{0}) {
			if got := search.workOf(run.Settings, run.Problem.Blocks).amount; got != 40 {
				t.Errorf("%s gets %d block solves", run, got)
			}
		}
	}
	// With nothing else to choose, one setting is left, and it still meets the defaults.
	_, text, _ := tuned(t, execute.Runner{Dir: t.TempDir()}, tuningOf(t, mockPaper+"step_a = 2\nstep_b = 4\niterations = [5, 50]"))
	mock.WantIn(t, text, "step_a=2 step_b=4 iterations=50: it beats the defaults at equal work")
}

// The mock's root gap is least at a = 2 and b = 4, which no first sample of these ranges holds.
func TestARangeWithoutPointsIsSearchedBetweenItsSamples(t *testing.T) {
	const common = mockPaper + "subgradient = 'full'\n"
	for axes, within := range map[string]float64{
		"step_a = { from = 0.01, to = 5000 }\nstep_b = 4":                                                 1.15,
		"step_a = { from = 0.01, to = 5000 }\nstep_b = { from = 0.1, to = 900 }\n[tune]\nbudget = '100%'": 1.5,
	} {
		r, _ := mockRace(tuningOf(t, common+axes))
		if a := r.leader().settings.StepA; a < 2/within || a > 2*within || r.edges(r.leader()) != nil {
			t.Errorf("%q: the winner is %s, at the edges %v", axes, r.leader().values, r.edges(r.leader()))
		}
	}
	_, err := sweep.Read(mock.ExperimentAt(t, common+"step_a = { from = 1, to = 2 }"))
	mock.WantIn(t, err, "only quasisep tune")
}

func TestAWinnerOnAnEdgeIsNamed(t *testing.T) {
	for axes, want := range map[string]string{
		"step_b = 4\nstep_a = [0.01, 0.1, 0.5]":        "step_a = 0.5 lies at the upper edge of its range, 0.01 to 0.5",
		"step_b = 4\nstep_a = { from = 10, to = 900 }": "step_a = 10 lies at the lower edge of its range, 10 to 900",
		"step_b = 4\nstep_a = [0.2, 2, 20]":            "",
		"step_a = 0.4\nstep_b = [0, 5, 50]":            "", // nothing lies below 0
	} {
		r, _ := mockRace(tuningOf(t, mockPaper+"subgradient = 'full'\n"+axes))
		warnings := tuning.Outcome{Race: r.outcome()}.Warnings()
		if mock.WantIn(t, warnings, want); want == "" && len(warnings) > 0 {
			t.Errorf("%q gives %q", axes, warnings)
		}
	}
}

func TestAStepIsNotTriedAgainForAValueThatItIgnores(t *testing.T) {
	if search := tuningOf(t, mockPaper+"step = ['a/(b+k)', 'a/sqrt(k)', '1/k']\nstep_a = [1, 2]\nstep_b = [1, 2, 3]"); len(search.offers) != 6+2+1 {
		t.Errorf("the candidates are\n%s", search.Describe())
	}
}

func TestEveryMethodCanBeTuned(t *testing.T) {
	for settings, want := range map[string][]string{
		"method = 'decomposed'\nprices = ['linear', 'logarithmic']":        {"LP solves", `prices = "logarithmic"`},
		"method = 'all-in-one'\nrelaxation = ['auto', 'classic']":          {"LP solves", `relaxation = "classic"`},
		"method = 'local'\nstart = ['random', 'dual']\nstarts = [2, 9]":    {"Each is allowed 9 starts", `start = "random"`},
		"method = 'external'\nsolver = 'go'\noptions = ['a=1 b=2', 'a=2']": {`options="a=`, `solver = "go"`},
		"method = 'paper'\nstep = ['a/k', '1/sqrt(k)']\nstep_cap = inf":    {"root gap", `step = "`, "step_cap = "},
	} {
		_, text, winner := tuned(t, execute.Runner{Dir: t.TempDir()}, tuningOf(t, "[problems]\nfiles = 'mock-one.toml'\n[[solvers]]\n"+settings))
		mock.WantIn(t, text, want...)
		if _, err := sweep.Read(mock.ExperimentAt(t, "[problems]\nsizes = 5\n"+winner)); err != nil {
			t.Errorf("winner.toml is\n%s%v", winner, err)
		}
	}
}

func TestAFalseClaimNeverWins(t *testing.T) {
	runs := mockRuns(mock.Tasks(t, "mock-one", 1), new(int64))
	runs[0].Problem.Known = record.Known{Kind: record.KnownOptimum, Value: 0.5}
	if value, reached := (scorer{goal: leastWork}).value(runs[0]); reached || !math.IsNaN(value) {
		t.Errorf("a run that passes the listed optimum scores %v", value)
	}
}
