package reform

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/modeltest"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

var blockCount = flag.Int("blocks", 350, "how many random blocks of each kind to check")

func minimise(block *model.Block) []model.Output {
	return []model.Output{{Expr: block.Objective, Sense: 1}}
}

// plant returns a random block and the values of its nodes at a feasible point, or nil if they are wild.
func plant(random *rand.Rand) (*model.Block, []float64) {
	return plantWith(random, modeltest.Expression)
}

// plantFunctions is plant with every operation.
func plantFunctions(random *rand.Rand) (*model.Block, []float64) {
	return plantWith(random, modeltest.AnyExpression)
}

func plantWith(random *rand.Rand, draw func(*rand.Rand, *expr.Graph, []int, int) expr.ID) (*model.Block, []float64) {
	block := &model.Block{Graph: &expr.Graph{}, Variables: modeltest.Variables(3)}
	x, positive := make([]float64, 3), random.IntN(2) == 0
	for v := range x {
		if variable := &block.Variables[v]; positive {
			variable.Lower = 0.1
		}
		x[v] = block.Variables[v].Lower + random.Float64()*block.Variables[v].Range().Width()
	}
	expression := func() expr.ID { return draw(random, block.Graph, []int{0, 1, 2}, 1+random.IntN(4)) }
	block.Objective = block.Graph.Apply(expr.Add, expression(), expression())
	for range 2 {
		left := expression()
		if value := block.Graph.Eval(x, nil)[left]; !math.IsNaN(value) {
			block.Constraints = append(block.Constraints, model.Constraint{Left: left, Right: block.Graph.Const(value + 1e-6 + random.Float64())})
		}
	}
	nodes := block.Graph.Eval(x, nil)
	if slices.ContainsFunc(block.Graph.Nodes, func(node expr.Node) bool { return atAJump(node, nodes) }) {
		return nil, nil
	}
	if slices.ContainsFunc(nodes, func(v float64) bool { return !(math.Abs(v) < 1e4) || v != 0 && math.Abs(v) < 1e-4 }) {
		return nil, nil
	}
	return block, nodes
}

// atAJump reports whether a rounding error could put a node on another step, so that float64 cannot lift the point.
func atAJump(node expr.Node, nodes []float64) bool {
	a, b := nodes[node.Args[0]], nodes[node.Args[1]]
	jumps := node.Op.IsStaircase() || node.Op == expr.Mod || node.Op == expr.Atan2
	return jumps && math.Abs(node.Op.Of(a-1e-12, b)-node.Op.Of(a+1e-12, b)) > 1e-9
}

// caseOf returns the case that the point lies in, with every switch decided, or nil if it was dropped.
func caseOf(cases []*Case, nodes []float64) *Case {
	for _, c := range cases {
		switch {
		case !c.Holds(nodes):
		case c.Open != nil:
			return caseOf(c.Decide(*c.Open), nodes)
		default:
			return c
		}
	}
	return nil
}

// checkPoint fails the test if the block, in any style, loses the feasible point at which the nodes have these values.
// It returns the number of cuts that it checked.
func checkPoint(t *testing.T, seed uint64, rules *tables, block *model.Block, nodes []float64, random *rand.Rand) (cuts int) {
	t.Helper()
	outputs := []model.Output{{Expr: block.Objective, Sense: []float64{1, 1, -1, 0}[random.IntN(4)], Limited: random.IntN(4) == 0}}
	for _, style := range []Style{Classic, Logarithmic, Auto} {
		cuts += checkCase(t, seed, caseOf(newSubject(rules, block, outputs).cases(style, 2, relaxtest.Never), nodes), nodes, random)
	}
	return cuts
}

func checkCase(t *testing.T, seed uint64, c *Case, nodes []float64, random *rand.Rand) int {
	t.Helper()
	if c == nil {
		t.Fatalf("seed %d: no case holds the point", seed)
	}
	cuts, err := relaxtest.Check(c.System, nodes, nodes[c.block.Objective], random)
	if err != nil {
		t.Fatalf("seed %d, style %d: %v", seed, c.style, err)
	}
	return cuts
}

