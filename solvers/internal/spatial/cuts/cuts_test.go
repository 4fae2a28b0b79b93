package cuts_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
	"github.com/quasisep/quasisep/solvers/internal/spatial/cuts"
	"github.com/quasisep/quasisep/solvers/internal/spatial/spatialtest"
)

// separate runs rounds of the families on the fixture's solved node, and returns how many rows the last of them added.
func separate(f *spatialtest.Fixture, rounds int, families ...cuts.Family) (added int) {
	for number := 1; number <= rounds; number++ {
		for i, family := range families {
			before := f.Relaxation.Rows()
			separators, _ := cuts.Detect([]cuts.Family{family}, f.Node.System)
			for _, separator := range separators {
				separator.Separate(cuts.Round{View: f.View(), Search: f, Number: number, Gained: math.Inf(1)}, f.Relaxation.Sink())
			}
			if i == len(families)-1 {
				added += f.Relaxation.Rows() - before
			}
		}
		if !f.SolveAgain() {
			break
		}
	}
	return added
}

// wantRaised fails the test unless a family, on top of tangents, raises a root's bound from at most before to at least after.
// The feasible point is the optimum, so the bound cannot pass it.
func wantRaised(t *testing.T, family cuts.Family, block *model.Block, optimum []float64, before, after float64) {
	t.Helper()
	f := spatialtest.New(t, block, reform.Auto, optimum)
	f.Cutoff.Lower(block.Graph.Eval(optimum, nil)[block.Objective] + 1e-3)
	f.Solve()
	separate(f, 8, cuts.Tangents)
	plain := f.Node.Bound()
	if separate(f, 8, cuts.Tangents, family); plain > before || f.Node.Bound() < after {
		t.Errorf("the bound goes from %v to %v, and should from at most %v to at least %v", plain, f.Node.Bound(), before, after)
	}
}

// wantValid runs a family down random paths of random blocks, until it has made some dozens of cuts.
// The fixture's audit fails the test if a cut loses one of their feasible points.
func wantValid(t *testing.T, family cuts.Family, shape spatialtest.Shape) {
	t.Helper()
	const leastBlocks, mostBlocks, depth, leastCuts = 50, 1000, 4, 40
	added := 0
	for seed := uint64(0); seed < leastBlocks || seed < mostBlocks && added < leastCuts; seed++ {
		random := rand.New(rand.NewPCG(seed, 1))
		sample := spatialtest.Random(random, shape)
		f := spatialtest.New(t, sample.Block, reform.Auto, sample.Points...)
		for range depth {
			if !f.Solve() {
				break
			}
			if added += separate(f, 3, family); !f.Descend(random) {
				break
			}
		}
	}
	if added < leastCuts {
		t.Errorf("only %d cuts were checked", added)
	}
}

func TestAFamilyWithoutItsStructureHasNoSeparator(t *testing.T) {
	f := spatialtest.New(t, relaxtest.Parse("x 0 1, y 0 1", "exp(x) - y"), reform.Auto)
	if found, _ := cuts.Detect([]cuts.Family{cuts.Joint, cuts.RLT, cuts.OddCycles, cuts.Semidefinite}, f.Node.System); len(found) > 0 {
		t.Errorf("the separators are %#v", found)
	}
}
