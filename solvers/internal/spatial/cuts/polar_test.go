package cuts_test

import (
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
	"github.com/quasisep/quasisep/solvers/internal/spatial/cuts"
	"github.com/quasisep/quasisep/solvers/internal/spatial/spatialtest"
)

func TestPolarCutsSeeThatALineLosesPower(t *testing.T) {
	block := relaxtest.Parse("v 0.9 1.1, w 0.9 1.1, t -1 1", "v*v + w*w - 2*v*w*cos(t)", "v*w*sin(t) == 0.3")
	angle := math.Asin(0.3 / (1.1 * 1.1))
	wantRaised(t, cuts.Polar, block, []float64{1.1, 1.1, angle}, 0.065, 0.075)
}

func TestPolarCutsAreValid(t *testing.T) {
	for _, terms := range [][]string{
		{"x0*x1*(cos(a - b) + 2*sin(b - a)) + x0*x0 - x1*x1"},
		{"a*cos(0.5*b) - a*sin(0.5*b)", "(a - 1)*cos(3*b) + (a - 1)*sin(3*b)"},
	} {
		wantValid(t, cuts.Polar, spatialtest.Shape{Variables: 4, Terms: terms, Count: 3})
	}
}
