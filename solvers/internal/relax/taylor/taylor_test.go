package taylor

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/boxqp"
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

var testedOps = []expr.Op{
	expr.Add, expr.Add, expr.Sub, expr.Sub, expr.Mul, expr.Mul, expr.Mul, expr.Div, expr.Div, expr.Pow, expr.Pow, expr.Pow, expr.Neg, expr.Min, expr.Max, expr.Abs, expr.If,
	expr.Exp, expr.Log, expr.Log10, expr.Sqrt, expr.Sin, expr.Cos, expr.Atan, expr.Tanh, expr.Sinh, expr.Cosh, expr.Logistic, expr.Erf, expr.Normcdf,
}

// randomBlock has poles, kinks, jumps and edges of domains inside its box.
func randomBlock(random *rand.Rand) *model.Block {
	block := &model.Block{Graph: &expr.Graph{}, Variables: make([]model.Variable, 1+random.IntN(4))}
	var nodes []expr.ID
	for v := range block.Variables {
		nodes = append(nodes, block.Graph.Var(v))
	}
	numbers := []float64{2, 2, 2, -1, -2, 3, 4, 5, 0.5, 1.5, -0.3, 0.1, 0, 1}
	for range 1 + random.IntN(9) {
		op := testedOps[random.IntN(len(testedOps))]
		operands := make([]expr.ID, op.Arity())
		for i := range operands {
			if operands[i] = nodes[random.IntN(len(nodes))]; i > 0 && (random.IntN(4) == 0 || op == expr.Pow && random.IntN(3) > 0) {
				operands[i] = block.Graph.Const(numbers[random.IntN(len(numbers))])
			}
		}
		if random.IntN(3) > 0 {
			operands[0] = nodes[len(nodes)-1]
		}
		if op != expr.Pow || random.IntN(5) == 0 {
			random.Shuffle(len(operands), func(i, j int) { operands[i], operands[j] = operands[j], operands[i] })
		}
		nodes = append(nodes, block.Graph.Apply(op, operands...))
	}
	if block.Objective = nodes[len(nodes)-1]; random.IntN(3) == 0 {
		for range 3 {
			residual := block.Graph.Apply(expr.Sub, nodes[random.IntN(len(nodes))], block.Graph.Const(random.NormFloat64()))
			square := block.Graph.Apply(expr.Mul, block.Graph.Const(3*random.Float64()), block.Graph.Apply(expr.Mul, residual, residual))
			block.Objective = block.Graph.Apply(expr.Add, block.Objective, square)
		}
	}
	for range random.IntN(3) {
		block.Constraints = append(block.Constraints, model.Constraint{Left: nodes[random.IntN(len(nodes))], Right: nodes[random.IntN(len(nodes))]})
	}
	return block
}

func randomBox(random *rand.Rand, variables int) []interval.Interval {
	box, width := make([]interval.Interval, variables), math.Pow(10, 1.3-5*random.Float64()*random.Float64())
	for v := range box {
		lo := []float64{0, -width * random.Float64(), 3 * random.Float64(), 3 * random.NormFloat64()}[random.IntN(4)]
		switch box[v] = interval.New(lo, lo+width); random.IntN(30) {
		case 0:
			box[v].Hi = math.Inf(1)
		case 1:
			box[v].Hi = lo
		}
	}
	return box
}

// randomPoint lies at an end of many a range, where the errors are largest.
func randomPoint(random *rand.Rand, box []interval.Interval) (x []float64, unit boxqp.Vector) {
	for v, within := range box {
		x = append(x, within.Clamp(within.Lo+min(within.Width(), 30)*(1.4*random.Float64()-0.2)))
		if middle, radius := scaleOf(within); radius > 0 {
			unit[v] = (x[v] - middle) / radius
		}
	}
	return x, unit
}

