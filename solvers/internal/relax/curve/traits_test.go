package curve

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

func TestEachCurveHasTheTraitsThatItClaims(t *testing.T) {
	for k, c := range append(slices.Clip(everyKind), LogSoftplus, LogGrowth, LogDecay) {
		random := rand.New(rand.NewPCG(uint64(k), 5))
		for range 300 {
			x := randomRange(random)
			a, b := randomPoint(random, x), randomPoint(random, x)
			left, right := c.Image(interval.Point(min(a, b))), c.Image(interval.Point(max(a, b)))
			if left.IsEmpty() || right.IsEmpty() {
				if c.Defined(x) {
					t.Fatalf("%#v claims to be defined on %v, but is not at %v or %v", c, x, a, b)
				}
				continue
			}
			if signs := SlopeSigns(c, x); signs.Lo >= 0 && right.Hi < left.Lo || signs.Hi <= 0 && right.Lo > left.Hi {
				t.Fatalf("%#v claims the slopes %v on %v, but goes from %v to %v", c, signs, x, left, right)
			}
			if inverse, ok := Inverse(c); ok && !inverse.Image(left).Contains(min(a, b)) {
				t.Fatalf("%#v does not undo %#v at %v", inverse, c, min(a, b))
			}
		}
		for _, far := range []float64{-50, 50} {
			if slope, ok := AsymptoticSlope(c, far > 0); ok && math.Abs(c.At(far+1)-c.At(far)-slope) > 1e-9 {
				t.Errorf("%#v does not have the slope %v at %v", c, slope, far)
			}
		}
	}
}

func TestACurveBreaksAtZeroIfItsShapeChangesThere(t *testing.T) {
	for c, want := range map[Curve]bool{Abs{}: true, Tanh{}: true, Power(3): true, Power(-2): true, Power(2): false, Exp{}: false, Log{}: false} {
		if BreaksAtZero(c) != want {
			t.Errorf("BreaksAtZero(%#v) is not %v", c, want)
		}
	}
}
