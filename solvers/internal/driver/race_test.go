package driver

import (
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
)

func TestARaceClosesOnlyWhereABoundMeetsADesign(t *testing.T) {
	state := func(bound, cost float64, ending bnb.Ending) racer {
		return racer{state: Finding{Outcome: bnb.Outcome{Bound: bound, RootBound: bound, Cost: cost, Ending: ending}}}
	}
	inf := math.Inf(1)
	for name, c := range map[string]struct {
		first, second racer
		bound, cost   float64
		ending        bnb.Ending
	}{
		"one's bound meets the other's design": {state(9.95, inf, bnb.Stopped), state(2, 10, bnb.Stopped), 9.95, 10, bnb.Closed},
		"both are stopped":                     {state(8, 12, bnb.Stopped), state(7, 10, bnb.Stopped), 8, 10, bnb.Stopped},
		"both are stuck":                       {state(-inf, 10, bnb.Unresolved), state(3, 11, bnb.Unresolved), 3, 10, bnb.Unresolved},
		"neither has found anything":           {state(-inf, inf, bnb.Stopped), state(-inf, inf, bnb.Stopped), -inf, inf, bnb.Stopped},
	} {
		limits := lagrange.Limits{Tolerance: bnb.Tolerance{Absolute: 0.1}}
		for _, r := range []race{{divided: c.first, undivided: c.second, limits: limits}, {divided: c.second, undivided: c.first, limits: limits}} {
			if both := join(r.limits, r.divided.state, r.undivided.state); both.Bound != c.bound || both.Cost != c.cost || both.Ending != c.ending {
				t.Errorf("%s: %+v", name, both)
			}
		}
	}
}

func TestASearchStallsOnlyIfItsPaceWouldNotCloseIt(t *testing.T) {
	for _, c := range []struct {
		effort    int64
		gapBefore float64
		stalls    bool
	}{{1000 * work.Millisecond, 2.1, true}, {1000 * work.Millisecond, 4, false}, {10 * work.Millisecond, 2.1, false}} {
		r := race{limits: lagrange.Limits{Tolerance: bnb.Tolerance{Absolute: 0.001}}}
		r.divided.state, r.undivided.state = nothingFound(bnb.Stopped), Finding{Outcome: bnb.Outcome{Cost: 10, Bound: 8}}
		r.undivided.marks[0].gap = c.gapBefore
		r.undivided.task = work.New(t.Context(), 1).Start(func(run *work.Run) { run.Spend(c.effort) })
		if r.undivided.task.Advance(2 * c.effort); r.stalls(&r.undivided) != c.stalls {
			t.Errorf("%+v is judged otherwise", c)
		}
	}
}
