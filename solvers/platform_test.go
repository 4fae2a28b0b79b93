package solvers

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
)

// fourTargets wants x near 1, 2, 8 and 9. The least sums of squares with one to four values of x are 50, 1, 0.5 and 0.
const fourTargets = `
[models.m]
minimize = "(x - a)^2 + z"
parameters = { a = 0 }
variables = { x = [0, 10], z = [0, 1] }
[[blocks]]
model = "m"
parameters = { a = [1, 2, 8, 9] }
[parts]
p = { variables = ["x"], cost = 2 }
`

func fourTargetsWith(pairs ...string) string {
	return strings.NewReplacer(pairs...).Replace(fourTargets)
}

func TestTheBestPlatformOfProblemsSolvedByHand(t *testing.T) {
	pairs := [][]int{{1, 2}, {3, 4}}
	for name, c := range map[string]struct {
		text    string
		optimum float64
		groups  [][]int // nil where several are best
	}{
		"a cost":         {fourTargets, 5, pairs},
		"a dear design":  {fourTargetsWith("cost = 2", "cost = 60"), 110, [][]int{{1, 2, 3, 4}}},
		"free designs":   {fourTargetsWith("cost = 2", "cost = 0"), 0, [][]int{{1}, {2}, {3}, {4}}},
		"a limit":        {fourTargetsWith("cost = 2", "most = 2"), 1, pairs},
		"maximising":     {fourTargetsWith(`minimize = "(x - a)^2 + z"`, `maximize = "10 - (x - a)^2 - z"`), 35, pairs},
		"whole numbers":  {fourTargetsWith("x = [0, 10]", "x = { bounds = [0, 10], integer = true }"), 6, pairs},
		"a catalogue":    {fourTargetsWith("x = [0, 10]", "x = { values = [0, 5, 8.5] }"), 9.5, pairs},
		"no bounds":      {fourTargetsWith("x = [0, 10]", "x = [-inf, inf]"), 5, pairs},
		"a coupling":     {fourTargets + "[coupling]\nc = 'sum(x) <= 16'", 9, pairs},
		"beside shared":  {fourTargetsWith("+ z", "+ (z - a/10)^2") + "[shared]\nz = 'all'", 5.5, pairs},
		"ranges apart":   {fourTargetsWith("x = [0, 10]", `x = ["a - 0.4", "a + 0.4"]`), 8, nil},
		"too few":        {fourTargetsWith("x = [0, 10]", `x = ["a - 0.6", "a + 0.6"]`, "cost = 2", "most = 1"), none, nil},
		"a coupling out": {fourTargets + "[coupling]\nc = 'sum(z) >= 5'", none, nil},
		"rounded data":   {fourTargetsWith("+ z", "", "z = [0, 1] }", "z = [0, 0.3333333] }\nconstraints.c = '3*z >= 1'"), 5, pairs},
	} {
		t.Run(name, func(t *testing.T) {
			problem := mustParse(t, c.text)
			result := mustSolve(t, problem, Settings{Threads: 1})
			requireEncloses(t, problem, result, c.optimum)
			if !result.Status.Proved() || (result.Status == Infeasible) != (c.optimum == none) {
				t.Fatalf("it ends as %s: %s", result.Status, result.Message)
			}
			if c.groups != nil && !reflect.DeepEqual(result.Platform["p"], c.groups) {
				t.Errorf("the platform is %v", result.Platform)
			}
		})
	}
}

func TestTheBaselineFindsThePlatformThroughBinaries(t *testing.T) {
	problem := mustParse(t, fourTargets)
	result := mustSolve(t, problem, Settings{Method: AllInOne})
	requireEncloses(t, problem, result, 5)
	if _, err := problem.Verify(result); err != nil || result.Status != Optimal {
		t.Errorf("it ends as %s with %v: %v", result.Status, result.Platform, err)
	}

	path := filepath.Join(t.TempDir(), "binaries.nl")
	if err := problem.Export(path); err != nil {
		t.Fatal(err)
	}
	exported, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	result = mustSolve(t, exported, Settings{})
	if requireEncloses(t, exported, result, 5); result.Status != Optimal {
		t.Errorf("the exported problem ends as %s", result.Status)
	}
}

func TestWhatDoesNotApplyToPlatformsSaysSo(t *testing.T) {
	problem := mustParse(t, fourTargets)
	for _, method := range []Method{Paper, Local} {
		if _, err := Solve(t.Context(), problem, Settings{Method: method}); err == nil || !strings.Contains(err.Error(), "needs a fixed platform") {
			t.Errorf("%s: %v", method, err)
		}
	}
	for want, c := range map[string]struct {
		problem *Problem
		method  Method
		most    int
	}{
		"cannot find a front":          {problem, AllInOne, 0},
		"needs a problem with [parts]": {loadOrBuild(t, "minimize x; x = [0, 1]"), Decomposed, 0},
		"cannot end at -1":             {problem, Decomposed, -1},
		"no problem given":             {nil, Decomposed, 0},
	} {
		if _, err := SolveFront(t.Context(), c.problem, Settings{Method: c.method}, c.most); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error %v lacks %q", err, want)
		}
	}
}

