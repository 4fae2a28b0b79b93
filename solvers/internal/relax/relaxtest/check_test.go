package relaxtest

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

func TestParseReadsVariablesAndExpressions(t *testing.T) {
	block := Parse("x 0 inf, n -1 3 whole", "-pow(x, 2) + (n - 1)/2", "choose(x, 1, 5, n) == 3")
	nodes, constraint := block.Graph.Eval([]float64{2, 3}, nil), block.Constraints[0]
	if nodes[block.Objective] != -3 || nodes[constraint.Left] != 3 || !constraint.Equal || !block.Variables[1].Integer || !math.IsInf(block.Variables[0].Upper, 1) {
		t.Errorf("%+v has the nodes %v", block, nodes)
	}
}

func TestCheckNoticesALostPoint(t *testing.T) {
	b := relax.NewBuilder(1, Never)
	b.Outputs = []relax.Term{b.Apply(curve.Power(2), b.Column(0, relax.NodeValue, interval.New(1, 3)), 0)}
	b.Propagate()
	system, random := b.Finish(), rand.New(rand.NewPCG(1, 1))
	if cuts, err := Check(system, []float64{2}, 4, random); cuts == 0 || err != nil {
		t.Errorf("a feasible point meets %d cuts, with the error %v", cuts, err)
	}
	for x, cost := range map[float64]float64{2: 5, 4: 16, 0.5: 0.25} {
		if _, err := Check(system, []float64{x}, cost, random); err == nil {
			t.Errorf("x = %v passes with the cost %v", x, cost)
		}
	}
}
