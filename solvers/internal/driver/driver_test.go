package driver

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// wells are blocks whose cost (x² - 1)² + tilt·x has a deep well and a shallow one. With a tilt of ±0.5 the deep one
// is at ∓1.0574538 and costs deepWell. Blocks of opposite tilts that share x cost 0 together.
const (
	wells = `[models.well]
minimize = "(x^2 - 1)^2 + tilt*x"
parameters = { tilt = 0 }
variables = { x = [-2, 2] }
[[blocks]]
model = "well"
parameters = { tilt = [0.5, -0.5, 0.5] }
`
	deepWell = -0.5147536
)

func read(t *testing.T, text string) *model.Problem {
	t.Helper()
	problem, _, err := problemfile.ReadWith("test.toml", []byte(text), problemfile.Input{})
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

// oneBlock is a problem with that objective and further lines of its model.
func oneBlock(t *testing.T, objective, rest string) *model.Problem {
	return read(t, "[[blocks]]\nmodel = 'm'\n[models.m]\nminimize = '"+objective+"'\n"+rest)
}

func configOf(method Method) Config {
	return Config{
		Method: method, Tolerance: bnb.Tolerance{Relative: 1e-4, Absolute: 1e-6}, OwnScale: true, Memory: 64 << 20, Threads: 1,
		Race: true, LogPrices: true, Starts: 8, Subgradient: lagrange.Published{A: 20, B: 50, Cap: lagrange.DefaultCap, Iterations: 10},
	}
}

func solve(t *testing.T, problem *model.Problem, config Config) Answer {
	t.Helper()
	answer, err := Solve(t.Context(), problem, config)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

// wantClosed asserts bound <= optimum <= cost, for an optimum that is known to seven digits, and that the gap is closed.
func wantClosed(t *testing.T, problem *model.Problem, answer Answer, optimum float64) {
	t.Helper()
	objective, err := problem.Evaluate(answer.Design)
	if err != nil || answer.Bound > optimum+1e-6 || objective < optimum-1e-5 || !Closes(configOf(Decomposed).Tolerance, objective, answer.Bound) {
		t.Errorf("the optimum %v is not closed by %+v: %v", optimum, answer, err)
	}
}

func TestEachMethodAddsUpItsComponents(t *testing.T) {
	problem := read(t, wells+"[shared]\nx = ['1-2']")
	divided := configOf(Decomposed)
	divided.Race = false
	for _, config := range []Config{configOf(Decomposed), divided, configOf(Published), configOf(AllInOne)} {
		var heard []Progress
		config.Progress = func(p Progress) { heard = append(heard, p) }
		config.Witness = model.Design{{1}, {1}, {-1}}
		answer := solve(t, problem, config)
		wantClosed(t, problem, answer, deepWell)
		if answer.Audit.Checks == 0 || answer.Audit.Alarm != "" || heard[len(heard)-1].Cost != answer.Cost {
			t.Errorf("method %d: the audit is %+v, and the progress %+v", config.Method, answer.Audit, heard)
		}
		if published := config.Method == Published; published != (len(answer.Ascent) > 0) || published != (len(answer.Visits) > 0) {
			t.Errorf("method %d has the ascent %v and the visits %v", config.Method, answer.Ascent, answer.Visits)
		}
	}
}

func TestARaceIsWonByTheSearchThatSuitsTheProblem(t *testing.T) {
	// The couplings outnumber the blocks, so the undivided search joins at once. They force x = (a, a, -a), which is best at a = 1.02.
	problem := read(t, wells+"[coupling]\na = 'x[1] == x[2]'\nb = 'x[2] + x[3] == 0'\nc = 'x[1] - x[3] <= 5'\nd = 'sum(x) <= 3'\ne = 'sum(x^2) <= 9'")
	least := math.Inf(1)
	for a := 1.0; a < 1.04; a += 1e-5 {
		least = min(least, 3*(a*a-1)*(a*a-1)-0.5*a)
	}
	wantClosed(t, problem, solve(t, problem, configOf(Decomposed)), least)
}

func TestLocalSolvesGiveADesignAndNoBound(t *testing.T) {
	problem := read(t, wells+"[shared]\nx = ['1-2']")
	for start, count := range map[Start]int{RandomStart: 8, SeparateStart: 1, DualStart: 8} {
		config := configOf(Local)
		config.Start = start
		answer := solve(t, problem, config)
		if !math.IsInf(answer.Bound, -1) || len(answer.LocalCosts) != count || answer.Cost != slices.Min(answer.LocalCosts) || answer.Cost < deepWell-1e-6 {
			t.Errorf("start %d: %+v", start, answer)
		}
	}
}

func TestAFrontAndItsBestPlatform(t *testing.T) {
	problem := read(t, wells+"[parts]\nplace = { variables = ['x'], cost = 0.1 }")
	wantClosed(t, problem, solve(t, problem, configOf(Decomposed)), 3*deepWell+0.2)
	problem.Parts[0].Cost = 0
	config, heard := configOf(Decomposed), 0
	config.Progress = func(Progress) { heard++ }
	points := Front(t.Context(), problem, config, 2)
	if len(points) != 2 || heard == 0 || points[0].Bound < 2*deepWell {
		t.Fatalf("the front is %+v, after %d reports", points, heard)
	}
	wantClosed(t, problem, points[1], 3*deepWell)
}

func TestASecondLookFindsADesignWithinTheTolerance(t *testing.T) {
	const rounded = "variables = { x = [0, 1] }\nconstraints = { a = '3*x >= 1', b = 'x <= 0.3333333' }\n"
	for _, parts := range []string{"", "[[blocks]]\nmodel = 'm'\n[parts]\np = { variables = ['x'] }"} {
		problem := oneBlock(t, "x", rounded+parts)
		answer := solve(t, problem, configOf(Decomposed))
		if _, err := problem.Evaluate(answer.Design); err != nil || answer.Remark != NeedsTolerance || answer.Bound > answer.Cost {
			t.Errorf("%+v: %v", answer, err)
		}
		if strict := solve(t, problem.WithTolerance(1e-9), configOf(Decomposed)); strict.Design != nil || !math.IsInf(strict.Bound, 1) {
			t.Errorf("at a tolerance of 1e-9: %+v", strict)
		}
	}
}

func TestAConflictHoldsOnlyWhatIsNeeded(t *testing.T) {
	problem := read(t, strings.Replace(wells, "[[blocks]]", "constraints = { spare = 'x <= 1.5', low = 'x >= 0.5' }\n[[blocks]]", 1)+"[coupling]\nroom = 'x[1] + x[3] <= 0.9'")
	for _, method := range []Method{Decomposed, AllInOne} {
		proof := solve(t, problem, configOf(method))
		conflict := FindConflict(t.Context(), problem, configOf(Decomposed), proof)
		if want := []Constraint{{0, 1}, {2, 1}, {-1, 0}}; conflict == nil || !conflict.Irreducible || !slices.Equal(conflict.Constraints, want) {
			t.Errorf("method %d: the conflict is %+v", method, conflict)
		}
	}
}

func TestASmallObjectiveIsSearchedAgain(t *testing.T) {
	problem := oneBlock(t, "1e-9*((x^2 - 1)^2 + 0.5*x)", "variables = { x = [-2, 2] }")
	answer := solve(t, problem, configOf(Decomposed))
	if answer.Bound > 1e-9*deepWell*(1-1e-6) || answer.Cost < 1e-9*deepWell*(1+1e-6) || answer.Cost-answer.Bound > 1e-13 {
		t.Errorf("%+v", answer)
	}
}

func TestAnUnboundedProblemGetsADirection(t *testing.T) {
	answer := solve(t, oneBlock(t, "y^2 - x", "variables = { x = [0, inf], y = [-1, 1] }"), configOf(Decomposed))
	if answer.Direction == nil || !(answer.Direction[0][0] > 0) || answer.Direction[0][1] != 0 {
		t.Errorf("%+v", answer)
	}
}

func TestAStoppedRunSaysWhy(t *testing.T) {
	config := configOf(AllInOne)
	config.TimeLimit = time.Nanosecond
	if answer := solve(t, read(t, wells), config); answer.Ending != bnb.Stopped || !errors.Is(answer.Stop, context.DeadlineExceeded) || answer.Bound > 3*deepWell {
		t.Errorf("%+v", answer)
	}
}

func TestCopiesAreMadeToAgree(t *testing.T) {
	problem := read(t, strings.Replace(wells, "[[blocks]]", "constraints = { steep = '1e4*(x - 1) <= 0.5 + tilt' }\n[[blocks]]", 1)+"[shared]\nx = ['all']")
	design := AgreeCopies(problem, model.Design{{1 + 5e-7}, {1}, {1}})
	if _, err := problem.Evaluate(design); err != nil {
		t.Errorf("%v: %v", design, err)
	}
}

func TestTheGainOfACouplingIsItsMultiplier(t *testing.T) {
	problem := read(t, "[[blocks]]\nmodel = 'm'\ncount = 2\n[models.m]\nminimize = '(x - 3)^2'\nvariables = { x = [0, 9] }\n[coupling]\nroom = 'sum(x) <= 2'")
	merged := problem.Merge()
	for _, design := range []model.Design{{{1}, {1}}, {{0.98}, {1.02}}} { // the second is near the optimum, and not stationary
		if gains := GainsNear(t.Context(), problem, design, merged.Block, merged.Join); len(gains) != 1 || math.Abs(gains[0]-4) > 1e-3 {
			t.Errorf("at %v the gains are %v, and the slope is 4", design, gains)
		}
	}
}
