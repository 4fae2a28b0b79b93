package family_test

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family/familytest"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// rounding is by how much a cost in float64 may lie below the true one.
const rounding = 1e-12

func randomPrices(random *rand.Rand, f *family.Family, scale float64) family.Prices {
	prices := f.Zero()
	for s := range prices.Slots {
		prices.Slots[s] = scale * random.NormFloat64()
	}
	return prices
}

// narrowed cuts one end off the range of a slot.
func narrowed(random *rand.Rand, ranges family.Ranges) family.Ranges {
	ranges, s := slices.Clone(ranges), random.IntN(len(ranges))
	point := math.Round(ranges[s].Lo + random.Float64()*ranges[s].Width())
	ranges[s] = ranges[s].Intersect([]interval.Interval{interval.AtMost(point), interval.AtLeast(point)}[random.IntN(2)])
	return ranges
}

func holds(f *family.Family, ranges family.Ranges, design model.Design) bool {
	for s, slot := range f.Slots {
		point, _ := f.PointAt(slot.Member, design[slot.Member], model.Tolerance)
		if value := f.Value(s, point); ranges[s].Clamp(value) != value {
			return false
		}
	}
	return true
}

// The passes of one family follow each other, so later ones also rest on the proofs that it kept.
func TestNoPassOrPropagationLosesAListedDesign(t *testing.T) {
	random, checked := rand.New(rand.NewPCG(1, 1)), 0
	for range 40 {
		problem := familytest.Random(t, random)
		designs, _ := familytest.List(problem)
		f, _ := familytest.Prepared(t, problem)
		for range 10 {
			before := narrowed(random, narrowed(random, f.Natural()))
			after := slices.Clone(before)
			bound := math.Inf(1)
			if f.Propagate(after) {
				bound = f.Prove(randomPrices(random, f, 0.3), after, math.Pow(10, -6*random.Float64())).Bound
			}
			for _, listed := range designs {
				if !holds(f, before, listed.Design) {
					continue
				}
				if checked++; bound > listed.Cost+rounding || !holds(f, after, listed.Design) {
					t.Fatalf("%v costs %v in %v, which became %v with the bound %v", listed.Design, listed.Cost, before, after, bound)
				}
			}
		}
	}
	if checked < 1000 {
		t.Errorf("only %d designs lay in the ranges", checked)
	}
}

func TestBalancedPricesCostADesignNothingOrLess(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for range 200 {
		f, _ := familytest.Prepared(t, familytest.Random(t, random))
		prices := f.Balance(randomPrices(random, f, math.Pow(10, 18*random.Float64()-9)))
		shared, coupling := f.Links[0], f.Links[1]
		sum := new(big.Rat)
		for _, s := range shared.Slots {
			sum.Add(sum, new(big.Rat).SetFloat64(prices.Slots[s]))
		}
		if sum.Sign() != 0 {
			t.Fatalf("the copies' prices in %v add up to %v", prices.Slots, sum)
		}
		multiplier := func(s int) float64 { return f.Slots[s].Sign * prices.Slots[s] }
		for _, s := range coupling.Slots {
			if multiplier(s) != multiplier(coupling.Slots[0]) || !coupling.Equal && multiplier(s) < 0 {
				t.Fatalf("the terms' prices in %v are not one multiplier of the right sign", prices.Slots)
			}
		}
	}
}

// Four blocks are alike. At the multiplier m each takes x = 3 - m/2, so the dual value is 8m - m², and the optimum 16 at m = 4.
const twins = `
[models.m]
minimize = "(x - 3)^2"
variables = { x = [0, 5] }
[[blocks]]
model = "m"
count = 4
[coupling]
total = "sum(x) <= 4"
`

func atMultiplier(f *family.Family, multiplier float64) family.Prices {
	return family.Prices{Objective: 1, Slots: slices.Repeat([]float64{multiplier}, len(f.Slots))}
}

func TestAPassMeetsTheDualValueAndSolvesNothingTwice(t *testing.T) {
	const tolerance = 1e-4
	f, _ := familytest.Prepared(t, familytest.Read(t, twins))
	for i, multiplier := range []float64{0, 1, 4, 6} {
		dual := 8*multiplier - multiplier*multiplier
		f.Refine(atMultiplier(f, multiplier), f.Natural())
		for range 2 {
			pass := f.Prove(atMultiplier(f, multiplier), f.Natural(), tolerance)
			if pass.Bound > dual || pass.Bound < dual-2*tolerance || pass.Estimate < dual-1e-9 {
				t.Errorf("at %v the dual value is %v, and the pass has %v to %v", multiplier, dual, pass.Bound, pass.Estimate)
			}
		}
		if f.Proved() != int64(i+1) {
			t.Errorf("%d prices took %d searches", i+1, f.Proved())
		}
	}
}

func TestALocalOptimumGivesItsMultiplier(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, twins))
	prices, found := f.Improve(f.Start(nil), nil)
	if !found || math.Abs(f.Cost-16) > 1e-5 || math.Abs(prices.Slots[0]-4) > 1e-4 {
		t.Errorf("it found the cost %v and the prices %v", f.Cost, prices.Slots)
	}
}

func TestAnOrbitHoldsOnlyTwinsWithTheSameRanges(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, twins))
	ranges := f.Natural()
	ranges[2].Hi = 1
	if orbit := f.Orbit(1, ranges); !slices.Equal(orbit, []int{1, 0, 3}) {
		t.Errorf("the orbit is %v", orbit)
	}
}

func TestOnlyAFeasibleDesignIsKept(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, twins))
	if f.Offer(model.Design{{3}, {3}, {3}, {3}}) || f.Design != nil {
		t.Error("a design that breaks the coupling was taken")
	}
	if !f.Offer(model.Design{{1}, {1}, {1}, {1}}) || !f.Offer(model.Design{{0}, {0}, {0}, {0}}) || f.Cost != 16 {
		t.Errorf("the best design costs %v", f.Cost)
	}
}

func TestBlocksThatDifferInANumberNeedFewSearchesForTheirFirstPoints(t *testing.T) {
	const tanks = `
[models.m]
minimize = "r*(r + h)"
parameters = { demand = 1 }
variables = { r = [0.1, 5], h = [0.1, 10] }
constraints = { holds = "r^2*h >= demand" }
[[blocks]]
model = "m"
parameters = { demand = [%s] }
[shared]
r = "all"
`
	_, two := familytest.Prepared(t, familytest.Read(t, fmt.Sprintf(tanks, "3, 4")))
	f, eight := familytest.Prepared(t, familytest.Read(t, fmt.Sprintf(tanks, "3, 4, 5, 6, 7, 8, 9, 10")))
	for b, m := range f.Members {
		// Alone, a tank is best with h = 2r.
		if len(m.Points) != 1 || math.Abs(m.Points[0].X[0]-math.Cbrt(float64(3+b)/2)) > 1e-4 {
			t.Errorf("block %d has the points %v", b, m.Points)
		}
	}
	if eight.LPSolves.Load() != two.LPSolves.Load() {
		t.Errorf("eight blocks take %d LPs, and two take %d", eight.LPSolves.Load(), two.LPSolves.Load())
	}
}
