package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func TestASweepIsRunReportedAndGated(t *testing.T) {
	sweep := write(t, "sweep.toml", "[problems]\nfamily = 'generated'\nsizes = [1, 2]\n[[solvers]]\nmethod = 'decomposed'")
	before, after := t.TempDir(), t.TempDir()
	quasisep(t, 0, "run", sweep, "--out", before)
	quasisep(t, 0, "run", sweep, "--out", after)
	quasisep(t, 0, "report", after)
	quasisep(t, 0, "compare", before, after)
	runs, _ := filepath.Glob(filepath.Join(after, "runs", "*.json"))
	if len(runs) != 2 || os.Remove(runs[0]) != nil {
		t.Fatalf("the runs are %v", runs)
	}
	if out, _ := quasisep(t, 1, "compare", before, after); !strings.Contains(out, "missing") {
		t.Errorf("the gate says\n%s", out)
	}
}

func TestResultFoldersOfEarlierReleasesOpenWholeAndMatchNewRuns(t *testing.T) {
	for folder, runs := range map[string]int{"testdata/format-1": 2, "testdata/released": 8} {
		out := t.TempDir()
		if _, log := quasisep(t, 0, "report", folder+"/results", "--out", out); log != "" {
			t.Errorf("%s: %s", folder, log)
		}
		if rows, _ := os.ReadFile(filepath.Join(out, "results.csv")); strings.Count(string(rows), "\n") != 1+runs {
			t.Errorf("the runs are\n%s", rows)
		}
		fresh := t.TempDir()
		quasisep(t, 0, "run", folder+"/sweep.toml", "--out", fresh)
		var table, log strings.Builder // the work may have changed since, but the runs must match and agree
		run(t.Context(), []string{"compare", folder + "/results", fresh}, &table, &log)
		if !strings.Contains(table.String(), fmt.Sprint(runs, " runs compared")) || regexp.MustCompile("missing run|contradiction|false claim").MatchString(table.String()) {
			t.Errorf("%s%s", &table, &log)
		}
	}
}

// Alone, each block costs nothing. Sharing x between the first two costs 0.5, and saves a design.
const partsProblem = `[parameters]
offset = 0
[models.m]
minimize = "(x - wish)^2 + offset"
parameters.wish = 0
variables.x = [0, 10]
[[blocks]]
model = "m"
data = "wishes.csv"
[parts]
axle = { variables = ["x"], cost = 1 }
`

func TestDataParametersAndPartsGoThroughASweepAndTheGate(t *testing.T) {
	t.Chdir(t.TempDir())
	save := func(name, text string) {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	save("p.toml", partsProblem)
	save("wishes.csv", "name,wish\nlow,1\nmiddle,2\nhigh,9\n")
	save("sweep.toml", "[problems]\nfiles = ['p.toml']\nparameters.offset = [1, 2]\n[[solvers]]\ngap = 1e-7")
	if out, _ := quasisep(t, 0, "run", "sweep.toml", "--out", "old"); !strings.Contains(out, "from 5.5000 to 8.5000") {
		t.Errorf("the report says\n%s", out)
	}
	quasisep(t, 0, "run", "sweep.toml", "--out", "new")
	quasisep(t, 0, "compare", "old", "new")

	// Other data are another problem, and the first runs can still be checked against the folder's copy.
	save("wishes.csv", "name,wish\nlow,1\nmiddle,5\nhigh,9\n")
	if _, log := quasisep(t, 0, "run", "sweep.toml", "--out", "old"); !strings.Contains(log, "2 new, 0 already stored") || strings.Contains(log, "warning") {
		t.Errorf("with other data: %s", log)
	}

	files, _ := filepath.Glob("new/runs/*.json")
	stored, _ := os.ReadFile(files[0])
	save(files[0], strings.Replace(string(stored), `"axle":[[1,2],[3]]`, `"axle":[[1,2,3]]`, 1))
	if out, _ := quasisep(t, 1, "report", "new"); !strings.Contains(out, "part axle") {
		t.Errorf("a false platform passes the audit:\n%s", out)
	}
}

func TestStepsAndAnInfiniteCapSurviveStoring(t *testing.T) {
	sweep := write(t, "sweep.toml", `[problems]
family = "connected"
sizes = 2
[[solvers]]
method = "paper"
step = ["a/sqrt(k)", "min(a, 1/k)"]
step_cap = [0.008, inf]
iterations = 2
node_limit = 1`)
	out := t.TempDir()
	for _, want := range []string{"4 new, 0 already stored", "0 new, 4 already stored"} {
		if _, log := quasisep(t, 0, "run", sweep, "--out", out); !strings.Contains(log, want) {
			t.Errorf("%q lacks %q", log, want)
		}
	}
	if rows, _ := os.ReadFile(filepath.Join(out, "results.csv")); strings.Count(string(rows), ",inf,") != 2 {
		t.Errorf("the runs are\n%s", rows)
	}
}
