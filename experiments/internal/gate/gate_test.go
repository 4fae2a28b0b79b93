package gate

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/mock"
	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/store"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/solvers"
)

// folderOf stores three seeds of a closed problem, five times each. Edit may change a run, or drop it by clearing its format.
func folderOf(t *testing.T, noise uint64, edit func(*record.Run)) string {
	t.Helper()
	folder, random := store.Folder{Dir: t.TempDir()}, rand.New(rand.NewPCG(noise, 0))
	for _, tk := range mock.Tasks(t, "mock-one", 3) {
		for tk.Repeat = 1; tk.Repeat <= 5; tk.Repeat++ {
			run := task.Blank(tk)
			run.Result, run.Verdict = mock.Result(solvers.Settings{}, ""), record.Verdict{Objective: new(1.0)}
			run.Version, run.Machine, run.Jobs, run.Finished = fmt.Sprint(noise), record.ThisMachine(), 1, time.Now()
			run.Result.Seconds = 1 + 0.2*random.Float64()
			run.Usage = record.Usage{CPUSeconds: run.Result.Seconds, WaitedSeconds: new(0.0), YardstickSeconds: 1e-4}
			if edit(run); run.Format == 0 {
				continue
			}
			if err := folder.Save(task.Digest(record.Identity(run)), run); err != nil {
				t.Fatal(err)
			}
		}
	}
	return folder.Dir
}

func unchanged(*record.Run) {}

func checksFailed(t *testing.T, oldDir, newDir string) string {
	t.Helper()
	comparison, err := Gate{Work: 0.1, Time: 0.25}.Compare(oldDir, newDir)
	if err != nil {
		t.Fatal(err)
	}
	var checks []string
	for _, f := range comparison.failures {
		checks = append(checks, f.check)
	}
	return strings.Join(slices.Compact(checks), ", ")
}

func TestGatePassesReruns(t *testing.T) {
	old := folderOf(t, 0, unchanged)
	for rerun := range uint64(50) {
		if failed := checksFailed(t, old, folderOf(t, rerun+1, unchanged)); failed != "" {
			t.Errorf("rerun %d fails on %s", rerun, failed)
		}
	}
}

func TestGateFindings(t *testing.T) {
	all := func(edits ...func(*record.Run)) func(*record.Run) {
		return func(run *record.Run) {
			for _, edit := range edits {
				edit(run)
			}
		}
	}
	only := func(seed, repeat int, edit func(*record.Run)) func(*record.Run) {
		return func(run *record.Run) {
			if (seed == 0 || *run.Seed == seed) && (repeat == 0 || run.Repeat == repeat) {
				edit(run)
			}
		}
	}
	lps := func(count int64) func(*record.Run) { return func(run *record.Run) { run.Result.LPSolves = count } }
	worth := func(value float64) func(*record.Run) {
		return func(run *record.Run) { run.Result.Objective, run.Verdict.Objective = &value, &value }
	}
	bound := func(value float64) func(*record.Run) {
		return func(run *record.Run) { run.Result.Bound, run.Result.RootBound = &value, &value }
	}
	status := func(status solvers.Status) func(*record.Run) {
		return func(run *record.Run) { run.Result.Status = status }
	}
	drop := func(run *record.Run) { run.Format = 0 }
	slow := func(run *record.Run) { run.Result.Seconds *= 2; run.Usage.CPUSeconds *= 2 }
	half := func(run *record.Run) { run.Result.Seconds *= 1.5; run.Usage.CPUSeconds *= 1.5 }
	sleeps := func(run *record.Run) { run.Result.Seconds *= 1.5 }
	loaded := func(run *record.Run) { run.Result.Seconds += 3; run.Usage.WaitedSeconds = new(3.0) }
	throttled := all(slow, func(run *record.Run) { run.Usage.YardstickSeconds *= 2 })
	unmeasured := func(run *record.Run) { run.Usage = record.Usage{} }
	elsewhere := func(run *record.Run) { run.Machine.CPU, run.Machine.Arithmetic = "other", "other" }
	open, cut := all(status(solvers.NodeLimit), bound(0.9)), status(solvers.TimeLimit)
	few := all(only(0, 3, drop), only(0, 4, drop), only(0, 5, drop))

	for _, test := range []struct {
		name     string
		old, now func(*record.Run)
		want     string
	}{
		{"ten per cent more LPs", unchanged, lps(110), ""},
		{"doubled LPs in one run", unchanged, only(2, 3, lps(200)), "work"},
		{"a bound above the optimum", unchanged, only(1, 1, bound(1.001)), "false claim"},
		{"a false proof of a worse optimum", unchanged, all(worth(1.1), bound(1.1)), "false claim, lost optimum"},
		{"a design below the old bound", unchanged, all(worth(0.9), bound(0.9)), "contradiction"},
		{"a false bound mended", bound(1.1), unchanged, ""},
		{"another design within the gap", unchanged, worth(1.00009), ""},
		{"a missing run", unchanged, only(2, 0, drop), "missing run"},
		{"a missing repeat", unchanged, only(2, 2, drop), "missing run"},
		{"an added run", only(2, 0, drop), unchanged, ""},
		{"an option that the old release lacked", func(run *record.Run) { delete(run.Settings, "memory_limit") }, unchanged, ""},
		{"a worse status", unchanged, only(1, 2, cut), "worse status"},
		{"a better status for more work", open, lps(300), ""},
		{"a weaker bound at a node limit", open, all(open, bound(0.8)), "work"},
		{"work within a time limit", cut, all(cut, lps(300), worth(1.2)), ""},
		{"truth before work before time", unchanged, all(slow, lps(200), bound(2)), "false claim, work, time"},
		{"slower with too few repeats", few, all(few, slow), ""},
		{"one run slower by half", unchanged, only(2, 0, half), "time"},
		{"one run slower by half, in four repeats", only(0, 5, drop), all(only(0, 5, drop), only(2, 0, half)), "time"},
		{"one run slower by half, under load", loaded, all(only(2, 0, half), loaded), "time"},
		{"one run that waits", unchanged, only(2, 0, sleeps), "time"},
		{"a process's time beside a folder without one", unchanged, func(run *record.Run) { run.Usage.ProcessSeconds = 3 }, ""},
		{"a busy machine", unchanged, loaded, ""},
		{"a slower processor", unchanged, throttled, ""},
		{"one run slower than in a folder with wall times only", unmeasured, only(2, 0, half), "time"},
		{"all slower than in such a folder, as a slow spell would make them", unmeasured, slow, ""},
		{"slower in one repeat", unchanged, only(0, 1, slow), ""},
		{"slower beside other jobs", unchanged, all(slow, func(run *record.Run) { run.Jobs = 2 }), ""},
		{"another processor's path and pace", unchanged, all(elsewhere, slow, only(1, 0, lps(220))), ""},
		{"doubled LPs on another processor", unchanged, all(elsewhere, lps(200)), "work"},
		{"a false bound on another processor", unchanged, all(elsewhere, bound(1.001)), "false claim"},
	} {
		if got := checksFailed(t, folderOf(t, 1, test.old), folderOf(t, 2, test.now)); got != test.want {
			t.Errorf("%s: fails on %q, want %q", test.name, got, test.want)
		}
	}
}

