package solvers

import (
	"context"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"
)

var none = math.Inf(1) // the optimum of an infeasible problem

// known are problems with their optima, which come from algebra or from other solvers.
var known = []struct {
	problem string // a file, or a model for oneBlock
	optimum float64
	slow    bool // only Decomposed is asked to close it
}{
	{problem: "testdata/two-cubics.toml", optimum: -0.1458565},
	{problem: "testdata/split-flow.toml", optimum: 0.78235294},
	{problem: "testdata/budget.toml", optimum: 8.332628},
	{problem: "testdata/three-ellipses.toml", optimum: -1.93210514},
	{problem: "testdata/fractional-power.toml"},
	{problem: "testdata/log-domain.toml", optimum: math.Ln2},
	{problem: "testdata/contradiction.toml", optimum: none},
	{problem: "testdata/zero-exponent.toml"},
	{problem: "testdata/root-at-zero.toml"},
	{problem: "testdata/quartic.toml", optimum: -646330.40701},
	{problem: "testdata/two-corners.toml", optimum: 1},
	{problem: "testdata/too-much-torque.toml", optimum: none},
	{problem: "testdata/ten-tanks.toml", optimum: 401.514208, slow: true},
	{problem: "testdata/gears.toml", optimum: 49.663924, slow: true},
	{problem: "testdata/shipping.toml", optimum: 17913.537, slow: true},
	{problem: "testdata/exchangers.toml", optimum: 42699.465, slow: true},
	{problem: "testdata/single.toml", optimum: 0.3620008, slow: true},
	{problem: "testdata/unsaturated.toml", optimum: 0.3137146, slow: true},
	{problem: "testdata/whole-turns.toml", optimum: 0.4984613, slow: true},
	{problem: "../configs/paper/family-05.toml", optimum: 1.7443447, slow: true},
	{problem: "../configs/paper/family-10.toml", optimum: 3.4197253, slow: true},
	{problem: "../configs/paper/family-15.toml", optimum: 5.0926728, slow: true},
	{problem: "../configs/paper/family-20.toml", optimum: 6.6460697, slow: true},

	{problem: "minimize 7; x = [0, 1]", optimum: 7},
	{problem: "minimize (x - 3)^2 + (y + x)^2 + 1; x = [-inf, inf]; y = [-inf, inf]", optimum: 1},
	{problem: "minimize x + 4/x; x = [0, inf]", optimum: 4},
	{problem: "minimize x^4 - 8*x^2; x = [-inf, inf]", optimum: -16},
	{problem: "maximize x*y; x = [0, inf]; y = [0, inf]; x + 2*y <= 4", optimum: 2},
	{problem: "maximize x + y; x = [-inf, inf]; y = [-inf, inf]; x^2 + y^2 <= 2", optimum: 2},
	{problem: "minimize x + y; x = [-inf, inf]; y = [-inf, inf]; 2*x + y >= 3; x + 2*y >= 3", optimum: 2},
	{problem: "minimize x; x = [-2, 2]; 1/x >= 1; x^2 >= 0.25", optimum: 0.5},
	{problem: "minimize 1/x^2 + x^2; x = [-3, 3]", optimum: 2},
	{problem: "minimize x*log(x); x = [0, 2]", optimum: -1 / math.E},
	{problem: "minimize x^x; x = [0, 2]", optimum: math.Pow(math.E, -1/math.E)},
	{problem: "minimize sqrt(x) - x; x = [-1, 4]", optimum: -2},
	{problem: "minimize x^3*y; x = [-2, 1]; y = [-1, 3]", optimum: -24},
	{problem: "minimize (-2)^x; x = [0.5, 4.5]", optimum: -8},
	{problem: "minimize if(x <= 1, 5 - x, log(x - 1)^2 + 2); x = [-3, 4]", optimum: 2},
	{problem: "maximize sin(x)*cos(y) + abs(x)/10; x = [-1, 1]; y = [-9, 9]", optimum: math.Sin(1) + 0.1},
	{problem: "minimize (x - 2.4)^2 + y; x = { bounds = [-inf, inf], integer = true }; y = [0, 1]", optimum: 0.16},
	{problem: "minimize x; x = [0.1, 0.1]; x + 0.2 == 0.3", optimum: 0.1},
	{problem: "maximize 7*n + 11*k; n = { bounds = [0, 9], integer = true }; k = { bounds = [0, 9], integer = true }; 0.3*n + 0.5*k + 1000.2 <= 1001.3", optimum: 25},
	{problem: "minimize x; x = [1, 2]; 0.1 + 0.2 == 0.3", optimum: 1},
	{problem: "minimize x; x = [0.1, 2]; x + 100.2 <= 100.3", optimum: 0.1},
	{problem: "minimize y; x = [1.1, 1.1]; y = [1, 1]; x - y <= 0.1", optimum: 1},
	{problem: "minimize x; x = [2, 5]; y = [1e-9, 1e-9]; x/x - y^y == 2.0723265659050583e-08", optimum: 2},
	{problem: "minimize sqrt(1 - 0.1*n); n = { bounds = [0, 20], integer = true }"},
	{problem: "minimize if(x <= 2e13, 0, -5); x = { bounds = [0, 20000000000001], integer = true }", optimum: -5},
	{problem: "minimize if(x <= 1, 0, -5); x = { values = [0, 1, 1.00000000000005, 2] }; x <= 1.5", optimum: -5},
	{problem: "minimize if(x <= 1, 0, -5); x = [1, 1.00000000000005]", optimum: -5},
	{problem: "minimize if(x <= 1, 0, -5); x = [0, 1.00000000000005]", optimum: -5},
	{problem: "minimize (y - 5)^2 + 2*(22.7*y - 22.8*y); y = { bounds = [0, 5], integer = true }; 22.7*y - 22.8*y >= -0.5", optimum: -1},
	{problem: "minimize 1.3*n*mu^1.2 + 2*n + 10*lam/(n*mu - lam) - 4*lam; lam = [0, 40]; mu = [1, 8]; n = { bounds = [1, 6], integer = true }; lam <= 0.95*n*mu", optimum: -7.783677},
	{problem: "testdata/tight-coupling.toml", optimum: 0.6},
	{problem: "minimize x; x = { bounds = [0.2, 0.8], integer = true }", optimum: none},
	{problem: "minimize log(-1 - x^2); x = [-1, 1]", optimum: none},
	{problem: "minimize x; x = [-5, 5]; y = [-5, 5]; x^2 + y^2 <= 1; x*y >= 0.6", optimum: none},
}

