package expr

import (
	"flag"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/precise"
)

var trials = flag.Int("trials", 1500, "the number of random graphs")

// hardNumber is often whole, a short decimal, tiny, huge or next to 1.
func hardNumber(random *rand.Rand) float64 {
	size := math.Pow(10, 20*random.NormFloat64())
	return [...]float64{
		float64(random.IntN(9) - 4), float64(random.IntN(41)-20) / 10, 3 * random.NormFloat64(), size, 1 - 1e-10*random.NormFloat64(),
		[...]float64{1e-160, 1e-300, 5e-324, 1e150, 709, math.Pi / 2, 1000}[random.IntN(7)],
	}[random.IntN(6)]
}

func randomGraph(random *rand.Rand) *Graph {
	g := &Graph{}
	g.Var(0)
	g.Var(1)
	g.Const(hardNumber(random))
	for range 8 {
		op := [...]Op{Neg + Op(random.IntN(Ops-int(Neg))), Add + Op(random.IntN(int(Pow-Add)+1))}[random.IntN(2)]
		args := make([]ID, op.Arity())
		for i := range args {
			args[i] = ID(random.IntN(len(g.Nodes)))
		}
		if op >= Round {
			args[1] = g.Const(float64(random.IntN(4)))
		}
		g.Apply(op, args...)
	}
	return g
}

func TestRadiiHoldTheValuesOfRealArithmetic(t *testing.T) {
	random, narrow, exact := rand.New(rand.NewPCG(1, 1)), 0, 0
	for trial := range *trials {
		g, x, reading := randomGraph(random), []float64{hardNumber(random), hardNumber(random)}, Reading(trial%2)
		values := g.Eval(x, nil)
		encloser := g.Encloser(func(i int) precise.Number { return reading.Value(x[i]) }, reading, 128)
		for id, radius := range g.Radii(values, reading, nil) {
			truth := encloser.Of(ID(id))
			if radius == unknown || !truth.Known() && !truth.IsUndefined() {
				continue
			}
			if miss, doubt := precise.Bits(128).Sub(truth, precise.Float(values[id])).Float64(); truth.IsUndefined() || math.Abs(miss)-doubt > radius {
				t.Fatalf("trial %d: node %d of %v has the values %v and the radius %g, but misses by %g", trial, id, g.Nodes, values, radius, miss)
			}
			if radius == 0 {
				exact++
			} else if radius < 1e-13*math.Abs(values[id]) {
				narrow++
			}
		}
	}
	if exact < 2**trials || narrow < 2**trials {
		t.Errorf("only %d radii are zero, and %d narrow", exact, narrow)
	}
}

func TestAnEncloserGivesUpOnTooMuchWork(t *testing.T) {
	var g Graph
	sum := g.Var(0)
	for range mostWork + 1 {
		sum = g.Apply(Add, sum, 0)
	}
	if number := g.Encloser(func(int) precise.Number { return precise.Float(1) }, Binary, 128).Of(sum); number != precise.Unknown {
		t.Errorf("the sum is %+v", number)
	}
}
