package experiments_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/solvers"
)

// No test of this package may call ServeIfWorker, since this one stands for the programs that do not.
func TestAProgramThatNeverCallsServeIfWorkerRunsASweep(t *testing.T) {
	path := filepath.Join(t.TempDir(), "sweep.toml")
	if err := os.WriteFile(path, []byte("[problems]\nfamily = 'connected'\nsizes = 2\n[[solvers]]\nthreads = 1"), 0o600); err != nil {
		t.Fatal(err)
	}
	sweep, err := experiments.ReadSweep(path)
	if err != nil {
		t.Fatal(err)
	}
	summary, err := experiments.Runner{Dir: t.TempDir()}.Run(t.Context(), sweep.Tasks)
	if err != nil || summary.Ran != 1 {
		t.Fatal(summary, err)
	}
	if run := summary.Runs[0]; run.Result.Status != solvers.Optimal || run.Problem.Variables != 13 || run.Usage.ProcessSeconds < run.Result.Seconds {
		t.Errorf("the run is %+v", *run)
	}
}

func TestATaskWithAStepFunctionIsRefused(t *testing.T) {
	settings := solvers.Settings{Method: solvers.Paper, StepFunc: func(solvers.StepState) float64 { return 1 }}
	_, _, err := experiments.Runner{Dir: t.TempDir()}.Preview([]experiments.Task{{Problem: &experiments.Problem{}, Settings: settings}})
	if err == nil || !strings.Contains(err.Error(), "StepFunc") {
		t.Error(err)
	}
}
