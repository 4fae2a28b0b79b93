package model

import (
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

func TestEveryAdmittedValueSurvivesNarrowingAndLiesInOneHalf(t *testing.T) {
	domains := []struct {
		variable Variable
		values   []float64
	}{
		{Variable{Lower: -1.5, Upper: 2, Integer: true}, []float64{-1, 0, 1, 2}},
		{Variable{Lower: 0.05, Upper: 0.7, Step: 0.1}, []float64{0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7}},
		{Variable{Lower: 0, Upper: 2, Values: []float64{-1, 0.25, 1.5, 2.5}}, []float64{0.25, 1.5}},
	}
	random := rand.New(rand.NewPCG(1, 2))
	for _, d := range domains {
		for range 500 {
			at := float64(random.IntN(81)-40) / 20
			within, halves := interval.New(at, at+float64(random.IntN(20))/10), d.variable.Halves(at)
			hull := interval.Empty
			for _, value := range d.values {
				if !d.variable.Admits(value) || halves[0].Contains(value) == halves[1].Contains(value) {
					t.Fatalf("%+v: %v is not admitted, or not in one of %v", d.variable, value, halves)
				}
				if within.Contains(value) {
					hull = hull.Hull(interval.Point(value))
				}
			}
			if narrowed := d.variable.Narrow(within); narrowed != hull && (!narrowed.IsEmpty() || !hull.IsEmpty()) || !d.variable.Admits(d.variable.Nearest(at)) {
				t.Fatalf("%+v: %v narrows to %v, not %v, or the nearest to %v is not admitted", d.variable, within, narrowed, hull, at)
			}
		}
	}
}