func TestAFalsePlatformIsRefused(t *testing.T) {
	problem := mustParse(t, fourTargetsWith("cost = 2", "most = 2"))
	result := mustSolve(t, problem, Settings{})
	for want, platform := range map[string]Platform{
		"their designs differ":   {"p": {{1, 2, 3}, {4}}},
		"may have at most 2":     {"p": {{1}, {2}, {3, 4}}},
		"do not hold each block": {"p": {{1, 2}, {3, 3}}},
		"that the problem lacks": {"p": {{1, 2}, {3, 4}}, "q": nil},
	} {
		if err := problem.CheckPlatform(result.Blocks, platform); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error %v lacks %q", err, want)
		}
	}
}

func TestTheFrontOfAProblemSolvedByHand(t *testing.T) {
	for name, c := range map[string]struct {
		text   string
		optima []float64
	}{
		"all points":       {fourTargets, []float64{50, 1, 0.5, 0}},
		"a limit":          {fourTargetsWith("cost = 2", "most = 2"), []float64{50, 1}},
		"nothing to gain":  {fourTargetsWith("[1, 2, 8, 9]", "[1, 1, 9, 9]"), []float64{64, 0}},
		"too few at first": {fourTargetsWith("x = [0, 10]", `x = ["a - 0.6", "a + 0.6"]`), []float64{none, 1, 0.5, 0}},
	} {
		t.Run(name, func(t *testing.T) {
			problem := mustParse(t, c.text)
			front := mustSolveFront(t, problem, Settings{Threads: 1})
			if len(front.Points) != len(c.optima) || !front.Proved() {
				t.Fatalf("the front is %+v", front)
			}
			for i, point := range front.Points {
				requireEncloses(t, problem, point.Result, c.optima[i])
			}
		})
	}
}

func TestACancelledSearchOverPlatformsClaimsNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	problem := mustParse(t, fourTargets)
	front, err := SolveFront(ctx, problem, Settings{}, 0)
	if err != nil || front.Proved() {
		t.Errorf("the front is %+v: %v", front, err)
	}
	result, err := Solve(ctx, problem, Settings{})
	if requireEncloses(t, problem, result, 5); err != nil || result.Status != Interrupted {
		t.Errorf("it ends as %s: %v", result.Status, err)
	}
}

func TestAPlainFileHasThePointsOptimum(t *testing.T) {
	write := func(dir, name string, content []byte) string {
		path := filepath.Join(dir, name)
		if err := os.WriteFile(path, content, 0o600); err != nil {
			t.Fatal(err)
		}
		return path
	}
	dir := t.TempDir()
	write(dir, "my targets.csv", []byte("name,a\nw,1\nx,2\ny,8\nz,9\n"))
	text := fourTargetsWith("parameters = { a = [1, 2, 8, 9] }", "data = 'my targets.csv'", "+ z", "+ (z - a/10)^2") +
		"[shared]\nz = ['1,4']\n[coupling]\n'a \"quoted\" name' = 'sum(x) <= 16'\n"
	problem := loadOrBuild(t, write(dir, "family.toml", []byte(text)))
	for _, point := range mustSolveFront(t, problem, Settings{}).Points {
		plain, err := problem.PlainFile(point.Platform)
		if err != nil {
			t.Fatal(err)
		}
		elsewhere := t.TempDir()
		for name, content := range plain.Data {
			write(elsewhere, name, content)
		}
		fixed := loadOrBuild(t, write(elsewhere, "plain.toml", plain.Text))
		result := mustSolve(t, fixed, Settings{})
		if requireOverlap(t, fmt.Sprint(point.Designs, " designs"), enclosureOf(problem, point.Result), enclosureOf(fixed, result)); len(fixed.Parts()) > 0 || result.Status != Optimal {
			t.Errorf("it ends as %s:\n%s", result.Status, plain.Text)
		}
	}
	if _, err := problem.PlainFile(Platform{"p": {{1, 2}}}); err == nil {
		t.Error("a platform that leaves blocks out was written")
	}
}

// The optimum is the least of the plain solves of all 2,704 platforms.
func TestFiveMotorsCloseWithFewerProofsThanThereArePlatforms(t *testing.T) {
	const platforms = 52 * 52
	problem := mustParse(t, `
[[blocks]]
model = "motor"
parameters = { torque = [0.1, 0.2, 0.3, 0.4, 0.5] }
[parts]
lamination = { variables = ["ro", "t"], cost = 0.004 }
field = { variables = ["Ns"], cost = 0.002 }`)
	result := mustSolve(t, problem, Settings{})
	requireEncloses(t, problem, result, 1.7584242)
	if result.Status != Optimal || result.BlockSolves > platforms/10 {
		t.Errorf("it ends as %s after %d block solves", result.Status, result.BlockSolves)
	}
}
