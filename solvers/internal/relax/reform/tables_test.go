package reform

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

// example is a small block on which a rule must make a difference.
type example struct {
	rule                 string
	in                   formulation
	variables, objective string
	constraints          []string

	relations string             // that the system must have, as shapes lists them; or else
	holds     func(c *Case) bool // what must be true of it

	prepare   func(s *subject)  // if set, changes the subject before it is compiled
	solve     func(x []float64) // if set, moves a random point on to the equations
	essential bool              // nothing compiles without the rule
}

func given(constraints ...string) []string { return constraints }

var examples = []example{
	{rule: "sum", in: classic, variables: "x 0 1, y 0 2", objective: "x - 2*y", holds: costIn(-4, 1)},
	{rule: "monomial from its logarithm", in: logarithmic, variables: "x 1 2, y 1 2", objective: "x*y/sqrt(x)", relations: "Exp"},
	{rule: "curve from points", in: classic, variables: "x 0 3", objective: "hills(x) - x", relations: "Polyline", essential: true},
	{rule: "tables of catalogues", in: classic, variables: "n 0 4 whole", objective: "hills(n)*dents(n)", holds: func(c *Case) bool { return len(c.Catalogues) == 1 }},
	{rule: "polar product", in: convex, variables: "v 1 2, w 1 2, t -1 1", objective: "v*(w*(2*cos(t) - sin(t))) + 3*w*v*cos(t)", relations: "Cos Sin product product product"},
	{rule: "waves and absolute values", in: convex, variables: "q -2 3", objective: "q*abs(q)", relations: "SignedPower", essential: true},
	{rule: "wave of either sign", in: convex, variables: "s -1 1, t -1 1", objective: "sin(s - t) + 2*sin(t - s) + cos(s - t) + 2*cos(t - s)", relations: "Cos Sin"},
	{rule: "logistic function", in: convex, variables: "x -3 3", objective: "2/(3 + 0.7*exp(x - 1))", relations: "Logistic"},
	{rule: "logistic function", in: convex, variables: "x -3 3", objective: "2*exp(x)/(3 + 0.7*exp(x))", relations: "Logistic"},
	{rule: "signed power", in: convex, variables: "q -2 3, d 2 5", objective: "3*q*pow(abs(q), 0.852)/(7*pow(0.1*d, 4.87))", relations: "SignedPower ^-4.87 product"},
	{rule: "perspective", in: convex, variables: "x 0 1, z 0.01 1", objective: "z*exp(x/z)", relations: "perspective:Exp"},
	{rule: "perspective", in: convex, variables: "y 0.1 1, z 0.1 1", objective: "z*log(z/y)", relations: "perspective:XLogX"},
	{rule: "norm", in: convex, variables: "x -1 1, y -1 1", objective: "sqrt(x*x + y*y)", relations: "perspective:^2 perspective:^2"},
	{rule: "squares over a divisor", in: convex, variables: "x -1 1, y 0.1 1", objective: "x*x/y", relations: "perspective:^2"},
	{rule: "convex monomial", in: convex, variables: "x 0.1 2, y 0.1 2", objective: "1/(x*y)", relations: "Exp Log Log"},
	{rule: "convex monomial", in: convex, variables: "x 0 2, y 0 2", objective: "-sqrt(x*y)", relations: "perspective:^0.5"},
	{rule: "substituted variable", in: convex, variables: "x 0 1, y -9 9", objective: "sin(y)", constraints: given("y == 2*x + 1"), solve: func(x []float64) { x[1] = 2*x[0] + 1 },
		holds: func(c *Case) bool { return len(c.Columns) == 2 && termOf(c, 0).Aux == termOf(c, 1).Aux }},
	{rule: "ties among discrete variables", in: classic, variables: "n 3 9 whole", objective: "mod(n/3, 1)", holds: (*Case).HasTies},
	{rule: "variable", in: classic, variables: "n 0 3 whole", objective: "n", holds: func(c *Case) bool { return c.Auxiliaries[c.Outputs[0].Aux].Integer }},
	{rule: "logarithm", in: logarithmic, variables: "x 1 2, y 1 2", objective: "log(x*y)", relations: "none"},
	{rule: "square root", in: classic, variables: "x -1 1", objective: "sqrt(0.3 - x)", holds: func(c *Case) bool { return c.Relations[0].X.Offset.Hi > 0.3 }},
	{rule: "product", in: classic, variables: "x -1 1, y -1 1", objective: "2*x*y + y*x*3", relations: "product"},
	{rule: "product", in: classic, variables: "x 0.1 2", objective: "x*log(x)", relations: "Log XLogX"},
	{rule: "product", in: classic, variables: "x -inf inf", objective: "x*x - 3*x", holds: func(c *Case) bool { return math.Abs(cost(c).Lo+2.25) < 1e-9 }},
	{rule: "product", in: classic, variables: "x -2 2", objective: "x*x*x - 3*x", relations: "Polynomial ^2 ^3"},
	{rule: "linear fraction", in: convex, variables: "x 0 3", objective: "x/(x + 1)", relations: "^-1"},
	{rule: "quotient", in: classic, variables: "x 1 2, y 1 4", objective: "x/y", holds: costIn(0.25, 2)},
	{rule: "power", in: classic, variables: "x 1 2, y -1 2", objective: "pow(x, y) + pow(y, 3)", relations: "Exp Log ^3 product"},
	{rule: "power", in: classic, variables: "x -2 2, n 0 3 whole", objective: "pow(x, n)", holds: func(c *Case) bool { return c.Open != nil && shapes(c) == "power" }},
	{rule: "maximum or minimum", in: classic, variables: "x 0 3, y 1 2", objective: "max(x, y) - min(x, y)", relations: "Ramp Ramp"},
	{rule: "enclosed if", in: classic, variables: "x 0 4", objective: "choose(x, 1, 2*x, 1 + x)", holds: func(c *Case) bool { return c.Open != nil }},
	{rule: "switch", in: convex, variables: "x 0 4", objective: "choose(x, 1, 2*x, 1 + x)", holds: func(c *Case) bool { return len(c.Switches) == 1 }},
	{rule: "curve", in: classic, variables: "x -1 1", objective: "sin(x) + abs(x)", relations: "Abs Sin"},

	{rule: "decimal logarithm from the natural one", in: logarithmic, variables: "x 1 2, y 1 2", objective: "log10(x*y)", relations: "none"},
	{rule: "rounding", in: classic, variables: "x 0.26 2.04", objective: "round(x, 1)", holds: costIn(0.3, 2)},
	{rule: "remainder", in: classic, variables: "n 0 9 whole", objective: "mod(n, 4)", holds: costIn(0, 3)},
	{rule: "angle of a point", in: classic, variables: "x -2 -1, y 1 2", objective: "atan2(y, x)", relations: "Atan ^-1 product"},
	{rule: "angle of a point", in: classic, variables: "x -2 2, y -1 2", objective: "atan2(y, x)", relations: "Cos Sin ^0.5 ^2 ^2 product product"},

	{rule: "logarithm of a small angle", in: logarithmic, variables: "x 0 3", objective: "(1 - cos(x))/pow(x, 2)", relations: "Exp LogOdd"},
	{rule: "logarithm of a saturating factor", in: logarithmic, variables: "x 0 9", objective: "(1 - exp(-x))/x", relations: "Exp LogLog"},
	{rule: "logarithm of a sum", in: logarithmic, variables: "x 1 2, y 1 2", objective: "x/(x + y)", relations: "Exp Softplus"},
	{rule: "logarithm of a sum", in: convex, variables: "x -1 1, y -1 1", objective: "log(exp(x) + exp(y))", relations: "Softplus"},
	{rule: "logarithm of a monomial", in: logarithmic, variables: "x 1 2, y 1 2", objective: "log(x*y)", relations: "none", essential: true},
	{rule: "logarithm of an exponential", in: convex, variables: "x -1 1, y -1 1", objective: "exp(x)*exp(y)", relations: "Exp"},
	{rule: "exact logarithm of a variable power", in: logarithmic, variables: "n -inf inf, x 1 2", objective: "log(x*pow(3, n))",
		holds: func(c *Case) bool { return shapes(c) == "none" && len(c.Columns) == 3 }},
	{rule: "logarithm of a variable power", in: convex, variables: "x -1 1, y -1 1", objective: "pow(2, x)*pow(3, y)", relations: "Exp"},
	{rule: "logarithm of a maximum or minimum", in: geometric, variables: "x 1 2, y 1 2", objective: "log(max(x, y))", relations: "Ramp"},
	{rule: "logarithm of a variable", in: logarithmic, variables: "x 1 2", objective: "log(x)", relations: "none"},

	{rule: "convex quadratic", in: convex, variables: "x -inf inf, y -inf inf", objective: "x*x + x*y + y*y - x",
		holds: func(c *Case) bool { return isConvex(c.System) }},
	{rule: "power of a binary", in: convex, variables: "b 0 1 whole", objective: "pow(b + 1, 3)", relations: "none"},
	{rule: "substituted definition", in: convex, variables: "n 2 5 whole, f -inf inf", objective: "f", constraints: given("n*n <= f"), solve: func(x []float64) { x[1] = x[0] * x[0] },
		holds: func(c *Case) bool { return math.IsInf(c.Goal([]float64{-1}).Least(c.Box), -1) }},
	{rule: "pinning equation", in: classic, variables: "x 1 4, y 0.1 9", objective: "exp(x*y) + y", constraints: given("x*y == 2"), solve: func(x []float64) { x[1] = 2 / x[0] },
		relations: "product"},
	{rule: "nonlinear comparison in logarithms", in: logarithmic, variables: "x 1 4, y 1 4", objective: "log(x)", constraints: given("x*y <= 6"), relations: "none"},
	{rule: "any comparison in logarithms", in: geometric, variables: "x 1 4, y 1 4", objective: "log(x)", constraints: given("x + y <= 6"), relations: "Softplus"},
	{rule: "second-order cone", in: convex, variables: "x -2 2, y 0 2, z 0 2", objective: "y + z", constraints: given("x*x <= y*z"), relations: "perspective:^2"},
	{rule: "coefficient tightening", in: convex, variables: "x 0 5, b 0 1 whole", objective: "x", constraints: given("x <= 1000*b"),
		holds: func(c *Case) bool { return !allows(c, 5, 0.9) && allows(c, 5, 1) }},

	{rule: "outputs", in: classic, variables: "x 0 1", objective: "x", holds: func(c *Case) bool { return len(c.Outputs) == 1 }},
	{rule: "constraints", in: classic, variables: "x 0 9", objective: "x", constraints: given("2*x <= 4"), holds: costIn(0, 2)},
	{rule: "conditions of the case", in: classic, variables: "x 0 4", objective: "choose(x, 1, 2*x, 1 + x)", holds: costIn(2, 5),
		prepare: func(s *subject) { *s = s.sides(Test{node(s, "x"), node(s, "1")})[1] }},
	{rule: "required expressions", in: classic, variables: "x -1 4", objective: "x", holds: costIn(0, 4),
		prepare: func(s *subject) {
			s.block.Required = []expr.ID{node(s, "sqrt(x)")}
			s.uses = countUses(s.block, s.outputs)
		}},
	{rule: "divisors of vanished quotients", in: classic, variables: "q 0 1, x 0 3", objective: "q/x + x",
		holds: func(c *Case) bool {
			box := slices.Clone(c.Box)
			return !c.Restrict(box, *termOf(c, 1), interval.Point(0)) || !new(relax.Propagator).Run(c.System, box, nil, math.Inf(1), 1)
		},
		prepare: func(s *subject) { *s = s.zeroOrNot(node(s, "q"))[0] }, solve: func(x []float64) { x[0] = 0 }},
	{rule: "output limits in logarithms", in: logarithmic, variables: "x 1 inf, y 1 inf", objective: "x*x*y - 9*x*sqrt(y)",
		holds: func(c *Case) bool { return termOf(c, 0).Range(c.Box).Bounded() },
		prepare: func(s *subject) {
			s.given = slices.Repeat([]interval.Interval{interval.Entire}, len(s.uses))
			s.given[s.block.Objective] = interval.AtMost(0)
		}},
	{rule: "lines around switches", in: convex, variables: "x 0 4", objective: "choose(x, 1, 2*x, 1 + x)",
		holds: func(c *Case) bool { return len(c.Auxiliaries) > 1+len(c.Columns) && len(c.bands) == 1 }},
	{rule: "limits on ratios", in: classic, variables: "x 0 9, y 0 2", objective: "2*x/(4*y)", constraints: given("3*y <= x"),
		holds: func(c *Case) bool { return cost(c).Lo > 1.49 }},
	{rule: "limits on ratios", in: classic, variables: "x -9 9, y -2 0", objective: "-x/(-y)", constraints: given("-3*y <= -0.5*x"),
		holds: func(c *Case) bool { return cost(c).Lo > 5.99 }},
	{rule: "FBBT", in: classic, variables: "x -9 9", objective: "x", constraints: given("x*x <= 4"), holds: costIn(-2, 2)},
	{rule: "ranges of ifs", in: classic, variables: "x 0 4", objective: "choose(x, 1, 2*x, 1 + x)", holds: costIn(0, 5)},
	{rule: "shaving at zero", in: classic, variables: "x 0 1, a 1 2, b 0 9", objective: "x", constraints: given("1 <= x*a + x*b"),
		holds: func(c *Case) bool { return cost(c).Lo > 0.04 }},
	{rule: "locks of relations", in: convex, variables: "x -1 1", objective: "exp(x)", holds: func(c *Case) bool { return c.Relations[0].Unlocked == relax.DownLock }},

	{rule: "ranges", in: convex, variables: "x 0 9, y -1 1", objective: "sin(x*y)", constraints: given("x == 2"), solve: func(x []float64) { x[0] = 2 }, relations: "Sin", essential: true},
	{rule: "signs", in: logarithmic, variables: "x 0 inf, y 0 inf", objective: "log(x*y)", constraints: given("1 <= x*y"), relations: "none"},
	{rule: "vanishing ratios", in: classic, variables: "x 0 1", objective: "sin(x)/x",
		holds: func(c *Case) bool { return gatherFacts(compileClassic(c.subject, relaxtest.Never)).vanishingRatio }},
	{rule: "exponentials", in: convex, variables: "x -1 1, y 1 2", objective: "exp(x)*exp(y)", relations: "Exp"},
	{rule: "operands of quotients", in: convex, variables: "x 0 1, z 0.01 1", objective: "z*exp(x/z)", relations: "perspective:Exp"},
	{rule: "operands of minima", in: convex, variables: "x -1 1, y -1 1", objective: "min(sqrt(x*x + y*y), x + 1)", relations: "Ramp ^0.5 ^2 ^2"},
	{rule: "definitions", in: convex, variables: "x -1 1, f -inf inf", objective: "f + sin(x)", constraints: given("f == exp(x) + x"), solve: func(x []float64) { x[1] = math.Exp(x[0]) + x[0] },
		holds: func(c *Case) bool {
			return slices.ContainsFunc(c.Relations, func(r relax.Relation) bool { return r.Curve == curve.Exp{} && r.Unlocked == relax.DownLock })
		}},
	{rule: "locks of nodes", in: convex, variables: "x 0 2, y 0 2", objective: "-sqrt(x*y)", relations: "perspective:^0.5"},

	{rule: "terms for refining", in: convex, variables: "x 0 inf, y 0 inf", objective: "pow(x*y - 2, 2)",
		holds: func(c *Case) bool {
			cases, _ := c.Refine(c.Box, relaxtest.Never)
			return len(cases) == 2
		}},
	{rule: "completion of designs", in: convex, variables: "x -1 1, f -inf inf", objective: "f + sin(x)", constraints: given("f == exp(x) + x"), solve: func(x []float64) { x[1] = math.Exp(x[0]) + x[0] },
		holds: func(c *Case) bool {
			x := make([]float64, 2)
			c.Design(make([]float64, len(c.Box)), x)
			return x[1] == 1
		}},
	{rule: "probing", in: convex, variables: "x 0 9, b 0 1 whole", objective: "x", constraints: given("x <= 4 + 5*b", "x <= 9 - 3*b"),
		holds: func(c *Case) bool { return costIn(0, 6)(c) && len(c.Implications) > 0 }},
	{rule: "indicators", in: convex, variables: "x 0 2, y 0 2, b 0 1 whole", objective: "b - x - y", constraints: given("x*y <= 1 + 3*b"),
		holds: func(c *Case) bool { return len(c.Indicators) == 1 }},
	{rule: "vanishing variables", in: convex, variables: "x 0 2, y 0 2, z 1 2", objective: "x + y - 3*x*y*z", holds: func(c *Case) bool { return len(c.vanishing) == 2 }},
	{rule: "known products", in: convex, variables: "x -1 1, y -1 1", objective: "x*y", holds: func(c *Case) bool { return c.Products != nil && len(c.Products[termOf(c, 0).Aux]) == 1 }},
	{rule: "RLT", in: convex, variables: "x 0 1, y 0 1, z -1 1", objective: "x*z - y*z", constraints: given("x + y <= 1"), relations: "derived product product"},
	{rule: "implied integers", in: convex, variables: "m -3 3 whole, n -3 3 whole", objective: "2*m*n", holds: func(c *Case) bool { return c.Goal([]float64{1}).Round(0.5) > 1.99 }},
	{rule: "perspective cuts", in: convex, variables: "x 0 4, b 0 1 whole", objective: "x*x + b", constraints: given("x <= 4*b"),
		holds: func(c *Case) bool { return c.Relations[0].ArgumentAt(lift(c, 1, 0.5)) == 2 }},
	{rule: "discrete secants", in: convex, variables: "n 0 4 whole", objective: "n*n",
		holds: func(c *Case) bool { return math.Abs(c.Relations[0].Miss(c.Box, lift(c, 1.5))+0.25) < 1e-9 }},
}

