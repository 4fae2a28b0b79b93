package relax

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

func columnsOf(system *System, values []float64) []float64 {
	columns := make([]float64, len(system.Columns))
	for j, q := range system.Columns {
		columns[j] = values[q]
	}
	return columns
}

// plantProducts returns a block that multiplies shifted and scaled variables, and the values of its nodes at a point, often a corner.
func plantProducts(random *rand.Rand) (*model.Block, []float64) {
	s := &shaper{Rand: random, block: &model.Block{Graph: &expr.Graph{}}}
	for range 5 {
		v := model.Variable{Lower: s.decimal() - 2}
		if v.Upper = v.Lower + s.decimal(); s.IntN(3) == 0 {
			v = model.Variable{Upper: 1, Integer: true}
		}
		x := []float64{v.Lower, v.Upper, v.Nearest(v.Range().Mid())}[s.IntN(3)]
		s.block.Variables, s.x = append(s.block.Variables, v), append(s.x, x)
	}
	factor := func() expr.ID {
		return s.apply(expr.Add, s.times(s.decimal(), s.block.Graph.Var(s.IntN(5))), s.number(float64(s.IntN(2))*s.decimal()))
	}
	s.block.Objective = s.sum(20, func() expr.ID { return s.times(s.decimal()-1.55, s.apply(expr.Mul, factor(), factor())) })
	return s.block, s.block.Graph.Eval(s.x, nil)
}

func TestCutsOnProductsSeparateAWrongPointFromATrueOne(t *testing.T) {
	var cycles, squares int
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 4))
		block, nodes := plantProducts(random)
		system := Cases(block, []model.Output{{Expr: block.Objective, Sense: 1}}, Auto, 1, never)[0]
		truth, wrong := make([]float64, len(system.Box)), make([]float64, len(system.Box))
		system.Lift(nodes, truth)
		box := system.Box
		for _, q := range system.Columns {
			wrong[q] = box[q].Lo + random.Float64()*box[q].Width()
		}
		system.Expand(columnsOf(system, wrong), wrong)
		aroundCycles := new(CycleFinder).Find(system, box, wrong, math.MaxInt32)
		ofSquares, _ := system.Squares(box, wrong)
		cycles, squares = cycles+len(aroundCycles), squares+len(ofSquares)
		for _, row := range slices.Concat(aroundCycles, ofSquares) {
			if activity := lp.Dot(row.Entries, columnsOf(system, truth)); !near(row.Within, activity, 100) {
				t.Fatalf("seed %d: a cut wants %v, but the true point has %v", seed, row.Within, activity)
			}
		}
		for _, row := range ofSquares {
			if activity := lp.Dot(row.Entries, columnsOf(system, wrong)); row.Within.Contains(activity) {
				t.Fatalf("seed %d: a cut wants %v, and the wrong point has %v", seed, row.Within, activity)
			}
		}
	}
	if min(cycles, squares) < 100 {
		t.Errorf("only %d cycles and %d squares were checked", cycles, squares)
	}
}

// Three binaries cannot all differ from each other, though McCormick's planes allow it at one half each.
func TestATriangleIsCutOff(t *testing.T) {
	binary := model.Variable{Upper: 1, Integer: true}
	s := &shaper{block: &model.Block{Graph: &expr.Graph{}, Variables: []model.Variable{binary, binary, binary}}}
	next := 0
	s.block.Objective = s.sum(3, func() expr.ID {
		next++
		return s.apply(expr.Mul, s.block.Graph.Var(next-1), s.block.Graph.Var(next%3))
	})
	system := Cases(s.block, []model.Output{{Expr: s.block.Objective, Sense: 1}}, Auto, 1, never)[0]
	values := make([]float64, len(system.Box))
	for _, q := range system.Columns {
		if system.Quantities[q].discrete != nil {
			values[q] = 0.5
		}
	}
	rows := new(CycleFinder).Find(system, system.Box, values, math.MaxInt32)
	if len(rows) != 1 || rows[0].Within.Contains(lp.Dot(rows[0].Entries, columnsOf(system, values))) {
		t.Errorf("the cuts are %v, not one that removes the point", rows)
	}
}

func TestAnObjectiveVariableStandsForItsLimit(t *testing.T) {
	s := &shaper{block: &model.Block{Graph: &expr.Graph{}, Variables: []model.Variable{{Lower: 2, Upper: 5, Integer: true}, {Lower: math.Inf(-1), Upper: math.Inf(1)}}}}
	x, cost := s.block.Graph.Var(0), s.block.Graph.Var(1)
	s.block.Objective, s.block.Constraints = cost, []model.Constraint{{Left: s.apply(expr.Mul, x, x), Right: cost}}
	system := Cases(s.block, []model.Output{{Expr: cost, Sense: 1}}, Auto, 1, never)[0]
	if rounded := system.Goal([]float64{1}).Round(4.2); !(rounded > 4.999 && rounded <= 5) {
		t.Errorf("a bound of 4.2 on a whole cost is raised to %v", rounded)
	}
	if least := system.Goal([]float64{-1}).Least(system.Box); !math.IsInf(least, -1) {
		t.Errorf("the cost can rise without end, but its negative is bounded by %v", least)
	}
}
