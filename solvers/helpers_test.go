package solvers

import (
	"math"
	"testing"
)

func mustParse(t testing.TB, text string) *Problem {
	t.Helper()
	problem, err := Parse("test.toml", []byte(text))
	if err != nil {
		t.Fatalf("%v in\n%s", err, text)
	}
	return problem
}

// mustSolve also checks what every record must keep.
func mustSolve(t testing.TB, problem *Problem, settings Settings) Result {
	t.Helper()
	result, err := Solve(t.Context(), problem, settings)
	if err != nil {
		t.Fatal(err)
	}
	if result.Objective != nil {
		if objective, err := problem.Evaluate(result.Blocks); err != nil || objective != *result.Objective {
			t.Errorf("the design has the value %v, not %v: %v", objective, *result.Objective, err)
		}
	}
	if result.Status == Optimal {
		settings = settings.withDefaults()
		if open := math.Abs(*result.Objective - *result.Bound); open > max(settings.Gap*math.Abs(*result.Objective), settings.AbsoluteGap, 0) {
			t.Errorf("it is called optimal with %v open", open)
		}
	}
	return result
}
