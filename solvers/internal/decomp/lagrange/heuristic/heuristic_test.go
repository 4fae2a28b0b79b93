package heuristic

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/bundle"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family/familytest"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

func portfolio(f *family.Family) *Portfolio {
	tolerance := bnb.Tolerance{Absolute: 1e-6}
	return New(f, f.Natural(), Gap{
		Tolerance: tolerance, Cutoff: func() float64 { return tolerance.Cutoff(f.Cost) }, Allowance: func(float64) float64 { return tolerance.Absolute },
	})
}

// ownOptima is the root at zero prices.
func ownOptima(f *family.Family) Node {
	pass := f.Prove(f.Zero(), f.Natural(), 1e-6)
	return Node{Ranges: f.Natural(), Bound: pass.Bound, Prices: f.Zero(), Combinations: bundle.Single(pass.Points)}
}

func TestThePortfolioFindsOnlyListedDesignsAndMostOften(t *testing.T) {
	random, feasible, found := rand.New(rand.NewPCG(1, 1)), 0, 0
	for range 40 {
		problem := familytest.Random(t, random)
		designs, optimum := familytest.List(problem)
		f, _ := familytest.Prepared(t, problem)
		p, root := portfolio(f), ownOptima(f)
		for range 8 {
			f.Spend(f.Effort()) // as the rest of a search would
			p.Run(root)
		}
		if designs != nil {
			feasible++
		}
		if f.Design == nil {
			continue
		}
		if found++; f.Cost < optimum-familytest.Rounding {
			t.Errorf("%v costs %v, and the optimum is %v", f.Design, f.Cost, optimum)
		}
	}
	if 2*found < feasible {
		t.Errorf("of %d problems with a design, %d got one", feasible, found)
	}
}

// Greedily, the items of weights 3 and 4 are kept, which are worth 13. Exchanging two gives those of 3 and 5, worth 14.
func TestTheKnapsackExchangesTwoPointsAtOnce(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, `
[models.m]
maximize = "worth*x"
parameters = { worth = 0, weight = 0 }
variables = { x = { binary = true } }
[[blocks]]
model = "m"
parameters = { worth = [6, 7, 8], weight = [3, 4, 5] }
[coupling]
room = "sum(weight*x) <= 8"
`))
	packing := &turn{Family: f}
	for b := range f.Blocks {
		without, _ := f.PointAt(b, []float64{0}, 0)
		with, _ := f.PointAt(b, []float64{1}, 0)
		f.Remember(b, without, with)
		packing.heaviest = append(packing.heaviest, with)
	}
	if packKnapsack(packing); f.Cost != -14 || packing.packed[1].X[0] != 0 {
		t.Errorf("it packs %v at the cost %v", packing.packed, f.Cost)
	}
}

// Each block needs a capacity x of at least its demand, and would like just that.
const capacity = `
[models.m]
minimize = "x"
parameters = { demand = 0 }
variables = { x = [0, 20] }
constraints = { enough = "x >= demand" }
[[blocks]]
model = "m"
parameters = { demand = [1, 2, 3, 5, 9] }
[shared]
x = "all"
`

func TestTheRulesProposeTheirValues(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, capacity))
	root := ownOptima(f)
	c := newFixing().copiesAt(&turn{Family: f, Node: root, rootRanges: f.Natural(), packed: f.Estimate(f.Zero(), f.Natural()).Points})
	if c.halfway() != nil || c.moveOne() != nil {
		t.Error("a rule moves an incumbent that there is not")
	}
	f.Offer(slices.Repeat(model.Design{{12}}, 5))
	for name, rule := range map[string]struct {
		values []float64
		want   float64
	}{"highest": {c.highest(), 9}, "median": {c.median(), 3}, "lowest": {c.lowest(), 1}, "halfway": {c.halfway(), 8}, "moveOne": {c.moveOne(), 4}} {
		if math.Abs(rule.values[0]-rule.want) > 1e-4 {
			t.Errorf("%s proposes %v, want %v", name, rule.values, rule.want)
		}
	}
	if typical := c.typicalBlock()[0]; math.Abs(math.Abs(typical-4)-1) > 1e-4 {
		t.Errorf("the typical block has %v, want one next to the mean 4", typical)
	}
}

func TestFixingFindsADesignAndTriesNoValuesTwice(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, capacity))
	at := Fixing{Points: f.Estimate(f.Zero(), f.Natural()).Points, Shared: []float64{10}}
	if !FixAndSolve(f, at, f.Natural(), 1e-6) || math.Abs(f.Cost-45) > 1e-4 {
		t.Errorf("the design %v costs %v, want it polished to 45", f.Design, f.Cost)
	}
	if FixAndSolve(f, at, f.Natural(), 1e-6) {
		t.Error("the same values were tried again")
	}
}

func TestFixedTermsMeetTheirCoupling(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, strings.Replace(familytest.Switches, "<= 2.5", "== 2", 1)))
	if portfolio(f).heuristics[2].run(&turn{Family: f, Node: ownOptima(f), Gap: portfolio(f).gap, packed: f.Estimate(f.Zero(), f.Natural()).Points}); f.Cost != -10 {
		t.Errorf("from five switches that are on, it finds %v", f.Design)
	}
}

func TestAHeuristicThatFindsNothingGetsLessAndLessEffort(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, capacity))
	p := portfolio(f)
	if p.SolveLocally(nil, f.Natural()); math.Abs(f.Cost-45) > 1e-4 {
		t.Fatalf("a local solve finds the cost %v", f.Cost)
	}
	const step = work.Millisecond
	var idle budget
	for range 5000 {
		f.Spend(step)
		p.try(&idle, func() { f.Spend(step) })
	}
	if share := float64(idle.spent) / float64(f.Effort()); share < leastShare/2 || share > 2*leastShare {
		t.Errorf("it has %v of the effort", share)
	}
}
