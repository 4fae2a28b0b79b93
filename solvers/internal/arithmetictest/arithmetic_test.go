package arithmetictest

import (
	"flag"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/solvers"
)

var (
	first = flag.Uint64("first", 0, "the seed of the first random problem")
	count = flag.Uint64("problems", 400, "the number of random problems")
)

// settingsFor gives most problems to the default method. The limits end the searches that a pole keeps open,
// whose designs and bounds must hold too.
func settingsFor(seed uint64) solvers.Settings {
	methods := []solvers.Method{solvers.Decomposed, solvers.Decomposed, solvers.Decomposed, solvers.Decomposed, solvers.AllInOne, solvers.Paper, solvers.Local}
	return solvers.Settings{Method: methods[seed%uint64(len(methods))], NodeLimit: 60, Iterations: 5, Starts: 3, Threads: 1, TimeLimit: 100 * time.Millisecond}
}

func TestNoFalseAnswerOnProblemsThatAreHardOnArithmetic(t *testing.T) {
	statuses := map[solvers.Status]uint64{}
	for seed := *first; seed < *first+*count; seed++ {
		p, settings := generate(seed), settingsFor(seed)
		name, text := p.file()
		parsed, err := solvers.Parse(name, []byte(text))
		if err != nil {
			t.Errorf("seed %d is refused: %v\n%s", seed, err, text)
			continue
		}
		result, err := solvers.Solve(t.Context(), parsed, settings)
		if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		statuses[result.Status]++
		if fault := p.falsehood(result, rand.New(rand.NewPCG(seed, 1))); fault != "" {
			t.Errorf("seed %d, %s, %s: %s\n%s", seed, settings.Method, result.Status, fault, text)
		}
	}
	t.Log(statuses)
	if *count >= 100 && statuses[solvers.Optimal] < *count/3 {
		t.Errorf("too few problems close for the test to say much: %v", statuses)
	}
}

func TestTheJudgeNoticesEachKindOfFalseAnswer(t *testing.T) {
	x, unit := &term{variable: 1}, number(1)
	p := &problem{
		variables: []variable{{lower: 0, upper: 2}}, special: [][]float64{{0, 1}},
		objective:   apply("/", apply("-", apply("sqrt", apply("+", unit, x)), unit), x),
		constraints: []constraint{{x, "<=", 1}},
	}
	claim := func(status solvers.Status, at, objective, bound float64) solvers.Result {
		return solvers.Result{Status: status, Objective: &objective, Bound: &bound, Blocks: []solvers.Block{{Variables: map[string]float64{p.name(0): at}}}}
	}
	for want, result := range map[string]solvers.Result{
		"":                        claim(solvers.Optimal, 1, 0.41421356237, 0.4142),
		"the objective is 0.5":    claim(solvers.Optimal, 1e-300, 0, 0),
		"objective is undefined":  claim(solvers.Optimal, 0, 0, 0),
		"constraint 0 is missed":  claim(solvers.Optimal, 2, 0.36602540378, 0.366025),
		"outside its domain":      claim(solvers.Optimal, 3, 1.0/3, 1.0/3),
		"with the gap open":       claim(solvers.Optimal, 1, 0.41421356237, 0.3),
		"is past the bound 0.415": claim(solvers.NodeLimit, 0.5, 0.44948974278, 0.415),
		"is past the bound +Inf":  {Status: solvers.Infeasible},
	} {
		if got := p.falsehood(result, rand.New(rand.NewPCG(1, 1))); !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("the judge says %q, and should say %q", got, want)
		}
	}
}