// counting returns the rules with handlers of values, logarithms and sums that count what they accept.
func counting(accepted map[string]int) *tables {
	counted := cloneRules()
	note := func(name string, ok bool) {
		if ok {
			accepted[name]++
		}
	}
	for i, r := range rules.values {
		accepted[r.name] = 0
		counted.values[i].apply = func(c *compiler, id expr.ID) (relax.Term, bool) {
			term, ok := r.apply(c, id)
			note(r.name, ok)
			return term, ok
		}
	}
	for i, r := range rules.logarithms {
		accepted[r.name] = 0
		counted.logarithms[i].apply.rewrite = func(c *compiler, id expr.ID) (relax.Affine, bool) {
			logarithm, ok := r.apply.rewrite(c, id)
			note(r.name, ok)
			return logarithm, ok
		}
	}
	for _, sums := range []table[sumHandler]{counted.sums, counted.limits} {
		for i, r := range sums {
			accepted[r.name] = 0
			sums[i].apply = func(c *compiler, s summands, locks relax.Locks, id expr.ID) (relax.Affine, bool) {
				total, ok := r.apply(c, s, locks, id)
				note(r.name, ok)
				return total, ok
			}
		}
	}
	return counted
}

func TestNoRandomBlockLosesItsPlantedPoint(t *testing.T) {
	accepted, cuts := map[string]int{}, 0
	counted := counting(accepted)
	for kind, plant := range []func(*rand.Rand) (*model.Block, []float64){plant, plantShapes, plantPositive, plantFunctions, plantNetwork} {
		for seed := range uint64(*blockCount) {
			random := rand.New(rand.NewPCG(seed, uint64(kind+1)))
			if block, nodes := plant(random); block != nil {
				cuts += checkPoint(t, seed, counted, block, nodes, random)
			}
		}
	}
	if cuts < 20_000 {
		t.Errorf("only %d cuts were checked", cuts)
	}
	for name, count := range accepted {
		if count < 5 {
			t.Errorf("the handler %q met only %d random expressions", name, count)
		}
	}
}

// plantPositive returns a block of products, powers, maxima and saturating factors of variables that are only known to be positive.
func plantPositive(random *rand.Rand) (*model.Block, []float64) {
	factors := []string{"%s", "pow(%s, 1.5)", "1/%s", "(%s + y)", "max(%s, z)", "(1 - exp(-%s))", "log(1 + %s)", "(pow(1 + %s, 0.7) - 1)", "pow(3, n)/%s", "exp(%s)",
		"(sqrt(1 + %s) - 1)", "atan(%s)", "pow(1 + 1/%s, y)", "hills(%s)", "pow(2, %s)*pow(3, n)", "pow(2, %s)"}
	product := func() string {
		text := "1.3"
		for range 1 + random.IntN(3) {
			text += "*" + fmt.Sprintf(factors[random.IntN(len(factors))], []string{"x", "y", "z"}[random.IntN(3)])
		}
		return text
	}
	block := relaxtest.Parse("x 0 inf, y 0 inf, z 0.1 3, n -inf inf", product()+" + 1/(x*y)")
	x := []float64{0.1 + 2*random.Float64(), 0.1 + 2*random.Float64(), 0.1 + 2*random.Float64(), random.NormFloat64()}
	left := relaxtest.Expression(block, product())
	block.Constraints = []model.Constraint{{Left: left, Right: block.Graph.Const(block.Graph.Eval(x, nil)[left] * (1 + random.Float64()))}}
	return block, block.Graph.Eval(x, nil)
}

// heater has the power 113*i - i²*r set to its value at that point.
func heater(i, r float64) (*model.Block, []float64) {
	g := &expr.Graph{}
	current, resistance := g.Var(0), g.Var(1)
	power := g.Apply(expr.Sub, g.Apply(expr.Mul, g.Const(113), current), g.Apply(expr.Mul, g.Apply(expr.Mul, current, current), resistance))
	block := &model.Block{
		Graph: g, Variables: []model.Variable{{Lower: 0.1, Upper: 6}, {Lower: 0.5, Upper: 15}},
		Objective: g.Apply(expr.Sub, g.Apply(expr.Div, g.Const(1), resistance), g.Apply(expr.Div, power, current)),
	}
	x := []float64{i, r}
	block.Constraints = []model.Constraint{{Left: power, Right: g.Const(g.Eval(x, nil)[power]), Equal: true}}
	return block, g.Eval(x, nil)
}

func TestADifferenceThatIsSetToANumberKeepsItsPoint(t *testing.T) {
	for seed := range uint64(300) {
		random := rand.New(rand.NewPCG(seed, 6))
		block, nodes := heater(min(6, 0.1+7*random.Float64()), min(15, 0.5+17*random.Float64())) // at times on a bound
		checkPoint(t, seed, &rules, block, nodes, random)
	}
}
