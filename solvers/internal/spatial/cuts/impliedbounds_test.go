package cuts_test

import (
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
	"github.com/quasisep/quasisep/solvers/internal/spatial/cuts"
	"github.com/quasisep/quasisep/solvers/internal/spatial/spatialtest"
)

// A depot opens for any delivery, but the row that says so adds up two of them.
func TestImpliedBoundsChargeEachDepotInFull(t *testing.T) {
	block := relaxtest.Parse("x 0 1, y 0 1, a 0 1 whole, u 0 1, v 0 1, b 0 1 whole", "3*a - 4*x + y + 3*b - 4*u + v", "x + y <= 2*a", "u + v <= 2*b")
	wantRaised(t, cuts.ImpliedBounds, block, []float64{1, 0, 1, 1, 0, 1}, -4, -2.01)
}

func TestImpliedBoundsAreValid(t *testing.T) {
	wantValid(t, cuts.ImpliedBounds, spatialtest.Shape{Variables: 6, Whole: 4, Terms: spatialtest.Products, Count: 5})
}
