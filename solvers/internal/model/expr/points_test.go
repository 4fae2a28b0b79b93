package expr

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/precise"
)

func TestAPolylineIsExactAtItsPointsAndUndefinedOutside(t *testing.T) {
	points := NewPoints("f", []float64{0.1, 0.2, 0.3}, []float64{0.7, -1e9, 0.3})
	for x, want := range map[float64]float64{0.1: 0.7, 0.2: -1e9, 0.3: 0.3, 0.09: math.NaN(), 0.31: math.NaN(), math.Inf(1): math.NaN(), math.NaN(): math.NaN()} {
		if got := points.At(x); got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Errorf("f(%v) is %v, not %v", x, got, want)
		}
	}
	var g Graph
	if value, _ := g.Constant(g.Through(points, g.Const(0.2))); value != -1e9 {
		t.Errorf("the curve of a number is %v", value)
	}
	id := g.Through(points, g.Apply(Mul, g.Const(0.1), g.Var(0)))
	three := func(int) precise.Number { return precise.Float(3) }
	if values := g.Eval([]float64{3}, nil); values[id] != 0.3 || g.Radii(values, Binary, nil)[id] != unknown {
		t.Errorf("f(0.1*3) is %v, and its radius must be unknown", values[id])
	}
	if !g.Encloser(three, Binary, 128).Of(id).IsUndefined() || !g.Encloser(three, AsWritten, 128).Of(id).Known() {
		t.Error("0.1*3 lies beyond 0.3 in binary, and at it as written")
	}
}

func TestRadiiAndImagesHoldAPolylinesTrueValue(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		x, y := make([]float64, 5), make([]float64, 5)
		for k := range x {
			x[k], y[k] = float64(10*k+random.IntN(10))/10, float64(random.IntN(2000)-1000)/100
		}
		var g Graph
		points := NewPoints("f", x, y)
		id := g.Through(points, g.Apply(Div, g.Var(0), g.Const(3)))
		at := 3 * [...]float64{x[1+random.IntN(3)], x[0] + random.Float64()*(x[4]-x[0])}[random.IntN(2)]
		values := g.Eval([]float64{at}, nil)
		for _, reading := range []Reading{Binary, AsWritten} {
			truth, _ := g.Encloser(func(int) precise.Number { return reading.Value(at) }, reading, 128).Of(id).Float64()
			if radius := g.Radii(values, reading, nil)[id]; !(math.Abs(truth-values[id]) <= radius && radius < 1e-11) {
				t.Fatalf("%v, %v at %v/3: %v ± %v misses %v", x, y, at, values[id], radius, truth)
			}
		}
	}
}
