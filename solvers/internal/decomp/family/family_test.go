package family_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family/familytest"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/witness"
)

func randomPrices(random *rand.Rand, f *family.Family, scale float64) family.Prices {
	prices := f.Zero()
	for s := range prices.Variables {
		prices.Variables[s] = scale * random.NormFloat64()
	}
	return prices
}

// The passes of one family follow each other, so later ones also rest on the bounds that it kept.
func TestNoPassBoundsAListedDesignAboveItsCost(t *testing.T) {
	random, checked := rand.New(rand.NewPCG(1, 1)), 0
	for range 40 {
		problem := familytest.Random(t, random)
		designs, _ := familytest.List(problem)
		f, _ := familytest.Prepared(t, problem)
		for range 10 {
			ranges := familytest.Narrowed(random, f.Natural())
			bound := f.Prove(randomPrices(random, f, 0.3), ranges, math.Pow(10, -6*random.Float64())).Bound
			for _, listed := range designs {
				if !familytest.Holds(f, ranges, listed.Design) {
					continue
				}
				if checked++; bound > listed.Cost+familytest.Rounding {
					t.Fatalf("%v costs %v in %v, which have the bound %v", listed.Design, listed.Cost, ranges, bound)
				}
			}
		}
	}
	if checked < 1000 {
		t.Errorf("only %d designs lay in the ranges", checked)
	}
}

