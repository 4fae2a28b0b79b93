package execute

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/mock"
	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/store"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/experiments/internal/worker"
)

const (
	quickBeatVariable = "QUASISEP_TEST_QUICK_BEAT"
	quickBeat         = 200 * time.Millisecond
)

func TestMain(m *testing.M) {
	if os.Getenv(quickBeatVariable) != "" {
		worker.Beat = quickBeat
	}
	PlayRole(mock.Solve)
	os.Exit(m.Run())
}

// runInto runs the tasks, and checks the counts of new, reused and crashed runs.
func runInto(t *testing.T, runner Runner, tasks []task.Task, ran, reused, crashed int) Summary {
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
	stored, err := store.Load(dirs...)
	if err != nil || stored.Warnings != nil {
		t.Fatal(err, stored.Warnings)
	}
	var text strings.Builder
	for _, lean := range stored.Runs {
		run, err := record.ReadRun(lean.Path)
		if err != nil {
			t.Fatal(err)
		}
		run.Finished, run.Trace, run.Result.Seconds = time.Time{}, nil, 0
		run.Usage = record.Usage{}
		data, _ := json.Marshal(run)
		fmt.Fprintf(&text, "%s %s\n", filepath.Base(run.Path), data)
	}
	return text.String()
}
