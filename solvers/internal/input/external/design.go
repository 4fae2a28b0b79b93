package external

import (
	"context"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// nearDomain is how many feasibility tolerances a value may lie outside its variable's domain, relative to max(1, |value|).
const nearDomain = 10

// intoDomains turns a solver's point into a design by our rules. Solvers keep bounds, whole numbers and catalogues
// only within a tolerance, and we keep them exactly, so values that near are moved there.
//
// That move can break a constraint that the solver had met: -1e-8 becomes 0, and is multiplied by 300. The fault is then ours,
// and the other variables make up for it. A point that misses a constraint as the solver gave it is never mended.
func intoDomains(ctx context.Context, block *model.Block, given []float64) []float64 {
	x, near := slices.Clone(given), nearDomain*max(model.Tolerance, block.Tolerance())
	for v, variable := range block.Variables {
		if variable.Range().IsEmpty() || math.IsNaN(x[v]) {
			continue
		}
		if moved := variable.Nearest(x[v]); math.Abs(moved-x[v]) <= near*max(1, math.Abs(moved)) {
			x[v] = moved
		}
	}
	if slices.Equal(x, given) || !isFeasible(withoutRows(block), x) || isFeasible(block, x) || !isFeasible(admitting(block, given), given) {
		return x
	}
	if settled := nearestDesign(ctx, block, x); settled != nil {
		return settled
	}
	return x
}

func isFeasible(block *model.Block, x []float64) bool {
	_, err := (&model.Problem{Blocks: []*model.Block{block}}).Evaluate(model.Design{x})
	return err == nil
}

func withoutRows(block *model.Block) *model.Block {
	bare := *block
	bare.Constraints = nil
	return &bare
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

// nearestDesign is a local solve for the least squared distance from x, with the discrete variables as they are.
// It does not look at the objective, so the design stays the solver's own. It returns nil if it finds none close by.
func nearestDesign(ctx context.Context, block *model.Block, x []float64) []float64 {
	const (
		reach      = 1e-3 // the longest move, relative to max(1, |value|)
		mostEffort = 3e8  // about its nanoseconds
	)
	distance := *block
	distance.Graph, distance.Variables = &expr.Graph{Nodes: slices.Clone(block.Graph.Nodes)}, slices.Clone(block.Variables)
	graph := distance.Graph
	distance.Objective = graph.Const(0)
	for v, value := range x {
		unit := reach * max(1, math.Abs(value))
		variable := &distance.Variables[v]
		variable.Lower, variable.Upper = max(variable.Lower, value-unit), min(variable.Upper, value+unit)
		move := graph.Apply(expr.Div, graph.Apply(expr.Sub, graph.Var(v), graph.Const(value)), graph.Const(unit))
		distance.Objective = graph.Apply(expr.Add, distance.Objective, graph.Apply(expr.Pow, move, graph.Const(2)))
	}
	task := ipm.Task{Blocks: []model.Priced{model.Alone(&distance, 1)}, Start: model.Design{x}, Warm: true, Round: true, EffortLimit: mostEffort}
	if found, started := ipm.Solve(work.New(ctx, 1), task); started && isFeasible(block, found.Design[0]) {
		return found.Design[0]
	}
	return nil
}
