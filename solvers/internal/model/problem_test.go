package model_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/modeltest"
)

// tank minimises r*h, with r + h >= demand and log(h) defined.
func tank(demand float64) *model.Block {
	g := &expr.Graph{}
	r, h := g.Var(0), g.Var(1)
	cost := g.Apply(expr.Mul, r, h)
	return &model.Block{
		Graph: g, Variables: []model.Variable{{Name: "r", Upper: 4}, {Name: "h", Upper: 4}}, Objective: cost, Named: []model.Named{{Name: "cost", Expr: cost}},
		Constraints: []model.Constraint{{Name: "holds", Left: g.Const(demand), Right: g.Apply(expr.Add, r, h)}}, Required: []expr.ID{g.Apply(expr.Log, h)},
	}
}

// tanks has four: the first and the third share r, and the heights of the second and the fourth add up to at most 5.
func tanks() *model.Problem {
	const h = 1
	return &model.Problem{
		Blocks:    []*model.Block{tank(1), tank(2), tank(3), tank(1)},
		Shared:    []model.Shared{{Name: "r", Copies: []model.Copy{{Block: 0}, {Block: 2}}}},
		Couplings: []model.Coupling{{Name: "roof", Left: model.Side{Constant: 1, Terms: []model.Term{{Block: 1, Expr: h}, {Block: 3, Expr: h}}}, Right: model.Side{Constant: 6}}},
	}
}

func TestEvaluateNamesTheFirstFault(t *testing.T) {
	for want, design := range map[string]model.Design{
		"":                                     {{2, 1}, {1, 2}, {2, 1}, {1, 3}},
		"has 1 blocks":                         {{2, 1}},
		"block 2: the design has 1 variables":  {{2, 1}, {1}, {2, 1}, {1, 3}},
		"block 1: r = 5 is outside its domain": {{5, 1}, {1, 2}, {2, 1}, {1, 3}},
		"block 3: constraint holds":            {{1, 1}, {1, 2}, {1, 1}, {1, 3}},
		"block 1: log(h) is undefined":         {{2, 0}, {1, 2}, {2, 1}, {1, 3}},
		"the copies of r differ":               {{2, 1}, {1, 2}, {3, 1}, {1, 3}},
		"coupling roof is violated":            {{2, 1}, {1, 3}, {2, 1}, {1, 3}},
	} {
		objective, err := tanks().Evaluate(design)
		if want == "" && (err != nil || objective != 9) || want != "" && (err == nil || !strings.Contains(err.Error(), want)) {
			t.Errorf("%v gives %v and %v, want %q", design, objective, err, want)
		}
	}
}

func TestMergedAndDividedProblemsGiveOneVerdict(t *testing.T) {
	problem, random, feasible := tanks(), rand.New(rand.NewPCG(5, 6)), 0
	merged, components := problem.Merge(), problem.Components()
	whole := &model.Problem{Blocks: []*model.Block{merged.Block}}
	if modeltest.Check(t, problem); len(components) != 2 || !slices.Equal(components[1].Places, []int{1, 3}) || merged.Block.Variables[1].Name != "h[1]" {
		t.Fatalf("the components are %+v, and the variables %+v", components, merged.Block.Variables)
	}
	for range 500 {
		x := make([]float64, len(merged.Block.Variables))
		for i := range x {
			x[i] = float64(random.IntN(9)) / 2
		}
		design := merged.Split(x)
		want, sum := problem.Judge(design), 0.0
		for _, component := range components {
			var own model.Design
			for _, place := range component.Places {
				own = append(own, design[place])
			}
			sum += component.Judge(own)
		}
		if got := whole.Judge(model.Design{x}); got != want || sum != want || !slices.Equal(merged.Join(design), x) {
			t.Fatalf("%v costs %v, but %v merged and %v in components", design, want, got, sum)
		}
		if want < math.Inf(1) {
			feasible++
		}
	}
	if _, done := problem.MergeUnless(func() bool { return true }); done || feasible < 50 || feasible > 450 {
		t.Errorf("a stopped merge is done: %v; %d designs are feasible", done, feasible)
	}
}

func withPart(upper float64) *model.Problem {
	problem := &model.Problem{Parts: []model.Part{{Name: "shell", Variables: []string{"r"}, Cost: 10, Most: 2}}}
	for b := range 3 {
		problem.Blocks = append(problem.Blocks, tank(1))
		problem.Blocks[b].Variables[0].Upper = upper
		problem.Parts[0].Users = append(problem.Parts[0].Users, model.User{Block: b, Variables: []int{0}})
	}
	return problem
}

