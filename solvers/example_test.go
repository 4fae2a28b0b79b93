package solvers_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/quasisep/quasisep/solvers"
)

// Two cans of different volumes are cut from the least sheet metal, with one radius.
func Example() {
	problem, err := solvers.Parse("cans.toml", []byte(`
		[models.can]
		minimize = "2*pi*r*(r + h)"
		parameters = { volume = 1 }
		variables = { r = [1, 10], h = [1, 30] }
		constraints = { holds = "pi*r^2*h >= volume" }

		[[blocks]]
		model = "can"
		parameters = { volume = [330, 500] }

		[shared]
		r = ["all"]`))
	if err != nil {
		log.Fatal(err)
	}
	result, err := solvers.Solve(context.Background(), problem, solvers.Settings{Gap: 1e-6, TimeLimit: time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.2f cm², and no design needs less than %.2f\n", result.Status, *result.Objective, *result.Bound)
	for _, can := range result.Blocks {
		fmt.Printf("r = %.2f, h = %.2f\n", can.Variables["r"], can.Variables["h"])
	}
	// Output:
	// optimal: 615.99 cm², and no design needs less than 615.99
	// r = 4.04, h = 6.43
	// r = 4.04, h = 9.74
}
