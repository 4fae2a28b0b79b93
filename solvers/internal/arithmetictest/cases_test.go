package arithmetictest

import (
	"math"
	"path/filepath"
	"testing"

	"github.com/quasisep/quasisep/solvers"
)

func load(t *testing.T, name string) *solvers.Problem {
	t.Helper()
	problem, err := solvers.Load(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func TestNoMethodIsMisledByFloat64(t *testing.T) {
	for name, optimum := range map[string]float64{
		"noise-root.toml": math.Sqrt2 - 1, "noise-interest.toml": 2, "noise-underflow.toml": math.Pow(2, 1.0/50), "noise-feasible.toml": inf,
		"log10-floor.toml": 3, "log10-limit.nl": 999, "sinh-small.nl": 1, "tanh-clamp.nl": (45 + math.Ln2) / 2, "round-tie.nl": 0,
		"export-if-acos.nl": -3, "export-catalogue-pole.nl": -math.Sqrt2, "closed-valve-divisor.toml": 10,
	} {
		problem := load(t, name)
		sense := choose(problem.Maximizes(), -1.0, 1.0)
		for _, method := range []solvers.Method{solvers.Decomposed, solvers.AllInOne, solvers.Paper, solvers.Local} {
			result, err := solvers.Solve(t.Context(), problem, solvers.Settings{Method: method, NodeLimit: 40, Iterations: 5, Starts: 5, Threads: 1})
			if err != nil {
				t.Fatal(err)
			}
			lower, upper := -inf, inf
			if result.Status == solvers.Infeasible {
				lower = inf
			} else if result.Bound != nil {
				lower = sense * *result.Bound
			}
			if result.Objective != nil {
				upper = sense * *result.Objective
			}
			// The best designs of noise-underflow lie below the range of float64, so it stays open.
			mustClose := method == solvers.Decomposed && name != "noise-underflow.toml"
			if lower > sense*optimum+1e-9 || upper < sense*optimum-1e-5 || mustClose && result.Status != solvers.Optimal && result.Status != solvers.Infeasible {
				t.Errorf("%s, %s: %s between %v and %v, but the optimum is %v", name, method, result.Status, lower, upper, optimum)
			}
		}
	}
}

func TestEveryFunctionClosesAtItsOptimum(t *testing.T) {
	for _, c := range []struct {
		objective, x, constraint string
		optimum                  float64
	}{
		{"sin(x)/x", "[0, 1.5]", "", math.Sin(1.5) / 1.5}, {"-atan(x)/x", "[1e-30, 5]", "", -1}, {"tan(x)/x", "[1e-12, 1]", "", 1},
		{"-erf(x)/x", "[0, 3]", "", -2 / math.SqrtPi}, {"(cosh(x) - 1)/x^2", "[0, 2]", "", 0.5}, {"x/tanh(x)", "[-3, 0]", "", 1},
		{"-(exp(x) - 1)/x", "[1e-12, 1]", "", 1 - math.E}, {"(1 + x)^(1/x)", "[0, 3]", "", math.Cbrt(4)},
		{"x", "[-inf, inf]", "normcdf(-x) <= 1e-9", 5.997807015007686}, {"x", "[-9, 9]", "erf(x) >= 0.5", 0.4769362762044699},
		{"x/2 - asinh(x)", "[-2, 9]", "", math.Sqrt(3)/2 - math.Asinh(math.Sqrt(3))}, {"x - acosh(x)", "[-2, 9]", "", math.Sqrt2 - math.Acosh(math.Sqrt2)},
		{"atanh(x) - 2*x", "[-0.5, 2]", "", math.Atanh(math.Sqrt(0.5)) - math.Sqrt2}, {"x - 3*log10(x)", "[0, 9]", "", 3/math.Ln10 - 3*math.Log10(3/math.Ln10)},
		{"2*ceil(x) - x", "[0.5, 9]", "", 1}, {"(atan2(y, x) - 2)^2 + (x^2 + y^2 - 1)^2 + 1", "[-2, 2]", "", 1},
		{"-atan2(y, x)", "[-2, 2]", "y >= 1 + x^2", -math.Atan2(2, -1)}, {"atan2(y, x)", "[1, 2]", "", math.Atan2(-2, 1)}, {"atan2(y + 3, x)", "[-1, 1]", "", math.Pi / 4},
	} {
		text := "blocks = [{ model = 'm' }]\n[models.m]\nminimize = '" + c.objective + "'\nvariables = { x = " + c.x + ", y = [-2, 2] }\nconstraints.c = '" + choose(c.constraint == "", "y <= 2", c.constraint) + "'"
		problem, err := solvers.Parse("p.toml", []byte(text))
		if err != nil {
			t.Fatal(err)
		}
		result, err := solvers.Solve(t.Context(), problem, solvers.Settings{NodeLimit: 2000, Threads: 1})
		if err != nil || result.Status != solvers.Optimal || *result.Bound > c.optimum+1e-9 || *result.Objective < c.optimum-1e-5 {
			t.Errorf("%s: %s after %d nodes, %v; want %v", c.objective, result.Status, result.Nodes, err, c.optimum)
		}
	}
}

// Stored runs are found by these.
func TestFingerprintsAreThoseOfFormat1(t *testing.T) {
	for name, want := range map[string]string{
		"composed.nl": "50886012319af73e91ee8f7b041d4e60", "composed.toml": "f7898524f558e5a9d90bc1dd10455031",
		"export-if-acos.nl": "b0a127b60765e80e9af7233b23a0ffa4", "tanh-clamp.nl": "254a081e419904a1d5e65ba86ce2c268",
	} {
		if problem := load(t, name); problem.Fingerprint() != want || problem.WithTolerance(1e-8).Fingerprint() != want {
			t.Errorf("%s has the fingerprint %s, not %s", name, problem.Fingerprint(), want)
		}
	}
}
