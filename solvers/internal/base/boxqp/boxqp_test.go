package boxqp

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestTheMinimiserMeetsTheConditionsOfOptimality(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 300 {
		p := Problem{Size: 1 + trial%Most}
		for range p.Size + 1 {
			var row Vector
			for i := range p.Size {
				row[i] = random.NormFloat64()
			}
			for i := range p.Size {
				for j := range p.Size {
					p.Quadratic[i][j] += row[i] * row[j]
				}
			}
		}
		for i := range p.Size {
			p.Linear[i], p.Lower[i], p.Upper[i] = 10*random.NormFloat64(), -random.Float64(), []float64{0, 1, math.Inf(1)}[random.IntN(3)]
		}
		x := p.Minimise(Vector{})
		for i := range p.Size {
			if slope := p.slope(&x, i); x[i] < p.Lower[i] || x[i] > p.Upper[i] || slope > 1e-7 && x[i] > p.Lower[i] || slope < -1e-7 && x[i] < p.Upper[i] {
				t.Fatalf("trial %d: variable %d is %g with a slope of %g", trial, i, x[i], slope)
			}
		}
	}
}

func TestASaddleHasNoFactor(t *testing.T) {
	p := Problem{Size: 2, Quadratic: Matrix{{1, 2}, {2, 1}}, Lower: Vector{-1, -1}, Upper: Vector{1, 1}}
	if _, ok := p.Factor(); ok || p.Minimise(Vector{0.5}) != (Vector{0.5}) {
		t.Error("it was taken as convex")
	}
}
