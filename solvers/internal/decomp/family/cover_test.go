package family_test

import (
	"fmt"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family/familytest"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/witness"
)

const similarBlocks = 300

// similarFamily has blocks whose a goes evenly over a range. They share s, and x is in a coupling.
func similarFamily(t *testing.T, objective, constraint string, from, to float64) model.Component {
	var numbers []string
	for b := range similarBlocks {
		numbers = append(numbers, fmt.Sprint(from+(to-from)*(float64(b)+0.37)/similarBlocks))
	}
	return familytest.Read(t, fmt.Sprintf(`
[models.m]
%s
parameters = { a = 0 }
variables = { s = [0.5, 3], x = [-2, 2] }
constraints = { own = %q }
[[blocks]]
model = "m"
parameters = { a = [%s] }
[shared]
s = "all"
[coupling]
room = "sum(x) <= 1000"
`, objective, constraint, strings.Join(numbers, ", ")))
}

// smoothPrices vary from block to block, as those of a local optimum do.
func smoothPrices(f *family.Family) family.Prices {
	prices := f.Zero()
	for v, variable := range f.Variables {
		if prices.Variables[v] = 0.02; !variable.IsTerm() {
			prices.Variables[v] = 0.05*float64(variable.Block)/similarBlocks + 0.002*float64(variable.Block%3)
		}
	}
	return prices
}

func TestACoverSparesSearchesAndStaysBelowEveryBlocksMinimum(t *testing.T) {
	const tolerance = 2e-3 // of one block
	for name, c := range map[string]struct {
		objective, constraint string
		from, to              float64
		mostSearches          int64
	}{
		"convex in a":     {`minimize = "s + a/s + (x - a)^2"`, "x*s <= 4", 1.05, 1.3, similarBlocks / 4},
		"concave in a":    {`maximize = "a*x - x^4 - (s - 1.5)^2 - 3*a"`, "x*s <= 4", -0.1, 0.1, similarBlocks / 2},
		"in a constraint": {`minimize = "s + x^2"`, "x*s >= a", 1.05, 1.3, similarBlocks / 4},
		"a jump":          {`minimize = "(x^2 - 1)^2 + a*x*s + (s - 1.5)^2"`, "x*s <= 4", -0.06, 0.04, 2 * similarBlocks},
		"an exponent":     {`minimize = "s^a + 1/s + x^2"`, "x*s <= 4", 1.05, 1.3, similarBlocks},
	} {
		t.Run(name, func(t *testing.T) {
			f, run := familytest.Prepared(t, similarFamily(t, c.objective, c.constraint, c.from, c.to))
			prices := smoothPrices(f)
			f.Refine(prices, f.Natural())
			pass := f.Prove(prices, f.Natural(), similarBlocks*tolerance)
			if searches := run.BlockSolves.Load(); searches > c.mostSearches || pass.Bound < pass.Estimate-1.001*similarBlocks*tolerance {
				t.Errorf("%d searches prove %v of %v", searches, pass.Bound, pass.Estimate)
			}
			for b := 0; b < similarBlocks; b += 13 {
				if least := leastOnGrid(f, b, pass.Prices); pass.Terms[1+b] > least+familytest.Rounding {
					t.Fatalf("block %d has the bound %v, and a point of %v", b, pass.Terms[1+b], least)
				}
			}
			for b, point := range pass.Points {
				if cost := f.PricedCost(b, pass.Prices, point); pass.Terms[1+b] > cost+1e-7 {
					t.Fatalf("block %d has the bound %v, and a local optimum of %v", b, pass.Terms[1+b], cost)
				}
			}
		})
	}
}

func leastOnGrid(f *family.Family, b int, prices family.Prices) float64 {
	const steps = 50
	least := math.Inf(1)
	for i := range (steps + 1) * (steps + 1) {
		x := []float64{0.5 + 2.5*float64(i/(steps+1))/steps, -2 + 4*float64(i%(steps+1))/steps}
		if point, feasible := f.PointAt(b, x, 0); feasible {
			least = min(least, f.PricedCost(b, prices, point))
		}
	}
	return least
}

func TestCoversPassTheAuditAndAreTheSameOnAnyThreads(t *testing.T) {
	problem := similarFamily(t, `minimize = "s + x^2"`, "x*s >= a", 1.05, 1.3)
	prove := func(threads int, options family.Options) (*family.Family, family.Pass) {
		options.LogPrices, options.Memory = true, familytest.Memory
		f := family.New(work.New(t.Context(), threads), problem, options)
		f.Prepare()
		f.Refine(smoothPrices(f), f.Natural())
		return f, f.Prove(smoothPrices(f), f.Natural(), 0.5)
	}
	f, alone := prove(1, family.Options{})
	audit := &witness.Audit{Slack: 1e-7}
	if _, together := prove(3, family.Options{Recorder: audit.Follow(f.Design)}); !reflect.DeepEqual(alone, together) {
		t.Errorf("three threads prove %v, and one %v", together.Bound, alone.Bound)
	}
	if audit.Alarm() != "" || audit.Checks() == 0 {
		t.Errorf("%d checks end in %q", audit.Checks(), audit.Alarm())
	}
}

func TestABestPointNeedsNoSearchWhereKeptBoundsProveIt(t *testing.T) {
	f, run := familytest.Prepared(t, similarFamily(t, `minimize = "(x^2 - 1)^2 + a*x*s + (s - 1.5)^2"`, "x*s <= 4", 0.1, 0.2))
	const tolerance = 0.1
	prices := f.Zero()
	for step := range 20 {
		prices.Variables[0] = 1e-3 * float64(step)
		if best := f.BestPoint(0, prices, f.Natural(), tolerance); f.PricedCost(0, prices, best) > leastOnGrid(f, 0, prices)+tolerance {
			t.Fatalf("step %d takes %v", step, best)
		}
	}
	if searches := run.BlockSolves.Load(); searches > 3 {
		t.Errorf("twenty small steps take %d searches", searches)
	}
}
