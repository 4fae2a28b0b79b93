package reform

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

func casesOf(style Style, most int, variables, objective string, constraints ...string) []*Case {
	block := relaxtest.Parse(variables, objective, constraints...)
	return Cases(block, minimise(block), style, most, relaxtest.Never)
}

func TestAutoChoosesTheFormulationThatNeedsFewestSplits(t *testing.T) {
	for _, test := range []struct{ why, objective, constraint, want string }{
		{"convex as written", "x*x + y*y", "3 <= x + y", "^2 ^2"},
		{"a geometric program", "x*y + 1/x", "x + y <= 3", "Exp Exp Softplus"},
		{"fewer arguments in logarithms", "x*x*y/(x + y)", "x*y == 3", "Exp Softplus"},
		{"fewer as written", "x*y + x + y", "x*y - x == 1", "product"},
	} {
		if c := casesOf(Auto, 1, "x 0.5 4, y 0.5 4", test.objective, test.constraint)[0]; shapes(c) != test.want || !c.Reformulated {
			t.Errorf("%s: the relations are %q, not %q", test.why, shapes(c), test.want)
		}
	}
}

func TestAnInfeasibleBlockHasNoCase(t *testing.T) {
	for _, style := range []Style{Auto, Logarithmic, Classic} {
		if len(casesOf(style, 2, "x 1 2", "x", "x*x <= 0.5"))+len(casesOf(style, 2, "x 2 1", "x")) > 0 {
			t.Errorf("style %d keeps a case", style)
		}
	}
}

func TestEachPointOfAnIfBelongsToOneCase(t *testing.T) {
	whole := casesOf(Auto, 1, "x 0 4", "choose(x, 1, 5, x)")[0]
	for _, sides := range [][]*Case{whole.Decide(*whole.Open), casesOf(Auto, 2, "x 0 4", "choose(x, 1, 5, x)")} {
		if len(sides) != 2 || sides[0].Open != nil || !costIn(5, 5)(sides[0]) || !costIn(1, 4)(sides[1]) {
			t.Fatalf("%d cases do not divide the two sides", len(sides))
		}
		edge := whole.block.Graph.Eval([]float64{1}, nil)
		if !sides[0].Holds(edge) || sides[0].Borders(edge) || sides[1].Holds(edge) || !sides[1].Borders(edge) {
			t.Error("the threshold does not belong to the lower side alone")
		}
	}
}

func TestTheZeroOfAMaximisedProductIsACaseOfItsOwn(t *testing.T) {
	cases := casesOf(Auto, 2, "x 0 inf, y 0 inf, z 0 inf", "-(x*y*z)", "x*y + y*z + x*z <= 12")
	if len(cases) != 2 || !costIn(0, 0)(cases[1]) || strings.Contains(shapes(cases[0]), "product") {
		t.Errorf("there are %d cases, the first with the relations %q", len(cases), shapes(cases[0]))
	}
}

func TestADesignIsReadFromLogarithmsFixedValuesAndWholeNumbers(t *testing.T) {
	c := casesOf(Logarithmic, 1, "x -4 -1, y 0 9, n 1 5 whole", "log(x*x) + y + n", "y == 2")[0]
	x := make([]float64, 3)
	if c.Design(lift(c, -3, 2, 3.9), x); math.Abs(x[0]+3) > 1e-12 || math.Abs(x[1]-2) > 1e-12 || x[2] != 4 {
		t.Errorf("the design is %v", x)
	}
	if _, isLog, _ := c.Variable(0); !isLog {
		t.Error("x has a column of its own")
	}
}

func TestABoxIsSettledOnceEachVariableHasOneValue(t *testing.T) {
	c := casesOf(Auto, 1, "n 0 3 whole", "sin(n)")[0]
	box := slices.Clone(c.Box)
	if c.Restrict(box, *termOf(c, 0), interval.New(1.5, 2.5)); c.Settled(c.Box) || !c.Settled(box) {
		t.Errorf("%v should be settled, and %v not", box, c.Box)
	}
}

func TestAStoppedCompilationOnlyLeavesConstraintsOut(t *testing.T) {
	block := relaxtest.Parse("x 0 9", "x", append(slices.Repeat(given("1 <= x"), pollRows), "9 <= x")...)
	for _, style := range []Style{Auto, Classic} {
		c := Cases(block, minimise(block), style, 1, func() bool { return true })[0]
		if !costIn(1, 9)(c) || c.Settled(make(relax.Box, len(c.Box))) {
			t.Errorf("style %d: the cost lies in %v, or the case counts as whole", style, cost(c))
		}
	}
}

func TestALimitMayBeMissedByItsRounding(t *testing.T) {
	for _, constraint := range []string{"0.1*m + 0.2*n == 0.3", "0.1*m + 0.2*n <= 0.3", "22.8*m - 22.7*m + 0.2*n <= 0.3"} {
		if cases := casesOf(Auto, 1, "m 1 3 whole, n 1 3 whole", "m + n", constraint); len(cases) != 1 || !costIn(2, 2)(cases[0]) {
			t.Errorf("%s does not leave m = n = 1", constraint)
		}
	}
}

func TestAnObjectiveVariableStandsForItsLimit(t *testing.T) {
	system := casesOf(Auto, 1, "n 2 5 whole, f -inf inf", "f", "n*n <= f")[0]
	if rounded := system.Goal([]float64{1}).Round(4.2); !(rounded > 4.999 && rounded <= 5) {
		t.Errorf("a bound of 4.2 on a whole cost is raised to %v", rounded)
	}
	if least := system.Goal([]float64{-1}).Least(system.Box); !math.IsInf(least, -1) {
		t.Errorf("the cost can rise without end, but its negative is bounded by %v", least)
	}
}