func TestEveryMethodEnclosesTheKnownOptima(t *testing.T) {
	for _, c := range known {
		problem := loadOrBuild(t, c.problem)
		for _, method := range []Method{Decomposed, Paper, AllInOne, Local} {
			t.Run(c.problem+"/"+string(method), func(t *testing.T) {
				t.Parallel()
				settings, mustClose := Settings{Method: method, NodeLimit: 20_000, Iterations: 20}, method != Local
				if c.slow && method != Decomposed {
					settings.NodeLimit, settings.Iterations, settings.Starts, mustClose = 1, 2, 2, false
				}
				result := mustSolve(t, problem, settings)
				requireEncloses(t, problem, result, c.optimum)
				if mustClose && !result.Status.Proved() {
					t.Errorf("the status is %s: %s", result.Status, result.Message)
				}
			})
		}
	}
}

func TestTheTreeClosesADualityGapBetweenMotors(t *testing.T) {
	t.Parallel()
	problem := loadOrBuild(t, "testdata/stack-length.toml")
	result := mustSolve(t, problem, Settings{})
	requireEncloses(t, problem, result, 3.3577777)
	if result.Status != Optimal || result.Nodes < 2 || *result.RootBound > 0.999**result.Objective || result.LPSolves > 25_000 {
		t.Errorf("it is %s after %d nodes and %d LPs, from the root bound %v", result.Status, result.Nodes, result.LPSolves, *result.RootBound)
	}
}

// A tooth count that rounding fixes must fix its logarithm too. Otherwise the LP misses a relation that no split can mend.
func TestAWholeNumberThatIsRoundedIsPropagatedAgain(t *testing.T) {
	const mostNodes = 2000
	if result := mustSolve(t, loadOrBuild(t, "testdata/gears.toml"), Settings{}); result.Status != Optimal || result.Nodes > mostNodes {
		t.Errorf("it is %s after %d nodes", result.Status, result.Nodes)
	}
}

