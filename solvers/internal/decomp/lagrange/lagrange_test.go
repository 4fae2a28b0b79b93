package lagrange

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family/familytest"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/witness"
)

const (
	gap      = 1e-6
	rounding = familytest.Rounding
)

var toTheEnd = Limits{Tolerance: bnb.Tolerance{Absolute: gap}, Memory: familytest.Memory}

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
	for i := range 20 {
		problem := familytest.Random(t, random)
		designs, optimum := familytest.List(problem)
		for name, strategy := range strategies() {
			audit := &witness.Audit{Slack: 1e-9}
			var recorder proof.Recorder
			if designs != nil {
				recorder = audit.Follow(slices.MinFunc(designs, func(a, b familytest.Listed) int { return cmp.Compare(a.Cost, b.Cost) }).Design)
			}
			f, run := familytest.Recorded(t, problem, recorder)
			outcome := Search(run, f, strategy, toTheEnd, func(progress Progress) {
				if progress.Bound > optimum+rounding || progress.RootBound > optimum+rounding {
					t.Errorf("problem %d, %s: %+v passes the optimum %v", i, name, progress, optimum)
				}
			})
			if outcome.Ending != bnb.Closed || outcome.Bound > optimum+rounding || outcome.Bound < optimum-gap || f.Cost > optimum+gap {
				t.Errorf("problem %d, %s: the optimum is %v, and it ends as %v with %v to %v", i, name, optimum, outcome.Ending, outcome.Bound, f.Cost)
			}
			if audit.Alarm() != "" || designs != nil && audit.Checks() == 0 {
				t.Errorf("problem %d, %s: the audit made %d checks, with the alarm %q", i, name, audit.Checks(), audit.Alarm())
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

func TestALimitLeavesTheGapOpen(t *testing.T) {
	f, run := familytest.Prepared(t, familytest.Read(t, familytest.Switches))
	limits := toTheEnd
	limits.Nodes = 1
	outcome := Search(run, f, Tuned{}, limits, func(Progress) {})
	if outcome.Ending != bnb.OutOfNodes || outcome.Nodes != 1 || outcome.Bound > -12.5 {
		t.Errorf("at one node: %+v", outcome)
	}

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	outcome = Search(work.New(ctx, 1), f, Tuned{}, toTheEnd, func(Progress) {})
	if outcome.Ending != bnb.Stopped || outcome.Bound > -12.5 {
		t.Errorf("once stopped: %+v", outcome)
	}
}

func TestIdenticalBlocksAreNotSearchedInEveryOrder(t *testing.T) {
	const withoutOrbits = 19 // the nodes of a tree that fixes one switch at a time
	f, run := familytest.Prepared(t, familytest.Read(t, familytest.Switches))
	outcome := Search(run, f, Tuned{}, toTheEnd, func(Progress) {})
	if outcome.Ending != bnb.Closed || f.Cost != -10 || outcome.Bound > -10 || outcome.Nodes > withoutOrbits/2 {
		t.Errorf("the cost is %v after %+v", f.Cost, outcome)
	}
}

// wells has a duality gap: the blocks' costs have two wells each, and they prefer different ones. The optimum is 1, at x = -1 and at x = 1.
const wells = `
[models.m]
minimize = "(x^2 - 1)^2 + 0.5 + a*x"
parameters = { a = 0 }
variables = { x = [-2, 2] }
[[blocks]]
model = "m"
parameters = { a = [-0.3, 0.3] }
[shared]
x = "all"
`

// With two convex blocks there is no gap. The optimum is 2, at x = 2, with the prices -2 and 2.
const bowls = `
[models.m]
minimize = "(x - a)^2"
parameters = { a = 0 }
variables = { x = [0, 5] }
[[blocks]]
model = "m"
parameters = { a = [1, 3] }
[shared]
x = "all"
`

func TestSmoothFamiliesCloseWithoutNeedlessNodes(t *testing.T) {
	for _, c := range []struct {
		text      string
		optimum   float64
		mostNodes int
	}{{wells, 1, 15}, {bowls, 2, 1}} {
		f, run := familytest.Prepared(t, familytest.Read(t, c.text))
		outcome := Search(run, f, Tuned{}, toTheEnd, func(Progress) {})
		if outcome.Ending != bnb.Closed || outcome.Bound > c.optimum || math.Abs(outcome.Cost-c.optimum) > gap || outcome.Nodes > c.mostNodes {
			t.Errorf("the optimum is %v, and the outcome %+v", c.optimum, outcome.Outcome)
		}
	}
}

func TestABoundThatIsEnoughEndsTheSearch(t *testing.T) {
	f, run := familytest.Prepared(t, familytest.Read(t, familytest.Switches))
	limits, enough := toTheEnd, -13.0
	limits.Enough = &enough
	if outcome := Search(run, f, Tuned{}, limits, func(Progress) {}); outcome.Ending != bnb.Closed || outcome.Nodes != 1 || outcome.Bound < enough || outcome.Bound > -12.5 {
		t.Errorf("the outcome is %+v", outcome.Outcome)
	}
}

// stubborn proves nothing and never splits.
type stubborn struct{ Tuned }

func (stubborn) bound(*search, *node) split { return split{} }

func TestAStuckNodeKeepsItsBound(t *testing.T) {
	f, run := familytest.Prepared(t, familytest.Read(t, bowls))
	f.Offer(model.Design{{2}, {2}})
	if outcome := Search(run, f, stubborn{}, toTheEnd, func(Progress) {}); outcome.Ending != bnb.Unresolved || outcome.Cause == "" || outcome.Bound > 0 {
		t.Errorf("the blocks' own optima cost 0, and the outcome is %+v", outcome.Outcome)
	}
}

func TestSubgradientStepsBringTheCopiesTogether(t *testing.T) {
	polyak := func(s StepState) float64 { return (2 - s.Dual) / (s.Norm * s.Norm) }
	for name, strategy := range map[string]*Published{
		"full": {Rule: Full, A: 30, B: 5}, "incremental": {Rule: Incremental, A: 30, B: 5}, "randomized": {Rule: Randomized, A: 30, B: 5},
		"deflected": {Rule: Full, A: 30, B: 5, Deflection: 0.5}, "Polyak's step": {Rule: Full, Step: polyak},
	} {
		strategy.Iterations, strategy.Cap, strategy.Random = 30, 1, rand.New(rand.NewPCG(1, 1))
		f, run := familytest.Prepared(t, familytest.Read(t, bowls))
		if design := strategy.DualPoint(run, f, toTheEnd.Tolerance); math.Abs(design[0][0]-2) > 0.05 || math.Abs(design[1][0]-2) > 0.05 {
			t.Errorf("%s: the copies are %v, want both near 2", name, design)
		}
	}
}
