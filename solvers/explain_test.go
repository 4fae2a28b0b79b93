package solvers

import (
	"fmt"
	"math"
	"reflect"
	"testing"
)

const sheds = `parameters = { land = 9, most = 4 }
[models.shed]
maximize = "price*log(area) - height"
parameters = { price = 1 }
variables = { area = [0.1, 100], height = [2, 9], door = { binary = true } }
constraints = { roof = "area <= most", stable = "height <= 3*area + 50", built = "area >= 1" }
[[blocks]]
model = "shed"
parameters = { price = [1, 2, 7] }
[coupling]
plot = "sum(area) <= land"
timber = "sum(height) <= 100"
doors = "sum(door) == 2"
`

func explained(t *testing.T, text string, set map[string]float64) (Result, Explanation) {
	t.Helper()
	problem, err := ParseWith(t.Context(), "test.toml", []byte(text), Input{Set: set})
	if err != nil {
		t.Fatal(err)
	}
	result := mustSolve(t, problem, Settings{})
	explanation, err := Explain(t.Context(), problem, result)
	if err != nil {
		t.Fatal(err)
	}
	return result, explanation
}

func TestTheActiveLimitsAndTheGainOfACoupling(t *testing.T) {
	// The third shed stops at its roof, and the others share 5 as 1 to 2, where both slopes are 3/5.
	_, got := explained(t, sheds, nil)
	if !reflect.DeepEqual(got.Active, []Entry{{"roof", 3}}) || !reflect.DeepEqual(got.AtLower, []Entry{{"height", 1}, {"height", 2}, {"height", 3}}) || got.AtUpper != nil {
		t.Errorf("%+v", got)
	}
	plot, timber := got.Couplings[0], got.Couplings[1]
	if !plot.Active || plot.Gain == nil || math.Abs(*plot.Gain-0.6) > 1e-3 || timber.Active || *timber.Gain != 0 || timber.Right != 100 {
		t.Errorf("%+v, %+v", plot, timber)
	}
	if doors := got.Couplings[2]; !doors.Active || doors.Gain != nil {
		t.Errorf("a coupling of whole numbers is %+v", doors)
	}
}

func TestAConflictIsSmallAndEachMemberIsNeeded(t *testing.T) {
	var spare string
	for i := range 40 {
		spare += fmt.Sprintf("constraints.spare%d = 'x*y <= %d'\n", i, 20+i)
	}
	one := func(objective, rest string) string {
		return "[[blocks]]\nmodel = 'm'\n[models.m]\nminimize = '" + objective + "'\nvariables = { x = [0, 9], y = [0, 9] }\n" + rest
	}
	for name, c := range map[string]struct {
		text string
		set  map[string]float64
		want []Entry
	}{
		"over blocks": {sheds, map[string]float64{"land": 2.9}, []Entry{{"built", 1}, {"built", 2}, {"built", 3}, {"plot", 0}}},
		"in a block":  {sheds, map[string]float64{"most": 0.5}, []Entry{{"roof", 1}, {"built", 1}}},
		"among many":  {one("x", "constraints.disc = 'x^2 + y^2 <= 4'\n"+spare+"constraints.area = 'x*y >= 3'"), nil, []Entry{{"disc", 1}, {"area", 1}}},
		"by a domain": {one("sqrt(x - 3)", spare+"constraints.small = 'x <= 2'"), nil, []Entry{{"small", 1}}},
		"undefined":   {one("sqrt(x - 10)", spare), nil, []Entry{}},
	} {
		result, got := explained(t, c.text, c.set)
		if result.Status != Infeasible || !reflect.DeepEqual(got.Conflict, &Conflict{Constraints: c.want, Irreducible: true}) {
			t.Errorf("%s: %s, %+v", name, result.Status, got.Conflict)
		}
	}
}
