package spatial

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
)

func whole(lower, upper any) string {
	return fmt.Sprintf("{ bounds = [%v, %v], integer = true }", lower, upper)
}

// edgeCase is a model with its optimum, and a design that attains it, or nil.
type edgeCase struct {
	objective, variables, constraints string
	optimum                           float64
	design                            []float64
}

func (c edgeCase) check(t *testing.T) {
	t.Helper()
	t.Run(c.objective, func(t *testing.T) {
		request := requestFor(t, fmt.Sprintf("minimize = %q\nvariables = { %s }\nconstraints = { %s }", c.objective, c.variables, c.constraints))
		request.NodeLimit = 2000
		if c.design != nil {
			defer wantSilent(t, watch(&request, c.design...))
		}
		wantClosed(t, solve(t, request, reform.Auto), c.optimum)
	})
}

func TestTiesAmongDiscreteVariablesAreDecided(t *testing.T) {
	for _, c := range []edgeCase{
		{"floor(n/3)", "n = " + whole(3, 9), "", 1, []float64{3}},
		{"floor(n/3) + x^2", "n = " + whole(3, 9) + ", x = [-1, 1]", "", 1, []float64{3, 0}},
		{"floor(n/3) + x^2 + 1", "n = [3, 3], x = [-1, 1]", "", 2, []float64{3, 0}},
		{"floor(0.3*n)", "n = " + whole(10, 20), "", 3, []float64{10}},
		{"floor(10*s)", "s = { bounds = [0.3, 1], step = 0.1 }", "", 3, []float64{0.3}},
		{"-ceil(n/7)", "n = " + whole(0, 35), "", -5, []float64{35}},
		{"x^2 - n", "n = " + whole(3, 9) + ", x = [-1, 1]", "c = 'floor(n/3) <= 1'", -5, []float64{5, 0}},
		{"n + x^2/n", "n = " + whole(0, 5) + ", x = [0, 1]", "", 1, []float64{1, 0}},
		{"(n - m)^2 + x^2/(n - m)^2", "m = " + whole(0, 5) + ", n = " + whole(0, 5) + ", x = [0, 1]", "", 1, []float64{1, 0, 0}},
		{"sqrt(z*z + w*w + z*w) + x^2/z", "w = [0, 1], x = { values = [0, 2, 3] }, z = { values = [0, 0.5] }", "", 0.5, []float64{0, 0, 0.5}},
		{"if(0.1*n > 0.5, 1, 5) + n", "n = " + whole(4, 9), "", 7, []float64{6}},
		// In float64 both products are equal, at either n.
		{"n - 100000000", "n = " + whole(100000000, 100000001), "c = 'if(n*n > (n + 1)*(n - 1), 1, 5) <= 2'", 0, nil},
		{"if(n*n > (n + 1)*(n - 1), 5, 1)", "n = " + whole(100000000, 100000002), "", 5, nil},
		{"(n + 1)^2 - n^2 - 2*n", "n = " + whole(1000000000, 1000000005), "", 1, nil},
	} {
		c.check(t)
	}
}

func TestSmallBoxesCloseAtWhatWholeNumberArithmeticGives(t *testing.T) {
	for seed := range uint64(60) {
		random := rand.New(rand.NewPCG(seed, 1))
		a, b, c, d, weight := 1+random.IntN(5), 1+random.IntN(5), 3+random.IntN(9), 3+random.IntN(5), 1+random.IntN(4)
		least := math.MaxInt
		for n := range 10 {
			for m := 1; m < 8; m++ {
				cost := weight*((a*n+b*m)/c) - (n*m+d-1)/d
				if n <= d*m/3 {
					cost += 2
				}
				least = min(least, cost)
			}
		}
		objective := fmt.Sprintf("%d*floor((%d*n + %d*m)/%d) - ceil(n*m/%d) + if(3*n <= %d*m, 2, 0) + x^2/m", weight, a, b, c, d, d)
		edgeCase{objective, "m = " + whole(0, 7) + ", n = " + whole(0, 9) + ", x = [0, 1]", "", float64(least), nil}.check(t)
	}
}

func TestEndlessRangesClose(t *testing.T) {
	const free = "[-inf, inf]"
	for _, c := range []edgeCase{
		{"t", "t = " + free + ", x = " + whole(0, "inf") + ", z = " + whole("-inf", "inf"), "c = 't == x*z + 0.3*x^2 + z^4'", 0, []float64{0, 0, 0}},
		{"2*t", "t = " + free + ", u = " + free + ", x = " + free + ", z = " + free, "c = 't - u - z^4 == 1', d = '3*u == x*z + x^2'", 2 - 1.0/288 + 1e-15, nil},
		{"t + 1", "t = " + free + ", x = " + free + ", z = " + free, "c = 't >= x + z - 9', d = 't >= x^4 + z^4 - 4*x*z'", -1, []float64{-2, 1, 1}},
		{"sqrt(x*x + z*z - x*z)", "x = [3, inf], z = [2, inf]", "c = 'z*z*x >= 1000'", 9.86043729553758, nil},
		{"(x^4 + z^4 - x^2*z^2)^0.25", "x = [1, inf], z = [2, inf]", "c = 'x*z >= 16'", 4, []float64{4, 4}},
		{"x*exp(x) + cos(y) + z^3 - z^2", "x = " + free + ", y = " + whole(0.1, "inf") + ", z = [1, inf]", "", -1 - 1/math.E, []float64{-1, 355, 1}},
		{"x^4 - x^2 + sin(y)", "x = " + free + ", y = " + free, "", -1.25, nil},
	} {
		c.check(t)
	}
}
