// Package modeltest helps to test code that builds or rewrites problems.
package modeltest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Check fails the test unless the problem keeps what every method relies on.
func Check(t testing.TB, p *model.Problem) {
	t.Helper()
	for b, block := range p.Blocks {
		if len(block.Variables) == 0 {
			t.Fatalf("block %d has no variable", b)
		}
		for id, node := range block.Graph.Nodes {
			late := slices.ContainsFunc(node.Operands(), func(arg expr.ID) bool { return arg < 0 || int(arg) >= id })
			if late || math.IsNaN(node.Value-node.Value) || node.Variable < 0 || int(node.Variable) >= len(block.Variables) {
				t.Fatalf("block %d: node %d is %+v", b, id, node)
			}
		}
		for _, v := range block.Variables {
			if math.IsNaN(v.Lower) || math.IsNaN(v.Upper) {
				t.Fatalf("block %d: %+v", b, v)
			}
		}
	}
	shared := map[model.Copy]bool{}
	for _, group := range p.Shared {
		for i, c := range group.Copies {
			if shared[c] || len(group.Copies) < 2 || i > 0 && c.Block == group.Copies[i-1].Block {
				t.Fatalf("the group %+v is too small or overlaps", group)
			}
			shared[c] = true
		}
	}
	p.Merge() // reads every reference
}

// Agree fails the test unless the problems have the same objective, residuals and domain at
// random points. Variables of one name take one value.
func Agree(t testing.TB, a, b *model.Problem) {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 2))
	for range 20 {
		point := map[string]float64{}
		value := func(v model.Variable) float64 {
			if _, known := point[v.Name]; !known {
				lower, upper := max(v.Lower, -1e3), min(v.Upper, 1e3)
				point[v.Name] = lower + (upper-lower)*math.Pow(random.Float64(), 2)
			}
			return point[v.Name]
		}
		first, second := measure(a, value), measure(b, value)
		defined := !slices.ContainsFunc(first, math.IsNaN)
		if defined == slices.ContainsFunc(second, math.IsNaN) ||
			defined && (a.Maximize != b.Maximize || !near(first[0], second[0]) || !covers(first, second) || !covers(second, first)) {
			t.Fatalf("at %v the objective and residuals are\n%v and\n%v", point, first, second)
		}
	}
}

// measure returns the objective, which is NaN if something required is, and then the residuals.
func measure(p *model.Problem, value func(model.Variable) float64) []float64 {
	merged := p.Merge()
	design := make(model.Design, len(p.Blocks))
	for b, block := range p.Blocks {
		for _, v := range block.Variables {
			design[b] = append(design[b], value(v))
		}
	}
	values := merged.Block.Graph.Eval(merged.Join(design), nil)
	numbers := []float64{values[merged.Block.Objective]}
	for _, id := range merged.Block.Required {
		numbers[0] += 0 * values[id]
	}
	for _, c := range merged.Block.Constraints {
		residual := values[c.Left] - values[c.Right]
		if c.Equal {
			residual = math.Abs(residual)
		}
		numbers = append(numbers, residual)
	}
	return numbers
}

func near(a, b float64) bool { return math.Abs(a-b) <= 1e-7*max(1, math.Abs(a)) }

func covers(some, others []float64) bool {
	return !slices.ContainsFunc(others, func(x float64) bool {
		return !slices.ContainsFunc(some, func(y float64) bool { return near(x, y) })
	})
}

// Variables returns n variables from -2 to 3.
func Variables(n int) []model.Variable {
	variables := make([]model.Variable, n)
	for v := range variables {
		variables[v] = model.Variable{Name: fmt.Sprint("x", v), Lower: -2, Upper: 3}
	}
	return variables
}

// Expression adds a random expression of the variables, with the common operations.
func Expression(random *rand.Rand, graph *expr.Graph, variables []int, depth int) expr.ID {
	return expression(random, graph, variables, depth, expr.If)
}

// AnyExpression is Expression with every operation.
func AnyExpression(random *rand.Rand, graph *expr.Graph, variables []int, depth int) expr.ID {
	return expression(random, graph, variables, depth, expr.Op(expr.Ops-1))
}

func expression(random *rand.Rand, graph *expr.Graph, variables []int, depth int, last expr.Op) expr.ID {
	switch {
	case depth == 0 && random.IntN(5) == 0:
		return graph.Const(float64(random.IntN(9)-4) / 2)
	case depth == 0:
		return graph.Var(variables[random.IntN(len(variables))])
	}
	op := expr.Neg + expr.Op(random.IntN(int(last-expr.Neg)+1))
	if last > expr.If && random.IntN(6) == 0 { // the sides of an if are where domains go wrong
		op = expr.If
	}
	args := make([]expr.ID, op.Arity())
	for i := range args {
		args[i] = expression(random, graph, variables, random.IntN(depth), last)
	}
	if op >= expr.Round {
		args[1] = graph.Const(float64(1 + random.IntN(2)))
	}
	return graph.Apply(op, args...)
}
