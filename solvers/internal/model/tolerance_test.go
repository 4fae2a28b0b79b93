package model_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/modeltest"
)

// limited returns the problem of one variable from 0 to upper with factor*x <= limit.
func limited(upper, factor, limit float64) *model.Problem {
	graph := &expr.Graph{}
	left := graph.Apply(expr.Mul, graph.Const(factor), graph.Var(0))
	return &model.Problem{Blocks: []*model.Block{{
		Graph: graph, Variables: []model.Variable{{Name: "x", Upper: upper}}, Objective: graph.Var(0),
		Constraints: []model.Constraint{{Name: "limit", Left: left, Right: graph.Const(limit)}},
	}}}
}

func TestAConstraintIsHeldToItsOwnScale(t *testing.T) {
	for _, scale := range []float64{1e-12, 1e-9, 1e-3, 1, 1e9} {
		problem := limited(10, scale, scale)
		for x, feasible := range map[float64]bool{1: true, 1 + 5e-7: true, 1 + 2e-6: false, 6.6: false} {
			if _, err := problem.Evaluate(model.Design{{x}}); (err == nil) != feasible {
				t.Errorf("%g*x <= %[1]g at x = %v gives %v", scale, x, err)
			}
		}
	}
}

func TestTheLoosenedProblemHoldsWhatTheToleranceLetsPass(t *testing.T) {
	for _, scale := range []float64{1e-9, 1, 1e9} {
		loose := limited(10, scale, scale).Loosened().Blocks[0]
		for x, exact := range map[float64]bool{1 + 9e-7: true, 1 + 3e-6: false} {
			if miss := loose.Miss([]float64{x}, loose.Graph.Eval([]float64{x}, nil)); (miss == 0) != exact {
				t.Errorf("at the scale %g, x = %v misses by %g", scale, x, miss)
			}
		}
	}
}

func TestAPointAndADesignGetOneVerdict(t *testing.T) {
	random, verdicts := rand.New(rand.NewPCG(3, 4)), map[bool]int{}
	for range 3000 {
		graph := &expr.Graph{}
		small := graph.Const(math.Pow(10, float64(-random.IntN(10))))
		left := graph.Apply(expr.Mul, small, modeltest.Expression(random, graph, []int{0, 1}, 2))
		x := []float64{3 * random.Float64(), 3 * random.Float64()}
		value := graph.Eval(x, nil)[left]
		if math.IsNaN(value) {
			continue
		}
		right := graph.Const(value * (1 + random.NormFloat64()*2*model.Tolerance))
		block := &model.Block{
			Graph: graph, Variables: modeltest.Variables(2), Objective: left,
			Constraints: []model.Constraint{{Left: left, Right: right, Equal: random.IntN(2) == 0}},
		}
		priced := model.Alone(block, 1)
		_, isPoint := priced.PointAt(x, graph.Eval(x, nil), model.Tolerance)
		_, err := (&model.Problem{Blocks: []*model.Block{block}}).Evaluate(model.Design{x})
		if verdicts[isPoint]++; isPoint != (err == nil) {
			t.Fatalf("%s at %v is a point: %v, but as a design: %v", block.Describe(left), x, isPoint, err)
		}
	}
	if verdicts[true] < 100 || verdicts[false] < 100 {
		t.Errorf("the verdicts are one-sided: %v", verdicts)
	}
}

func TestAFortuneFromAVanishingQuantityIsPassedOver(t *testing.T) {
	graph := &expr.Graph{}
	price, quantity := graph.Var(0), graph.Var(1)
	demand := graph.Apply(expr.Pow, price, graph.Const(-2))
	problem := &model.Problem{Maximize: true, Blocks: []*model.Block{{
		Graph: graph, Variables: []model.Variable{{Lower: 1, Upper: math.Inf(1)}, {Upper: math.Inf(1)}},
		Objective: graph.Apply(expr.Mul, price, quantity), Constraints: []model.Constraint{{Left: quantity, Right: demand}},
	}}}
	fortune := model.Design{{1e22, 1e-16}}
	if _, err := problem.Evaluate(fortune); err != nil || !math.IsInf(problem.Judge(fortune), 1) {
		t.Errorf("it should be within the tolerance (%v), and yet not be kept", err)
	}
	if cost := problem.Judge(model.Design{{2, 0.25}}); cost != -0.5 {
		t.Errorf("an honest design costs %v", cost)
	}
}

func TestAGrossMissAmongTinyPositiveNumbersIsPassedOver(t *testing.T) {
	graph := &expr.Graph{}
	drag, area := graph.Var(0), graph.Var(1)
	positive := model.Variable{Upper: math.Inf(1)}
	problem := &model.Problem{Blocks: []*model.Block{{
		Graph: graph, Variables: []model.Variable{positive, positive}, Objective: graph.Apply(expr.Mul, drag, area),
		Constraints: []model.Constraint{{Left: graph.Apply(expr.Pow, area, graph.Const(-0.2)), Right: drag}},
	}}}
	if cost := problem.Judge(model.Design{{1e-80, 1e54}}); !math.IsInf(cost, 1) {
		t.Errorf("a wing without drag costs %v", cost)
	}
}

func TestNoiseInASwitchedOffFlowIsNoReasonToPassOver(t *testing.T) {
	graph := &expr.Graph{}
	flow, open, level := graph.Var(0), graph.Var(1), graph.Var(2)
	positive := model.Variable{Upper: math.Inf(1)}
	problem := &model.Problem{Blocks: []*model.Block{{
		Graph: graph, Variables: []model.Variable{positive, positive, positive}, Objective: graph.Apply(expr.Sub, level, flow),
		Constraints: []model.Constraint{
			{Left: flow, Right: graph.Apply(expr.Mul, graph.Const(100), open)},
			{Left: graph.Apply(expr.Log, level), Right: graph.Const(0), Equal: true},
		},
	}}}
	if cost := problem.Judge(model.Design{{1e-10, 1e-14, 1 + 1e-10}}); math.Abs(cost-1) > 1e-9 {
		t.Errorf("the design costs %v", cost)
	}
}