func node(s *subject, text string) expr.ID { return relaxtest.Expression(s.block, text) }

func cost(c *Case) interval.Interval { return c.Outputs[0].Range(c.Box) }

func costIn(lo, hi float64) func(*Case) bool {
	return func(c *Case) bool { return math.Abs(cost(c).Lo-lo) < 1e-9 && math.Abs(cost(c).Hi-hi) < 1e-9 }
}

func termOf(c *Case, variable int) *relax.Term {
	term, _, _ := c.Variable(variable)
	return &term
}

func lift(c *Case, x ...float64) []float64 {
	return relaxtest.Lift(c.System, c.block.Graph.Eval(x, nil))
}

// allows reports whether the box holds a point, which need not be whole.
func allows(c *Case, x ...float64) bool {
	for q, value := range lift(c, x...) {
		if !relaxtest.Near(c.Box[q], value, value) {
			return false
		}
	}
	return true
}

// shapes lists the relations of a system in sorted order.
func shapes(c *Case) string {
	var names []string
	for _, r := range c.Relations {
		name := map[relax.Kind]string{relax.Product: "product", relax.Power: "power"}[r.Kind]
		if power, ok := r.Curve.(curve.Power); ok {
			name = fmt.Sprint("^", power)
		} else if r.Curve != nil {
			name = reflect.Indirect(reflect.ValueOf(r.Curve)).Type().Name()
		}
		if r.IsPerspective() {
			name = "perspective:" + name
		} else if r.IsDerived() {
			name = "derived"
		}
		names = append(names, name)
	}
	slices.Sort(names)
	return cmp.Or(strings.Join(names, " "), "none")
}

