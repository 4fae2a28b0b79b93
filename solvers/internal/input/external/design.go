package external

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// nearDomain is how many feasibility tolerances a value may lie outside its variable's domain, relative to max(1, |value|).
const nearDomain = 10

// mostNodeVisits keeps each check of an answer to a fraction of a second.
const mostNodeVisits = 5_000_000

// intoDomains turns a solver's point into a design by our rules. Solvers keep bounds, whole numbers and catalogues
// only within a tolerance, and we keep them exactly, so values that near are moved there.
//
// That move can break a constraint that the solver had met: -1e-8 becomes 0, and is multiplied by 300. The fault is then ours,
// and the other variables make up for it. A point that misses a constraint as the solver gave it is never mended.
func intoDomains(block *model.Block, given []float64) []float64 {
	x, near := slices.Clone(given), nearDomain*max(model.Tolerance, block.Tolerance())
	for v, variable := range block.Variables {
		if variable.Range().IsEmpty() || math.IsNaN(x[v]) {
			continue
		}
		if moved := variable.Nearest(x[v]); math.Abs(moved-x[v]) <= near*max(1, math.Abs(moved)) {
			x[v] = moved
		}
	}
	if slices.Equal(x, given) || isFeasible(block, x) || !isFeasible(admitting(block, given), given) {
		return x
	}
	if settled := project(block, x); isFeasible(block, settled) {
		return settled
	}
	return x
}

func isFeasible(block *model.Block, x []float64) bool {
	_, err := (&model.Problem{Blocks: []*model.Block{block}}).Evaluate(model.Design{x})
	return err == nil
}

// admitting returns the block with domains just wide enough for x.
func admitting(block *model.Block, x []float64) *model.Block {
	wide := *block
	wide.Variables = make([]model.Variable, len(x))
	for v, variable := range block.Variables {
		wide.Variables[v] = model.Variable{Name: variable.Name, Lower: min(variable.Lower, x[v]), Upper: max(variable.Upper, x[v])}
	}
	return &wide
}

// project moves the continuous variables as little as it can to meet the constraints, and does not look at the objective.
// Each step is the shortest that meets the linearisation of the most violated row (Kaczmarz, 1937; Motzkin and Schoenberg, 1954).
func project(block *model.Block, start []float64) []float64 {
	const leastSteps, mostSteps = 10, 2000
	x := slices.Clone(start)
	var values []float64
	for steps := min(mostSteps, max(leastSteps, mostNodeVisits/len(block.Graph.Nodes))); steps > 0 && !isFeasible(block, x); steps-- {
		values = block.Graph.Eval(x, values)
		row, excess := mostViolated(block, values)
		slopes, length := gradient(block.Graph, values, row, len(x)), 0.0
		for v, variable := range block.Variables {
			falls := excess*slopes[v] > 0
			if variable.Discrete() || falls && x[v] <= variable.Lower || !falls && x[v] >= variable.Upper || math.IsNaN(slopes[v]) {
				slopes[v] = 0
			}
			length += slopes[v] * slopes[v]
		}
		if excess == 0 || length == 0 {
			break
		}
		for v, variable := range block.Variables {
			if slopes[v] != 0 {
				x[v] = variable.Range().Clamp(x[v] - excess*slopes[v]/length)
			}
		}
	}
	return x
}

// mostViolated returns a constraint and its left side minus its right, which is 0 if all are met.
func mostViolated(block *model.Block, values []float64) (worst model.Constraint, excess float64) {
	largest := 0.0
	for _, row := range block.Constraints {
		left, right := values[row.Left], values[row.Right]
		if miss := math.Abs(left-right) / max(1, math.Abs(left), math.Abs(right)); (row.Equal || left > right) && miss > largest {
			worst, excess, largest = row, left-right, miss
		}
	}
	return worst, excess
}

// gradient is that of a row's left side minus its right, by a reverse sweep with a central difference at each operation.
func gradient(graph *expr.Graph, values []float64, row model.Constraint, variables int) []float64 {
	const relativeStep = 1e-6
	slopes, adjoints := make([]float64, variables), make([]float64, len(graph.Nodes))
	adjoints[row.Left]++
	adjoints[row.Right]--
	for id, node := range slices.Backward(graph.Nodes) {
		switch adjoint, at := adjoints[id], [2]float64{values[node.Args[0]], values[node.Args[1]]}; {
		case adjoint == 0:
		case node.Op == expr.Var:
			slopes[node.Variable] += adjoint
		case node.Op == expr.If && at[0] <= at[1]:
			adjoints[node.Args[2]] += adjoint
		case node.Op == expr.If:
			adjoints[node.Args[3]] += adjoint
		default:
			for i, arg := range node.Operands() {
				above, below, step := at, at, relativeStep*max(1, math.Abs(at[i]))
				above[i] += step
				below[i] -= step
				adjoints[arg] += adjoint * (node.Op.Of(above[0], above[1]) - node.Op.Of(below[0], below[1])) / (2 * step)
			}
		}
	}
	return slopes
}
