package bundle

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family/familytest"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// masterValue is what the master maximises, worked out from the family alone.
func masterValue(f *family.Family, request Request, prices family.Prices) float64 {
	value := f.Estimate(prices, request.Ranges).Estimate
	for c, constraint := range f.Constraints {
		variables := constraint.Variables
		if !constraint.Shared { // its terms have one multiplier
			variables = variables[:1]
		}
		for _, s := range variables {
			move := prices.Variables[s] - request.Centre.Variables[s]
			value -= move * move / (2 * request.Steps[c])
		}
	}
	return value
}

func TestNoOtherPricesBeatTheProposal(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 30 {
		f, _ := familytest.Prepared(t, familytest.Random(t, random))
		near := func(centre family.Prices, scale float64) family.Prices {
			centre.Variables = slices.Clone(centre.Variables)
			for s := range centre.Variables {
				centre.Variables[s] += scale * random.NormFloat64()
			}
			return f.Balanced(centre)
		}
		for range 10 { // each pass leaves a point of every block
			f.Prove(near(f.Zero(), 2), f.Natural(), 1e-3)
		}
		step := func() float64 { return math.Pow(10, 4*random.Float64()-3) }
		request := Request{Ranges: f.Natural(), Centre: near(f.Zero(), 1), Steps: []float64{step(), step()}, Tolerance: 1e-5}
		proposal := Propose(f, request)
		best := masterValue(f, request, proposal.Prices)
		for range 200 {
			other := near(proposal.Prices, math.Pow(10, -4*random.Float64()))
			if value := masterValue(f, request, other); value > best+10*request.Tolerance {
				t.Fatalf("%v has the value %v, and the proposal %v only %v", other.Variables, value, proposal.Prices.Variables, best)
			}
		}
		for b, combination := range proposal.Combinations {
			if math.Abs(floats.Sum(combination.Weights)-1) > 1e-12 || floats.Min(combination.Weights) <= 0 {
				t.Fatalf("block %d has the weights %v", b, combination.Weights)
			}
		}
	}
}

// Two switches are each worth 5. With room for half of one, the best multiplier is 5 and the combinations fill that room.
func TestALongStepGoesToTheBestMultiplier(t *testing.T) {
	const text = `
[models.m]
minimize = "-5*x"
variables = { x = { binary = true } }
[[blocks]]
model = "m"
count = 2
[coupling]
room = "sum(x) <= %v"
`
	for _, c := range []struct{ room, multiplier, used float64 }{{0.5, 5, 0.5}, {3, 0, 2}} {
		f, _ := familytest.Prepared(t, familytest.Read(t, fmt.Sprintf(text, c.room)))
		dear := family.Prices{Objective: 1, Variables: []float64{9, 9}}
		f.Prove(f.Zero(), f.Natural(), 1e-6)
		f.Prove(dear, f.Natural(), 1e-6)
		proposal := Propose(f, Request{Ranges: f.Natural(), Centre: dear, Steps: []float64{1e5}, Tolerance: 1e-6})
		used := proposal.Combinations[0].Mean()[0] + proposal.Combinations[1].Mean()[0]
		if math.Abs(proposal.Prices.Variables[0]-c.multiplier) > 1e-3 || math.Abs(used-c.used) > 1e-3 {
			t.Errorf("with room for %v, the prices are %v and the combinations use %v", c.room, proposal.Prices.Variables, used)
		}
	}
}

func TestAnEnvelopeSolvesAQuasiDefiniteSystem(t *testing.T) {
	const size = 40
	random := rand.New(rand.NewPCG(2, 2))
	first, want := make([]int, size), make([]float64, size)
	for i := range first {
		first[i], want[i] = random.IntN(i+1), random.NormFloat64()
	}
	e, x := newEnvelope(first), make([]float64, size)
	for i := range first {
		for j := first[i]; j < i; j++ {
			entry := random.NormFloat64()
			e.add(j, i, entry)
			x[i], x[j] = x[i]+entry*want[j], x[j]+entry*want[i]
		}
		diagonal := float64(size * (1 - 2*(i%2)))
		e.add(i, i, diagonal)
		x[i] += diagonal * want[i]
	}
	if !e.factor(func() bool { return false }) {
		t.Fatal("a pivot vanished")
	}
	if e.solve(x); !floats.EqualApprox(x, want, 1e-10) {
		t.Errorf("the solution is %v, not %v", x, want)
	}
}

// A block with a pole has points that cost next to the largest float64, and the step that follows from them overflows.
func TestAStepThatOverflowsStillGivesPrices(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Random(t, rand.New(rand.NewPCG(2, 1))))
	f.Prove(f.Zero(), f.Natural(), 1e-3)
	proposal := Propose(f, Request{Ranges: f.Natural(), Centre: f.Zero(), Steps: []float64{math.Inf(1), math.Inf(1)}, Tolerance: 1e305})
	if floats.HasNaN(proposal.Prices.Variables) {
		t.Errorf("the prices are %v", proposal.Prices.Variables)
	}
}

func TestMomentsWeighEachPointAndEachBlock(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, familytest.Switches))
	off, _ := f.PointAt(0, []float64{0}, 0)
	on, _ := f.PointAt(0, []float64{1}, 0)
	combinations := Single([]model.Point{{}, off})
	if combinations[0].Mean() != nil || combinations[0].Heaviest().X != nil {
		t.Errorf("a block without a point has the combination %v", combinations[0])
	}
	combinations[0] = Combination{[]model.Point{on, off}, []float64{0.75, 0.25}}
	if heaviest := combinations[0].Heaviest(); heaviest.X[0] != 1 {
		t.Errorf("the heaviest point is %v", heaviest)
	}
	const mean, above = 0.375, 1 - 0.375
	want := Moments{mean, (0.75*above*above + 0.25*mean*mean) / 2, (0.75*above*above*above - 0.25*mean*mean*mean) / 2}
	got := MomentsOf(f.Structure, []int{0, 1}, combinations, []float64{1, 0})
	if !floats.EqualApprox([]float64{got.Mean, got.Variance, got.Third}, []float64{want.Mean, want.Variance, want.Third}, 1e-15) {
		t.Errorf("the moments are %+v, want %+v", got, want)
	}
}