func TestGateFailsACrashBehindAnEarlierRun(t *testing.T) {
	old, now := folderOf(t, 1, unchanged), folderOf(t, 1, unchanged)
	if err := (store.Folder{Dir: now}).SaveCrash(task.Blank(mock.Tasks(t, "mock-one", 1)[0]), "it crashed", ""); err != nil {
		t.Fatal(err)
	}
	if got := checksFailed(t, old, now); got != "crash" {
		t.Errorf("fails on %q", got)
	}
}

func TestGateNeedsRunsInCommon(t *testing.T) {
	_, err := Gate{}.Compare(folderOf(t, 1, unchanged), folderOf(t, 1, func(run *record.Run) { run.Problem.Fingerprint = "edited" }))
	mock.WantIn(t, err, "no run in common", "has other content")
}

func TestGateKeepsNamesAsText(t *testing.T) {
	dir := folderOf(t, 1, func(run *record.Run) { run.Problem.Name = "<b>a|b_%" })
	comparison, _ := Gate{}.Compare(dir, dir)
	var text strings.Builder
	if err := comparison.Markdown(&text); err != nil || strings.Contains(text.String(), "<b>") || strings.Contains(text.String(), "a|b") {
		t.Errorf("%v\n%s", err, &text)
	}
	mock.WantIn(t, text.String(), "The gate passed", `a\|b`)
}

func TestGateSaysWhatItCannotTell(t *testing.T) {
	old := folderOf(t, 1, unchanged)
	report := func(g Gate, edit func(*record.Run)) string {
		var text strings.Builder
		comparison, _ := g.Compare(old, folderOf(t, 77, edit))
		_ = comparison.Markdown(&text)
		return strings.Join(strings.Fields(text.String()), " ")
	}
	noisy := func(run *record.Run) { run.Usage.CPUSeconds *= float64(1 + run.Repeat%2) }
	mock.WantIn(t, report(Gate{Time: 0.25}, unchanged), "none is slower", "| old | 1 |", "| new | 77 |")
	mock.WantIn(t, report(Gate{Time: 0.25}, noisy), "The gate passed", "cannot tell", "too few repeats")
	mock.WantIn(t, report(Gate{NoTime: true}, func(run *record.Run) { run.Usage.CPUSeconds *= 9 }), "The gate passed", "nothing is said of their times")
}

func TestGateFailsARunThatContradictsAListedOptimum(t *testing.T) {
	old, now := folderOf(t, 1, unchanged), folderOf(t, 2, unchanged)
	problem := mock.Tasks(t, "mock-one", 1)[0].Problem
	problem.Known = record.Known{Kind: record.KnownOptimum, Value: 0.5}
	for _, listing := range []string{now, old} { // then with the table in the old folder alone
		folder := store.Folder{Dir: listing}
		if err := cmp.Or(folder.Create(), folder.SaveProblem(problem)); err != nil {
			t.Fatal(err)
		}
		if got := checksFailed(t, old, now); got != "false claim" {
			t.Errorf("fails on %q", got)
		}
		now = folderOf(t, 2, unchanged)
	}
}
