package reform

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

// plantNetwork returns a block of lines, pipes and neurons. Its balance has a flow that is ordinary, tiny or zero, and bounded by zero.
func plantNetwork(random *rand.Rand) (*model.Block, []float64) {
	terms := []string{
		"v*w*cos(s - t)", "w*(v*(2*sin(t - s) - 0.3*cos(t - s)) + w)", "-0.7*v*sin(-s)*f", "v*v*cos(t - t)", "v*w*sin(3*s)*cos(t)",
		"3/(0.4 + 1.3*exp(2*s))", "0.3*exp(t - s)/(2 + exp(t - s))", "v/(1 + exp(s))",
		"s*abs(s)", "v*(s - t)*pow(abs(s - t), 0.852)/(3*pow(0.3*w, 4.87))", "sqrt(abs(t))*t/(v*w)",
	}
	term := func() string {
		return fmt.Sprintf("(%.1f)*(%s)", 3*random.NormFloat64(), terms[random.IntN(len(terms))])
	}
	block := relaxtest.Parse("v 0.5 2, w 0.5 2, s -2 2, t -1 1, f 0 5", term()+" + "+term())
	flow := [...]float64{0, 1e-9, 1}[random.IntN(3)] * random.Float64()
	x := []float64{0.5 + 1.5*random.Float64(), 0.5 + 1.5*random.Float64(), 4*random.Float64() - 2, 2*random.Float64() - 1, flow}
	balance := relaxtest.Expression(block, "f*v + f*w*(t + 1)")
	least := block.Graph.Eval(x, nil)[balance] * (1 - math.Pow(10, -9*random.Float64()))
	block.Constraints = append(block.Constraints, model.Constraint{Left: block.Graph.Const(least), Right: balance})
	return block, block.Graph.Eval(x, nil)
}