func TestAPartCostsOnceForEachDesign(t *testing.T) {
	problem, design := withPart(4), model.Design{{1, 1}, {2, 1}, {1, 1}}
	platform := problem.PlatformOf(design)
	if objective, err := problem.Evaluate(design); err != nil || objective != 24 || !reflect.DeepEqual(platform, model.Platform{{0, 1, 0}}) {
		t.Errorf("the platform %v costs %v, %v", platform, objective, err)
	}
	if shared := problem.Fix(platform).Shared; len(shared) != 1 || !slices.Equal(shared[0].Copies, slices.Delete(problem.Parts[0].Copies(0), 1, 2)) {
		t.Errorf("the platform shares %v", shared)
	}
	if _, err := problem.Evaluate(model.Design{{1, 1}, {2, 1}, {3, 1}}); err == nil {
		t.Error("three designs pass where two are allowed")
	}
}

// Over all values of the binaries, a design's best cost is its own, and those binaries spell its platform.
func TestBinariesStateTheChoiceOfThePlatform(t *testing.T) {
	for _, upper := range []float64{4, math.Inf(1)} {
		problem := withPart(upper)
		whole, err := problem.MergeWithBinaries()
		if err != nil {
			t.Fatal(err)
		}
		flat := &model.Problem{Blocks: []*model.Block{whole.Block}}
		for radii := range 27 {
			design := model.Design{{float64(radii % 3), 1}, {float64(radii / 3 % 3), 1}, {float64(radii / 9), 1}}
			x, best := whole.Join(design), math.Inf(1)
			var platform model.Platform
			for choice := range 1 << 6 {
				for i := range 6 {
					x[6+i] = float64(choice >> i & 1)
				}
				if cost := flat.Judge(model.Design{x}); cost < best {
					best, platform = cost, whole.Platform(x)
				}
			}
			if want := problem.Judge(design); best != want || platform != nil && !reflect.DeepEqual(platform, problem.PlatformOf(design)) {
				t.Fatalf("%v costs %v, but %v with binaries, on the platform %v", design, want, best, platform)
			}
		}
	}
}

func TestAPricedPointKeepsItsRanges(t *testing.T) {
	block := tank(1)
	priced := model.Priced{
		Block: block, Outputs: []model.Output{{Expr: block.Objective}, {Expr: 1, Log: true, Rounding: block.Roundings()[1]}},
		Prices: []float64{1, 3}, Ranges: []interval.Interval{interval.Entire, interval.New(1, 2)},
	}
	for h, admitted := range map[float64]bool{2: true, 2 + 1e-12: true, 2 + 1e-7: false, 0.5: false} {
		x := []float64{1, h}
		point, ok := priced.PointAt(x, block.Graph.Eval(x, nil), model.Tolerance)
		if ok != admitted || ok && math.Abs(priced.Cost(point)-h-3*math.Log(h)) > 1e-14 {
			t.Errorf("at h = %v the point %v is admitted: %v", h, point, ok)
		}
	}
}

func TestACouplingHoldsAsItsDecimalsDo(t *testing.T) {
	first, second := 1.1, 2.2
	coupling := model.Coupling{Left: model.Side{Constant: first + second}, Right: model.Side{Constant: 3.3}}
	term := interval.Point(first + second)
	if !coupling.Offset().Contains(0) || coupling.Offset().Width() > 1e-10 || !model.WidenTerm(term).Contains(3.3) || term.Lo-model.TermSlack(term) > 3.3 {
		t.Errorf("1.1 + 2.2 misses 3.3 by %v", coupling.Offset())
	}
	if !model.WidenTerm(interval.Empty).IsEmpty() || model.TermSlack(interval.Entire) > 1e-10 {
		t.Error("an empty range gains numbers, or an endless one blurs the limit")
	}
}

func TestDescribeUsesNamesAndStopsEarly(t *testing.T) {
	block := tank(1)
	g, r := block.Graph, block.Graph.Var(0)
	deep := g.Apply(expr.Exp, g.Apply(expr.Sin, g.Apply(expr.Abs, g.Apply(expr.Cos, r))))
	for want, id := range map[string]expr.ID{
		"cost/(r + h)": g.Apply(expr.Div, block.Objective, block.Constraints[0].Right), "exp(sin(abs(...)))": deep,
		"if(r <= 1, 0.5, max(r, 1))": g.Apply(expr.If, r, g.Const(1), g.Const(0.5), g.Apply(expr.Max, r, g.Const(1))),
	} {
		if got := block.Describe(id); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
