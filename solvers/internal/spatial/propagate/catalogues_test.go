package propagate_test

import (
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
	"github.com/quasisep/quasisep/solvers/internal/spatial/propagate"
	"github.com/quasisep/quasisep/solvers/internal/spatial/spatialtest"
)

func TestALimitOnOneColumnBoundsAnother(t *testing.T) {
	// Of the rows 0 to 3, only the first and the last have hills between 0.9 and 1.2. Their dents are 0.3 and 0.5, and row 2's is 4.
	block := relaxtest.Parse("n 0 3 whole", "-dents(n)", "0.9 <= hills(n)", "hills(n) <= 1.2")
	f := spatialtest.New(t, block, reform.Auto, []float64{0}, []float64{3})
	propagate.FBBT(f, f.Node)
	plain := f.Node.Bound()
	if propagate.Catalogues(f, f.Node); plain > -3.9 || f.Node.Bound() < -0.5-1e-9 {
		t.Errorf("the bound goes from %v to %v, and should from -4 to -0.5", plain, f.Node.Bound())
	}
}

func TestStrikingOutRowsKeepsEveryFeasiblePoint(t *testing.T) {
	shape := spatialtest.Shape{Variables: 3, Whole: 2, Count: 4, Terms: []string{"hills(a)*dents(a)", "dents(a)/cup(a)", "log(hills(a))*b", "sqrt(cup(a) + dents(a))"}}
	narrowed := 0
	for seed := range uint64(200) {
		random := rand.New(rand.NewPCG(seed, 5))
		sample := spatialtest.Random(random, shape)
		f := spatialtest.New(t, sample.Block, reform.Style(seed%3), sample.Points...)
		f.Cutoff.Lower(sample.Costs[len(sample.Costs)/2] + 1e-3)
		for range 4 {
			if propagate.FBBT(f, f.Node); f.Node.Empty() {
				break
			}
			before := f.Node.Box(nil)
			propagate.Catalogues(f, f.Node)
			for aux, x := range before {
				if f.Node.Range(int32(aux)).Width() < 0.9*x.Width() {
					narrowed++
				}
			}
			if f.Node.Empty() || !f.Solve() || !f.Descend(random) {
				break
			}
		}
	}
	if narrowed < 100 {
		t.Errorf("only %d narrowed ranges were checked", narrowed)
	}
}
