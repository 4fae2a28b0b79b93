package solvers

import (
	"errors"
	"math"
	"reflect"
	"strings"
	"testing"
)

const polyak = "a*(best - dual)/norm^2"

func TestThePublishedStepWrittenOutChangesNothing(t *testing.T) {
	for _, file := range []string{"testdata/budget.toml", "testdata/two-cubics.toml"} {
		problem := loadOrBuild(t, file)
		for _, rule := range []string{"randomized", "incremental", "full"} {
			solve := func(settings Settings) Result {
				settings.Method, settings.Subgradient, settings.Iterations, settings.NodeLimit = Paper, rule, 10, 3
				result := mustSolve(t, problem, settings)
				result.Seconds = 0
				return result
			}
			want := solve(Settings{})
			for _, settings := range []Settings{
				{Step: "a / (b+k)", StepCap: 0.008},
				{Step: "a/(b + k) + 0*(norm + dual + best)"},
				{StepFunc: func(s StepState) float64 { return s.A / (s.B + float64(s.K)) }},
			} {
				if !reflect.DeepEqual(solve(settings), want) {
					t.Errorf("%s, %s: the step %q changes the record", file, rule, settings.Step)
				}
			}
		}
	}
	if !reflect.DeepEqual(Settings{Method: Paper, Step: "a/(b+k)"}.Values(), Settings{Method: Paper}.Values()) {
		t.Error("the default has two spellings")
	}
}

// Two blocks at 0 and 1 share x. With the multiplier λ they sit at λ/2 and 1 - λ/2, and the dual is λ - λ²/2, at most 1/2.
const twoParabolas = `
[models.m]
minimize = "(x - at)^2"
parameters = { at = 0 }
variables = { x = [-1, 2] }
[[blocks]]
model = "m"
parameters = { at = [0, 1] }
[shared]
x = "all"
`

func TestStepsFollowTheirArithmetic(t *testing.T) {
	dualAt := func(multiplier float64) float64 { return multiplier - multiplier*multiplier/2 }
	// The typical x is 1/2 and a block's cost 1/4. So a step t moves λ by 2t(1 - λ), and a cap c holds that to c/2.
	for _, c := range []struct {
		settings   Settings
		multiplier float64
	}{
		{Settings{Step: "0.1", StepCap: math.Inf(1)}, 0.2 + 0.2*0.8},
		{Settings{Step: "0.1", StepCap: 0.1}, 0.05 + 0.05},
		{Settings{Step: "0.1", StepCap: math.Inf(1), Deflection: 0.75}, 0.2 + 0.2*(0.25*0.8+0.75*1)},
		{Settings{Step: polyak, StepA: 1, StepCap: math.Inf(1)}, 0.5 + 0.25}, // on a parabola, each of Polyak's steps halves the distance
	} {
		c.settings.Method, c.settings.Subgradient, c.settings.Iterations, c.settings.NodeLimit = Paper, "full", 2, 1
		if got, want := *mustSolve(t, mustParse(t, twoParabolas), c.settings).RootBound, dualAt(c.multiplier); math.Abs(got-want) > 1e-4 {
			t.Errorf("%v: the root bound is %v, not %v", c.settings.Values(), got, want)
		}
	}
}

func TestWildStepsLeaveTheBoundValid(t *testing.T) {
	optima := map[string]float64{
		"testdata/two-cubics.toml": -0.1458565, "testdata/budget.toml": 8.332628, "testdata/split-flow.toml": 0.78235294,
		"testdata/two-corners.toml": 1, "testdata/tight-coupling.toml": 0.6, "testdata/contradiction.toml": none,
	}
	rules := []string{"randomized", "incremental", "full"}
	for file, optimum := range optima {
		problem := loadOrBuild(t, file)
		for i, step := range []string{"0", "-a", "1e308", "1e-300", "10^k*cos(k*pi)", "1e6*dual", polyak, "a/norm^3"} {
			for j, limit := range []float64{1, math.Inf(1)} {
				settings := Settings{Method: Paper, Subgradient: rules[(i+j)%3], Step: step, StepCap: limit, Deflection: 0.9 * float64(i%2), Iterations: 6, NodeLimit: 3}
				t.Run(file+" "+step, func(t *testing.T) { requireEncloses(t, problem, mustSolve(t, problem, settings), optimum) })
			}
		}
	}
}

func TestARuleSeesOnlyNumbersThatItCanUse(t *testing.T) {
	// No two whole numbers add up to 2.5, which only branching shows: there is never an incumbent.
	withoutDesign := strings.Replace(strings.Replace(twoParabolas, "[-1, 2]", "{ bounds = [-9, 9], integer = true }", 1),
		"[shared]\nx = \"all\"", "[coupling]\nhalf = \"sum(x) == 2.5\"", 1)
	inAgreement := strings.Replace(twoParabolas, "[0, 1]", "[3, 4]", 1)
	for text, wantsCalls := range map[string]bool{twoParabolas: true, withoutDesign: true, inAgreement: false} {
		calls := 0
		mustSolve(t, mustParse(t, text), Settings{Method: Paper, Gap: Zero, AbsoluteGap: Zero, Iterations: 8, NodeLimit: 3, StepFunc: func(s StepState) float64 {
			if calls++; s.K < 1 || s.K > 8 || !(s.Norm > 0) || !(s.Dual <= s.Best) || math.IsInf(s.Best-s.Dual, 0) {
				t.Errorf("a rule is given %+v", s)
			}
			return (s.Best - s.Dual) / (s.Norm * s.Norm)
		}})
		if wantsCalls && calls == 0 {
			t.Errorf("the rule is never asked in\n%s", text)
		}
	}
}

func TestAStepThatIsNotFiniteIsAnError(t *testing.T) {
	problem := mustParse(t, twoParabolas)
	for want, settings := range map[string]Settings{
		`"a/(k - 3)" is undefined or infinite at k = 3, a = 20:`: {Step: "a/(k - 3)"},
		`"1/0" is undefined or infinite:`:                        {Step: "1/0"},
		`"sqrt(dual - best)" is undefined or infinite at dual =`: {Step: "sqrt(dual - best)"},
		`StepFunc is undefined or infinite at k = 1, a = 20, b`:  {StepFunc: func(StepState) float64 { return math.NaN() }},
	} {
		settings.Method = Paper
		if _, err := Solve(t.Context(), problem, settings); !errors.Is(err, ErrStep) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestBadStepSettingsAreRefused(t *testing.T) {
	for _, bad := range [][3]string{
		{"step", "a/n", `unknown name "n"`}, {"step", "a/(k", `expected ")"`}, {"step", "k[2]", "knows no blocks"}, {"step", "sum(k)", "knows no blocks"},
		{"step_cap", "0", "positive"}, {"step_cap", "-inf", "positive"}, {"step_cap", "nan", "finite"}, {"step_a", "inf", "finite"},
		{"deflection", "1", "below 1"}, {"deflection", "-0.1", "negative"},
	} {
		if err := new(Settings).Set(bad[0], bad[1]); err == nil || !strings.Contains(err.Error(), bad[2]) {
			t.Errorf("%s = %s gives %v", bad[0], bad[1], err)
		}
	}
	if (Settings{Method: Paper, Step: "1/k", StepFunc: func(StepState) float64 { return 1 }}).Check() == nil {
		t.Error("two rules at once are accepted")
	}
	if warnings := (Settings{Method: Paper, Step: "5 - k"}).Warnings(); len(warnings) != 1 || !strings.Contains(warnings[0], "negative at k = 6") {
		t.Errorf("a step backwards gives %q", warnings)
	}
}
