package model

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// The questions around a solve are further problems, which share all that they can with the first.

// Narrowed returns the problem with these variables held to a range.
func (p *Problem) Narrowed(variables []Copy, within interval.Interval) *Problem {
	narrowed := *p
	narrowed.Blocks = slices.Clone(p.Blocks)
	for _, c := range variables {
		block := *narrowed.Blocks[c.Block]
		block.Variables = slices.Clone(block.Variables)
		v := &block.Variables[c.Variable]
		v.Lower, v.Upper, v.Start = max(v.Lower, within.Lo), min(v.Upper, within.Hi), within.Clamp(v.Start)
		narrowed.Blocks[c.Block] = &block
	}
	return &narrowed
}

// Limited returns the problem with one more coupling: that a quantity is at most the limit.
func (p *Problem) Limited(name string, quantity Side, limit float64) *Problem {
	limited := *p
	limited.Couplings = append(slices.Clip(p.Couplings), Coupling{Name: name, Left: quantity, Right: Side{Constant: limit}})
	return &limited
}

// Minimizing returns the problem whose objective is the quantity's terms, and whose parts cost nothing.
// It has the same designs, since the old objective must still be defined. Nodes keep their numbers.
func (p *Problem) Minimizing(quantity Side) *Problem {
	other := *p
	other.Maximize, other.Blocks, other.Parts = false, make([]*Block, len(p.Blocks)), slices.Clone(p.Parts)
	for b, old := range p.Blocks {
		block := *old
		block.Graph, block.Required = &expr.Graph{Nodes: slices.Clone(old.Graph.Nodes)}, append(slices.Clip(old.Required), old.Objective)
		block.Objective, other.Blocks[b] = block.Graph.Const(0), &block
	}
	for _, term := range quantity.Terms {
		other.Blocks[term.Block].Objective = term.Expr
	}
	for k := range other.Parts {
		other.Parts[k].Cost = 0
	}
	return &other
}

// ValueOf is the quantity at a design, in float64.
func (p *Problem) ValueOf(quantity Side, design Design) float64 {
	sum := quantity.Constant
	for _, term := range quantity.Terms {
		sum += p.Blocks[term.Block].Graph.Eval(design[term.Block], nil)[term.Expr]
	}
	return sum
}
