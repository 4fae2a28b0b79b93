package solvers

import (
	"cmp"
	"flag"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"sync/atomic"
	"testing"
	"time"
)

var (
	plantedFirst = flag.Int("planted.first", 0, "the seed of the first planted problem")
	plantedCount = flag.Int("planted.count", 250, "the number of planted problems")
	plantedKeep  = flag.String("planted.keep", "", "a folder for the planted problems that fail or stay open")
)

// plantedNodes ends the search of a planted problem, which then counts as open.
const plantedNodes = 2000

// secondOpinions take turns at the problems, each audited against the default method's design.
var secondOpinions = []Settings{
	{Search: "divided"},
	{Method: AllInOne, Relaxation: "auto"},
	{Search: "divided", Multipliers: "zero", Prices: "linear"},
	{Method: AllInOne},
	{Method: Paper, Iterations: 4, NodeLimit: 10},
}

func TestNoStepLosesAPlantedDesign(t *testing.T) {
	const (
		lanes     = 16   // subtests, so that the problems share the processors
		mostOpen  = 0.03 // of the problems
		everyLane = "planted"
	)
	var open, checks atomic.Int64
	t.Run(everyLane, func(t *testing.T) {
		for lane := range lanes {
			t.Run(fmt.Sprint(lane), func(t *testing.T) {
				t.Parallel()
				for seed := *plantedFirst + lane; seed < *plantedFirst+*plantedCount; seed += lanes {
					result := tryPlanted(t, seed)
					if checks.Add(result.Audit.Checks); result.Status != Optimal {
						open.Add(1)
					}
				}
			})
		}
	})
	t.Logf("%d of %d stayed open; the audit made %d checks", open.Load(), *plantedCount, checks.Load())
	if float64(open.Load()) > max(1, mostOpen*float64(*plantedCount)) || checks.Load() < int64(*plantedCount) {
		t.Error("too many stayed open, or the audit hardly looked")
	}
}

// tryPlanted solves one problem by the default method and by one other, and returns the default's result.
func tryPlanted(t *testing.T, seed int) Result {
	planted := plant(seed)
	problem := mustParse(t, planted.text)
	solve := func(settings Settings, witness []Block) Result {
		settings.Witness, settings.Threads, settings.AbsoluteGap = witness, 1, 1e-5*planted.unit
		settings.NodeLimit, settings.TimeLimit = cmp.Or(settings.NodeLimit, plantedNodes), 2*time.Second
		result, err := Solve(t.Context(), problem, settings)
		if err != nil {
			t.Fatalf("seed %d: %v in\n%s", seed, err, planted.text)
		}
		if fault := planted.faultOf(problem, result); fault != "" {
			t.Errorf("seed %d, %s %s %s: %s", seed, settings.Method, settings.Search, settings.Relaxation, fault)
			planted.keep(t, seed)
		}
		return result
	}
	result := solve(Settings{}, planted.design)
	if result.Status != Optimal {
		t.Logf("seed %d is %s after %.2f s: %s", seed, result.Status, result.Seconds, result.Message)
		planted.keep(t, seed)
	}
	witness := planted.design
	if result.Objective != nil && !planted.optimal && meetsExactly(problem, result.Blocks) {
		witness = result.Blocks
	}
	second := secondOpinions[seed%len(secondOpinions)]
	second.NodeLimit = cmp.Or(second.NodeLimit, plantedNodes/10)
	solve(second, witness)
	return result
}

// faultOf says what is untrue in a result, if anything is.
func (p plantedProblem) faultOf(problem *Problem, result Result) string {
	const (
		rounding  = 1e-9 // of the objective's unit
		tolerated = 1e-3 // the most that a design can gain by missing its limits within the tolerance
	)
	objective, _ := problem.Evaluate(p.design)
	sense := problem.model.Sense()
	switch bound := costBound(problem, result); {
	case result.Audit.Alarm != "":
		return "the audit says " + result.Audit.Alarm
	case bound > sense*objective+rounding*(p.unit+math.Abs(objective)):
		return fmt.Sprintf("it is %s with the bound %v, but the planted design has %v", result.Status, sense*bound, objective)
	case result.Objective == nil:
		return ""
	case p.optimal && sense*(objective-*result.Objective) > tolerated*p.unit:
		return fmt.Sprintf("the objective %v is better than the optimum %v", *result.Objective, objective)
	}
	if value, err := problem.Evaluate(result.Blocks); err != nil || value != *result.Objective {
		return fmt.Sprintf("the design has the value %v, not %v: %v", value, *result.Objective, err)
	}
	return ""
}

// meetsExactly reports whether a design needs none of the feasibility tolerance.
func meetsExactly(problem *Problem, blocks []Block) bool {
	design, err := problem.designOf(blocks)
	if err != nil {
		return false
	}
	merged := problem.model.Merge()
	x := merged.Join(design)
	return merged.Block.Miss(x, merged.Block.Graph.Eval(x, nil)) == 0
}

func (p plantedProblem) keep(t *testing.T, seed int) {
	if *plantedKeep == "" {
		return
	}
	text := fmt.Sprintf("# planted (optimal: %v): %v\n%s", p.optimal, p.design, p.text)
	if err := os.WriteFile(filepath.Join(*plantedKeep, fmt.Sprint(seed, ".toml")), []byte(text), 0o644); err != nil {
		t.Error(err)
	}
}
