package lagrange

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family/familytest"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

const (
	gap      = 1e-6
	rounding = 1e-12 // by which a cost in float64 may lie below the true one
)

var toTheEnd = Limits{Tolerance: spatial.Tolerance{Absolute: gap}, Memory: familytest.Memory}

func strategies() map[string]Strategy {
	published := func(rule Rule) Strategy {
		return &Published{Rule: rule, A: 1, B: 1, Iterations: 5, Random: rand.New(rand.NewPCG(1, 1))}
	}
	return map[string]Strategy{
		"tuned": Tuned{}, "tuned, from zero": Tuned{FromZero: true},
		"randomized": published(Randomized), "incremental": published(Incremental), "full": published(Full),
	}
}

func TestEveryStrategyClosesAtTheListedOptimum(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	branched, infeasible := 0, 0
	for i := range 40 {
		problem := familytest.Random(t, random)
		_, optimum := familytest.List(problem)
		for name, strategy := range strategies() {
			f, run := familytest.Prepared(t, problem)
			outcome := Search(run, f, strategy, toTheEnd, func(progress Progress) {
				if progress.Bound > optimum+rounding || progress.RootBound > optimum+rounding {
					t.Errorf("problem %d, %s: %+v passes the optimum %v", i, name, progress, optimum)
				}
			})
			if outcome.Ending != spatial.Closed || outcome.Bound > optimum+rounding || outcome.Bound < optimum-gap || f.Cost > optimum+gap {
				t.Errorf("problem %d, %s: the optimum is %v, and it ends as %v with %v to %v", i, name, optimum, outcome.Ending, outcome.Bound, f.Cost)
			}
			if outcome.Nodes > 1 {
				branched++
			}
		}
		if math.IsInf(optimum, 1) {
			infeasible++
		}
	}
	if branched < 20 || infeasible == 0 {
		t.Errorf("the problems are too easy: %d searches branched, and %d problems have no design", branched, infeasible)
	}
}

// The optimum is -10, with two of the five switches on. Prices alone prove only -12.5.
const switches = `
[models.m]
minimize = "-5*x"
variables = { x = { binary = true } }
[[blocks]]
model = "m"
count = 5
[coupling]
room = "sum(0.4*x) <= 1"
`

func TestALimitLeavesTheGapOpen(t *testing.T) {
	f, run := familytest.Prepared(t, familytest.Read(t, switches))
	limits := toTheEnd
	limits.Nodes = 1
	outcome := Search(run, f, Tuned{}, limits, func(Progress) {})
	if outcome.Ending != spatial.OutOfNodes || outcome.Nodes != 1 || outcome.Bound > -12.5 {
		t.Errorf("at one node: %+v", outcome)
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	outcome = Search(work.New(ctx, 1), f, Tuned{}, toTheEnd, func(Progress) {})
	if outcome.Ending != spatial.Stopped || outcome.Bound > -12.5 {
		t.Errorf("once stopped: %+v", outcome)
	}
}

func TestTwinsAreNotSearchedInEveryOrder(t *testing.T) {
	const withoutOrbits = 19 // the nodes of a tree that fixes one switch at a time
	f, run := familytest.Prepared(t, familytest.Read(t, switches))
	outcome := Search(run, f, Tuned{}, toTheEnd, func(Progress) {})
	if outcome.Ending != spatial.Closed || f.Cost != -10 || outcome.Bound > -10 || outcome.Nodes > withoutOrbits/2 {
		t.Errorf("the cost is %v after %+v", f.Cost, outcome)
	}
}
