package solvers

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// rewriting returns a block as another user might have written it, and keeps its optimum x feasible at the same cost.
type rewriting func(block *model.Block, x []float64, random *rand.Rand) *model.Block

// rewritings has those that read x first, since the others add variables and move them.
var rewritings = []struct {
	name  string
	apply rewriting
}{
	{"bounds of zero", withZeroBounds},
	{"no upper bounds", withoutUpperBounds},
	{"denominators multiplied out", withoutDenominators},
	{"an objective variable", withObjectiveVariable},
	{"intermediates as equations", withIntermediates},
	{"equations as two inequalities", withoutEquations},
	{"other units", inOtherUnits},
	{"another order", inAnotherOrder},
}

// mixed applies a random half of the rewritings, and names them.
func mixed(block *model.Block, x []float64, random *rand.Rand) (_ *model.Block, names []string) {
	for _, r := range rewritings {
		if random.IntN(2) == 0 {
			block, names = r.apply(block, x, random), append(names, r.name)
		}
	}
	return block, names
}

// edited returns a copy of a block, in which edit has had each operation with its new operands.
func edited(block *model.Block, edit func(graph *expr.Graph, id expr.ID, node expr.Node) expr.ID) *model.Block {
	result := rewrite.Block(block, func(graph *expr.Graph, id expr.ID, copies []expr.ID) expr.ID {
		node := block.Graph.Nodes[id]
		for i, operand := range node.Operands() {
			node.Args[i] = copies[operand]
		}
		return edit(graph, id, node)
	})
	result.Variables = slices.Clone(block.Variables)
	return result
}

func unedited(graph *expr.Graph, _ expr.ID, node expr.Node) expr.ID {
	switch node.Op {
	case expr.Const:
		return graph.Const(node.Value)
	case expr.Var:
		return graph.Var(int(node.Variable))
	}
	return graph.Apply(node.Op, node.Operands()...)
}

// isSlack reports whether a continuous variable's optimum is well away from a bound.
func isSlack(v model.Variable, value, bound float64) bool {
	return !v.Discrete() && math.Abs(value-bound) > 0.01*math.Abs(value)
}

func withZeroBounds(block *model.Block, x []float64, _ *rand.Rand) *model.Block {
	block = edited(block, unedited)
	for i, v := range block.Variables {
		if v.Lower > 0 && isSlack(v, x[i], v.Lower) {
			block.Variables[i].Lower = 0
		}
	}
	return block
}

func withoutUpperBounds(block *model.Block, x []float64, random *rand.Rand) *model.Block {
	block = edited(block, unedited)
	for i, v := range block.Variables {
		if v.Lower >= 0 && isSlack(v, x[i], v.Upper) && random.IntN(3) > 0 {
			block.Variables[i].Upper = math.Inf(1)
		}
	}
	return block
}

func freeVariable(number int) model.Variable {
	return model.Variable{Name: fmt.Sprint("free", number), Lower: math.Inf(-1), Upper: math.Inf(1)}
}

// withObjectiveVariable is for a block that is minimised.
func withObjectiveVariable(block *model.Block, _ []float64, random *rand.Rand) *model.Block {
	block = edited(block, unedited)
	cost := block.Graph.Var(len(block.Variables))
	block.Variables = append(block.Variables, freeVariable(len(block.Variables)))
	block.Constraints = append(block.Constraints, model.Constraint{Name: "cost", Left: block.Objective, Right: cost, Equal: random.IntN(2) == 0})
	block.Objective = cost
	return block
}

// withoutDenominators multiplies each constraint by the denominator of a side. That must keep its sign on the feasible points.
func withoutDenominators(block *model.Block, x []float64, _ *rand.Rand) *model.Block {
	block = edited(block, unedited)
	graph := block.Graph
	for i := range block.Constraints {
		c := &block.Constraints[i]
		for _, sides := range [...][2]*expr.ID{{&c.Left, &c.Right}, {&c.Right, &c.Left}} {
			if node := graph.Nodes[*sides[0]]; node.Op == expr.Div && graph.Eval(x, nil)[node.Args[1]] > 0 {
				*sides[0], *sides[1] = node.Args[0], graph.Apply(expr.Mul, *sides[1], node.Args[1])
			}
		}
	}
	return block
}

func inOtherUnits(block *model.Block, _ []float64, random *rand.Rand) *model.Block {
	units := []float64{1e-3, 0.0254, 1, 60, 1e3}
	variables := slices.Clone(block.Variables)
	block = edited(block, func(graph *expr.Graph, id expr.ID, node expr.Node) expr.ID {
		copied := unedited(graph, id, node)
		if node.Op != expr.Var || variables[node.Variable].Discrete() {
			return copied
		}
		v, unit := &variables[node.Variable], units[random.IntN(len(units))]
		v.Lower, v.Upper = v.Lower/unit, v.Upper/unit
		return graph.Apply(expr.Mul, graph.Const(unit), copied)
	})
	block.Variables = variables
	return block
}

func inAnotherOrder(block *model.Block, _ []float64, random *rand.Rand) *model.Block {
	place, variables := random.Perm(len(block.Variables)), block.Variables
	block = edited(block, func(graph *expr.Graph, id expr.ID, node expr.Node) expr.ID {
		if node.Op == expr.Var {
			return graph.Var(place[node.Variable])
		}
		if (node.Op == expr.Add || node.Op == expr.Mul) && random.IntN(2) == 0 {
			node.Args[0], node.Args[1] = node.Args[1], node.Args[0]
		}
		return unedited(graph, id, node)
	})
	for i, v := range variables {
		block.Variables[place[i]] = v
	}
	random.Shuffle(len(block.Constraints), func(i, j int) {
		block.Constraints[i], block.Constraints[j] = block.Constraints[j], block.Constraints[i]
	})
	return block
}

// withIntermediates gives each named expression a free variable and an equation, as a modelling system's user would.
func withIntermediates(block *model.Block, _ []float64, _ *rand.Rand) *model.Block {
	variables, named := slices.Clone(block.Variables), block.Named
	var equations []model.Constraint
	block = edited(block, func(graph *expr.Graph, id expr.ID, node expr.Node) expr.ID {
		value := unedited(graph, id, node)
		if node.Op.Arity() == 0 || !slices.ContainsFunc(named, func(n model.Named) bool { return n.Expr == id }) {
			return value
		}
		variable := graph.Var(len(variables))
		variables = append(variables, freeVariable(len(variables)))
		equations = append(equations, model.Constraint{Name: variables[len(variables)-1].Name, Left: variable, Right: value, Equal: true})
		return variable
	})
	block.Variables, block.Constraints = variables, append(equations, block.Constraints...)
	return block
}

func withoutEquations(block *model.Block, _ []float64, _ *rand.Rand) *model.Block {
	block = edited(block, unedited)
	for i, c := range block.Constraints {
		if c.Equal {
			block.Constraints[i].Equal = false
			block.Constraints = append(block.Constraints, model.Constraint{Name: c.Name + " reversed", Left: c.Right, Right: c.Left})
		}
	}
	return block
}
