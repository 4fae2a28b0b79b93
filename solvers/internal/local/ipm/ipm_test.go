package ipm

import (
	"fmt"
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
)

func TestSmallModelsReachTheirOptimum(t *testing.T) {
	for _, c := range []struct {
		name, body string
		optimum    float64
	}{
		{"curved valley", `minimize = "1 + 100*(y - x^2)^2 + (1 - x)^2"
			variables = { x = { bounds = [-inf, inf], start = -1.2 }, y = [-inf, inf] }`, 1},
		{"Hock and Schittkowski 71", `minimize = "a*d*(a + b + c) + c"
			variables = { a = { bounds = [1, 5], start = 1 }, b = [1, 5], c = [1, 5], d = { bounds = [1, 5], start = 1 } }
			constraints = { product = "a*b*c*d >= 25", sphere = "a^2 + b^2 + c^2 + d^2 == 40" }`, 17.0140173},
		{"Newton steps jam at a bound", `minimize = "x"
			variables = { x = { bounds = [-inf, inf], start = -2 }, s = [0, inf], u = [0, inf] }
			constraints = { a = "x^2 - s == 1", b = "x - u == 0.5" }`, 1},
		{"only positive, and far from one", `minimize = "1e-9*x + 1e7/(x*y) + 1e4*y"
			variables = { x = [0, inf], y = [0, inf] }`, 3 * math.Cbrt(100)},
		{"a constraint of small numbers", `minimize = "n"
			variables = { n = [1, 100] }
			constraints = { rare = "0.009^n <= 1e-9" }`, math.Log(1e-9) / math.Log(0.009)},
		{"repeated rows", `minimize = "x^2 + y^2"
			variables = { x = [-9, 9], y = [-9, 9] }
			constraints = { a = "x + y == 2", b = "2*x + 2*y == 4", c = "x + y >= 2" }`, 2},
		{"no interior", `minimize = "(x - 1)^2 + (y - 2)^2 + z"
			variables = { x = [0, 9], y = [0, 9], z = [3, 9] }
			constraints = { closed = "x + y <= 0" }`, 8},
		{"kinks", `minimize = "abs(x - 1) + max(y, 2 - y) + x/2"
			variables = { x = [-9, 9], y = [-5, 9] }`, 1.5},
		{"the other side of an if", `minimize = "if(x <= 6, 10 - x, 1 + (x - 8)^2)"
			variables = { x = [0, 10] }`, 1},
		{"whole numbers", `minimize = "(n - 2.6)^2 + (x - n)^2 + 1"
			variables = { n = { bounds = [0, 9], integer = true }, x = [0, 9] }`, 1.16},
		{"bounds that stand for none", `minimize = "z"
			variables = { x = [0, 1e15], y = [0, 1e15], z = [-inf, inf] }
			constraints = { cost = "x^2 + y^2 <= z", need = "x + y >= 10" }`, 50},
	} {
		t.Run(c.name, func(t *testing.T) {
			wantNear(t, "the cost", solved(t, taskOf(t, oneBlock(c.body))).Cost, c.optimum, 1e-6)
		})
	}
}

func TestAnInfeasibleModelCostsInfinityAndLittleEffort(t *testing.T) {
	result := solved(t, taskOf(t, oneBlock(`minimize = "x"
		variables = { x = [-9, 9], y = [-9, 9] }
		constraints = { disc = "x^2 + y^2 <= 1", far = "x + y >= 2" }`)))
	if !math.IsInf(result.Cost, 1) || result.Effort > work.Millisecond/5 {
		t.Errorf("the cost is %v after an effort of %d", result.Cost, result.Effort)
	}
}

func TestRoundKeepsTheStartsWholeNumbers(t *testing.T) {
	task := taskOf(t, oneBlock(`minimize = "(n - 2.6)^2 + (x - n)^2"
		variables = { n = { bounds = [0, 9], integer = true, start = 7 }, x = [0, 9] }`))
	task.Round = true
	result := solved(t, task)
	if wantNear(t, "the cost", result.Cost, 4.4*4.4, 1e-7); result.Relaxed {
		t.Error("the whole number was relaxed")
	}
}

// With s shared and the x adding up to 6, the optimum has s = 3 and x = target - 1.
const tiedFamily = `
[models.a]
minimize = "(s - target)^2 + (x - target)^2"
parameters = { target = 0 }
variables = { s = [-10, 10], x = [-10, 10] }
[[blocks]]
model = "a"
parameters = { target = [1, 2, 6] }
[shared]
s = ["all"]
[coupling]
budget = "sum(x) <= 6"`

func TestMultipliersAreThoseOfTheOptimum(t *testing.T) {
	result := solved(t, taskOf(t, tiedFamily))
	wantNear(t, "the cost", result.Cost, 14+3, 1e-7)
	wantNear(t, "the coupling's price", result.Prices[0], 2, 1e-6)
	for b, target := range []float64{1, 2, 6} {
		wantNear(t, fmt.Sprint("the slope of copy ", b), result.Slopes[b][0], 2*(3-target), 1e-6)
	}
}

func TestTheCopyWhoseBoundHoldsTheGroupTakesUpTheSlopes(t *testing.T) {
	result := solved(t, taskOf(t, `
		[models.a]
		minimize = "(s - 5)^2"
		variables = { s = [-10, 10] }
		[[blocks]]
		model = "a"
		[[blocks]]
		model = "a"
		variables = { s = { bounds = [-10, 2] } }
		[shared]
		s = ["all"]`))
	wantNear(t, "the free copy's slope", result.Slopes[0][0], -6, 1e-6)
	wantNear(t, "the held copy's slope", result.Slopes[1][0], 6, 1e-6)
}