// filterRules returns a copy of the rules with those that keep accepts.
func filterRules(keep func(name string) bool) *tables {
	return &tables{
		filter(rules.values, keep), filter(rules.logarithms, keep), filter(rules.sums, keep), filter(rules.powers, keep),
		filter(rules.constraints, keep), filter(rules.comparisons, keep), filter(rules.limits, keep), filter(rules.rowPasses, keep),
		filter(rules.passes, keep), filter(rules.analyses, keep), filter(rules.strengthenings, keep),
	}
}

func filter[F any](t table[F], keep func(string) bool) table[F] {
	return slices.DeleteFunc(slices.Clone(t), func(r rule[F]) bool { return !keep(r.name) })
}

func cloneRules() *tables { return filterRules(func(string) bool { return true }) }

// compile returns the example in its formulation.
func (e *example) compile(t *testing.T, rules *tables) *Case {
	t.Helper()
	block := relaxtest.Parse(e.variables, e.objective, e.constraints...)
	s := newSubject(rules, block, minimise(block))
	if e.prepare != nil {
		e.prepare(&s)
	}
	c := compileClassic(s, relaxtest.Never)
	if c != nil && e.in != classic {
		c = (&options{first: c, facts: gatherFacts(c)}).compile(e.in)
	}
	if c == nil || !c.run(rules.strengthenings) {
		t.Fatalf("%s is called infeasible", e.objective)
	}
	c.Finish()
	return c.result
}

