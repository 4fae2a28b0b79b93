package experiments

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/solvers"
)

// folderOf stores three seeds of a closed problem, five times each. Edit may change a run, or drop it by clearing its format.
func folderOf(t *testing.T, noise uint64, edit func(*Run)) string {
	t.Helper()
	folder, random := store{t.TempDir()}, rand.New(rand.NewPCG(noise, 0))
	for _, task := range mockTasks(t, "mock-one", 3) {
		for task.Repeat = 1; task.Repeat <= 5; task.Repeat++ {
			run := task.blank()
			run.Result, run.Verdict = mockResult(solvers.Settings{}, ""), Verdict{Objective: new(1.0)}
			run.Version, run.Machine, run.Jobs, run.Finished = fmt.Sprint(noise), thisMachine(), 1, time.Now()
			run.Result.Seconds = 1 + 0.3*random.Float64()
			if edit(run); run.Format == 0 {
				continue
			}
			if err := folder.save(digest(run.identity()), run); err != nil {
				t.Fatal(err)
			}
		}
	}
	return folder.dir
}

func unchanged(*Run) {}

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
	for rerun := range uint64(10) {
		if failed := checksFailed(t, old, folderOf(t, rerun+1, unchanged)); failed != "" {
			t.Errorf("rerun %d fails on %s", rerun, failed)
		}
	}
}

func TestGateFindings(t *testing.T) {
	all := func(edits ...func(*Run)) func(*Run) {
		return func(run *Run) {
			for _, edit := range edits {
				edit(run)
			}
		}
	}
	only := func(seed, repeat int, edit func(*Run)) func(*Run) {
		return func(run *Run) {
			if (seed == 0 || *run.Seed == seed) && (repeat == 0 || run.Repeat == repeat) {
				edit(run)
			}
		}
	}
	lps := func(count int64) func(*Run) { return func(run *Run) { run.Result.LPSolves = count } }
	worth := func(value float64) func(*Run) {
		return func(run *Run) { run.Result.Objective, run.Verdict.Objective = &value, &value }
	}
	bound := func(value float64) func(*Run) {
		return func(run *Run) { run.Result.Bound, run.Result.RootBound = &value, &value }
	}
	status := func(status solvers.Status) func(*Run) { return func(run *Run) { run.Result.Status = status } }
	drop := func(run *Run) { run.Format = 0 }
	slow := func(run *Run) { run.Result.Seconds *= 2 }
	elsewhere := func(run *Run) { run.Machine.CPU, run.Machine.Arithmetic = "other", "other" }
	open, cut := all(status(solvers.NodeLimit), bound(0.9)), status(solvers.TimeLimit)
	few := all(only(0, 4, drop), only(0, 5, drop))

	for _, test := range []struct {
		name     string
		old, now func(*Run)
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
		{"an option that the old release lacked", func(run *Run) { delete(run.Settings, "memory_limit") }, unchanged, ""},
		{"a worse status", unchanged, only(1, 2, cut), "worse status"},
		{"a better status for more work", open, lps(300), ""},
		{"a weaker bound at a node limit", open, all(open, bound(0.8)), "work"},
		{"work within a time limit", cut, all(cut, lps(300), worth(1.2)), ""},
		{"truth before work before time", unchanged, all(slow, lps(200), bound(2)), "false claim, work, time"},
		{"slower with too few repeats", few, all(few, slow), ""},
		{"slower in one repeat", unchanged, only(0, 1, slow), ""},
		{"slower beside other jobs", unchanged, all(slow, func(run *Run) { run.Jobs = 2 }), ""},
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
	if err := (store{now}).saveCrash(mockTasks(t, "mock-one", 1)[0].blank(), &crash{reason: "it crashed"}); err != nil {
		t.Fatal(err)
	}
	if got := checksFailed(t, old, now); got != "crash" {
		t.Errorf("fails on %q", got)
	}
}

func TestGateNeedsRunsInCommon(t *testing.T) {
	_, err := Gate{}.Compare(folderOf(t, 1, unchanged), folderOf(t, 1, func(run *Run) { run.Problem.Fingerprint = "edited" }))
	wantIn(t, err, "no run in common", "has other content")
}

func TestGateKeepsNamesAsText(t *testing.T) {
	dir := folderOf(t, 1, func(run *Run) { run.Problem.Name = "<b>a|b_%" })
	comparison, _ := Gate{}.Compare(dir, dir)
	var text strings.Builder
	if err := comparison.Markdown(&text); err != nil || strings.Contains(text.String(), "<b>") || strings.Contains(text.String(), "a|b") {
		t.Errorf("%v\n%s", err, &text)
	}
	wantIn(t, text.String(), "The gate passed", `a\|b`)
}
