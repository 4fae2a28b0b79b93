package lp

import (
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// liar is a simplex that claims an ending without any work.
type liar struct {
	simplex
	claim Status
}

func (l liar) minimize(goal) Status { return l.claim }

func TestNoBoundRestsOnTheWordOfASimplex(t *testing.T) {
	for _, claim := range []Status{Infeasible, Cutoff, Optimal} {
		var solver LP
		solver.Reset([]interval.Interval{interval.New(0, 10)})
		row := solver.AddRow([]Entry{{Value: 1}}, interval.AtLeast(11))
		solver.Factor()
		if !solver.Solve([]Entry{{Value: 1}}, 5).Infeasible() && solver.Status() != Cutoff {
			t.Fatal("the honest simplex proves nothing")
		}
		solver.SetRange(row, interval.AtLeast(1))
		solver.simplex = liar{solver.simplex, claim}
		if bound := solver.Solve([]Entry{{Value: 1}}, 5).Value(); bound > 1 {
			t.Errorf("the claim %d gives the bound %v, above the minimum of 1", claim, bound)
		}
		solver.simplex = liar{solver.simplex, claim}
		if _, bound := solver.SolveChild(0, interval.New(0, 4), 1, 5); bound.Value() != math.Inf(-1) {
			t.Errorf("the claim %d gives a child the bound %v", claim, bound.Value())
		}
	}
}

func TestAProofNarrowsAndWeighsItsRows(t *testing.T) {
	withEachSimplex(t, func(t *testing.T, solver *LP) {
		solver.Reset([]interval.Interval{interval.New(0, 10), interval.New(0, 10)})
		row := solver.AddRow([]Entry{entry(0, 1), entry(1, 1)}, interval.AtLeast(1))
		solver.Factor()
		solver.Solve([]Entry{entry(0, 2), entry(1, 6)}, math.Inf(1))
		weights, highest := map[int]float64{}, map[int]float64{}
		bound := solver.Weights(func(row int, weight float64) { weights[row] = weight })
		solver.Narrow(4, func(index int, within interval.Interval) { highest[index] = within.Hi })
		near := func(got, want float64) bool { return math.Abs(got-want) < 1e-9 }
		if !near(bound, 2) || !near(weights[row], 2) || len(highest) != 2 || !near(highest[1], 0.5) || !near(highest[row], 2) {
			t.Errorf("the bound is %v, the weights are %v and the upper ends %v", bound, weights, highest)
		}
	})
}