func (e *example) fired(c *Case) bool {
	if e.holds != nil {
		return e.holds(c)
	}
	return shapes(c) == e.relations
}

func TestEachRuleHasAnExample(t *testing.T) {
	filterRules(func(name string) bool {
		if !slices.ContainsFunc(examples, func(e example) bool { return e.rule == name }) {
			t.Errorf("the rule %q has no example", name)
		}
		return true
	})
}

func TestEachRuleFiresOnItsExample(t *testing.T) {
	for _, e := range examples {
		t.Run(e.rule, func(t *testing.T) {
			if c := e.compile(t, &rules); !e.fired(c) {
				t.Errorf("it has no effect on %s, whose relations are %q and whose cost lies in %v", e.objective, shapes(c), cost(c))
			}
			if !e.essential && e.fired(e.compile(t, filterRules(func(name string) bool { return name != e.rule }))) {
				t.Errorf("%s shows the effect without the rule", e.objective)
			}
		})
	}
}

func TestNoRuleLosesAFeasiblePointOfItsExample(t *testing.T) {
	for _, e := range examples {
		t.Run(e.rule, func(t *testing.T) {
			c, checked := e.compile(t, &rules), 0
			for seed := range uint64(200) {
				random := rand.New(rand.NewPCG(seed, 7))
				if nodes := e.feasiblePoint(c, random); nodes != nil {
					checkCase(t, seed, c, nodes, random)
					checked++
				}
			}
			if checked < 20 {
				t.Errorf("only %d points of %s were feasible", checked, e.objective)
			}
		})
	}
}