func TestNoFeasiblePointEscapesItsEnclosure(t *testing.T) {
	random, curved, narrowed := rand.New(rand.NewPCG(19, 1)), 0, 0
	for trial := range trials {
		block := randomBlock(random)
		tape, ok := Compile(block, 1)
		if !ok {
			continue
		}
		box, evaluator := randomBox(random, len(block.Variables)), tape.Evaluator()
		x, _ := randomPoint(random, box)
		cutoff := block.Graph.Eval(x, nil)[block.Objective]
		if math.IsNaN(cutoff) {
			cutoff = math.Inf(1)
		}
		result, f := evaluator.Bound(box, cutoff), &evaluator.forms[tape.cost]
		if f.quadraticSize > 0 {
			curved++
		}
		if result.Within[0] != box[0] {
			narrowed++
		}
		for range 25 {
			x, unit := randomPoint(random, box)
			values := block.Graph.Eval(x, nil)
			cost := values[block.Objective]
			if math.IsNaN(cost) || !isWellConditioned(values) {
				continue
			}
			noise := 1e-11 * (1 + math.Abs(cost))
			if !f.within.Widen(noise).Contains(cost) || math.Abs(f.at(&unit)-cost) > f.remainder+noise {
				t.Fatalf("trial %d: %s is %g at %v, outside %v or %g ± %g", trial, block.Describe(block.Objective), cost, x, f.within, f.at(&unit), f.remainder)
			}
			if !isFeasible(block, values) {
				continue
			}
			for v := range x {
				if result.Bound > cost+noise || cost+noise < cutoff && !result.Within[v].Contains(x[v]) {
					t.Fatalf("trial %d: %s is %g at %v, but the bound is %g within %v", trial, block.Describe(block.Objective), cost, x, result.Bound, result.Within)
				}
			}
		}
	}
	if curved < trials/5 || narrowed < trials/20 {
		t.Errorf("only %d forms had a quadratic, and %d boxes were narrowed", curved, narrowed)
	}
}

const trials = 6000

// isWellConditioned rules out points whose float64 values may be far from the real ones.
func isWellConditioned(values []float64) bool {
	for _, value := range values {
		if size := math.Abs(value); size > 1e4 || size > 0 && size < 1e-8 {
			return false
		}
	}
	return true
}

func isFeasible(block *model.Block, values []float64) bool {
	for _, c := range block.Constraints {
		if !(values[c.Left] < values[c.Right]-1e-11) && (c.Left != c.Right || math.IsNaN(values[c.Left])) {
			return false
		}
	}
	return true
}

func boundOf(t *testing.T, block *model.Block, box ...interval.Interval) float64 {
	t.Helper()
	tape, ok := Compile(block, 1)
	if !ok {
		t.Fatal("the block is refused")
	}
	return tape.Evaluator().Bound(box, math.Inf(1)).Bound
}

func TestTheErrorShrinksWithTheCubeOfTheWidth(t *testing.T) {
	block := relaxtest.Parse("x -9 9, y -9 9", "pow(exp(x)/(1 + y*y) - 1, 2) + exp(x + y) - x - y") // least at (0, 0), where it is 1
	for _, radius := range []float64{1e-1, 1e-2, 1e-3} {
		around := interval.New(-radius/2, radius)
		if lack := 1 - boundOf(t, block, around, around); lack < 0 || lack > 3*radius*radius*radius {
			t.Errorf("the bound lacks %g at a radius of %g", lack, radius)
		}
	}
}

func TestAnActiveConstraintIsPriced(t *testing.T) {
	block := relaxtest.Parse("x 0 9, y 0 9", "x + y", "1 <= x*y") // least at (1, 1)
	if bound := boundOf(t, block, interval.New(0.99, 1.02), interval.New(0.98, 1.01)); bound > 2 || bound < 1.999 {
		t.Errorf("the bound is %g", bound)
	}
}

func TestRoundingLosesNoPoint(t *testing.T) {
	for _, block := range []*model.Block{
		relaxtest.Parse("x 0 1", "x", "x + 0.2 <= 0.3"),
		relaxtest.Parse("x 0 1", "x + sqrt(0.3 - x - 0.2)"),
		relaxtest.Parse("x 0 1", "choose(x + 0.2, 0.3, x, 5)"),
		relaxtest.Parse("x 0 1", "(x + 1e16) - 1e16 + (x + 3e15)*3 - 9e15 - 0.3"),
	} {
		if bound := boundOf(t, block, interval.New(0.1, 0.1+1e-9)); bound > 0.1 {
			t.Errorf("%s has the bound %g", block.Describe(block.Objective), bound)
		}
	}
}

func TestAnOperationWithoutAFormIsRefused(t *testing.T) {
	block := relaxtest.Parse("x 0 1", "x")
	block.Objective = block.Graph.Apply(expr.Floor, block.Objective)
	if _, ok := Compile(block, 1); ok {
		t.Error("floor is taken")
	}
}
