package solvers

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"strings"
	"testing"
)

// tangents has blocks under many couplings, which keep the mean of their (x, y) within the unit circle.
func tangents(objective, variables string, blocks, couplings int) string {
	var text strings.Builder
	fmt.Fprintf(&text, "[models.a]\nminimize = %q\nvariables = { %s }\n[[blocks]]\nmodel = 'a'\ncount = %d\n[coupling]\n", objective, variables, blocks)
	for c := range couplings {
		angle := math.Pi / 2 * float64(c) / float64(couplings)
		fmt.Fprintf(&text, "c%d = 'sum(%v*x + %v*y) <= %d'\n", c, math.Cos(angle), math.Sin(angle), blocks)
	}
	return text.String()
}

func TestRowGenerationFindsTheOptimumOfAllRows(t *testing.T) {
	const (
		squares = "(x - 2)^2 + (y - 2)^2"
		box     = "x = [0, 5], y = [0, 5]"
	)
	for name, c := range map[string]struct {
		text    string
		optimum float64
	}{
		"smooth":            {tangents(squares, box, 4, 80), 4 * (9 - 4*math.Sqrt2)},
		"all slack":         {tangents("x + y", box, 4, 80), 0},
		"unbounded without": {tangents("-x - y", "x = [0, inf], y = [0, inf]", 4, 80), -4 * math.Sqrt2},
		"whole numbers":     {tangents(squares, "x = { bounds = [0, 5], integer = true }, y = { bounds = [0, 5], integer = true }", 3, 80), 12},
		"with a part":       {tangents(squares, box, 3, 80) + "[parts]\np = { variables = ['x'], cost = 1 }", 1 + 3*(9-4*math.Sqrt2)},
	} {
		t.Run(name, func(t *testing.T) {
			problem := mustParse(t, c.text)
			result := mustSolve(t, problem, Settings{})
			requireEncloses(t, problem, result, c.optimum)
			if audited := mustSolve(t, problem, Settings{Witness: result.Blocks}); result.Status != Optimal || audited.Audit.Alarm != "" {
				t.Errorf("it ends as %s, and the audit as %+v", result.Status, audited.Audit)
			}
		})
	}
	if result := mustSolve(t, mustParse(t, tangents(squares, "x = [0.8, 5], y = [0.8, 5]", 4, 80)), Settings{}); result.Status != Infeasible {
		t.Errorf("a problem without a design ends as %s", result.Status)
	}
}

func TestSlackCouplingsTakeLittleMemory(t *testing.T) {
	const blocks, couplings = 20, 500
	problem := mustParse(t, tangents("(x - 2)^2 + (y - 2)^2", "x = [0, 5], y = [0, 5]", blocks, couplings))
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	result := mustSolve(t, problem, Settings{})
	runtime.ReadMemStats(&after)
	if perTerm := (after.TotalAlloc - before.TotalAlloc) / (blocks * couplings); result.Status != Optimal || perTerm > 1500 {
		t.Errorf("it ends as %s, with %d bytes allocated for each term", result.Status, perTerm)
	}
}

// independentParts has four blocks, each of whose variables is a part. The best platform of each costs 3.5.
func independentParts(parts int) string {
	var squares []string
	var variables, table strings.Builder
	for k := range parts {
		squares = append(squares, fmt.Sprintf("(x%d - a - %[1]d)^2", k))
		fmt.Fprintf(&variables, "x%d = [0, 30]\n", k)
		fmt.Fprintf(&table, "p%d = { variables = ['x%[1]d'], cost = 1 }\n", k)
	}
	return fmt.Sprintf("[models.m]\nminimize = '%s'\nparameters = { a = 0 }\n[models.m.variables]\n%s[[blocks]]\nmodel = 'm'\nparameters = { a = [1, 2, 3.5, 5] }\n[parts]\n%s",
		strings.Join(squares, "+"), &variables, &table)
}

func TestIndependentPartsTakeTheSumOfTheirNodes(t *testing.T) {
	const parts = 10
	one, problem := mustSolve(t, mustParse(t, independentParts(1)), Settings{}), mustParse(t, independentParts(parts))
	result := mustSolve(t, problem, Settings{NodeLimit: 2 * parts * int(one.Nodes)})
	requireEncloses(t, problem, result, parts*3.5)
	if audited := mustSolve(t, problem, Settings{Witness: result.Blocks}); result.Status != Optimal || audited.Audit.Alarm != "" || audited.Audit.Checks < parts {
		t.Errorf("it ends as %s, and the audit as %+v", result.Status, audited.Audit)
	}
}

func TestTheFrontOfIndependentPartsSharesOutTheDesigns(t *testing.T) {
	const parts = 4
	gains := []float64{9.1875 - 1.625, 1.625 - 0.5, 0.5} // of one part's second, third and fourth design
	problem := mustParse(t, independentParts(parts))
	for _, mostDesigns := range []int{0, 7} {
		front, err := SolveFront(t.Context(), problem, Settings{NodeLimit: 200}, mostDesigns)
		if want := cmp.Or(mostDesigns, 4*parts) - parts + 1; err != nil || !front.Proved() || len(front.Points) != want {
			t.Fatalf("%d points, want %d, all proved: %v, %v", len(front.Points), want, front.Proved(), err)
		}
		optimum := parts * 9.1875
		for l, point := range front.Points {
			if l > 0 {
				optimum -= gains[(l-1)/parts]
			}
			if *point.Bound > optimum+1e-9 || *point.Objective < optimum-1e-9 || point.Platform.Designs() != point.Designs {
				t.Errorf("with %d designs, %v is not within %v and %v on %v", point.Designs, optimum, *point.Bound, *point.Objective, point.Platform)
			}
		}
	}
}
