package execute

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/mock"
	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/store"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/experiments/internal/worker"
	"github.com/quasisep/quasisep/solvers"
)

func TestOnlyNewTasksAreRun(t *testing.T) {
	runner, tasks := Runner{Dir: t.TempDir()}, mock.Tasks(t, "mock-one", 5)
	runInto(t, runner, tasks[:3], 3, 0, 0)
	runInto(t, runner, append(tasks, tasks[4]), 2, 3, 0)

	renamed, _ := task.ParseProblem("mock-renamed", []byte("# a comment\n"+mock.Text("mock-one")))
	spelledOut, other, repeated := tasks[0], tasks[0], tasks[0]
	spelledOut.Problem, spelledOut.Settings.Gap = renamed, 1e-4
	runInto(t, runner, []task.Task{spelledOut}, 0, 1, 0)
	other.Settings.StepA, repeated.Repeat = 0.123, 2
	runInto(t, runner, append(mock.Tasks(t, "mock-two", 1), other, repeated), 3, 0, 0)
}

func TestAnotherVersionRunsAgain(t *testing.T) {
	runner, tasks := Runner{Dir: t.TempDir()}, mock.Tasks(t, "mock-one", 2)
	runInto(t, runner, tasks, 2, 0, 0)
	original := task.ProgramVersion
	defer func() { task.ProgramVersion = original }()
	task.ProgramVersion = func() (string, error) { return "later", nil }
	runInto(t, runner, tasks, 2, 0, 0)
	if stored, err := store.Load(runner.Dir); err != nil || len(stored.Runs) != 2 || stored.Runs[0].Version != "later" {
		t.Errorf("got %v, %v; want the two later runs", stored, err)
	}
}

