package solvers

import (
	"fmt"
	"math"
	"strings"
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

// loadOrBuild reads a file, or one block written as "minimize x*y; x = [0, 1]; y = [0, 2]; x + y >= 1".
func loadOrBuild(t testing.TB, source string) *Problem {
	t.Helper()
	if strings.HasSuffix(source, ".toml") {
		problem, err := Load(source)
		if err != nil {
			t.Fatal(err)
		}
		return problem
	}
	parts := strings.Split(source, "; ")
	sense, objective, _ := strings.Cut(parts[0], " ")
	text := fmt.Sprintf("[[blocks]]\nmodel = 'm'\n[models.m]\n%s = '%s'\n", sense, objective)
	for i, part := range parts[1:] {
		if strings.Contains(part, "[") {
			text += "variables." + part + "\n"
		} else {
			text += fmt.Sprintf("constraints.c%d = '%s'\n", i, part)
		}
	}
	return mustParse(t, text)
}

// requireEncloses asserts lower <= optimum <= upper, for an optimum that is known to seven digits.
func requireEncloses(t testing.TB, problem *Problem, result Result, optimum float64) {
	t.Helper()
	sense, slack := problem.model.Sense(), 2e-7*max(1, math.Abs(optimum))
	switch {
	case optimum == none && result.Objective != nil:
		t.Errorf("an infeasible problem has the objective %v", *result.Objective)
	case optimum == none:
	case costBound(problem, result) > sense*optimum+slack:
		t.Errorf("it is %s, and the bound %v passes the optimum %v", result.Status, sense*costBound(problem, result), optimum)
	case result.Objective != nil && sense*(*result.Objective-optimum) < -20*slack:
		t.Errorf("the objective %v is better than the optimum %v", *result.Objective, optimum)
	}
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
