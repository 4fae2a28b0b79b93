package sweep

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/quasisep/quasisep/experiments/internal/mock"
	"github.com/quasisep/quasisep/experiments/internal/store"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/atomicfile"
	"github.com/quasisep/quasisep/solvers"
)

func taskNames(t *testing.T, path string) (names []string, notes []string) {
	t.Helper()
	read, err := Read(path)
	if err != nil {
		t.Fatal(err)
	}
	for _, tk := range read.Tasks {
		names = append(names, tk.String())
	}
	return names, read.Notes
}

func TestAxesMultiply(t *testing.T) {
	const five = "[problems]\nsizes = 5\n[[solvers]]\n"
	for _, test := range []struct {
		text string
		runs int
		has  string
	}{
		{five, 1, "family-05, decomposed"},
		{five + "method = ['paper', 'decomposed']\nsubgradient = ['randomized', 'full']\nseeds = '0-2'", 5, "seed=0"},
		{five + "method = 'paper'\nstep_a = { from = 0.01, to = 100, points = 9 }", 9, "step_a=0.0316"},
		{five + "method = 'paper'\niterations = [0, { from = 1, to = 3, points = 9 }]", 4, "iterations=0"},
		{five + "time_limit = '2m'\n[run]\ntime_limit = [1, 2]\nnode_limit = [1, 5]", 2, "node_limit=5 time_limit=120"},
		{five + "repeats = 3\n[[solvers]]\nmethod = 'local'\n[run]\nrepeats = 2\nseeds = [4, 4, 9]", 7, "decomposed, repeat 3"},
		{five + "method = 'paper'\nseeds = 5", 1, `seeds: this is the one seed 5; for 5 seeds write seeds = "1-5"`},
		{five + "gap = [1, '1%']", 2, "gap[1]: the gap 1 is a fraction and means 100 %"},
		{five + "gap = '1 %'", 1, "gap=0.01"},
		{five + "step_a = [1, 2]", 1, "solvers[1].step_a: skipped, since only paper reads it"},
		{"[problems]\nfamily = 'paper'\nfiles = []\n[[solvers]]", 4, "family-20"},
		{"[problems]\nfamily = 'paper'\nsizes = '5-25'\n[[solvers]]", 4, "some sizes are skipped"},
		{"[problems]\nfamily = 'generated'\nsizes = [1, '5-20']\nfiles = 'mock-one.toml'\n[[solvers]]", 18, "mock-one.toml"},
		{"[problems]\nfiles = ['mock-one.toml', '.\\mock-one.toml']\n[solvers]", 1, "the same problem"},
	} {
		names, notes := taskNames(t, mock.ExperimentAt(t, test.text))
		if mock.WantIn(t, append(names, notes...), test.has); len(names) != test.runs {
			t.Errorf("%s\ngives %d runs, want %d", test.text, len(names), test.runs)
		}
	}
}

