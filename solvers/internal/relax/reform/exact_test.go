package reform_test

import (
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

func casesOf(block *model.Block) []*reform.Case {
	return reform.Cases(block, model.Alone(block, 1).Outputs, reform.Auto, 2, func() bool { return false })
}

func TestOnlyAnEnclosureExcludesAPointFromACase(t *testing.T) {
	for _, c := range []struct {
		variable, objective string
		at                  interval.Interval
		below, above        bool // the cases that exclude it
	}{
		{"n 0 200000000 whole", "choose(n*n, (n + 1)*(n - 1) + 200000000 - 2*n, 1, 2)", interval.Point(1e8), true, false}, // equal in float64
		{"n 0 9 whole", "choose(0.1*n, 0.5, 1, 2)", interval.Point(5), false, true},                                       // above in binary
		{"n 0 9 whole", "choose(0.1*n, 0.3, 1, 2)", interval.Point(3), false, false},                                      // above but as written
		{"x 0 9", "choose(x, 1, 1, 2)", interval.New(1-1e-15, 1+1e-15), false, false},
	} {
		cases := casesOf(relaxtest.Parse(c.variable, c.objective))
		if below, above := cases[0].Excludes([]interval.Interval{c.at}), cases[1].Excludes([]interval.Interval{c.at}); below != c.below || above != c.above {
			t.Errorf("%s at %v is excluded below: %t, and above: %t", c.objective, c.at, below, above)
		}
	}
}

func TestATieIsFoundAndDecidedOnceItsVariableIsFixed(t *testing.T) {
	c := casesOf(relaxtest.Parse("n 3 9 whole", "mod(n/3, 1)"))[0]
	if variables, found := c.Tied([]float64{3}, slices.Repeat([]float64{0.999}, len(c.Auxiliaries))); !c.HasTies() || !found || len(variables) != 1 {
		t.Errorf("a remainder of nearly 1 at n = 3 gives the variables %v", variables)
	}
	ranges := c.RangesOfVariables(c.Box)
	if _, single := c.OnlyDesign(ranges); single || c.CanFix(ranges) {
		t.Errorf("%v counts as fixed", ranges)
	}
	ranges[0] = interval.Point(3)
	fixed := c.Fix(ranges, func() bool { return false })[0]
	if got := fixed.Outputs[0].Range(fixed.Box); !got.IsZero() || !c.CanFix(ranges) || fixed.CanFix(ranges) {
		t.Errorf("the remainder is in %v", got)
	}
}
