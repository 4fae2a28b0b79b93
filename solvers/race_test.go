package solvers

import (
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

func TestARaceClosesOnlyWhereABoundMeetsADesign(t *testing.T) {
	state := func(bound, cost float64, ending spatial.Ending) racer {
		return racer{state: finding{bound: bound, rootBound: bound, cost: cost, ending: ending}}
	}
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		first, second racer
		bound, cost   float64
		ending        spatial.Ending
	}{
		"one's bound meets the other's design": {state(9.95, inf, spatial.Stopped), state(2, 10, spatial.Stopped), 9.95, 10, spatial.Closed},
		"both are stopped":                     {state(8, 12, spatial.Stopped), state(7, 10, spatial.Stopped), 8, 10, spatial.Stopped},
		"both are stuck":                       {state(-inf, 10, spatial.Unresolved), state(3, 11, spatial.Unresolved), 3, 10, spatial.Unresolved},
		"neither has found anything":           {state(-inf, inf, spatial.Stopped), state(-inf, inf, spatial.Stopped), -inf, inf, spatial.Stopped},
	} {
		limits := lagrange.Limits{Tolerance: spatial.Tolerance{Absolute: 0.1}}
		for _, r := range []race{{divided: c.first, undivided: c.second, limits: limits}, {divided: c.second, undivided: c.first, limits: limits}} {
			if both := r.joined(); both.bound != c.bound || both.cost != c.cost || both.ending != c.ending {
				t.Errorf("%s: %+v", name, both)
			}
		}
	}
}
