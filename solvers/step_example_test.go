package solvers_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/quasisep/quasisep/solvers"
)

// A step rule of one's own, here Polyak's, is a function of the state of the iteration.
func ExampleStepState() {
	problem, err := solvers.Parse("parabolas.toml", []byte(`
[models.m]
minimize = "(x - at)^2"
parameters = { at = 0 }
variables = { x = [-1, 2] }

[[blocks]]
model = "m"
parameters = { at = [0, 1] }

[shared]
x = "all"
`))
	if err != nil {
		log.Fatal(err)
	}
	result, err := solvers.Solve(context.Background(), problem, solvers.Settings{
		Method: solvers.Paper, Subgradient: "full", Iterations: 10, StepCap: math.Inf(1),
		StepFunc: func(s solvers.StepState) float64 { return (s.Best - s.Dual) / (s.Norm * s.Norm) },
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.3f after %d node\n", result.Status, *result.Objective, result.Nodes)
	// Output: optimal at 0.500 after 1 node
}
