package relax

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// heater has the power 113*i - i²*r set to a number, and a cost with another curve of i.
func heater(i, r float64) (*model.Block, []float64) {
	g := &expr.Graph{}
	current, resistance := g.Var(0), g.Var(1)
	power := g.Apply(expr.Sub, g.Apply(expr.Mul, g.Const(113), current), g.Apply(expr.Mul, g.Apply(expr.Mul, current, current), resistance))
	block := &model.Block{
		Graph: g, Variables: []model.Variable{{Lower: 0.1, Upper: 6}, {Lower: 0.5, Upper: 15}},
		Objective: g.Apply(expr.Sub, g.Apply(expr.Div, g.Const(1), resistance), g.Apply(expr.Div, power, current)),
	}
	x := []float64{i, r}
	block.Constraints = []model.Constraint{{Left: power, Right: g.Const(g.Eval(x, nil)[power]), Equal: true}}
	return block, g.Eval(x, nil)
}

func TestADifferenceThatIsSetToANumberJoinsTheCurvesOfItsTerm(t *testing.T) {
	block, _ := heater(4, 9)
	system := Cases(block, []model.Output{{Expr: block.Objective, Sense: 1}}, Logarithmic, 1, never)[0]
	current, _, _ := system.Variable(0)
	if len(system.Sheaves) != 1 || system.Sheaves[0].Quantity != current.Quantity ||
		!slices.ContainsFunc(system.Sheaves[0].Members, func(m GroupTerm) bool { return m.Inverted }) {
		t.Errorf("the sheaves are %+v, and the current is quantity %d", system.Sheaves, current.Quantity)
	}
}

func TestADifferenceThatIsSetToANumberKeepsItsPoint(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 6))
		block, nodes := heater(min(6, 0.1+7*random.Float64()), min(15, 0.5+17*random.Float64())) // at times on a bound
		checkPoint(t, seed, block, nodes, random)
	}
}
