package curve

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// everyKind holds the curve of each operation, and those that only a reformulation makes.
var everyKind = append(operationCurves(),
	Softplus{}, InverseSoftplus{}, Ramp{}, XLogX{}, SignedPower{P: 0.852}, SignedPower{P: 1}, SignedPower{P: 2.5}, logOdds[expr.Tanh], logOdds[expr.Erf], Rounding{Op: expr.Round}, Rounding{Op: expr.Trunc},
	Power(2), Power(3), Power(4), Power(5), Power(-1), Power(-2), Power(0.6), Power(1.5), Power(-0.3),
	NewPolynomial([]interval.Interval{{}, interval.Point(5), interval.Point(-4.7), interval.One}),
	NewPolynomial([]interval.Interval{{}, interval.One, interval.Point(-3), {}, interval.Point(0.1)}),
)

func operationCurves() (curves []Curve) {
	for _, op := range slices.Sorted(maps.Keys(operations)) {
		curves = append(curves, operations[op])
	}
	return curves
}

// randomRange is narrow or wide, near zero or far, and at times has an end at zero or none.
func randomRange(random *rand.Rand) interval.Interval {
	centre, radius := random.NormFloat64()*math.Pow(10, 3*random.Float64()-2), math.Pow(10, 9*random.Float64()-7)
	x := interval.New(centre-radius, centre+radius)
	switch random.IntN(10) {
	case 0:
		x = interval.New(0, radius)
	case 1:
		x.Hi = math.Inf(1)
	case 2:
		x.Lo = math.Inf(-1)
	}
	return x
}

func randomPoint(random *rand.Rand, x interval.Interval) float64 {
	x = x.Intersect(interval.New(-500, 500))
	return x.Clamp(x.Lo + x.Width()*(1.2*random.Float64()-0.1))
}

func TestNoLineOrRangeRemovesAPointOfTheCurve(t *testing.T) {
	for k, c := range everyKind {
		random, lines := rand.New(rand.NewPCG(uint64(k), 1)), 0
		for range 1500 {
			x := randomRange(random)
			touch, side := randomPoint(random, x), Side(2*random.IntN(2)-1)
			line, made := lineBeside(c, x, side, touch)
			for _, point := range []float64{touch, randomPoint(random, x), randomPoint(random, x), x.Clamp(touch * (1 + 1e-9))} {
				value := c.Image(interval.Point(point)) // a few ulps wide
				if value.IsEmpty() || !value.Bounded() {
					continue
				}
				if rough := c.At(point); math.Abs(value.Clamp(rough)-rough) > 1e-12*(1+math.Abs(rough)) {
					t.Fatalf("%#v at %v is %v, not in %v", c, point, rough, value)
				}
				if c.Image(x).Intersect(value).IsEmpty() || !c.Preimage(value, x).Contains(point) {
					t.Fatalf("%#v on %v loses the point %v", c, x, point)
				}
				if !made {
					continue
				}
				height := interval.Point(point).Scale(line.Slope).Add(interval.Point(line.Intercept))
				if lines++; value.Sub(height).Scale(float64(side)).Hi < 0 {
					t.Fatalf("%#v on %v crosses the line %+v from side %d at %v", c, x, line, side, point)
				}
			}
		}
		if lines < 700 {
			t.Errorf("%#v: only %d points met a line", c, lines)
		}
	}
}

// lineBeside picks the line that suits the curvature.
func lineBeside(c Curve, x interval.Interval, side Side, point float64) (Line, bool) {
	switch TangentSide(c, x) {
	case side:
		return Tangent(c, x, side, point)
	case -side:
		return Secant(c, x, side)
	}
	return Support(c, x, side, point)
}

func TestLogLogCurvesEncloseTheirSlopesAndInverses(t *testing.T) {
	const step = 1e-5
	for _, f := range []LogLog{LogSoftplus, LogGrowth, LogDecay, LogDeficit} {
		for _, x := range []float64{-50, -20, -3, -0.7} {
			_, slope := f.Tangent(x)
			if measured := (f.At(x+step) - f.At(x-step)) / (2 * step); math.Abs(slope.Mid()-measured) > 1e-7 {
				t.Errorf("curve %d has the slope %v at %v, not %v", f, measured, x, slope)
			}
			if back := f.Preimage(f.Image(interval.Point(x)), interval.Entire); !back.Contains(x) || back.Width() > 1e-10 {
				t.Errorf("curve %d maps %v back to %v", f, x, back)
			}
		}
	}
}
