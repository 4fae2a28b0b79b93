package cuts_test

import (
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
	"github.com/quasisep/quasisep/solvers/internal/spatial/cuts"
	"github.com/quasisep/quasisep/solvers/internal/spatial/spatialtest"
)

// Three binaries cannot all differ from each other, though McCormick's planes allow it at one half each.
func TestOddCyclesCutOffATriangle(t *testing.T) {
	block := relaxtest.Parse("a 0 1 whole, b 0 1 whole, c 0 1 whole", "1.1*(a*b + b*c + c*a) - 1.05*(a + b + c) + 0.001*sqrt(2)*a")
	wantRaised(t, cuts.OddCycles, block, []float64{0, 1, 0}, -1.5, -1.06)
}

func TestOddCyclesAreValid(t *testing.T) {
	wantValid(t, cuts.OddCycles, spatialtest.Shape{Variables: 6, Whole: 2, Terms: spatialtest.Products, Count: 25})
}

// Only the constraint shows that x*y is at most the mean of the squares.
func TestSemidefiniteCutsTieAProductToItsSquares(t *testing.T) {
	block := relaxtest.Parse("x -1 1, y -1 1", "-x*y", "x*x + y*y <= 0.5")
	wantRaised(t, cuts.Semidefinite, block, []float64{0.5, 0.5}, -0.45, -0.26)
}

func TestSemidefiniteCutsAreValid(t *testing.T) {
	wantValid(t, cuts.Semidefinite, spatialtest.Shape{Variables: 4, Terms: spatialtest.Squares, Count: 20})
}

// The constraint times z says that x*z + y*z is at most z.
func TestRLTMultipliesAConstraintByAVariable(t *testing.T) {
	block := relaxtest.Parse("x 0 1, y 0 1, z 0 1", "z - x*z - 1.001*y*z", "x + y <= 1")
	wantRaised(t, cuts.RLT, block, []float64{0, 1, 1}, -0.4, -0.002)
}

func TestRLTCutsAreValid(t *testing.T) {
	wantValid(t, cuts.RLT, spatialtest.Shape{Variables: 3, Terms: spatialtest.Squares, Count: 20})
}
