package reports

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/solvers"
)

// madeUp is a closed run with the objective 10. Settings are written as name=value.
func madeUp(problem string, blocks int, seconds float64, method string, settings ...string) *experiments.Run {
	run := &experiments.Run{Format: 1, Experiment: "test", Repeat: 1, Jobs: 1, Version: "v1", Finished: time.Unix(1e9, 0),
		Problem:  experiments.ProblemInfo{Name: problem, Fingerprint: problem, Blocks: blocks},
		Settings: experiments.Settings{"method": method, "time_limit": "10"}, Command: "quasisep solve p.toml --method " + method,
		Verdict: experiments.Verdict{Objective: new(10.0)},
		Result: solvers.Result{Format: 1, Status: solvers.Optimal, Objective: new(10.0), Bound: new(9.9995), RootBound: new(9.9), Gap: new(5e-5),
			Nodes: 3, LPSolves: 1000, Seconds: seconds}}
	for _, setting := range settings {
		name, text, _ := strings.Cut(setting, "=")
		run.Settings[name] = text
	}
	return run
}

// timedOut makes a run one that stopped at its limit with a gap of 20 %.
func timedOut(run *experiments.Run) *experiments.Run {
	r := &run.Result
	r.Status, r.Seconds, r.Bound, r.RootBound, r.Gap = solvers.TimeLimit, timeLimit(run), new(*r.Objective*0.8), new(*r.Objective*0.7), new(0.2)
	return run
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// store makes a result folder of the runs.
func store(t testing.TB, runs ...*experiments.Run) string {
	dir := t.TempDir()
	if err := os.Mkdir(filepath.Join(dir, "runs"), 0o777); err != nil {
		t.Fatal(err)
	}
	for i, run := range runs {
		if err := os.WriteFile(filepath.Join(dir, "runs", fmt.Sprintf("%d.json", i)), must(json.Marshal(run)), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// written is a report on disk, with what it printed.
type written struct{ dir, terminal string }

func write(t testing.TB, dirs ...string) written {
	var terminal strings.Builder
	if err := Write(dirs[0], must(experiments.Load(dirs...)), &terminal); err != nil {
		t.Fatal(err)
	}
	return written{dirs[0], terminal.String()}
}

func (w written) file(name string) string {
	return string(must(os.ReadFile(filepath.Join(w.dir, name))))
}

// files returns everything that the report wrote, by path.
func (w written) files() map[string]string {
	files := map[string]string{}
	for _, pattern := range []string{"*.html", "*.csv", "tables/*", "plots/*"} {
		for _, name := range must(fs.Glob(os.DirFS(w.dir), pattern)) {
			files[name] = w.file(name)
		}
	}
	return files
}

// cell reads a CSV file in the named column, and in the first row that starts with the given cells.
func (w written) cell(name, column string, start ...string) string {
	rows := must(csv.NewReader(strings.NewReader(w.file(name))).ReadAll())
	for _, row := range rows[1:] {
		if slices.Equal(row[:len(start)], start) {
			return row[slices.Index(rows[0], column)]
		}
	}
	return "no such row"
}

func (w written) expect(t *testing.T, want, name, column string, start ...string) {
	t.Helper()
	if got := w.cell(name, column, start...); got != want {
		t.Errorf("%s, row %q, column %q: got %q, want %q", name, start, column, got, want)
	}
}

var (
	link         = regexp.MustCompile(`(?:href|src)="([^"]*)"`)
	latexEscapes = regexp.MustCompile(`\\[\\{}&%$#_]|\{%\n`)
)

// checkWhole checks that the page needs nothing from elsewhere, that its links hold,
// that every plot has its data, and that the LaTeX is well-formed.
func (w written) checkWhole(t *testing.T) {
	t.Helper()
	files := w.files()
	page := files[pageFile]
	for _, match := range link.FindAllStringSubmatch(page, -1) {
		anchor, internal := strings.CutPrefix(match[1], "#")
		if _, found := files[match[1]]; !found && match[1] != "data:," && (!internal || !strings.Contains(page, `id="`+anchor+`"`)) {
			t.Errorf("the page refers to %s", match[1])
		}
	}
	for name, content := range files {
		if stem, plot := strings.CutSuffix(name, ".svg"); plot && (files[stem+".png"] == "" || strings.Count(files[stem+".csv"], "\n") < 2) {
			t.Errorf("%s lacks its PNG or its data", name)
		}
		if !strings.HasSuffix(name, ".png") && (strings.Contains(content, "NaN") || strings.Contains(content, "%!")) {
			t.Errorf("%s has a number that was not formatted", name)
		}
		if !strings.HasSuffix(name, ".tex") {
			continue
		}
		columns := map[int]bool{}
		for line := range strings.Lines(content) {
			if strings.HasSuffix(line, "\\\\\n") {
				columns[strings.Count(latexEscapes.ReplaceAllString(line, ""), "&")] = true
			}
		}
		bare := latexEscapes.ReplaceAllString(content, "")
		boxes := strings.Count(content, "{%\n")
		if len(columns) != 1 || strings.Count(bare, "{")+boxes != strings.Count(bare, "}") || strings.ContainsAny(bare, "%#_^<>|") || strings.Count(bare, "$")%2 != 0 {
			t.Errorf("%s is not well-formed:\n%s", name, content)
		}
	}
}
