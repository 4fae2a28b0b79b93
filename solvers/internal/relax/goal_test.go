package relax_test

import (
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// wholeCost is a*m*n + b*n² + 0.05, of whole numbers.
func wholeCost(a, b, m, n float64) (goal *relax.Goal, value float64) {
	s := newSketch()
	x, y := s.whole(-9, 9, m), s.whole(-9, 9, n)
	total := relax.Affine{Offset: interval.Point(0.05)}
	total.Add(s.Product(x, y, 0), interval.Point(a))
	total.Add(s.Apply(curve.Power(2), y, 0), interval.Point(b))
	return s.finish(s.Form(total, 0)).Goal([]float64{1}), a*m*n + b*n*n + 0.05
}

func TestABoundMovesToTheNextObjectiveStep(t *testing.T) {
	goal, _ := wholeCost(0.6, 0.9, 0, 0)
	if up, down := goal.Round(0.1), goal.Ceiling(0.6); !near(up, 0.35) || !near(down, 0.35) {
		t.Errorf("with steps of 0.3 from 0.05, the bound 0.1 becomes %v and the cutoff 0.6 becomes %v", up, down)
	}
	system, _ := parabola()
	if bound := system.Goal([]float64{1}).Round(0.1); bound != 0.1 {
		t.Errorf("a bound on a continuous cost is raised to %v", bound)
	}
}

func TestTheObjectiveStepSkipsNoValueOfTheCost(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	whole := func() float64 { return float64(random.IntN(19) - 9) }
	for range 2000 {
		goal, value := wholeCost(whole()/10, whole()/100, whole(), whole())
		room := 1e-12 + float64(random.IntN(2))*random.Float64()
		if bound, cutoff := goal.Round(value-room), goal.Ceiling(value+room); bound > value+1e-13 || cutoff < value-1e-13 {
			t.Fatalf("the value %v lies outside %v and %v", value, bound, cutoff)
		}
		if cost := goal.ToCost(value); !near(cost, value-0.05) || !near(goal.FromCost(cost), value) {
			t.Fatalf("the value %v is the LP's cost %v", value, cost)
		}
	}
}
