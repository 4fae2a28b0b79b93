package linking

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// Each block has, in this order: two variables of the part, copies of s and z, and terms in the couplings.
const example = `
[models.m]
minimize = "p + q + s + n"
variables = { p = [1, 2], q = [0, 2], s = [1, 3], z = [0, 1], n = { bounds = [0, 4], integer = true } }
[[blocks]]
model = "m"
count = 5
[parts]
frame = { variables = ["p", "q"] }
[shared]
s = "all"
z = "all"
[coupling]
a_load = "sum(abs(-n)*2 + max(n^2, 1)) <= 30"
b_even = "s[1] == s[2]/2"
`

func read(t *testing.T) *Structure {
	t.Helper()
	problem, _, err := problemfile.Read("test.toml", []byte(example))
	if err != nil {
		t.Fatal(err)
	}
	return New(model.Component{Problem: problem}, true)
}

func TestEachLinkedExpressionBecomesAVariableOfItsBlock(t *testing.T) {
	s := read(t)
	if len(s.Constraints) != 4 || !s.HasShared() || !s.HasCouplings() {
		t.Fatalf("the constraints are %+v", s.Constraints)
	}
	for b := range s.Blocks {
		block, own := &s.Blocks[b], s.VariablesOf(b)
		var logarithmic []bool
		for _, variable := range own[:5] {
			logarithmic = append(logarithmic, variable.Log)
		}
		if want := []bool{true, false, true, false, false}; !slices.Equal(logarithmic, want) {
			t.Errorf("block %d prices these by logarithms: %v, want only the positive copies", b, logarithmic)
		}
		if s.PartVariables[0][b] != block.First || own[1].Constraint != None || !own[4].IsTerm() || !own[4].Domain.Integer {
			t.Errorf("block %d has the variables %+v", b, own)
		}
		x := make([]float64, len(block.Model.Variables))
		for i, variable := range block.Model.Variables {
			x[i] = variable.Upper
		}
		priced := block.Subproblem(2, []float64{0, 1, 0, 5})
		point, _ := priced.PointAt(x, block.Model.Graph.Eval(x, nil), model.Tolerance)
		if unread := s.Value(block.First+3, point); unread != 1 || priced.Cost(point) != 2*11+2+5 {
			t.Errorf("in block %d, z is %v and the priced cost %v", b, unread, priced.Cost(point))
		}
	}
	even := s.Constraints[3].Variables
	left, right := s.Variables[even[0]], s.Variables[even[1]]
	if left.Sign != 1 || right.Sign != -1 || left.Alias != 2 || right.Domain.Integer {
		t.Errorf("the sides of the equation are %+v and %+v", left, right)
	}
}

func TestBalancedPricesChargeAFeasibleDesignNothingOrLess(t *testing.T) {
	s, random := read(t), rand.New(rand.NewPCG(1, 1))
	for range 500 {
		proposed, scale := make([]float64, len(s.Variables)), math.Pow(10, 500*random.Float64()-250)
		for v := range proposed {
			proposed[v] = scale * random.NormFloat64() * math.Exp(3*random.NormFloat64())
		}
		balanced := s.Balance(proposed)
		for c := range s.Constraints {
			constraint, exact, rounded := &s.Constraints[c], new(big.Rat), 0.0
			for _, i := range random.Perm(len(constraint.Variables)) {
				v := constraint.Variables[i]
				exact.Add(exact, new(big.Rat).SetFloat64(balanced[v]))
				rounded += balanced[v]
				if multiplier := s.Multiplier(constraint, balanced); !constraint.Shared && (balanced[v] != s.Variables[v].Sign*multiplier || !constraint.Equal && multiplier < 0) {
					t.Fatalf("the prices of %s in %v are not one multiplier of the right sign", constraint.Name, balanced)
				}
			}
			if constraint.Shared && (exact.Sign() != 0 || rounded != 0) {
				t.Fatalf("the prices of %s add up to %v, and to %v in float64", constraint.Name, exact, rounded)
			}
		}
		if balanced[s.PartVariables[0][0]] != 0 {
			t.Fatal("a part's variable has a price")
		}
	}
}

func TestPricesThatAreBalancedStay(t *testing.T) {
	s := read(t)
	prices := make([]float64, len(s.Variables))
	copies, load, even := s.Constraints[0].Variables, &s.Constraints[2], &s.Constraints[3]
	prices[copies[1]], prices[copies[4]], prices[even.Variables[0]], prices[even.Variables[1]] = 1.5, -1.5, -2, 2
	for _, v := range load.Variables {
		prices[v] = 5
	}
	if balanced := s.Balance(prices); !slices.Equal(balanced, prices) {
		t.Errorf("%v became %v", prices, balanced)
	}
	if constant, exact := s.Constant(prices, Ranges{}), -30*5.0; constant >= exact || constant < exact-1e-8 {
		t.Errorf("the constant is %v, want a little below %v", constant, exact)
	}
	if allowed := load.Allowed(Ranges{}); !math.IsInf(allowed.Lo, -1) || allowed.Hi <= 30 || allowed.Hi > 30+1e-9 {
		t.Errorf("the inequality allows %v", allowed)
	}
	if allowed := even.Allowed(Ranges{}); !allowed.Contains(0) || allowed.Width() > 1e-9 {
		t.Errorf("the equation allows %v", allowed)
	}
}

func TestAPriceCancelsTheSlopeInWhatItPrices(t *testing.T) {
	x, slopes := []float64{0, 4}, []float64{0, 3}
	plain, logarithmic := Variable{CopyOf: 1}, Variable{CopyOf: 1, Output: model.Output{Log: true}}
	if plain.PriceAt(x, slopes) != -3 || logarithmic.PriceAt(x, slopes) != -12 {
		t.Errorf("the prices are %v and %v", plain.PriceAt(x, slopes), logarithmic.PriceAt(x, slopes))
	}
}

func TestAViewCannotChangeItsRanges(t *testing.T) {
	view := ViewOf([]interval.Interval{interval.Point(1)})
	if view.Clone()[0] = interval.Entire; view.At(0) != interval.Point(1) {
		t.Errorf("the range became %v", view.At(0))
	}
}

func TestADesignIsLocatedByItsLinkingVariables(t *testing.T) {
	s := read(t)
	var design proof.Design
	for b := range s.Blocks {
		var x []float64
		for _, variable := range s.Blocks[b].Model.Variables {
			x = append(x, variable.Upper)
		}
		design = append(design, x)
	}
	point, found := s.Locate(design)
	term := s.Constraints[2].Variables[1]
	if !found || point.Cost != 5*11 || point.Values[term] != 8+16 || point.Values[s.Constraints[0].Variables[4]] != 3 {
		t.Errorf("the design is located at %+v", point)
	}
	if part, copied := s.Name(s.PartVariables[0][1]), s.Name(s.Constraints[0].Variables[0]); part != "p[2]" || copied != s.Constraints[0].Name {
		t.Errorf("the names are %q and %q", part, copied)
	}
}
