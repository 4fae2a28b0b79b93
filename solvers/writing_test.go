package solvers

import (
	"flag"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

var mixtures = flag.Int("writing.mixtures", 10, "how many random mixtures of rewritings each model gets")

// The way in which a model is written must not matter much. Each rewriting, and each mixture of them, must close
// at the same optimum within the model's LPs, and pass the witness audit.
func TestARewrittenModelClosesToo(t *testing.T) {
	for file, mostLPs := range map[string]int64{
		"writing/beam": 150, "writing/grid": 200, "writing/neurons": 150, "writing/pool": 150, "writing/reactor": 500, "writing/spring": 200,
		"writing/coolers": 2000, // its middle exchanger may have no duty, and then has no logarithm
		"single":          1000,
	} {
		t.Run(file, func(t *testing.T) {
			problem := loadOrBuild(t, "testdata/"+file+".toml")
			block, plain := problem.model.Blocks[0], mustSolve(t, problem, Settings{Threads: 1})
			var x []float64
			for _, v := range block.Variables {
				x = append(x, plain.Blocks[0].Variables[v.Name])
			}
			for _, r := range rewritings {
				wantSameAnswer(t, r.apply(block, x, rand.New(rand.NewPCG(0, 19))), r.name, *plain.Objective, mostLPs)
			}
			for seed := range uint64(*mixtures) {
				rewritten, names := mixed(block, x, rand.New(rand.NewPCG(seed, 20)))
				wantSameAnswer(t, rewritten, strings.Join(names, ", "), *plain.Objective, mostLPs)
			}
		})
	}
}

func wantSameAnswer(t *testing.T, block *model.Block, written string, optimum float64, mostLPs int64) {
	t.Helper()
	problem := &Problem{name: written, model: &model.Problem{Blocks: []*model.Block{block}}}
	settings := Settings{Threads: 1, NodeLimit: int(mostLPs)}
	result := mustSolve(t, problem, settings)
	if result.Status != Optimal || result.LPSolves > mostLPs || math.Abs(*result.Objective-optimum) > 2e-4*math.Abs(optimum) {
		t.Errorf("with %s it is %s after %d LPs", written, result.Status, result.LPSolves)
		return
	}
	requireEncloses(t, problem, result, min(optimum, *result.Objective))
	settings.Witness = result.Blocks
	if alarm := mustSolve(t, problem, settings).Audit.Alarm; alarm != "" {
		t.Errorf("with %s the optimum is lost by %s", written, alarm)
	}
}

// Two reactors are on offer, as Pyomo's big-M transformation would write the choice.
func TestABigMDisjunctionClosesAsItsSidesDo(t *testing.T) {
	const variables = "F = [0, 10]; V = [0, 10]; a = [0, 1]; p = [0, 1]; r = [0, 10]; s = [0, 10]; "
	source := func(choice, rate string) *Problem {
		return loadOrBuild(t, "minimize 2*V^0.6 + F - 9*F*p; "+variables+choice+"F - F*a == r; F*p == r - s; s == 0.3*V*p; "+rate)
	}
	first, second := "r - 2*V*a^2", "r - 1.2*V*a/(1 + a)"
	optimum, lps := math.Inf(1), int64(0)
	for _, rate := range []string{first, second} {
		side := mustSolve(t, source("", rate+" == 0"), Settings{Threads: 1})
		optimum, lps = min(optimum, *side.Objective), lps+side.LPSolves
	}
	problem := source("b = { bounds = [0, 1], integer = true }; ",
		first+" <= 30*(1 - b); "+first+" >= -30*(1 - b); "+second+" <= 30*b; "+second+" >= -30*b")
	result := mustSolve(t, problem, Settings{Threads: 1})
	if requireEncloses(t, problem, result, optimum); result.Status != Optimal || result.LPSolves > 2*lps {
		t.Errorf("it is %s after %d LPs, where its sides take %d", result.Status, result.LPSolves, lps)
	}
	if audit := mustSolve(t, problem, Settings{Threads: 1, Witness: result.Blocks}).Audit; audit.Alarm != "" {
		t.Errorf("the optimum is lost by %s", audit.Alarm)
	}
}
