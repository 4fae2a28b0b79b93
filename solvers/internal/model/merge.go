package model

import (
	"fmt"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Merged is the all-in-one problem: one block, with one variable for each shared group.
type Merged struct {
	Block *Block
	Index [][]int // Index[b][v] is the place in Block of block b's variable v
}

// Merge joins the blocks. With several blocks, names gain the block's number, as in "L[2]".
func (p *Problem) Merge() Merged {
	merged, _ := p.MergeUnless(func() bool { return false })
	return merged
}

// MergeUnless is Merge for a run with a limit, since many thousand blocks take seconds. It reports false if it was stopped.
func (p *Problem) MergeUnless(stopped func() bool) (Merged, bool) {
	whole := &Block{Graph: &expr.Graph{}, OwnTolerance: p.Tolerance()}
	merged := Merged{Block: whole, Index: p.mergeVariables(whole)}
	graph := whole.Graph
	copies := make([][]expr.ID, len(p.Blocks))
	objectives := make([]expr.ID, len(p.Blocks))
	for b, block := range p.Blocks {
		if stopped() {
			return Merged{}, false
		}
		ids := graph.Import(block.Graph, func(v int) expr.ID { return graph.Var(merged.Index[b][v]) })
		copies[b], objectives[b] = ids, ids[block.Objective]
		for _, c := range block.Constraints {
			whole.Constraints = append(whole.Constraints, Constraint{p.qualify(c.Name, b), ids[c.Left], ids[c.Right], c.Equal})
		}
		for _, named := range block.Named {
			whole.Named = append(whole.Named, Named{p.qualify(named.Name, b), ids[named.Expr]})
		}
		for _, id := range block.Required {
			whole.Required = append(whole.Required, ids[id])
		}
	}
	whole.Objective = sum(graph, objectives)
	side := func(s Side) expr.ID {
		var terms []expr.ID
		for _, term := range s.Terms {
			terms = append(terms, copies[term.Block][term.Expr])
		}
		if s.Constant != 0 {
			terms = append(terms, graph.Const(s.Constant))
		}
		return sum(graph, terms)
	}
	for _, c := range p.Couplings {
		whole.Constraints = append(whole.Constraints, Constraint{c.Name, side(c.Left), side(c.Right), c.Equal})
	}
	return merged, true
}

// Split returns the design of the original blocks at the merged block's point x.
func (m Merged) Split(x []float64) Design {
	design := make(Design, len(m.Index))
	for b, places := range m.Index {
		design[b] = make([]float64, len(places))
		for v, place := range places {
			design[b][v] = x[place]
		}
	}
	return design
}

// Join returns the merged block's point for a design whose copies agree.
func (m Merged) Join(design Design) []float64 {
	x := make([]float64, len(m.Block.Variables))
	for b, places := range m.Index {
		for v, place := range places {
			x[place] = design[b][v]
		}
	}
	return x
}

func (p *Problem) mergeVariables(whole *Block) [][]int {
	places := map[Copy]int{}
	for _, group := range p.Shared {
		for _, c := range group.Copies {
			places[c] = len(whole.Variables)
		}
		whole.Variables = append(whole.Variables, p.Domain(group))
	}
	index := make([][]int, len(p.Blocks))
	for b, block := range p.Blocks {
		index[b] = make([]int, len(block.Variables))
		for v, variable := range block.Variables {
			place, shared := places[Copy{b, v}]
			if !shared {
				place, variable.Name = len(whole.Variables), p.qualify(variable.Name, b)
				whole.Variables = append(whole.Variables, variable)
			}
			index[b][v] = place
		}
	}
	return index
}

func (p *Problem) qualify(name string, block int) string {
	if len(p.Blocks) == 1 {
		return name
	}
	return fmt.Sprintf("%s[%d]", name, block+1)
}

func sum(graph *expr.Graph, terms []expr.ID) expr.ID {
	if len(terms) == 0 {
		return graph.Const(0)
	}
	total := terms[0]
	for _, term := range terms[1:] {
		total = graph.Apply(expr.Add, total, term)
	}
	return total
}
