package driver

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

const bowls = `[models.bowl]
minimize = "50 + (x - c)^2 + (y - 2*c)^2"
parameters = { c = 0 }
variables = { x = [-9, 9], y = [-9, 9] }
[[blocks]]
model = "bowl"
parameters = { c = [1, 2] }
`

func TestARangeHoldsEveryDesignNearTheOptimum(t *testing.T) {
	// The optimum is 100, so within 1 % each variable may move by 1.
	centres := []float64{1, 2, 2, 4}
	ranges := Ranges(t.Context(), read(t, bowls), configOf(Decomposed), model.Design{{0, 0}, {0, 0}}, 0.01)
	if len(ranges) != len(centres) {
		t.Fatalf("%+v", ranges)
	}
	for i, r := range ranges {
		if r.Proved.Lo > centres[i]-1 || r.Proved.Hi < centres[i]+1 || r.Proved.Width() > 2.2 {
			t.Errorf("the range around %v is %+v", centres[i], r)
		}
	}
}

func TestAStartIsMendedAndEachBetterDesignIsTold(t *testing.T) {
	problem, config := read(t, bowls+"[coupling]\nroom = 'sum(x) <= 1'"), configOf(Decomposed)
	var last model.Design
	config.From, config.TellDesigns = model.Design{{5, 5}, {5, 5}}, true
	config.Progress = func(p Progress) {
		if p.Design != nil {
			last = p.Design
		}
	}
	wantClosed(t, problem, solve(t, problem, config), 102)
	if objective, err := problem.Evaluate(last); err != nil || objective > 102.02 {
		t.Errorf("the last design that was told is %v: %v", last, err)
	}
}

func TestOnlyTheCouplingsThatBindAreTakenIn(t *testing.T) {
	text := bowls + "[coupling]\n"
	for k := range 2 * lazyTerms {
		text += fmt.Sprintf("c%d = 'sum(x) <= %v'\n", k, 1+float64(k)/10)
	}
	problem := read(t, text)
	if !hasManyCouplings(problem) {
		t.Fatal("the couplings do not count as many")
	}
	wantClosed(t, problem, solve(t, problem, configOf(Decomposed)), 102)
}

func TestPartsThatDoNotAffectEachOtherAreChosenApart(t *testing.T) {
	// Sharing x costs 0.5 and sharing y costs 2, against 1 for a second design.
	problem := read(t, bowls+"[parts]\np = { variables = ['x'], cost = 1 }\nq = { variables = ['y'], cost = 1 }")
	wantClosed(t, problem, solve(t, problem, configOf(Decomposed)), 103.5)
	problem.Parts[0].Cost, problem.Parts[1].Cost = 0, 0
	points := Front(t.Context(), problem, configOf(Decomposed), 0)
	if len(points) != 3 {
		t.Fatalf("%+v", points)
	}
	for i, optimum := range []float64{102.5, 100.5, 100} {
		wantClosed(t, problem, points[i], optimum)
	}
}

func TestAnOpenRunNamesWhatItSplitMost(t *testing.T) {
	const waves = "9 + sin(x*y) + cos(x + 2*y)*sin(3*x) + sin(y*y)"
	for kind, x := range map[string]string{WideRange: "[0, 3000]", NoBound: "[0, inf]", Choices: "{ bounds = [0, 30000], integer = true }"} {
		config := configOf(AllInOne)
		config.NodeLimit = 30
		answer := solve(t, oneBlock(t, waves, "variables = { y = [1, 2], x = "+x+" }"), config)
		if !slices.ContainsFunc(answer.Obstacles, func(o Obstacle) bool { return o.Kind == kind && o.Name == "x" }) || math.IsInf(answer.Cost, 1) {
			t.Errorf("%s: %+v", kind, answer.Obstacles)
		}
	}
}
