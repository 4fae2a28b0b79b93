package bnb

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestCutoffLiesWithinTheGapAndFallsWithTheCost(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	size := func() float64 { return math.Pow(10, 12*random.Float64()-8) }
	for range 2000 {
		tolerance := Tolerance{Relative: size(), Absolute: size()}
		cost := random.NormFloat64() * size()
		cutoff := tolerance.Cutoff(cost)
		if allowed := max(tolerance.Relative*math.Abs(cost), tolerance.Absolute); !(cutoff < cost && cost-cutoff < allowed) {
			t.Fatalf("%+v: the cutoff of %g is %g", tolerance, cost, cutoff)
		}
		if lower := cost - size(); tolerance.Cutoff(lower) > cutoff {
			t.Fatalf("%+v: the cutoff rises as the cost falls from %g to %g", tolerance, cost, lower)
		}
	}
	if cutoff := (Tolerance{Relative: 0.1}).Cutoff(math.Inf(1)); !math.IsInf(cutoff, 1) {
		t.Errorf("without an incumbent the cutoff is %g", cutoff)
	}
}

func TestEndings(t *testing.T) {
	for name, c := range map[string]struct {
		state    State
		fallback bool
		ending   Ending
		over     bool
	}{
		"open nodes are left":           {state: State{Open: true}},
		"a proof outranks every limit":  {state: State{Closed: true, Stopped: true, OutOfNodes: true}, ending: Closed, over: true},
		"a stop":                        {state: State{Open: true, Stopped: true, OutOfNodes: true}, ending: Stopped, over: true},
		"the node limit":                {state: State{Open: true, Stuck: true, OutOfNodes: true}, ending: OutOfNodes, over: true},
		"no node is left, and a gap is": {state: State{OutOfNodes: true}, ending: Unresolved, over: true},
		"stuck, with open nodes":        {state: State{Open: true, Stuck: true}},
		"stuck, with a fallback":        {state: State{Open: true, Stuck: true}, fallback: true, ending: Unresolved, over: true},
	} {
		termination := Termination{Fallback: c.fallback}
		if ending, over := termination.Check(c.state); over != c.over || over && ending != c.ending {
			t.Errorf("%s: the ending is %d (over: %t), want %d (%t)", name, ending, over, c.ending, c.over)
		}
	}
}

func TestAStuckSearchGivesUpUnlessAnIncumbentFreesIt(t *testing.T) {
	const stuckAt, last = 40, 2*40 + graceNodes
	var termination Termination
	for nodes := 1; nodes <= last; nodes++ {
		if _, over := termination.Check(State{Nodes: nodes, Open: true, Stuck: nodes >= stuckAt}); over {
			t.Fatalf("gave up after %d nodes", nodes)
		}
	}
	if _, over := termination.Check(State{Nodes: last + 1, Open: true}); over {
		t.Error("gave up although the stuck node is above the cutoff")
	}
	if ending, over := termination.Check(State{Nodes: last + 1, Open: true, Stuck: true}); !over || ending != Unresolved {
		t.Errorf("the ending is %d (over: %t)", ending, over)
	}
}

func TestAnAllowanceIsNeverFinerThanRounding(t *testing.T) {
	if exact, loose := (Tolerance{}).Allowance(-2), (Tolerance{Absolute: 1}).Allowance(-2); exact != 2*FinestGap || math.Abs(loose-usedShare) > 1e-15 {
		t.Errorf("the allowances are %g and %g", exact, loose)
	}
}

func TestEveryKindOfLeafCountsInTheBound(t *testing.T) {
	leaves := NewLeaves[string](0)
	for i, add := range []func(float64){leaves.Prune, func(bound float64) { leaves.Open.Push("", bound, 0) }, leaves.SetAside} {
		least := float64(3 - i)
		add(least)
		if add(9); leaves.Bound() != least {
			t.Errorf("the bound is %g, want %g", leaves.Bound(), least)
		}
	}
	if leaves.OpenBelow(2) || !leaves.OpenBelow(2.5) || leaves.StuckBelow(1) || !leaves.StuckBelow(1.5) {
		t.Error("only a node below the cutoff counts as open or stuck")
	}
}

func TestASumOfBoundsRoundsDown(t *testing.T) {
	if sum := SumOfBounds(1, -1e-20); !(sum < 1) || sum < 1-1e-15 {
		t.Errorf("1 - 1e-20 is bounded by %v", sum)
	}
	if sum := SumOfBounds(math.Inf(-1), math.Inf(1)); !math.IsInf(sum, 1) {
		t.Errorf("an unbounded term and an infeasible one add up to %v", sum)
	}
}
