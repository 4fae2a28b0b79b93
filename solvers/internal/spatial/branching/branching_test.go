package branching_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
	"github.com/quasisep/quasisep/solvers/internal/spatial/spatialtest"
)

func solved(t *testing.T, variables, objective string, constraints ...string) (*spatialtest.Fixture, branching.Node) {
	f := spatialtest.New(t, relaxtest.Parse(variables, objective, constraints...), reform.Classic)
	f.Solve()
	return f, branching.Node{View: f.View(), PseudoCosts: f.PseudoCosts(), Gap: f.Gap()}
}

func TestEachRuleSplitsWhatItIsFor(t *testing.T) {
	for name, c := range map[string]struct {
		rule                 branching.Rule
		variables, objective string
		constraints          []string
		variable             int     // -1 for no split
		point                float64 // NaN for any
	}{
		"the dearer violation": {branching.LargestViolation, "x 0 4, y 0 4, u -9 9", "-x*x - 50*y*y", []string{"x + u <= 2", "x - u <= 2", "y + u <= 1", "y - u <= 1"}, 1, math.NaN()},
		"a kink":               {branching.LargestViolation, "x -1 4, y 0 1", "-abs(x) + 9*y", []string{"x <= 1 + 9*y", "1 - 9*y <= x"}, 0, 0},
		"a fraction first":     {branching.LargestViolation, "x 0 4, n 0 3 whole", "sqrt(x) - 9*n", []string{"2*n + x <= 4", "2*n - x <= 2"}, 1, 1.5},
		"no violation":         {branching.LargestViolation, "x 0 4", "x", nil, 0, 1},
		"an endless argument":  {branching.UnboundedRange, "x 0 1, y -inf inf", "x*y", nil, 1, 0},
		"an endless column":    {branching.UnboundedRange, "x 0 inf", "-x", nil, 0, 10},
		"a finite box":         {branching.UnboundedRange, "x 0 1, y 0 1", "x*y", nil, -1, 0},
		"a pole of integers":   {branching.Enumerate, "n -3 3 whole, k 0 1 whole", "k/n", nil, 1, 0.5},
		"a pole in a range":    {branching.Enumerate, "x -3 3, k 0 1 whole", "k/x", nil, -1, 0},
		"a bounded cost":       {branching.Enumerate, "n -3 3 whole", "n*n", nil, -1, 0},
		"the fewest values":    {branching.FewestValues, "n 0 9 whole, k 0 3 whole", "n + k", nil, 1, 1.5},
	} {
		f, n := solved(t, c.variables, c.objective, c.constraints...)
		want := int32(0)
		if c.variable >= 0 {
			want = f.Aux(c.variable)
		}
		if got := branching.Choose([]branching.Rule{c.rule}, n); got.Aux != want || math.Abs(got.Point-c.point) > 1e-9 {
			t.Errorf("%s: the split is %+v, and should be of %d at %v", name, got, want, c.point)
		}
	}
}

func TestEverySplitMakesBothChildrenSmaller(t *testing.T) {
	shape := spatialtest.Shape{Variables: 4, Whole: 2, Terms: slices.Concat(spatialtest.Products, spatialtest.Curves), Count: 6}
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		sample := spatialtest.Random(random, shape)
		f := spatialtest.New(t, sample.Block, reform.Auto, sample.Points...)
		for depth := 0; depth < 18 && f.Solve(); depth++ {
			split := branching.LargestViolation(branching.Node{View: f.View(), PseudoCosts: f.PseudoCosts(), Gap: f.Gap()})
			if split.Aux == 0 {
				break
			}
			before := f.Node.Range(split.Aux)
			for _, half := range f.Node.Halves(split.Aux, split.Point) {
				if before.Intersect(half) == before {
					t.Fatalf("seed %d: %v is split at %v", seed, before, split.Point)
				}
			}
			if !f.DescendAt(split.Aux, split.Point, random.IntN(2)) {
				break
			}
		}
	}
}

func TestPseudoCostsAndStrongBranchingRankTheFractionalVariables(t *testing.T) {
	f, n := solved(t, "n 0 3 whole, k 0 3 whole, x 0 9", "-n - k", "2*n + x <= 4", "2*n - x <= 2", "2*k + x <= 4", "2*k - x <= 2")
	for side := range 2 {
		n.PseudoCosts.Update(f.Aux(0), side, 0.5, 1)
		n.PseudoCosts.Update(f.Aux(1), side, 0.5, 3)
	}
	if split := branching.LargestViolation(n); split.Aux != f.Aux(1) || !split.Fractional || n.PseudoCosts.AverageGain() != 2 {
		t.Errorf("the split is %+v, at an average gain of %v", split, n.PseudoCosts.AverageGain())
	}
	n.PseudoCosts.Prefer(n.Fractionals()[0])
	preferred := branching.LargestViolation(n)
	if f.History.NewLP(); preferred.Aux != f.Aux(0) || branching.LargestViolation(n).Aux != f.Aux(1) {
		t.Errorf("strong branching's choice gives %+v, and the next LP %+v", preferred, branching.LargestViolation(n))
	}
}

func TestWorkersHearOfEachUpdateOnce(t *testing.T) {
	table := branching.NewTable(2)
	first, early, late, sub := &branching.History{Worker: 1}, &branching.History{Worker: 2}, &branching.History{Worker: 3}, &branching.History{Worker: 1}
	first.In(&table).Update(1, 0, 1, 1)
	sub.In(&table).Update(1, 1, 1, 1)
	(&branching.History{Worker: 1, Frozen: true}).In(&table).Update(1, 1, 1, 99)
	if first.Adopt(sub); early.In(&table).Observations(1) != 0 || !math.IsInf(early.In(&table).AverageGain(), 1) {
		t.Error("a worker knows what was not yet shared")
	}
	first.Share()
	first.Share()
	for _, h := range []*branching.History{first, early, late, {}} {
		if costs := h.In(&table); costs.Observations(1) != 1 || costs.AverageGain() != 0.5 {
			t.Errorf("worker %d has %v observations, with the average gain %v", h.Worker, costs.Observations(1), costs.AverageGain())
		}
	}
}

func TestTheSwitchWithTheDearerErrorIsDecidedFirst(t *testing.T) {
	block := relaxtest.Parse("x 0 4, y 0 4", "choose(x, 2, 1, 0) + 9*choose(y, 2, 1, 0) + 0.1*x + y")
	f := spatialtest.New(t, block, reform.Auto)
	f.Solve()
	if test := branching.Switch(f.View(), f.Meter()); block.Describe(test.Left) != "y" {
		t.Errorf("the test is on %s", block.Describe(test.Left))
	}
}