func TestBadExperimentsAreRefused(t *testing.T) {
	const paper = "[problems]\nsizes = 5\n[[solvers]]\nmethod = 'paper'\n"
	const wide = "{ from = 1, to = 1e9, points = 1000 }\n"
	for text, want := range map[string]string{
		paper + "step_aa = 1":                                                `study.toml:5: solvers[1].step_aa: unknown key "step_aa"; did you mean "step_a"?`,
		paper + "[run]\ntimelimit = 1":                                       `did you mean "time_limit"?`,
		paper + "step_a = []":                                                "study.toml:5: solvers[1].step_a: the list is empty",
		paper + "[run]\nseeds = []":                                          "the list is empty",
		paper + "step_a = [1, -0.3]":                                         "step_a[2]: -0.3 must be positive",
		paper + "step_b = -1":                                                "must not be negative",
		paper + "gap = 0.5 %":                                                `in quotes, as in "0.5%"`,
		paper + "step_a = nan":                                               "not a finite number",
		paper + "step_a = '0,3'":                                             "decimal point",
		paper + "iterations = 2.5":                                           "not a whole number",
		paper + "step_a = [[1]]":                                             "found a list",
		paper + "step_a = { from = 0, to = 1, points = 3 }":                  "0 < from < to",
		paper + "step_a = { from = 1, to = 2 }":                              "needs from, to and points",
		paper + "seeds = -1":                                                 "at least 0",
		paper + "seeds = '9-3'":                                              "backwards",
		paper + "repeats = 0":                                                "at least 1",
		paper + "seeds = '1-2000000000'":                                     "more than a million runs",
		paper + "seeds = '1-1001'\nrepeats = 1000":                           "at least 1001000 runs",
		paper + "repeats = 2000000000":                                       "the limit is a million",
		paper + "step_a = " + wide + "step_b = " + wide + "gap = " + wide:    "the limit is a million",
		paper + "[[solvers]]\nmethod = 'external'":                           "needs the name of an executable",
		paper + "[[solvers]]\nsolver = './absent'":                           "cannot run it",
		paper + "[[solvers]]\nmethod = 'baron'":                              "is not one of",
		paper + "[run]\nlabel = 'x'":                                         `unknown key "label"`,
		"[problems]\nsizes = [5-20]":                                         `"5-20"]`,
		"[problems]\nsizes = 5\nparameters.a = 1":                            "there are none",
		"[problems]\nfiles = 'mock-one.toml'\nparameters.a = [1, inf]":       "not a finite number",
		"[problems]\nfiles = 'mock-one.toml'\nparameters.a = 1\n[[solvers]]": `"a"`,
		"solvers = []\n[problems]\nsizes = 5":                                "the list is empty",
		"[problems]\nsizes = 5":                                              "no [[solvers]]",
		"":                                                                   "no [problems]",
		mock.Text("one"):                                                     "this is a problem file",
		"[problems]\n[[solvers]]":                                            "there is no problem",
		"[problems]\nsizes = []\n[[solvers]]":                                "the list is empty",
		"[problems]\nfiles = []\n[[solvers]]":                                "the list is empty",
		"[problems]\nsizes = 7\n[[solvers]]":                                 `"connected" gives any size`,
		"[problems]\nfamily = 'generate'\n[[solvers]]":                       `did you mean "generated"?`,
		"[problems]\nfamily = 'generated'\n[[solvers]]":                      "need sizes",
		"[problems]\nfamily = 'generated'\nsizes = 0":                        "at least 1",
		"[problems]\nfamily = 'generated'\nsizes = '1-99999'":                "a million motors",
		"[problems]\nfiles = 'absent.toml'\n[[solvers]]":                     "study.toml:2: problems.files: ",
	} {
		_, err := Read(mock.ExperimentAt(t, text))
		mock.WantIn(t, err, want)
	}
}

func TestExperimentsAsPeopleSaveThem(t *testing.T) {
	const clean = "[problems]\nfamily = \"generated\"\nsizes = \"5-6\"\n[[solvers]]\nmethod = [\"all-in-one\", \"paper\"]\nstep_a = 0.5\niterations = 20\n[run]\nseeds = [1, 2]\n"
	utf16, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(clean)
	want, _ := taskNames(t, mock.ExperimentAt(t, clean))
	for _, text := range []string{
		"\ufeff" + clean, utf16, "# Gr\xf6\xdfe\n" + clean, strings.ReplaceAll(clean, "\n", "\r\n"), strings.ToUpper(clean),
		strings.NewReplacer("5-6", "5 – 6", "20", "20.0", "step_a", "step-a", "[1, 2]", "[1.0, \"2\"]").Replace(clean),
	} {
		if got, _ := taskNames(t, mock.ExperimentAt(t, text)); !slices.Equal(got, want) {
			t.Errorf("%q gives %v", text, got)
		}
	}
}

func TestGeneratedFamilies(t *testing.T) {
	for motors, text := range map[int]string{
		1: "[0.3] }",
		6: "[0.05, 0.14, 0.23, 0.32, 0.41, 0.5] }\n[shared]\nro = ['1-5']\nt = ['1-5']",
		8: "[0.05, 0.1143, 0.1786, 0.2429, 0.3071, 0.3714, 0.4357, 0.5] }\n[shared]\nro = ['1-5', '6-8']\nt = ['1-5', '6-8']",
	} {
		want, err := task.ParseProblem("typed", []byte("[[blocks]]\nmodel = 'motor'\nparameters = { torque = "+text))
		got, _ := task.NewGeneratedFamily(motors)
		if err != nil || got.Fingerprint != want.Fingerprint || got.Name != fmt.Sprintf("generated-0%d", motors) {
			t.Errorf("%d motors: %v\n%s", motors, err, task.Files(got))
		}
	}
}

