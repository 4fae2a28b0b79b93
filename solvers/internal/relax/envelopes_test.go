package relax_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

// family is a kind of cut.
type family struct {
	name string
	// In the example, the cut of the first relation must bound Y by just that height at the planted values, which need not be feasible.
	example func(s *sketch) relax.Term
	cut     relax.Cut
	height  float64
	// random plants a feasible point in a system of the kind.
	random func(s *sketch, random *rand.Rand) relax.Term
}

func curveAt(f curve.Curve, lo, hi, x float64) func(*sketch) relax.Term {
	return func(s *sketch) relax.Term { return s.Apply(f, s.real(lo, hi, x), 0) }
}

// oneOf plants a point between lo and hi on one of the curves.
func oneOf(lo, hi float64, curves ...curve.Curve) func(*sketch, *rand.Rand) relax.Term {
	return func(s *sketch, random *rand.Rand) relax.Term {
		return s.Apply(curves[random.IntN(len(curves))], s.around(lo+(hi-lo)*random.Float64(), random), 0)
	}
}

func product(s *sketch) relax.Term { return s.Product(s.real(1, 3, 2), s.real(0, 4, 3), 0) }

var families = []family{
	{"McCormick from below", product, relax.Cut{Shape: relax.HighCorner, Side: curve.Below}, 5, func(s *sketch, random *rand.Rand) relax.Term {
		return s.Product(s.around(random.NormFloat64(), random), s.around(random.NormFloat64(), random), 0)
	}},
	{"McCormick from above", product, relax.Cut{Shape: relax.LowCorner, Side: curve.Above}, 7, func(s *sketch, random *rand.Rand) relax.Term {
		y, z := random.NormFloat64(), (0.1+random.Float64())*float64(1-2*random.IntN(2))
		return s.Quotient(s.around(y, random), s.around(z, random), s.node(y/z))
	}},
	{"secant", curveAt(curve.Power(2), 1, 3, 2), relax.Cut{Shape: relax.Secant, Side: curve.Above}, 5,
		oneOf(0.1, 3, curve.Log{}, curve.Power(0.5), curve.Power(-1), curve.XLogX{})},
	{"tangent", curveAt(curve.Power(2), 1, 3, 3), relax.Cut{Shape: relax.Tangent, Side: curve.Below, Point: 2}, 8,
		oneOf(-2, 2, curve.Exp{}, curve.Power(2), curve.Cosh{})},
	{"tangent on an endless range", curveAt(curve.Power(2), math.Inf(-1), math.Inf(1), 1), relax.Cut{Shape: relax.Tangent, Side: curve.Below, Point: 0.1}, 0.19,
		oneOf(-20, 20, curve.Power(2), curve.Power(4))},
	{"asymptote", curveAt(curve.Abs{}, -1, math.Inf(1), 3), relax.Cut{Shape: relax.Secant, Side: curve.Above}, 5,
		oneOf(-2, 2, curve.Abs{}, curve.Ramp{}, curve.Softplus{}, curve.LogDecay, curve.LogGrowth, curve.LogSoftplus)},
	{"supporting line", curveAt(curve.Power(3), -4, 1, -1), relax.Cut{Shape: relax.Tangent, Side: curve.Below, Point: -1}, -25,
		oneOf(-2, 2, curve.Power(3), curve.Sin{}, curve.Tanh{}, curve.Atan{}, curve.Floor{})},
	{"plane of a perspective", func(s *sketch) relax.Term {
		return s.Perspective(curve.Power(2), s.real(-4, 4, 3), s.real(0, 9, 1), interval.Entire, 0)
	}, relax.Cut{Shape: relax.Tangent, Side: curve.Below, Point: 2}, 8, func(s *sketch, random *rand.Rand) relax.Term {
		f := []curve.Curve{curve.Power(2), curve.Power(2.5), curve.Power(0.3), curve.Exp{}, curve.XLogX{}}[random.IntN(5)]
		x, z := s.around(0.1+random.Float64(), random), s.around(0.3+random.Float64(), random)
		return s.Perspective(f, x, z, interval.NonNegative, 0)
	}},
	{"perspective cut", func(s *sketch) relax.Term { return s.Apply(curve.Power(2), s.switched(1, 0.5), 0) },
		relax.Cut{Shape: relax.Tangent, Side: curve.Below, Point: 2}, 2, func(s *sketch, random *rand.Rand) relax.Term {
			on := float64(random.IntN(2))
			x := s.switched(4*on*random.Float64(), on)
			x.Offset = interval.Point(random.Float64())
			return s.Apply([]curve.Curve{curve.Power(2), curve.Exp{}, curve.Power(0.5)}[random.IntN(3)], x, 0)
		}},
	{"discrete secant", func(s *sketch) relax.Term { return s.Apply(curve.Power(2), s.whole(0, 4, 1.5), 0) },
		relax.Cut{Shape: relax.Tangent, Side: curve.Below, Point: 1.5}, 2.5, func(s *sketch, random *rand.Rand) relax.Term {
			v := []model.Variable{{Lower: 1, Upper: 6, Integer: true}, {Lower: 0.3, Upper: 4.1, Values: []float64{0.3, 0.7, 2.5, 4.1}}}[random.IntN(2)]
			x := s.variable(v, v.Nearest(v.Range().Clamp(6*random.Float64()))).Times(interval.Point(0.1 + random.Float64()))
			return s.Apply([]curve.Curve{curve.Power(2), curve.Exp{}, curve.Log{}}[random.IntN(3)], x, 0)
		}},
}

