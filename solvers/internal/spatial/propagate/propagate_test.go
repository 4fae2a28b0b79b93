package propagate_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
	"github.com/quasisep/quasisep/solvers/internal/spatial/propagate"
	"github.com/quasisep/quasisep/solvers/internal/spatial/spatialtest"
)

// solved returns the root of a block after FBBT and one LP, at a cutoff.
func solved(t *testing.T, block *model.Block, cutoff float64, feasible ...[]float64) *spatialtest.Fixture {
	f := spatialtest.New(t, block, reform.Classic, feasible...)
	propagate.FBBT(f, f.Node)
	f.Cutoff.Lower(cutoff)
	f.Solve()
	return f
}

func wantRange(t *testing.T, f *spatialtest.Fixture, variable int, lo, hi float64) {
	t.Helper()
	if got := f.Node.Range(f.Aux(variable)); math.Abs(got.Lo-lo) > 1e-6 || math.Abs(got.Hi-hi) > 1e-6 {
		t.Errorf("variable %d lies in %v, and should in [%v, %v]", variable, got, lo, hi)
	}
}

func TestFBBTHoldsTheCostToTheCutoffAndSaysSo(t *testing.T) {
	f := spatialtest.New(t, relaxtest.Parse("x 0 9, y 1 9", "x*x + y"), reform.Classic, []float64{1.9, 1})
	f.Cutoff.Lower(5)
	propagate.FBBT(f, f.Node)
	wantRange(t, f, 0, 0, 2)
	if wantRange(t, f, 1, 1, 5); f.Cutoff.LeastAssumed() != 5 || f.Meter().Spent == 0 {
		t.Errorf("the least assumed cutoff is %v, for an effort of %d", f.Cutoff.LeastAssumed(), f.Meter().Spent)
	}
	f.Cutoff.Lower(0.5)
	if propagate.FBBT(f, f.Node); !f.Node.Empty() {
		t.Error("a point is left below the least cost")
	}
}

func TestASingleDesignIsBoundedByItsCost(t *testing.T) {
	f := spatialtest.New(t, relaxtest.Parse("n 0 9 whole", "sin(n)"), reform.Classic)
	f.Node.Tighten(f.Aux(0), interval.Point(2), proof.Reason{})
	if propagate.SingleDesign(f, f.Node); !f.Node.SingleDesign() || f.Node.Bound() > math.Sin(2) || f.Node.Bound() < math.Sin(2)-1e-12 {
		t.Errorf("the bound is %v", f.Node.Bound())
	}
}

func TestGrowthBoundsWhatIntervalsCannot(t *testing.T) {
	f := spatialtest.New(t, relaxtest.Parse("x 10 inf, y -1 1", "pow(x, 4) - 3*y*pow(x, 3)"), reform.Classic, []float64{10, 1})
	before := f.Node.Bound()
	if propagate.Growth(f, f.Node); !math.IsInf(before, -1) || f.Node.Bound() < 0 {
		t.Errorf("the bound goes from %v to %v", before, f.Node.Bound())
	}
}

func TestGrowthIsValid(t *testing.T) {
	raised := 0
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 1))
		from := 1 + 20*random.Float64()
		cost := fmt.Sprintf("pow(x, 4) + (%v)*pow(x, 3) + (%v)*x*y + (%v)*log(x)", 5*random.NormFloat64(), 50*random.NormFloat64(), 50*random.NormFloat64())
		var points [][]float64
		for k := range 20 {
			points = append(points, []float64{from * math.Pow(1.1, float64(k/2)), float64(2*(k%2) - 1)})
		}
		f := spatialtest.New(t, relaxtest.Parse(fmt.Sprintf("x %v inf, y -1 1", from), cost), reform.Auto, points...)
		propagate.Growth(f, f.Node)
		raised += f.Log.Count("growth")
	}
	if raised < 40 {
		t.Errorf("only %d bounds were checked", raised)
	}
}