func TestTheNearerOfTwoDistancesNarrowsWithTheBox(t *testing.T) {
	const optimum, mostLPs = 31.4112425, 4000 // the optimum is from Weiszfeld's method on every division of the customers
	problem := loadOrBuild(t, "testdata/two-depots.toml")
	result := mustSolve(t, problem, Settings{})
	if requireEncloses(t, problem, result, optimum); result.Status != Optimal || result.LPSolves > mostLPs {
		t.Errorf("it is %s after %d LPs", result.Status, result.LPSolves)
	}
}

// The difference is a billionth of its terms. With u = x/410 and v = y/880, the cost at w = 1 is u + 1/v + 1/(u*v) + 1/u but for
// that billionth. It is least where the bound on z stops u*v, at √3, and there it is (1 + 1/√3)*u + 1/u + 1/√3.
func TestADifferenceThatIsSetToATinyNumberIsStillDecided(t *testing.T) {
	problem := loadOrBuild(t, "minimize x/410 + 880/y + 360800*w/z^0.5 + (x*y - z^0.5)*w^2/0.0003608/x*410; "+
		"x = [137, 1230]; y = [294, 2640]; z = [43392213246, 390529919219]; w = [1, 3]; x*y - z^0.5 == 0.0003608")
	optimum := 2*math.Sqrt(1+1/math.Sqrt(3)) + 1/math.Sqrt(3)
	result := mustSolve(t, problem, Settings{})
	if result.Status != Optimal || *result.Bound > optimum || math.Abs(*result.Objective-optimum) > 1e-4*optimum {
		t.Errorf("it is %s (%s) with %v to %v, and the optimum is %v", result.Status, result.Message, *result.Bound, *result.Objective, optimum)
	}
}

func TestTwentyMotorsCloseAtTheRootInFewLPs(t *testing.T) {
	result := mustSolve(t, loadOrBuild(t, "../configs/paper/family-20.toml"), Settings{})
	if result.Status != Optimal || result.Nodes != 1 || result.LPSolves > 2000 {
		t.Errorf("it is %s after %d nodes and %d LPs", result.Status, result.Nodes, result.LPSolves)
	}
}

func TestThePapersMethodRisesAboveZeroMultipliers(t *testing.T) {
	t.Parallel()
	const optimum, atZero = 1.7443447, 1.742423
	problem := loadOrBuild(t, "../configs/paper/family-05.toml")
	if bound := *mustSolve(t, problem, Settings{Method: Paper, Iterations: Zero, NodeLimit: 1}).RootBound; math.Abs(bound-atZero) > 2e-4 {
		t.Errorf("the bound at zero multipliers is %v", bound)
	}
	for _, rule := range []string{"randomized", "incremental", "full"} {
		bound := *mustSolve(t, problem, Settings{Method: Paper, Subgradient: rule, StepA: 0.3, StepB: 10, Iterations: 10, NodeLimit: 1}).RootBound
		if bound <= atZero || bound > optimum {
			t.Errorf("%s: the root bound is %v", rule, bound)
		}
	}
}

func TestLinearPricesLeaveAMotorItsLogarithms(t *testing.T) {
	result := mustSolve(t, loadOrBuild(t, "testdata/stack-length.toml"), Settings{Method: Paper, Iterations: Zero, NodeLimit: 1})
	if requireEncloses(t, loadOrBuild(t, "testdata/stack-length.toml"), result, 3.3577777); result.LPSolves > 50_000 {
		t.Errorf("the root takes %d LPs", result.LPSolves)
	}
}

func TestAConditionThatHoldsOnlyByRoundingStillCounts(t *testing.T) {
	problem := loadOrBuild(t, "minimize if(x + y <= z, 0, 50) + x; x = [0.1, 1]; y = [0.9, 2]; z = [0, 1]")
	requireEncloses(t, problem, mustSolve(t, problem, Settings{}), 0.1)
}