func TestEachFamilyCutsAsDeepAsItShould(t *testing.T) {
	for _, f := range families {
		t.Run(f.name, func(t *testing.T) {
			s := newSketch()
			system := s.finish(f.example(s))
			r, values := &system.Relations[0], relaxtest.Lift(system, s.nodes)
			slack := 1e-9
			if f.name == "supporting line" { // it pays for the sag between its samples
				slack = 0.1
			}
			if height, ok := r.CutAt(f.cut, system.Box, values); !ok || math.Abs(height-f.height) > slack {
				t.Errorf("the cut reaches %v (%v), not %v", height, ok, f.height)
			}
			row, ok := system.Row(nil, f.cut, system.Box)
			for _, inward := range []float64{2 * slack, -2 * slack} {
				values[r.Y.Aux] = f.height + float64(f.cut.Side)*inward
				if activity, _ := relaxtest.Activity(system, row.Entries, values); !ok || row.Within.Contains(activity) != (inward > 0) {
					t.Errorf("the row %+v has the activity %v at Y = %v", row, activity, values[r.Y.Aux])
				}
			}
		})
	}
}

func TestNoFamilyNorFBBTLosesAFeasiblePoint(t *testing.T) {
	for k, f := range families {
		t.Run(f.name, func(t *testing.T) {
			total := 0
			for seed := range uint64(500) {
				s, random := newSketch(), rand.New(rand.NewPCG(seed, uint64(k)))
				system := s.finish(f.random(s, random))
				cuts, err := relaxtest.Check(system, s.nodes, system.Outputs[0].At(relaxtest.Lift(system, s.nodes)), random)
				if total += cuts; err != nil || s.Infeasible() {
					t.Fatalf("seed %d: infeasible is %v, and the error %v", seed, s.Infeasible(), err)
				}
			}
			if total < 1000 {
				t.Errorf("only %d cuts were checked", total)
			}
		})
	}
}

func TestMissMeasuresToTheBestCut(t *testing.T) {
	for name, want := range map[string]float64{"McCormick from below": 6, "tangent": 9, "plane of a perspective": 9, "perspective cut": 2, "discrete secant": 2.5} {
		s := newSketch()
		system := s.finish(families[slices.IndexFunc(families, func(f family) bool { return f.name == name })].example(s))
		r, values := &system.Relations[0], relaxtest.Lift(system, s.nodes)
		if values[r.Y.Aux] = 0; !near(r.Miss(system.Box, values), -want) {
			t.Errorf("%s: Y = 0 misses by %v, not by %v", name, r.Miss(system.Box, values), -want)
		}
	}
}

func TestARowCarriesTheErrorOfItsCoefficients(t *testing.T) {
	s := newSketch()
	x, third := s.real(0, 1, 0), interval.One.Div(interval.Point(3))
	var total relax.Affine
	total.Add(x, third)
	row, ok := s.finish(x).AtLeast(total, 0.25)
	if e := row.Entries[0]; !ok || row.Within != interval.AtLeast(0.25) || e.Value > third.Lo || e.Value+2*e.Error < third.Hi || e.Error > 1e-15 {
		t.Errorf("x/3 >= 0.25 is written as %+v", row)
	}
	total.Add(x, interval.Point(relax.LargestCoefficient))
	if _, ok := s.AtLeast(total, 0); ok {
		t.Error("a huge coefficient is let into the LP")
	}
}
