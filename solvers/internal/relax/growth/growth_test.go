package growth

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/modeltest"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

func TestTheHighestPowerDecides(t *testing.T) {
	graph := &expr.Graph{}
	x, y := graph.Var(0), graph.Var(1)
	power := func(base expr.ID, exponent float64) expr.ID {
		return graph.Apply(expr.Pow, base, graph.Const(exponent))
	}
	quartics := graph.Apply(expr.Add, power(graph.Apply(expr.Sub, x, graph.Const(3)), 4), power(y, 4))
	block := &model.Block{Graph: graph, Objective: graph.Apply(expr.Sub, quartics, graph.Apply(expr.Mul, power(x, 2), y))}
	box := []interval.Interval{interval.AtLeast(100), interval.Entire}
	const atTheEdge = 97 * 97 * 97 * 97 // at x = 100 and y = 0
	if bound, _ := Least(model.Alone(block, 1), box); !(atTheEdge/2 < bound && bound <= atTheEdge) {
		t.Errorf("the bound is %v", bound)
	}
	if bound, _ := Least(model.Alone(block, -1), box); !math.IsInf(bound, -1) {
		t.Errorf("the negative has no least value, and yet the bound %v", bound)
	}
	block.Constraints = []model.Constraint{{Left: quartics, Right: power(x, 2)}}
	if bound, _ := Least(model.Alone(block, -1), box); !math.IsInf(bound, 1) {
		t.Errorf("no point is feasible so far out, and yet the bound is %v", bound)
	}
}

func TestNoFarPointCostsLessThanTheBound(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	finite := 0
	for range 4000 {
		graph, variables := &expr.Graph{}, []int{0, 1, 2}
		block := &model.Block{Graph: graph, Objective: modeltest.Expression(random, graph, variables, 4)}
		if random.IntN(2) == 0 {
			block.Constraints = []model.Constraint{{Left: modeltest.Expression(random, graph, variables, 3), Right: modeltest.Expression(random, graph, variables, 2)}}
		}
		near := 1 + 9*random.Float64()
		ranges := []interval.Interval{interval.AtLeast(near), interval.AtMost(-near), interval.AtLeast(-20), interval.AtMost(0.5), interval.Entire, interval.New(-2, 30), interval.New(1, 2)}
		box := []interval.Interval{ranges[random.IntN(2)], ranges[random.IntN(len(ranges))], ranges[random.IntN(len(ranges))]}
		sense := float64(1 - 2*random.IntN(2))
		bound, _ := LeastClosely(model.Alone(block, sense), box)
		if math.IsInf(bound, -1) {
			continue
		}
		finite++
		for range 100 {
			x := make([]float64, len(box))
			for v, within := range box {
				x[v] = within.Clamp(random.NormFloat64() * math.Pow(10, 3*random.Float64()))
			}
			values := graph.Eval(x, nil)
			feasible := len(block.Constraints) == 0 || values[block.Constraints[0].Left] <= values[block.Constraints[0].Right]
			if cost := sense * values[block.Objective]; feasible && cost+1e-9*(1+math.Abs(cost)) < bound {
				t.Fatalf("%v times %s is %v at %v, below the bound %v over %v", sense, block.Describe(block.Objective), cost, x, bound, box)
			}
		}
	}
	if finite < 1000 {
		t.Errorf("only %d problems got a bound", finite)
	}
}

func TestGrowthIsSeenThroughDefinitionsRootsAndWaves(t *testing.T) {
	for _, block := range []*model.Block{
		relaxtest.Parse("x 100 inf, z -inf inf, t -inf inf", "t", "x*z + 0.3*x*x + pow(z, 4) <= t"),
		relaxtest.Parse("x 100 inf, u -inf inf, t -inf inf", "-t", "t <= x", "t + u/2 <= 0", "3*u == x*x"),
		relaxtest.Parse("x 100 inf, z 2 inf", "sqrt(x*x + z*z - x*z)"),
		relaxtest.Parse("x 100 inf, y 0 inf", "x*x - 9*x + cos(y)"),
		relaxtest.Parse("x 100 inf", "x - pow(x, 3)*exp(-x)"),
	} {
		var box []interval.Interval
		for _, v := range block.Variables {
			box = append(box, v.Range())
		}
		if bound, _ := LeastClosely(model.Alone(block, 1), box); !(bound > 10) {
			t.Errorf("%s has the bound %v", block.Describe(block.Objective), bound)
		}
	}
}

// The last variable stands for a random cost, by an equation or an inequality.
func TestNoPointBelowTheCutoffIsOutOfReach(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	reached := 0
	for range 2000 {
		graph := &expr.Graph{}
		cost := modeltest.Expression(random, graph, []int{0, 1}, 4)
		for v := range 2 {
			cost = graph.Apply(expr.Add, cost, graph.Apply(expr.Pow, graph.Var(v), graph.Const(2)))
		}
		block := &model.Block{Graph: graph, Objective: graph.Var(2), Constraints: []model.Constraint{{Left: cost, Right: graph.Var(2), Equal: random.IntN(2) == 0}}}
		ranges := []interval.Interval{interval.AtLeast(3), interval.AtMost(-2), interval.AtLeast(-20), interval.AtMost(0.5), interval.Entire}
		box, cutoff := []interval.Interval{ranges[random.IntN(len(ranges))], ranges[random.IntN(len(ranges))], interval.Entire}, 1000*random.Float64()
		bound, _ := LeastClosely(model.Alone(block, 1), box)
		variables, radius, _ := Reach(model.Alone(block, 1), box, cutoff)
		reached += min(1, len(variables))
		for range 50 {
			x := make([]float64, len(box))
			for v := range 2 {
				x[v] = box[v].Clamp(random.NormFloat64() * math.Pow(10, 3*random.Float64()))
			}
			x[2] = graph.Eval(x, nil)[cost]
			above := x[2] + 1e-9*(1+math.Abs(x[2]))
			if above < bound || above < cutoff && slices.ContainsFunc(variables, func(v int) bool { return math.Abs(x[v]) > radius }) {
				t.Fatalf("%s at %v: the bound is %v, and the radius %v for the cutoff %v", block.Describe(cost), x, bound, radius, cutoff)
			}
		}
	}
	if reached < 500 {
		t.Errorf("only %d problems got a radius", reached)
	}
}
