package cuts_test

import (
	"math"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
	"github.com/quasisep/quasisep/solvers/internal/spatial/cuts"
	"github.com/quasisep/quasisep/solvers/internal/spatial/spatialtest"
)

func TestTangentsCloseInOnAConvexMinimum(t *testing.T) {
	f := spatialtest.New(t, relaxtest.Parse("x -3 4", "exp(x) - 2*x"), reform.Auto, []float64{math.Ln2})
	f.Solve()
	const optimum = 2 - 2*math.Ln2
	before := f.Node.Bound()
	if separate(f, 10, cuts.Tangents); before > optimum-0.1 || f.Node.Bound() < optimum-1e-4 {
		t.Errorf("the bound goes from %v to %v; the optimum is %v", before, f.Node.Bound(), optimum)
	}
}

func TestATangentIsFoundBesideAnInfiniteSlope(t *testing.T) {
	f := spatialtest.New(t, relaxtest.Parse("x 0 4", "10*x - sqrt(x)"), reform.Classic, []float64{0.0025})
	f.Solve()
	if separate(f, 12, cuts.Tangents); f.Node.Bound() < -0.026 {
		t.Errorf("the bound is %v; the optimum is -0.025", f.Node.Bound())
	}
}

func TestTangentsAreValid(t *testing.T) {
	wantValid(t, cuts.Tangents, spatialtest.Shape{Variables: 3, Whole: 1, Terms: spatialtest.Curves, Count: 6})
}

// The root's optimum is at x = 0, where only one of the planes below the product is active. The child needs the other, for its own box.
func TestAChildGetsTheMcCormickPlanesOfItsOwnBox(t *testing.T) {
	f := spatialtest.New(t, relaxtest.Parse("x 0 4, y 0 4, z 0 4", "x*y - 3*y + z", "4 <= x + y + z", "x <= y"), reform.Classic, []float64{2, 2, 0})
	f.Solve()
	f.DescendAt(f.Aux(0), 2, 1)
	f.Solve()
	before := f.Node.Bound()
	added := separate(f, 4, cuts.SecantAndMcCormick)
	if added == 0 || f.Node.Bound() < before+0.1 {
		t.Errorf("%d cuts take the bound from %v to %v", added, before, f.Node.Bound())
	}
}

func TestSecantsAndMcCormickPlanesAreValid(t *testing.T) {
	wantValid(t, cuts.SecantAndMcCormick, spatialtest.Shape{Variables: 4, Terms: slices.Concat(spatialtest.Products, spatialtest.Products, spatialtest.Curves[:2]), Count: 20})
}
