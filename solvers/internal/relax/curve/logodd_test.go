package curve

import (
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

func TestEachLogOddRisesAndBendsOneWay(t *testing.T) {
	for op, c := range logOdds {
		_, before := c.Tangent(-50)
		for x := -50.0; x <= c.limit; x += 0.01 + 0.05*math.Abs(x) {
			value, slope := c.Tangent(x)
			want := math.Log(op.Of(math.Exp(x), 0))
			if math.Abs(value.Mid()-want) > 1e-12*(1+math.Abs(want)) || !c.Preimage(value, interval.Entire).Contains(x) {
				t.Fatalf("%T at %v is %v, not %v, or its preimage loses that point", c.f, x, value, want)
			}
			if slope.Hi < 0 || c.convex && slope.Hi < before.Lo || !c.convex && slope.Lo > before.Hi {
				t.Fatalf("the slope of %T goes from %v to %v at %v", c.f, before, slope, x)
			}
			before = slope
		}
		if _, slope := c.Tangent(c.limit); slope.Lo < 0 && c.limit < 1 {
			t.Errorf("%T falls at its limit", c.f)
		}
	}
}