func TestDamagedRunsAreNamedAndRunAgain(t *testing.T) {
	var log strings.Builder
	runner, tasks := Runner{Dir: t.TempDir(), Log: &log}, mock.Tasks(t, "mock-one", 7)
	runs := runInto(t, runner, tasks, 7, 0, 0).Runs
	want := recordsOf(t, runner.Dir)
	sound, _ := os.ReadFile(runs[6].Path)
	damages := []string{"", string(sound[:len(sound)/2]), "{}", "null", "\x00\x00", string(sound)}
	for i, damage := range damages {
		if err := os.WriteFile(runs[i].Path, []byte(damage), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	runInto(t, runner, tasks, 6, 1, 0)
	for i := range damages {
		mock.WantIn(t, log.String(), runs[i].Path+" is damaged")
	}
	if recordsOf(t, runner.Dir) != want {
		t.Error("the mended folder has other records")
	}
}

func TestCrashesAndHangsCostOneRun(t *testing.T) {
	t.Setenv(quickBeatVariable, "yes")
	defer func(usual time.Duration) { worker.Beat = usual }(worker.Beat)
	worker.Beat = quickBeat

	var log strings.Builder
	runner := Runner{Dir: t.TempDir(), Log: &log}
	tasks := slices.Concat(mock.Tasks(t, "mock-hang", 1), mock.Tasks(t, "mock-panic", 1), mock.Tasks(t, "mock-error", 1), mock.Tasks(t, "mock-one", 2))
	tasks[0].Settings.TimeLimit = time.Millisecond
	runInto(t, runner, tasks, 2, 0, 3)
	mock.WantIn(t, log.String(), "it hung", "panic: the mock panics", "it failed: the mock fails")
	runInto(t, runner, tasks[1:], 0, 2, 2)
	stored, _ := store.Load(runner.Dir)
	mock.WantIn(t, stored.Warnings, "no result for mock-hang", "no result for mock-panic")
}

func TestCancelledRunIsNotStored(t *testing.T) {
	ctx, cancel := context.WithTimeout(t.Context(), 100*time.Millisecond)
	defer cancel()
	runner := Runner{Dir: t.TempDir()}
	if _, err := runner.Run(ctx, mock.Tasks(t, "mock-hang", 1)); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got the error %v", err)
	}
	if files, _ := filepath.Glob(filepath.Join(runner.Dir, "[rc]*", "*")); files != nil {
		t.Errorf("it stored %v", files)
	}
}

func TestHarnessJudgesDesignsItself(t *testing.T) {
	tasks := slices.Concat(mock.Tasks(t, "mock-one", 1), mock.Tasks(t, "mock-outside", 1), mock.Tasks(t, "mock-boast", 1))
	faults := record.Audit(runInto(t, Runner{Dir: t.TempDir()}, tasks, 3, 0, 0).Runs)
	if len(faults) != 2 {
		t.Fatalf("got the faults %v, want two", faults)
	}
	mock.WantIn(t, faults[0], "mock-outside", "not feasible")
	mock.WantIn(t, faults[1], "mock-boast", "objective 0.5 for a design worth 1")
}

func TestShardsShareAFolderOrMerge(t *testing.T) {
	tasks, whole, together := mock.Tasks(t, "mock-one", 10), t.TempDir(), t.TempDir()
	runInto(t, Runner{Dir: whole}, tasks, 10, 0, 0)
	apart := []string{t.TempDir(), t.TempDir(), t.TempDir()}
	var group sync.WaitGroup
	for i, own := range apart {
		for _, dir := range []string{own, together} {
			group.Go(func() {
				if summary, err := (Runner{Dir: dir, Shard: i + 1, Shards: 3}).Run(t.Context(), tasks); err != nil || summary.Ran < 3 || summary.Ran > 4 {
					t.Errorf("shard %d: %v, %v", i+1, summary, err)
				}
			})
		}
	}
	group.Wait()
	if want := recordsOf(t, whole); recordsOf(t, together) != want || recordsOf(t, append(apart, together)...) != want {
		t.Error("the shards' records differ from the whole sweep's")
	}
}

func TestRunsRecordTheirJobs(t *testing.T) {
	for _, run := range runInto(t, Runner{Dir: t.TempDir(), Jobs: 3}, mock.Tasks(t, "mock-one", 6), 6, 0, 0).Runs {
		if run.Jobs != 3 {
			t.Errorf("%s has jobs = %d", run, run.Jobs)
		}
	}
}

func TestTimeLeftIgnoresStoredRuns(t *testing.T) {
	_, tasks, _ := task.Key(mock.Tasks(t, "mock-one", 5))
	tasks[0].Run = &record.Run{Result: solvers.Result{Seconds: 10}}
	tasks[1].Settings.TimeLimit = 2 * time.Second
	var log strings.Builder
	bar := startProgress(&log, plan{share: tasks, missing: tasks[1:]}, 2)
	bar.stop()
	bar.draw()
	mock.WantIn(t, log.String(), "1 of 5 runs, about 17s left") // (2 + 3*10)/2, and a second to spare
}

// BenchmarkOverhead is what the harness adds to a run, since the mock takes no time.
func BenchmarkOverhead(b *testing.B) {
	tasks := mock.Tasks(b, "mock-one", b.N)
	if _, err := (Runner{Dir: b.TempDir()}).Run(b.Context(), tasks); err != nil {
		b.Fatal(err)
	}
}

func TestANewLabelNeedsNoNewRun(t *testing.T) {
	runner, tasks := Runner{Dir: t.TempDir()}, mock.Tasks(t, "mock-one", 1)
	runInto(t, runner, tasks, 1, 0, 0)
	tasks[0].Label = "mine"
	runInto(t, runner, tasks, 0, 1, 0)
	mock.WantIn(t, recordsOf(t, runner.Dir), `"label":"mine"`, `"variables":{"x":1}`)
}

func TestStoredVerdictsAreNotTrusted(t *testing.T) {
	runner := Runner{Dir: t.TempDir()}
	path := runInto(t, runner, mock.Tasks(t, "mock-one", 1), 1, 0, 0).Runs[0].Path
	sound, _ := os.ReadFile(path)
	for design, want := range map[string]string{`[{"variables":{"x":0.5}}]`: "not feasible", `[{"variables":{"x":2}}]`: "for a design worth 2", `[]`: "without a design"} {
		if err := os.WriteFile(path, regexp.MustCompile(`\[\{"variables".*?\]`).ReplaceAll(sound, []byte(design)), 0o666); err != nil {
			t.Fatal(err)
		}
		stored, _ := store.Load(runner.Dir)
		mock.WantIn(t, record.Audit(stored.Runs), want)
	}
	if err := cmp.Or(os.WriteFile(path, sound, 0o666), os.RemoveAll(filepath.Join(runner.Dir, task.ProblemsFolder))); err != nil {
		t.Fatal(err)
	}
	stored, _ := store.Load(runner.Dir)
	mock.WantIn(t, stored.Warnings, "taken on trust")
}
