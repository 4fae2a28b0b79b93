package boxes

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A largest error or an absolute one is often written as a variable that is minimised, and that inequalities hold above each error.
// If nothing else reads it, lowering it to the largest of them keeps a design feasible and costs no more. So it is replaced by that maximum.

// epigraph is the inequalities that hold a variable against the cost's pull.
type epigraph struct {
	rows []*row
	op   expr.Op // Max if they hold it from below, else Min
}

// epigraphsAmong returns them by variable. No row is in two.
func epigraphsAmong(rows []*row, block *model.Block, sense float64) map[int]*epigraph {
	readers, taken := readersOf(rows, len(block.Variables)), map[*row]bool{}
	epigraphs := map[int]*epigraph{}
	for v, pull := range pulls(block, sense) {
		fails := func(r *row) bool {
			return taken[r] || r.Equal || r.paths[v] == nil || r.signOf(block.Graph, v) != -pull
		}
		if pull == 0 || block.Variables[v].Discrete() || len(readers[v]) == 0 || slices.ContainsFunc(readers[v], fails) {
			continue
		}
		epigraphs[v] = &epigraph{readers[v], expr.Max}
		if pull < 0 {
			epigraphs[v].op = expr.Min
		}
		for _, r := range readers[v] {
			taken[r] = true
		}
	}
	return epigraphs
}

// pulls has the sign of each variable's factor in the cost. It is 0 unless the cost reads the variable only so, and nothing that is required reads it.
func pulls(block *model.Block, sense float64) []float64 {
	signs, inner := make([]float64, len(block.Variables)), slices.Clone(block.Required)
	for _, summand := range slices.Concat(relax.SplitSquares(block.Graph, block.Objective, sense)) {
		if node := block.Graph.Nodes[summand.Expr]; node.Op != expr.Var {
			inner = append(inner, summand.Expr)
		} else if !summand.Weight.Contains(0) {
			signs[node.Variable] = math.Copysign(1, summand.Weight.Lo)
		}
	}
	for id, isInner := range block.Graph.Reachable(inner...) {
		if node := block.Graph.Nodes[id]; isInner && node.Op == expr.Var {
			signs[node.Variable] = 0
		}
	}
	return signs
}

// signOf is that of a variable's factor in the left side less the right.
func (r *row) signOf(graph *expr.Graph, v int) float64 {
	path, sign := r.paths[v], 1.0
	if path[len(path)-1] == r.Right {
		sign = -1
	}
	for i, id := range path[1:] {
		switch node := &graph.Nodes[id]; {
		case node.Op == expr.Neg, node.Op == expr.Sub && node.Args[1] == path[i]:
			sign = -sign
		case node.Op == expr.Mul && node.Args[1] == path[i]:
			sign *= math.Copysign(1, graph.Nodes[node.Args[0]].Value)
		case node.Op == expr.Mul, node.Op == expr.Div:
			sign *= math.Copysign(1, graph.Nodes[node.Args[1]].Value)
		}
	}
	return sign
}

// extreme is the value of a variable with an epigraph. Its own bound on that side counts as one more row.
func (e *eliminator) extreme(v int) expr.ID {
	g := e.epigraphs[v]
	value := e.solveFor(v, g.rows[0])
	for _, r := range g.rows[1:] {
		value = e.apply(g.op, value, e.solveFor(v, r))
	}
	bound := e.given.Variables[v].Lower
	if g.op == expr.Min {
		bound = e.given.Variables[v].Upper
	}
	if math.IsInf(bound, 0) {
		return value
	}
	return e.apply(g.op, value, e.Graph.Const(bound))
}

// LinearTerms counts the continuous variables that are terms of the objective. No other variable can have an epigraph.
func LinearTerms(block *model.Block) int {
	count := 0
	for v, pull := range pulls(block, 1) {
		if pull != 0 && !block.Variables[v].Discrete() {
			count++
		}
	}
	return count
}
