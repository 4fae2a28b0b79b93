package model

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/expr"
)

// Where both sides of a constraint vanish, as in x <= 100*open at open = 0, the tolerance lets x be 1e-13.
// That is harmless unless the objective magnifies it: a quantity of 1e-13 that is sold at a price of 1e22
// earns a fortune which no true design does. The searches pass such points over.

const (
	// grossMiss is the share of its sides by which a constraint is missed if only their smallness lets it pass.
	grossMiss = 1e-3
	// A point gains from vanishing values if its objective is worse by this much, relative plus absolute, once they are zero.
	relativeGain, absoluteGain = 1e-5, 1e-7
)

// gainsFromVanishing reports whether the point owes its objective to tiny values that only the tolerance allows.
// The doubtful constraints are those that it misses within the tolerance.
func (p *Priced) gainsFromVanishing(x, nodes []float64, doubtful []Constraint) bool {
	block := p.Block
	if len(p.Outputs) == 0 || p.Outputs[0].Expr != block.Objective {
		return false
	}
	var sides []expr.ID
	for _, c := range doubtful {
		if left, right := nodes[c.Left], nodes[c.Right]; excessOf(left, right, c.Equal) > grossMiss*max(math.Abs(left), math.Abs(right)) {
			sides = append(sides, c.Left, c.Right)
		}
	}
	if sides == nil {
		return false
	}
	flushed := slices.Clone(x)
	for id, read := range block.Graph.Reachable(sides...) {
		if node := &block.Graph.Nodes[id]; read && node.Op == expr.Var {
			v := block.Variables[node.Variable]
			if v.Admits(0) && math.Abs(x[node.Variable]) <= Tolerance*min(1, v.Upper-v.Lower) {
				flushed[node.Variable] = 0
			}
		}
	}
	if slices.Equal(flushed, x) {
		return false
	}
	objective := nodes[block.Objective]
	loss := p.Outputs[0].Sense * (block.Graph.Eval(flushed, nil)[block.Objective] - objective)
	return loss > relativeGain*math.Abs(objective)+absoluteGain
}

// Judge returns the cost of a design that a search may keep: one that is feasible, and gains nothing from vanishing values.
// It is +Inf for any other.
func (p *Problem) Judge(design Design) float64 {
	objective, err := p.Evaluate(design)
	if err != nil {
		return math.Inf(1)
	}
	for b, block := range p.Blocks {
		alone := Alone(block, p.Sense())
		if _, ok := alone.PointAt(design[b], block.Graph.Eval(design[b], nil), Tolerance); !ok {
			return math.Inf(1)
		}
	}
	return p.Sense() * objective
}
