package cuts_test

import (
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
	"github.com/quasisep/quasisep/solvers/internal/spatial/cuts"
	"github.com/quasisep/quasisep/solvers/internal/spatial/spatialtest"
)

func TestTheHullOfTheRowsBoundsAProductOfColumns(t *testing.T) {
	// The rows cost -0.33, -0.19, 7, -0.32 and -1.17. The product's own planes allow less.
	block := relaxtest.Parse("n 0 4 whole", "hills(n)*dents(n) - dents(n) - hills(n)/3")
	wantRaised(t, cuts.Catalogues, block, []float64{4}, -1.3, -1.1667)
}

func TestCutsToTheRowsAreValid(t *testing.T) {
	terms := []string{"hills(a)*dents(a)", "dents(a)/cup(a)", "log(hills(a))*b", "min(cup(a), dents(a))", "hills(a)*dents(b)"}
	wantValid(t, cuts.Catalogues, spatialtest.Shape{Variables: 3, Whole: 2, Terms: terms, Count: 4})
}

func TestAPolylinesEnvelopeReachesItsLowestCorner(t *testing.T) {
	f := spatialtest.New(t, relaxtest.Parse("x 0 3", "hills(x) - x"), reform.Auto, []float64{3})
	f.Solve()
	plain := f.Node.Bound()
	if separate(f, 3, cuts.Polylines); plain > -2.5 || f.Node.Bound() < -1.9-1e-9 {
		t.Errorf("the bound goes from %v to %v, and should to -1.9", plain, f.Node.Bound())
	}
}

func TestEnvelopesOfPolylinesAreValid(t *testing.T) {
	shape := spatialtest.Shape{Variables: 3, Whole: 1, Terms: []string{"hills(a)", "cup(a)", "cup(a)*b", "dents((a + b)/2.1)", "a*a"}, Count: 4}
	wantValid(t, cuts.Polylines, shape)
	wantValid(t, cuts.Joint, shape)
}
