//go:build unix

package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/experiments"
)

// Each problem has a local optimum at x = 2, which the stand-in calls global. The true ones lie at x = -1.
var falseOptimumFiles = map[string]string{
	"in/a.toml":      "[models.m]\nminimize = 'x - x^2/4'\nvariables.x = [-1, 2]\n[[blocks]]\nmodel = 'm'",
	"in/deep/b.toml": "[models.m]\nminimize = 'x - x^2/4'\nvariables.x = [-1, 2.5]\n[[blocks]]\nmodel = 'm'",
	"in/other.toml":  "[problems]\nfamily = 'paper'",
	"in/known.solu":  "=opt= a -1.25\n=opt= b -1.25\n",
	"stand-in":       "#!/bin/sh\nprintf 'Stand-in 1.2: optimal\\n\\nOptions\\n3\\n1\\n1\\n0\\n0\\n0\\n1\\n1\\n2\\nobjno 0 0\\n' >\"$1.sol\"\necho 'Dual Bound : 1'",
}

func TestAStandInThatClaimsAFalseOptimumFailsItsSweep(t *testing.T) {
	t.Chdir(t.TempDir())
	save := func(name, text string) {
		_ = os.MkdirAll(filepath.Dir(name), 0o700) // writing tells
		if err := os.WriteFile(name, []byte(text), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	for name, text := range falseOptimumFiles {
		save(name, text)
	}
	sweepOf := func(problems string) {
		save("sweep.toml", "[problems]\n"+problems+"\n[[solvers]]\nmethod = 'external'\nsolver = './stand-in'")
	}
	expect := func(status int, want string, args ...string) {
		t.Helper()
		if out, log := quasisep(t, status, append([]string{"run", "sweep.toml", "--out", "out"}, args...)...); !strings.Contains(out+log, want) {
			t.Errorf("%q is missing from:\n%s%s", want, out, log)
		}
	}

	sweepOf("files = 'in'")
	expect(0, "1 new") // nothing contradicts it yet
	sweepOf("files = 'in/**/*.toml'\noptima = 'in/known.solu'")
	expect(1, "1 new, 1 already stored")
	expect(1, "passes the listed optimum -1.25")
	expect(1, "passes the listed optimum -1.25", "--shard", "1/2")
	quasisep(t, 1, "report", "out")
	stored, err := experiments.Load("out")
	if faults := experiments.Audit(stored.Runs); err != nil || len(faults) != 2 || faults[0].Run.Result.SolverVersion != "Stand-in 1.2" {
		t.Errorf("the faults are %v, and the error %v", faults, err)
	}

	save("in/known.solu", "=best= a 1\n") // a corrected table needs no new run
	expect(0, "no value is listed for b.toml")
	save("in/known.solu", "=best= a 1\n=opt= a 2\n")
	expect(2, "known.solu:2")
	sweepOf("files = 'in/*.nl'")
	expect(2, `sweep.toml:2: problems.files: "in/*.nl" has no .toml or .nl problem`)
}

func TestEveryBenchmarkIsAValidExperiment(t *testing.T) {
	files, _ := filepath.Glob(filepath.Join(projectRoot, "bench", "*.toml")) // the pattern is valid
	standIn := write(t, "scip", "")
	if err := os.Chmod(standIn, 0o700); err != nil || len(files) == 0 {
		t.Fatal(files, err)
	}
	t.Setenv("PATH", filepath.Dir(standIn))
	for _, file := range files {
		if filepath.Base(file) == "scale.toml" { // its families take seconds to build
			continue
		}
		if _, err := experiments.ReadSweep(file); err != nil && !strings.Contains(err.Error(), filepath.Join("bench", "minlplib")) { // the user fills that folder
			t.Error(err)
		}
	}
}
