package solvers

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
)

func TestRangesEncloseTheTrueOnesClosely(t *testing.T) {
	const pair = "[models.m]\nminimize = '50 + (x - c)^2 + 4*y^2'\nparameters = { c = 0 }\nvariables = { x = [-9, 9], y = [-0.2, inf] }\n" +
		"[[blocks]]\nmodel = 'm'\nparameters = { c = [1, 3] }\n"
	shared := math.Sqrt(1.02)
	for name, c := range map[string]struct {
		problem *Problem
		want    map[string][2]float64
	}{
		"two components":    {mustParse(t, pair), map[string][2]float64{"x[1]": {0, 2}, "x[2]": {2, 4}, "y[1]": {-0.2, 0.5}, "y[2]": {-0.2, 0.5}}},
		"a shared variable": {mustParse(t, pair+"[shared]\nx = ['all']"), map[string][2]float64{"x[1 2]": {2 - shared/math.Sqrt2, 2 + shared/math.Sqrt2}, "y[1]": {-0.2, shared / 2}, "y[2]": {-0.2, shared / 2}}},
		"a part":            {mustParse(t, pair+"[parts]\np = { variables = ['x'], most = 1 }"), map[string][2]float64{"x[1]": {2 - shared/math.Sqrt2, 2 + shared/math.Sqrt2}, "x[2]": {2 - shared/math.Sqrt2, 2 + shared/math.Sqrt2}, "y[1]": {-0.2, shared / 2}, "y[2]": {-0.2, shared / 2}}},
		"two far wells":     {loadOrBuild(t, "minimize 100 + (x^2 - 9)^2; x = [-inf, inf]"), map[string][2]float64{"x[1]": {-math.Sqrt(10), math.Sqrt(10)}}},
		"a maximum":         {loadOrBuild(t, "maximize x*y; x = [0, 10]; y = [0, 10]; x + y <= 10"), map[string][2]float64{"x[1]": {4.5, 5.5}, "y[1]": {4.5, 5.5}}},
		"discrete and free": {
			loadOrBuild(t, "minimize 1000 + (n - 7)^2 + c; n = { bounds = [0, 99], integer = true }; c = { values = [0, 4, 11] }; u = [1, 2]; p = [0, 5]; p == 3"),
			map[string][2]float64{"n[1]": {4, 10}, "c[1]": {0, 4}, "u[1]": {1, 2}, "p[1]": {3, 3}},
		},
	} {
		ranges, err := Ranges(t.Context(), c.problem, Settings{}, mustSolve(t, c.problem, Settings{}), 0.01)
		if err != nil || len(ranges) != len(c.want) {
			t.Fatalf("%s: %+v: %v", name, ranges, err)
		}
		for _, found := range ranges {
			want := c.want[fmt.Sprint(found.Name, found.Blocks)]
			if found.Lower == nil || found.Upper == nil || *found.Lower > want[0] || *found.Upper < want[1] || *found.Upper-*found.Lower > 1.1*(want[1]-want[0])+1e-4 {
				t.Errorf("%s: %s%v is in [%v, %v], want %v", name, found.Name, found.Blocks, numfmt.OrNaN(found.Lower), numfmt.OrNaN(found.Upper), want)
			}
		}
	}
}

func TestRangesThatAreCutShortStayTrue(t *testing.T) {
	problem := loadOrBuild(t, "minimize 100 + x^2; x = [-5, inf]")
	ranges, err := Ranges(t.Context(), problem, Settings{TimeLimit: 1}, mustSolve(t, problem, Settings{}), 0.01)
	if err != nil || *ranges[0].Lower > -1 || ranges[0].Upper != nil && *ranges[0].Upper < 1 {
		t.Errorf("%+v: %v", ranges, err)
	}
}

func TestEveryPointOfATradeOffIsRightInADentToo(t *testing.T) {
	// Each block gains x² up to 1, so a budget goes to one block at a time. No weighted sum reaches a point between the whole numbers.
	const text = "[models.m]\nmaximize = '1 + x^2'\nvariables = { x = [0, 1] }\ndefine = { spent = '2*x' }\n[[blocks]]\nmodel = 'm'\ncount = 3\n"
	problem, err := ParseWith(t.Context(), "dent.toml", []byte(text), Input{Against: "sum(spent)/2 + 10"})
	if err != nil {
		t.Fatal(err)
	}
	tradeOff, err := SolveTradeOff(t.Context(), problem, Settings{}, 8)
	if err != nil || len(tradeOff.Points) != 8 || !tradeOff.Proved() || *tradeOff.Points[0].Limit > 10.01 || *tradeOff.Points[7].Limit < 13 {
		t.Fatalf("%+v: %v", tradeOff, err)
	}
	for i, point := range tradeOff.Points {
		whole, rest := math.Modf(min(3, *point.Limit-10))
		requireEncloses(t, problem, point.Result, 3+whole+rest*rest)
		if *point.Quantity > *point.Limit+1e-4 || i > 0 && *point.Limit <= *tradeOff.Points[i-1].Limit {
			t.Errorf("point %d has the limit %v and the quantity %v", i, *point.Limit, *point.Quantity)
		}
	}
	for against, message := range map[string]string{"sum(spnt)": `did you mean "spent"`, "x[1]*x[2]": "not additive", "sum(x) <= 2": "second quantity"} {
		if _, err := ParseWith(t.Context(), "dent.toml", []byte(text), Input{Against: against}); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("%s: %v", against, err)
		}
	}
}