func TestReducedCostsCutOffWhatCostsTooMuch(t *testing.T) {
	f := solved(t, relaxtest.Parse("x 0 9, y 0 9", "3*x + y", "4 <= x + y"), 6, []float64{0.9, 3.1})
	propagate.ReducedCosts(f, f.Node)
	wantRange(t, f, 0, 0, 1)
}

// No single constraint bounds x, but the two together do.
func TestOBBTFindsWhatOnlyASumOfRowsShows(t *testing.T) {
	f := solved(t, relaxtest.Parse("x 0 9, y 0 9, z 0 9", "z - x*x", "x + y - z <= 2", "x - y + z <= 2"), math.Inf(1), []float64{2, 5, 5})
	wantRange(t, f, 0, 0, 9)
	propagate.OBBT(f, f.Node)
	if wantRange(t, f, 0, 0, 2); f.Account().Spent == 0 || f.Meter().Deadline != 0 {
		t.Errorf("the account is %+v, and the deadline %d", f.Account(), f.Meter().Deadline)
	}
}

func TestOBBTGivesRangesToUnboundedColumns(t *testing.T) {
	block := relaxtest.Parse("x -inf inf, y -inf inf", "x*y", "0.3*x + 0.7*y <= 1", "-1 <= 0.3*x + 0.7*y", "0.3*x - 0.7*y <= 1", "-1 <= 0.3*x - 0.7*y")
	f := solved(t, block, math.Inf(1), []float64{3.33, 0}, []float64{0, -1.42})
	if propagate.OBBT(f, f.Node); !f.View().Blind() {
		t.Fatal("the LP gave a bound without ranges")
	}
	wantRange(t, f, 0, -1/0.3, 1/0.3)
	wantRange(t, f, 1, -1/0.7, 1/0.7)
}

// The LP's point is (1.5, 1.5). Rounding either variable down costs 1, and up 5.
func TestStrongBranchingCutsOffAChildAndLearns(t *testing.T) {
	block := relaxtest.Parse("n 0 3 whole, k 0 3 whole, s 0 99, u 0 99", "s + u", "3 - 2*n <= s", "10*n - 15 <= s", "3 - 2*k <= u", "10*k - 15 <= u")
	f := solved(t, block, 3, []float64{1, 1, 1, 1})
	propagate.StrongBranching(f, f.Node)
	if wantRange(t, f, 0, 0, 1); f.PseudoCosts().Observations(f.Aux(0)) != 1 || f.Cutoff.LeastAssumed() != 3 {
		t.Errorf("%v observations, and the least assumed cutoff is %v", f.PseudoCosts().Observations(f.Aux(0)), f.Cutoff.LeastAssumed())
	}
}

// Each propagator runs down random paths of random blocks. The fixture's audit fails the test if it loses a feasible point below the cutoff.
func TestNoPropagatorLosesAPointBelowTheCutoff(t *testing.T) {
	shape := spatialtest.Shape{Variables: 6, Whole: 4, Terms: slices.Concat(spatialtest.Products, spatialtest.Curves), Count: 10}
	for step, propagator := range map[string]propagate.Propagator{
		"FBBT": propagate.FBBT, "reduced-cost fixing": propagate.ReducedCosts, "OBBT": propagate.OBBT, "strong branching": propagate.StrongBranching,
	} {
		t.Run(step, func(t *testing.T) {
			changes := 0
			for seed := range uint64(60) {
				random := rand.New(rand.NewPCG(seed, 2))
				sample := spatialtest.Random(random, shape)
				f := spatialtest.New(t, sample.Block, []reform.Style{reform.Classic, reform.Auto}[seed%2], sample.Points...)
				f.Cutoff.Lower(sample.Costs[min(len(sample.Costs)-1, int(seed%3))] + 0.01)
				for depth := 0; depth < 4 && f.Solve(); depth++ {
					if propagator(f, f.Node); f.Node.Empty() || !f.Descend(random) {
						break
					}
				}
				changes += f.Log.Count(step)
			}
			if changes < 10 {
				t.Errorf("only %d changes were checked", changes)
			}
		})
	}
}