func TestWhatCannotBeBoundedIsNamed(t *testing.T) {
	for model, culprit := range map[string]string{
		"minimize -x; x = [0, inf]; y = [0, inf]; y == x^2":         "cannot be bounded",
		"minimize x + 1/x; x = [-0.5, 2.5]":                         "1/x cannot be bounded",
		"minimize log(y^2) + x^0.6; x = [-1.5, inf]; y = [-1, 3]":   "y^2 cannot be bounded",
		"minimize -sin(x)/x + y*y; x = [-2, inf]; y = [1, 4]":       "/x cannot be bounded",
		"minimize (z/z)^(z + y) - y^3; z = [-1.5, 2.5]; y = [1, 3]": "z/z cannot be bounded",
	} {
		result := mustSolve(t, loadOrBuild(t, model), Settings{NodeLimit: 20_000})
		// Only the last has a least cost, of -26, and so may have a bound.
		falseBound := result.Bound != nil && (culprit != "z/z cannot be bounded" || *result.Bound > -26)
		if result.Status != Unresolved || falseBound || !strings.Contains(result.Message, culprit) {
			t.Errorf("%s is %s: %s", model, result.Status, result.Message)
		}
	}
}

func TestAnInfeasibleBlockIsNamed(t *testing.T) {
	problem := mustParse(t, "[[blocks]]\nmodel = 'motor'\nparameters = { torque = [0.1, 50, 0.2] }\n[shared]\nro = ['all']")
	for _, method := range []Method{Decomposed, Paper, AllInOne} {
		if result := mustSolve(t, problem, Settings{Method: method}); result.Status != Infeasible || !strings.Contains(result.Message, "block 2") {
			t.Errorf("%s: it is %s: %s", method, result.Status, result.Message)
		}
	}
}

func TestALocalSolveMovesTheRestOnceIntegersAreFixed(t *testing.T) {
	problem := loadOrBuild(t, "minimize (n - 2.4)^2 + (x - n)^2; n = { bounds = [0, 5], integer = true }; x = [-9, 9]")
	if objective := *mustSolve(t, problem, Settings{Method: Local, Starts: 1}).Objective; math.Abs(objective-0.16) > 1e-7 {
		t.Errorf("the objective is %v", objective)
	}
}

func TestThreadsDoNotChangeTheRecord(t *testing.T) {
	for _, file := range []string{"../configs/paper/family-10.toml", "../configs/problems/tanks.toml", "../configs/problems/pumps.toml"} {
		problem := loadOrBuild(t, file)
		for _, method := range []Method{Decomposed, Paper, AllInOne, Local} {
			settings := Settings{Method: method, Seed: 3, Iterations: 3, NodeLimit: 3, Starts: 4, Threads: 1}
			one := mustSolve(t, problem, settings)
			settings.Threads = 4
			four := mustSolve(t, problem, settings)
			if one.Seconds = four.Seconds; !reflect.DeepEqual(one, four) {
				t.Errorf("%s, %s: the records differ:\n%+v\n%+v", file, method, one, four)
			}
		}
	}
}

func TestARunThatIsCutShortSaysSoAndStaysTrue(t *testing.T) {
	problem := loadOrBuild(t, "testdata/stack-length.toml")
	for _, method := range []Method{Decomposed, Paper, AllInOne} {
		for _, limit := range []time.Duration{time.Microsecond, 3 * time.Millisecond, 150 * time.Millisecond} {
			result := mustSolve(t, problem, Settings{Method: method, TimeLimit: limit})
			if requireEncloses(t, problem, result, 3.3577777); result.Status != TimeLimit {
				t.Errorf("%s after %v is %s", method, limit, result.Status)
			}
		}
		ctx, cancel := context.WithCancel(t.Context())
		result, err := Solve(ctx, problem, Settings{Method: method, Progress: func(p Progress) {
			if p.Bound != nil {
				cancel()
			}
		}})
		cancel()
		if requireEncloses(t, problem, result, 3.3577777); err != nil || result.Status != Interrupted || result.Bound == nil {
			t.Errorf("%s is %s with the bound %v: %v", method, result.Status, result.Bound, err)
		}
	}
}

func TestASearchPastItsMemoryLimitStaysTrue(t *testing.T) {
	t.Parallel()
	problem := loadOrBuild(t, "testdata/single.toml")
	roomy := mustSolve(t, problem, Settings{Method: AllInOne, NodeLimit: 3000})
	tight := mustSolve(t, problem, Settings{Method: AllInOne, NodeLimit: 3000, MemoryLimit: 1, MemoryScope: "nodes"})
	requireEncloses(t, problem, tight, 0.3620008)
	if *tight.Bound >= *roomy.Bound {
		t.Errorf("the bound %v shows no change from best first, which gives %v", *tight.Bound, *roomy.Bound)
	}
}