func TestShippedExperimentsAreValid(t *testing.T) {
	paths, _ := filepath.Glob("../../../configs/experiments/*.toml")
	if len(paths) < 5 {
		t.Fatalf("found only %v", paths)
	}
	for _, path := range paths {
		if names, notes := taskNames(t, path); len(names) < 2 || notes != nil {
			t.Errorf("%s: %d runs, notes %v", path, len(names), notes)
		}
	}
}

// filesOf writes files into a new folder. In their text, DIR stands for that folder.
func filesOf(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	for name, text := range files {
		if err := atomicfile.Write(filepath.Join(dir, name), []byte(strings.ReplaceAll(text, "DIR", dir)), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

func TestParametersAndDataTravelWithASweep(t *testing.T) {
	const model = "[parameters]\nshift = 0\n[models.m]\nminimize = 'x + a + shift'\nparameters.a = 0\nvariables.x = [1, 2]\n"
	dir := filesOf(t, map[string]string{
		"deep/study.toml": "[problems]\nfiles = 'er/p.toml'\nparameters.shift = [10, 5]\n[[solvers]]",
		"deep/er/p.toml":  model + "[[blocks]]\nmodel = 'm'\ndata = '..\\..\\up.csv'\n[[blocks]]\nmodel = 'm'\ndata = 'DIR/far.csv'\n[[blocks]]\nmodel = 'm'\ndata = 'in/up.csv'",
		"up.csv":          "a\n1\n2\n", "far.csv": "a\n3\n", "deep/er/in/up.csv": "a\n4\n",
	})
	read, err := Read(filepath.Join(dir, "deep/study.toml"))
	if err != nil || len(read.Tasks) != 2 || os.RemoveAll(dir) != nil {
		t.Fatal(read, err)
	}
	folder := store.Folder{Dir: t.TempDir()}
	for i, want := range []float64{54, 34} {
		problem := read.Tasks[i].Problem
		errSave := folder.SaveProblem(problem)
		copied, errOpen := task.OpenCopy(folder.Dir, problem.ProblemInfo)
		if err := cmp.Or(errSave, errOpen); err != nil {
			t.Fatal(err)
		}
		if got, err := copied.Evaluate(slices.Repeat([]solvers.Block{{Variables: map[string]float64{"x": 1}}}, 4)); err != nil || got != want {
			t.Errorf("%s is worth %v, not %v: %v", problem.Name, got, want, err)
		}
	}
	mock.WantIn(t, task.Command(read.Tasks[1]), "problem.toml --set 'shift=5'")
}

func TestNamesTravelInEitherLetterCase(t *testing.T) {
	problem, _ := solvers.Parse("p.toml", []byte(mock.Text("one")))
	dir := filesOf(t, map[string]string{"study.toml": "[problems]\nfiles = 'MODEL.NL'\n[[solvers]]"})
	if err := problem.Export(filepath.Join(dir, "p.nl")); err != nil {
		t.Fatal(err)
	}
	if err := cmp.Or(os.Rename(filepath.Join(dir, "p.nl"), filepath.Join(dir, "MODEL.NL")), os.WriteFile(filepath.Join(dir, "MODEL.COL"), []byte("width\n"), 0o666)); err != nil {
		t.Fatal(err)
	}
	read, err := Read(filepath.Join(dir, "study.toml"))
	if err != nil {
		t.Fatal(err)
	}
	folder := store.Folder{Dir: t.TempDir()}
	errSave := folder.SaveProblem(read.Tasks[0].Problem)
	copied, errOpen := task.OpenCopy(folder.Dir, read.Tasks[0].Problem.ProblemInfo)
	if err := cmp.Or(errSave, errOpen); err != nil {
		t.Fatal(err)
	}
	if variables, _ := copied.Names(0); !slices.Equal(variables, []string{"width"}) {
		t.Errorf("the copy's variables are %q", variables)
	}
}
