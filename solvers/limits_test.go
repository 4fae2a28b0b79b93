package solvers

import (
	"context"
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"
)

// fitOf is a fit of a*sin(k*w) to three readings, each times the unit.
func fitOf(unit float64, readings [3]float64, variables string) (sum, bounds string) {
	return fmt.Sprintf("(a*sin(w) - %v)^2 + (a*sin(2*w) - %v)^2 + (a*sin(3*w) - %v)^2", unit*readings[0], unit*readings[1], unit*readings[2]),
		"w = [0.1, 3]; " + variables
}

func TestASmallObjectiveIsHeldToItsOwnScale(t *testing.T) {
	const leastSquares, frequency = 3.4976677e-5, 2.31595 // at a unit of 1
	for _, unit := range []float64{1e-2, 1e-4, 1e-9} {
		sum, bounds := fitOf(unit, [3]float64{2.5, -3.4, 2.1}, fmt.Sprintf("a = [0, %.1e]", 100*unit))
		sources := []string{"minimize " + sum + "; " + bounds, "minimize t; t = [0, 1]; t >= " + sum + "; " + bounds}
		if unit >= 1e-4 { // bounds that say nothing of the scale
			sources = append(sources, "minimize "+sum+"; w = [0.1, 3]; a = [0, 2]")
		}
		for _, source := range sources {
			result, optimum := mustSolve(t, loadOrBuild(t, source), Settings{NodeLimit: 20_000}), leastSquares*unit*unit
			if result.Status != Optimal || math.Abs(result.Blocks[0].Variables["w"]-frequency) > 1e-3 || *result.Bound > optimum*(1+1e-6) || *result.Objective > 1.1*optimum {
				t.Errorf("%s: %s at %v, from %v to %v", source, result.Status, result.Blocks, *result.Bound, *result.Objective)
			}
		}
	}
}

func TestAnExactFitAndAVanishingObjectiveStillClose(t *testing.T) {
	exact, bounds := fitOf(1e-4, [3]float64{math.Sin(2), math.Sin(4), math.Sin(6)}, "a = [0, 0.01]")
	for _, source := range []string{"minimize " + exact + "; " + bounds, "minimize x^2 + x*y + y^2; x = [-1, 2]; y = [-3, 1]", "minimize 1e-12*(x^4 - x^2 + 0.25); x = [-2, 2]"} {
		result := mustSolve(t, loadOrBuild(t, source), Settings{NodeLimit: 2000})
		if result.Status != Optimal || *result.Bound > 0 || *result.Objective > 1e-12 {
			t.Errorf("%s: %s from %v to %v", source, result.Status, *result.Bound, *result.Objective)
		}
	}
}

func TestAnAbsoluteGapThatIsGivenRules(t *testing.T) {
	sum, bounds := fitOf(1e-4, [3]float64{2.5, -3.4, 2.1}, "a = [0, 0.01]")
	problem := loadOrBuild(t, "minimize "+sum+"; "+bounds)
	given, usual := mustSolve(t, problem, Settings{AbsoluteGap: 1e-6}), mustSolve(t, problem, Settings{})
	if given.Status != Optimal || given.AbsoluteGap != nil || given.BlockSolves != 1 || usual.AbsoluteGap == nil || *usual.AbsoluteGap > 1e-12 {
		t.Errorf("given: %+v\nby default: %+v", given, usual)
	}
	if stopped := mustSolve(t, problem, Settings{Method: AllInOne, NodeLimit: 1}); stopped.Status == Optimal && *stopped.Objective > 4e-13 {
		t.Errorf("a run that was stopped within 1e-6 is called optimal at %v", *stopped.Objective)
	}
}

// beams is a family of that many blocks, with further lines of the file.
func beams(count int, rest string) string {
	spans := make([]string, count)
	for i := range spans {
		spans[i] = fmt.Sprint(1000 + 7*i)
	}
	return `[models.beam]
minimize = "span*width*height"
parameters = { span = 1 }
variables = { width = [20, 200], height = [20, 400] }
constraints = { stress = "width*height^2 >= 100*span", tipping = "height <= 9*width", flat = "width <= 50*height" }
[[blocks]]
model = "beam"
parameters = { span = [` + strings.Join(spans, ", ") + "] }\n" + rest
}

func TestASolveStopsAtItsMemoryLimit(t *testing.T) {
	problem := mustParse(t, beams(5000, "[shared]\nwidth = ['all']"))
	result := mustSolve(t, problem, Settings{MemoryLimit: 1})
	if result.Status != Unresolved || result.Message != "the memory limit of 1 MB was reached" {
		t.Errorf("%s: %s", result.Status, result.Message)
	}
}

func TestAConflictThroughManyBlocksIsNamedBriefly(t *testing.T) {
	_, got := explained(t, beams(60, "[coupling]\nshelf = 'sum(height) <= 1450'\nwide = 'sum(width) <= 1e6'"), nil)
	if want := (&Conflict{Constraints: []Entry{{Name: "stress"}, {Name: "shelf"}}, ByName: true}); !reflect.DeepEqual(got.Conflict, want) {
		t.Errorf("the conflict is %+v", got.Conflict)
	}
}

func TestNoConflictIsNamedOnAnotherSolversWord(t *testing.T) {
	for _, source := range []string{"minimize x; x = [0, 1]; x >= 0.5", "minimize x; x = [0, 1]; x >= 0.5; x <= 0.7"} {
		if got, err := Explain(t.Context(), loadOrBuild(t, source), Result{Status: Infeasible}); err != nil || got.Conflict != nil {
			t.Errorf("%s has the conflict %+v: %v", source, got.Conflict, err)
		}
	}
}

func TestAHardComponentLeavesTheOthersTheirTurn(t *testing.T) {
	// With classic envelopes the motor takes minutes. The run is stopped once the whole problem has a design and a bound.
	problem := mustParse(t, "[[blocks]]\nmodel = 'motor'\nparameters = { torque = [0.05, 0.5] }\n")
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	const mostLPs = 100_000
	result, err := Solve(ctx, problem, Settings{Relaxation: "classic", Gap: 1e-9, Threads: 1, Progress: func(p Progress) {
		if p.Objective != nil && p.Bound != nil || p.LPSolves > mostLPs {
			stop()
		}
	}})
	if err != nil || result.Objective == nil || result.Bound == nil || result.LPSolves > mostLPs {
		t.Errorf("%s after %d LPs, with the objective %v and the bound %v: %v", result.Status, result.LPSolves, result.Objective, result.Bound, err)
	}
}