func TestWhatALimitIsWorthAgreesWithASecondSolve(t *testing.T) {
	const text = `parameters = { volume = 10, tallest = 2, widest = 9 }
[models.can]
minimize = "2*pi*r*(r + h) + w"
variables = { r = [0.1, "widest"], h = [0.1, "tallest"], w = [0, 5] }
constraints = { holds = "pi*r^2*h >= volume", spare = "r <= 8" }
[[blocks]]
model = "can"
`
	solve := func(set map[string]float64) (*Problem, Result) {
		problem, err := ParseWith(t.Context(), "can.toml", []byte(text), Input{Set: set})
		if err != nil {
			t.Fatal(err)
		}
		return problem, mustSolve(t, problem, Settings{Gap: 1e-9})
	}
	problem, before := solve(nil)
	explanation, err := Explain(t.Context(), problem, before)
	if err != nil || len(explanation.Worth) != 3 || explanation.Worth[2].Name != "w" || math.Abs(explanation.Worth[2].Gain-1) > 1e-6 {
		t.Fatalf("%+v: %v", explanation.Worth, err)
	}
	for i, eased := range []map[string]float64{{"volume": 9.99}, {"tallest": 2.002}} {
		_, after := solve(eased)
		if worth, gain := explanation.Worth[i], *before.Objective-*after.Objective; math.Abs(worth.PerCent/10/gain-1) > 0.02 {
			t.Errorf("%+v, and easing it by 0.1 %% gains %v", worth, gain)
		}
	}
}

func TestNoMethodReturnsADesignWorseThanItsStart(t *testing.T) {
	// No search of one node and no local solve finds the needle.
	problem := loadOrBuild(t, "minimize x - 5*floor(1 - abs(x*1000 - 777)/1000.5 + 1e-9); x = [0, 1]")
	from := []Block{{Variables: map[string]float64{"x": 0.777}}}
	for _, settings := range []Settings{{TimeLimit: 1}, {Method: AllInOne, NodeLimit: 1}, {Method: Paper, NodeLimit: 1}, {Method: Local, Starts: 1}} {
		settings.From = from
		if result := mustSolve(t, problem, settings); *result.Start.Objective != 0.777-5 || *result.Objective > *result.Start.Objective {
			t.Errorf("%+v gives %v", settings, *result.Objective)
		}
	}
	outside := mustSolve(t, problem, Settings{From: []Block{{Variables: map[string]float64{"x": 7}}}})
	if outside.Start.Objective != nil || !strings.Contains(outside.Start.Reason, "outside its domain") || outside.Objective == nil {
		t.Errorf("%+v", outside)
	}
}

func TestAVariableIsPinnedInEveryBlockOrInOne(t *testing.T) {
	problem := mustParse(t, "[models.m]\nminimize = 'x + y'\nvariables = { x = [1, 9], y = [1, 9] }\n[[blocks]]\nmodel = 'm'\ncount = 3\n[shared]\ny = ['1-2']")
	for name, optimum := range map[string]float64{"x": 15, "x[3]": 9, "y[2]": 12} {
		pinned, err := problem.Fix(name, 4)
		if err != nil {
			t.Fatal(err)
		}
		requireEncloses(t, pinned, mustSolve(t, pinned, Settings{}), optimum)
	}
	requireEncloses(t, problem, mustSolve(t, problem, Settings{}), 6)
	for name, message := range map[string]string{"z": "no such variable", "x[4]": "no block 4", "y": "the nearest is 9"} {
		if _, err := problem.Fix(name, 10); err == nil || !strings.Contains(err.Error(), message) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestMarginsAreNegativeExactlyWhereViolated(t *testing.T) {
	problem := mustParse(t, `[models.m]
minimize = "x"
variables = { x = [0, 5], y = [0, 5] }
constraints = { between = "1 <= x <= 4", sum = "x + y == 5", root = "sqrt(x - 2) <= 9" }
[[blocks]]
model = "m"
count = 2
[coupling]
total = "sum(x) <= 4"`)
	got, err := problem.Judge([]Block{{Variables: map[string]float64{"x": 3, "y": 2 + 1e-9}}, {Variables: map[string]float64{"x": 1.5, "y": 6}}})
	margins := fmt.Sprint(lists.Map(got.Margins, func(m Margin) string { return fmt.Sprint(m.Name, m.Block, ":", numfmt.OrNaN(m.Margin)) }))
	if want := "[between1:1 sum1:0 root1:8 y2:-1 between2:0.5 sum2:-2.5 root2:NaN total0:-0.5]"; err != nil || got.Feasible || *got.Objective != 4.5 || margins != want {
		t.Errorf("%s, %+v: %v", margins, got, err)
	}
}

func TestARunningSolveTellsOfItsDesigns(t *testing.T) {
	problem := loadOrBuild(t, "../configs/paper/family-05.toml")
	for _, settings := range []Settings{{Method: AllInOne}, {Relaxation: "classic", Search: "divided"}, {Method: Local, Starts: 1e6}} {
		ctx, stop := context.WithCancel(t.Context())
		var interim Result
		settings.Interim, settings.TimeLimit = func(now Result) { interim = now; stop() }, time.Minute
		final, err := Solve(ctx, problem, settings)
		stop()
		if objective, fault := problem.Verify(interim); err != nil || fault != nil || interim.Status != Interrupted || final.Status != Interrupted || objective < *final.Objective {
			t.Errorf("%s: %+v: %v, %v", settings.Method, interim, err, fault)
		}
	}
}
