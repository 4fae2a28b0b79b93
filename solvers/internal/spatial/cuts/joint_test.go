package cuts_test

import (
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
	"github.com/quasisep/quasisep/solvers/internal/spatial/cuts"
	"github.com/quasisep/quasisep/solvers/internal/spatial/spatialtest"
)

// Each plant's cost is convex only as a whole.
func TestJointCutsSeeThatASumIsConvex(t *testing.T) {
	block := relaxtest.Parse("x 1 9, y 1 9", "4*pow(x, 0.6) + 0.5*x*x + 4*pow(y, 0.6) + 0.5*y*y", "x + y == 6")
	optimum := 2 * (4*math.Pow(3, 0.6) + 4.5)
	wantRaised(t, cuts.Joint, block, []float64{3, 3}, optimum-0.5, optimum-0.1)
}

func TestJointCutsAreValid(t *testing.T) {
	wantValid(t, cuts.Joint, spatialtest.Shape{Variables: 2, Terms: spatialtest.Curves, Count: 10})
}

// In logarithms, the fixed power 113*i - i²*r gives a curve whose value is the current. Read backwards, it is a curve of the current.
func TestAnInvertedCurveJoinsTheGroupOfItsValue(t *testing.T) {
	block := relaxtest.Parse("i 0.1 6, r 0.5 15", "1/r - (113*i - i*i*r)/i", "113*i - i*i*r == 308")
	f := spatialtest.New(t, block, reform.Logarithmic, []float64{4, 9})
	if separator, _ := cuts.Joint(f.Node.System); !cuts.HasInvertedTerm(separator, f.Aux(0)) {
		t.Errorf("the groups are %+v, and the current is variable %d", separator, f.Aux(0))
	}
	f.Solve()
	separate(f, 4, cuts.Tangents, cuts.Joint)
}
