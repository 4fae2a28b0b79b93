package relax_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

func TestFBBTSolvesEachKindOfEquation(t *testing.T) {
	inf := math.Inf(1)
	for name, test := range map[string]struct {
		of           func(s *sketch, x relax.Term) relax.Term // of an x from -9 to 9
		within, want interval.Interval
	}{
		"form":     {func(s *sketch, x relax.Term) relax.Term { return s.Difference(x, s.real(1, 2, 0), 0) }, interval.New(0, 1), interval.New(1, 3)},
		"curve":    {func(s *sketch, x relax.Term) relax.Term { return s.Apply(curve.Power(2), x, 0) }, interval.AtMost(4), interval.New(-2, 2)},
		"domain":   {func(s *sketch, x relax.Term) relax.Term { return s.Apply(curve.Power(0.5), x, 0) }, interval.Entire, interval.New(0, 9)},
		"product":  {func(s *sketch, x relax.Term) relax.Term { return s.Product(x, s.real(2, 4, 0), 0) }, interval.New(4, 8), interval.New(1, 4)},
		"quotient": {func(s *sketch, x relax.Term) relax.Term { return s.Quotient(s.real(4, 8, 0), x, 0) }, interval.New(2, 4), interval.New(1, 4)},
		"product with an exponential": {func(s *sketch, x relax.Term) relax.Term {
			return s.Product(x, s.Apply(curve.Exp{}, s.real(-inf, inf, 0), 0), 0)
		}, interval.NonNegative, interval.New(0, 9)},
		"cone": {func(s *sketch, x relax.Term) relax.Term {
			return s.Perspective(curve.Power(2), x, s.real(0, 2, 0), interval.Entire, 0)
		}, interval.AtMost(8), interval.New(-4, 4)},
		"perspective": {func(s *sketch, x relax.Term) relax.Term {
			return s.Perspective(curve.Exp{}, x, s.real(1, 2, 0), interval.Entire, 0)
		}, interval.AtMost(1), interval.New(-9, 0)},
		"power of a negative base": {func(s *sketch, x relax.Term) relax.Term {
			s.Relate(relax.Relation{Kind: relax.Power, X: s.real(-2, -1, 0), Z: x, Y: s.real(-inf, inf, 0)})
			return x
		}, interval.New(0.5, 3.5), interval.New(1, 3)},
		"whole number": {func(s *sketch, x relax.Term) relax.Term {
			n := s.whole(0, 9, 0)
			s.Require(s.Difference(x, n, 0), interval.Point(0))
			return s.Apply(curve.Power(2), n, 0)
		}, interval.New(2, 20), interval.New(2, 4)},
	} {
		s := newSketch()
		x := s.real(-9, 9, 0)
		s.Require(test.of(s, x), test.within)
		if got := x.Range(s.finish(x).Box); s.Infeasible() || !near(got.Lo, test.want.Lo) || !near(got.Hi, test.want.Hi) {
			t.Errorf("%s: x lies in %v, not in %v", name, got, test.want)
		}
	}
}

func TestPowerImageHoldsEachRealPower(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	half := func() float64 { return float64(random.IntN(13)-6) / 2 }
	for range 5000 {
		a, b := half(), half()
		base, exponent := interval.Point(a).Hull(interval.Point(half())), interval.Point(b).Hull(interval.Point(half()))
		if power, image := math.Pow(a, b), relax.PowerImage(base, exponent); !math.IsNaN(power-power) && (image.IsEmpty() || !relaxtest.Near(image, power, power)) {
			t.Fatalf("%v to the %v is %v, outside %v for %v and %v", a, b, power, image, base, exponent)
		}
	}
}

// parabola has the cost x² + y, with x from -9 to 9 and y from 0 to 9.
func parabola() (system *relax.System, x relax.Term) {
	s := newSketch()
	x = s.real(-9, 9, 0)
	return s.finish(s.Difference(s.Apply(curve.Power(2), x, 0), s.real(0, 9, 0).Times(interval.Point(-1)), 0)), x
}

func TestEachTighteningIsReportedWithItsCause(t *testing.T) {
	system, x := parabola()
	box, replayed := slices.Clone(system.Box), slices.Clone(system.Box)
	var causes []relax.CauseKind
	p := relax.Propagator{Tightened: func(aux int32, old, now interval.Interval, cause relax.Cause) {
		if old != replayed[aux] {
			t.Errorf("auxiliary variable %d went from %v to %v unreported", aux, replayed[aux], old)
		}
		replayed[aux], causes = now, append(causes, cause.Kind)
	}}
	if !p.Run(system, box, system.Goal([]float64{1}), 4, 10) || !near(x.Range(box).Hi, 2) || !slices.Equal(box, replayed) {
		t.Errorf("a cutoff of 4 leaves %v, and the reports give %v", box, replayed)
	}
	if want := []relax.CauseKind{relax.ByCutoff, relax.ByForm, relax.ByRelation}; !slices.Equal(slices.Compact(causes), want) {
		t.Errorf("the causes are %v, not %v", causes, want)
	}
	if p.Run(system, box, system.Goal([]float64{1}), -1, 10) || !replayed[0].IsEmpty() {
		t.Error("a cutoff below the least cost is not reported as infeasible")
	}
}

func TestRunFromRevisesOnlyWhatReadsTheChange(t *testing.T) {
	system, x := parabola()
	box := slices.Clone(system.Box)
	system.Restrict(box, x, interval.New(2, 3))
	var p relax.Propagator
	if p.RunFrom(system, box, nil, nil, math.Inf(1), 10); system.Outputs[0].Range(box).Lo != 0 {
		t.Errorf("nothing is said to have changed, and yet the box is %v", box)
	}
	if p.RunFrom(system, box, []int32{x.Aux}, nil, math.Inf(1), 10); !near(system.Outputs[0].Range(box).Lo, 4) {
		t.Errorf("the cost does not follow x in %v", box)
	}
}

func TestADivisorThatCanOnlyBeZeroIsInfeasible(t *testing.T) {
	s := newSketch()
	if s.finish(s.Quotient(s.real(-1, 1, 0), s.real(0, 0, 0), 0)); !s.Infeasible() {
		t.Error("0/0 is taken for a number")
	}
}

func TestALogarithmGetsTheRangeOfFloatsOnlyUnderABoundedCost(t *testing.T) {
	s := newSketch()
	w := s.VariableLogarithm(0, interval.Entire)
	system := s.finish(s.Apply(curve.Exp{}, w, 0))
	for price, bounded := range map[float64]bool{1: true, -1: false} {
		box := slices.Clone(system.Box)
		if new(relax.Propagator).Run(system, box, system.Goal([]float64{price}), math.Inf(1), 5); w.Range(box).Bounded() != bounded {
			t.Errorf("at the price %v the logarithm lies in %v", price, w.Range(box))
		}
	}
}