// feasiblePoint returns the nodes' values at a random point, often on a bound, or nil if that is not a feasible point of the case.
func (e *example) feasiblePoint(c *Case, random *rand.Rand) []float64 {
	x := make([]float64, len(c.block.Variables))
	for i, v := range c.block.Variables {
		within := v.Range().Intersect(interval.New(-9, 9))
		if x[i] = within.Clamp(within.Lo + within.Width()*(1.2*random.Float64()-0.1)); v.Integer {
			x[i] = math.Round(x[i])
		}
	}
	if e.solve != nil {
		e.solve(x)
	}
	nodes := c.block.Graph.Eval(x, nil)
	missed := func(limit model.Constraint) bool { return !limit.Equal && nodes[limit.Left] > nodes[limit.Right] }
	if slices.ContainsFunc(nodes, func(v float64) bool { return math.IsNaN(v - v) }) || slices.ContainsFunc(c.block.Constraints, missed) ||
		!c.Holds(nodes) || c.given != nil && !c.given[c.block.Objective].Contains(nodes[c.block.Objective]) {
		return nil
	}
	return nodes
}

// A new function of the expression graph needs nothing here but its line in package curve.
func TestEachUnaryOperationBecomesItsCurve(t *testing.T) {
	for op := range expr.Op(expr.Ops) {
		if op.Arity() != 1 || op == expr.Neg {
			continue
		}
		block, x := relaxtest.Parse("x 0.2 0.9", "x"), 0.7
		if op == expr.Acosh {
			block, x = relaxtest.Parse("x 1.2 1.9", "x"), 1.7
		}
		block.Objective = block.Graph.Apply(op, block.Objective)
		if c := Cases(block, minimise(block), Classic, 1, relaxtest.Never)[0]; len(c.Relations) != 1 || c.Relations[0].Curve != curve.Of(op) {
			t.Errorf("operation %d has the relations %q", op, shapes(c))
		}
		checkPoint(t, uint64(op), &rules, block, block.Graph.Eval([]float64{x}, nil), rand.New(rand.NewPCG(1, 1)))
	}
}
