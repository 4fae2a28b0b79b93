package lp

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

func TestACopyOutlivesAnotherProgram(t *testing.T) {
	var solver LP
	var kept Copy
	for seed := range uint64(30) {
		random := rand.New(rand.NewPCG(seed, 9))
		p, other := planted(random, 30, 5+random.IntN(40), 3, 0), planted(random, 20, 5+random.IntN(100), 3, 0)
		p.loadInto(&solver)
		bound := solver.Solve(p.cost, math.Inf(1)).Value()
		if !solver.CopyTo(&kept) {
			t.Fatalf("seed %d: a program of %d columns was not copied", seed, len(p.box))
		}
		other.loadInto(&solver)
		solver.Solve(other.cost, math.Inf(1)).Value()
		solver.ReturnTo(&kept)
		pivots := solver.pivots
		if again := solver.Solve(p.cost, math.Inf(1)).Value(); math.Abs(again-bound) > 1e-9*(1+math.Abs(bound)) || solver.pivots != pivots {
			t.Fatalf("seed %d: the bound was %v, and is %v after %d pivots", seed, bound, again, solver.pivots-pivots)
		}
		p.minimum, p.box[0] = math.NaN(), interval.New(p.box[0].Lo-1, p.box[0].Hi+1)
		solver.SetBounds(0, p.box[0])
		checkOptimal(t, p, &solver, solver.Solve(p.cost, math.Inf(1)).Value())
	}
}