// Four blocks are alike. At the multiplier m each takes x = 3 - m/2, so the dual value is 8m - m², and the optimum 16 at m = 4.
const identical = `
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
	return family.Prices{Objective: 1, Variables: slices.Repeat([]float64{multiplier}, len(f.Variables))}
}

func TestAPassMeetsTheDualValueAndSolvesNothingTwice(t *testing.T) {
	const tolerance = 1e-4
	f, _ := familytest.Prepared(t, familytest.Read(t, identical))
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
	f, _ := familytest.Prepared(t, familytest.Read(t, identical))
	prices, found := f.Improve(f.Start(nil), linking.Ranges{})
	if !found || math.Abs(f.Cost-16) > 1e-5 || math.Abs(prices.Variables[0]-4) > 1e-4 {
		t.Errorf("it found the cost %v and the prices %v", f.Cost, prices.Variables)
	}
}

func TestAnOrbitHoldsOnlyIdenticalBlocksWithTheSameRanges(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, identical))
	ranges := f.Natural().Clone()
	ranges[2].Hi = 1
	if orbit := f.Orbit(1, linking.ViewOf(ranges)); !slices.Equal(orbit, []int{1, 0, 3}) {
		t.Errorf("the orbit is %v", orbit)
	}
}

func TestOnlyAFeasibleDesignIsKept(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, identical))
	if f.Offer(model.Design{{3}, {3}, {3}, {3}}) || f.Design != nil {
		t.Error("a design that breaks the coupling was taken")
	}
	if !f.Offer(model.Design{{1}, {1}, {1}, {1}}) || !f.Offer(model.Design{{0}, {0}, {0}, {0}}) || f.Cost != 16 {
		t.Errorf("the best design costs %v", f.Cost)
	}
}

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

func TestBlocksThatDifferInANumberNeedFewSearchesForTheirFirstPoints(t *testing.T) {
	_, two := familytest.Prepared(t, familytest.Read(t, fmt.Sprintf(tanks, "3, 4")))
	f, eight := familytest.Prepared(t, familytest.Read(t, fmt.Sprintf(tanks, "3, 4, 5, 6, 7, 8, 9, 10")))
	for b := range f.Blocks {
		// Alone, a tank is best with h = 2r.
		if len(f.Points(b)) != 1 || math.Abs(f.Points(b)[0].X[0]-math.Cbrt(float64(3+b)/2)) > 1e-4 {
			t.Errorf("block %d has the points %v", b, f.Points(b))
		}
	}
	if eight.LPSolves.Load() != two.LPSolves.Load() {
		t.Errorf("eight blocks take %d LPs, and two take %d", eight.LPSolves.Load(), two.LPSolves.Load())
	}
}

func TestALargeFamilyHasADesignOnceItIsPrepared(t *testing.T) {
	const blocks = 130
	var demands []string
	total := 0.0
	for b := range blocks {
		demands, total = append(demands, fmt.Sprint(3+float64(b)/blocks)), total+3+float64(b)/blocks
	}
	f, _ := familytest.Prepared(t, familytest.Read(t, fmt.Sprintf(tanks, strings.Join(demands, ", "))))
	r := math.Cbrt(total / (2 * blocks))
	if optimum := blocks*r*r + total/r; math.Abs(f.Cost/optimum-1) > 1e-5 {
		t.Errorf("the first design costs %v, and the optimum %v", f.Cost, optimum)
	}
}

func TestPrepareNamesABlockThatIsInfeasibleAlone(t *testing.T) {
	f := family.New(work.New(t.Context(), 1), familytest.Read(t, fmt.Sprintf(tanks, "3, 4, 251, 5")), family.Options{})
	if culprit := f.Prepare(); culprit != 3 {
		t.Errorf("block %d is blamed", culprit)
	}
}

// Up to the multiplier 5 each switch is on, and the dual function is a straight line.
func TestKeptBoundsAtTwoPricesSpareTheSearchesBetweenThem(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, familytest.Switches))
	f.Prove(atMultiplier(f, 1), f.Natural(), 1e-6)
	f.Prove(atMultiplier(f, 4), f.Natural(), 1e-6)
	const dual = 5*(-5+2) - 2.5*2
	searches := f.Proved()
	if bound := f.Prove(atMultiplier(f, 2), f.Natural(), 1e-4).Bound; bound > dual || bound < dual-1e-4 || f.Proved() != searches {
		t.Errorf("the dual value is %v, and the bound %v after %d more searches", dual, bound, f.Proved()-searches)
	}
}

// Alone, each block has a well near x = -1 and a shallower one near 1. The price -1 makes the second the deeper.
func TestALandmarkLeadsLocalSolvesToAFarOptimum(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, `
[models.m]
minimize = "5*(x^2 - 1)^2 + x/a"
parameters = { a = 1 }
variables = { x = [-2, 2] }
[[blocks]]
model = "m"
parameters = { a = [10, 11] }
[coupling]
total = "sum(x) == 0"
`))
	f.Prove(f.Zero(), f.Natural(), 1e-6)
	for _, multiplier := range []float64{-1, 1} {
		f.Prove(atMultiplier(f, multiplier), f.Natural(), 1e-6)
	}
	prices := atMultiplier(f, -3)
	before, after := f.Estimate(prices, f.Natural()).Estimate, f.RefineFromLandmarks(prices, f.Natural()).Estimate
	if bound := f.Prove(prices, f.Natural(), 1e-5).Bound; !(after < before-0.01) || after < bound || after > bound+1e-4 {
		t.Errorf("the estimate went from %v to %v, and the bound is %v", before, after, bound)
	}
}

func TestABriefSearchKeepsToFixedCopies(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, fmt.Sprintf(tanks, "3, 4, 50")))
	f.Polish(f.Start(nil))
	if f.Design == nil {
		t.Fatal("a local solve found no design")
	}
	fixed := linking.ViewOf(slices.Repeat([]interval.Interval{interval.Point(2)}, 3))
	points := f.SearchBriefly([]int{1, 2}, fixed, 1e-6)
	if f.Value(1, points[0]) != 2 || math.Abs(f.PricedCost(1, f.Zero(), points[0])-6) > 1e-4 || points[1].X != nil {
		t.Errorf("at r = 2 the second tank costs 6 and the third is too small, and the points are %v", points)
	}
	if !f.FirstTry(fixed) || f.FirstTry(fixed) || !f.FirstTry(f.Natural()) {
		t.Error("only the first try of some ranges counts as one")
	}
}

func TestOnlyPointsInTheRangesMakeTheEstimate(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, identical))
	f.BestPoint(0, atMultiplier(f, 4), f.Natural(), 1e-6) // x = 1, beside the block's own optimum 3
	ranges := f.Natural().Clone()
	ranges[0].Hi = 2
	points, estimate := f.PointsIn(0, linking.ViewOf(ranges)), f.Estimate(f.Zero(), linking.ViewOf(ranges)).Estimate
	if len(points) != 1 || math.Abs(estimate-4) > 0.01 || f.Scales(linking.ViewOf(ranges))[0] != 5 {
		t.Errorf("the points are %v, the estimate %v and the scales %v", points, estimate, f.Scales(linking.ViewOf(ranges)))
	}
}

func TestASuggestedDesignWaitsUntilItIsAdopted(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, identical))
	if f.Suggest(model.Design{{1}, {1}, {1}, {1}}); f.Design != nil {
		t.Error("it was taken at once")
	}
	if f.Adopt(); f.Cost != 16 {
		t.Errorf("the incumbent costs %v", f.Cost)
	}
}

func TestTheRecorderHearsOfTheBlocksSearches(t *testing.T) {
	audit := &witness.Audit{Slack: 1e-9}
	f, _ := familytest.Recorded(t, familytest.Read(t, identical), audit.Follow(proof.Design{{1}, {1}, {1}, {1}}))
	before := audit.Checks()
	if f.Prove(atMultiplier(f, 3), f.Natural(), 1e-4); audit.Checks() == before || audit.Alarm() != "" {
		t.Errorf("a pass made %d checks, with the alarm %q", audit.Checks()-before, audit.Alarm())
	}
}
