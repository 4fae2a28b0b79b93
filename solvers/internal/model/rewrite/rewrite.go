// Package rewrite copies expressions from one graph to another, changing them on the way.
package rewrite

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Roots returns the places where a block refers to its graph.
func Roots(block *model.Block) []*expr.ID {
	roots := []*expr.ID{&block.Objective}
	for i := range block.Constraints {
		roots = append(roots, &block.Constraints[i].Left, &block.Constraints[i].Right)
	}
	for i := range block.Required {
		roots = append(roots, &block.Required[i])
	}
	for i := range block.Named {
		roots = append(roots, &block.Named[i].Expr)
	}
	return roots
}

// Reached marks the nodes that a block reads.
func Reached(block *model.Block) []bool {
	var ids []expr.ID
	for _, root := range Roots(block) {
		ids = append(ids, *root)
	}
	return block.Graph.Reachable(ids...)
}

// Rule returns the node in graph that takes the place of the old one, id. Copies holds
// those of all earlier nodes that the block reads.
type Rule func(graph *expr.Graph, id expr.ID, copies []expr.ID) expr.ID

// Block returns a copy of block in which rule has replaced every node that the block reads.
func Block(block *model.Block, rule Rule) *model.Block {
	graph := &expr.Graph{}
	copies := make([]expr.ID, len(block.Graph.Nodes))
	for id, reached := range Reached(block) {
		if reached {
			copies[id] = rule(graph, expr.ID(id), copies)
		}
	}
	return rooted(block, graph, copies)
}

// Prune returns a copy of block without the nodes that it does not read.
func Prune(block *model.Block) *model.Block {
	graph := &expr.Graph{}
	copies := make([]expr.ID, len(block.Graph.Nodes))
	for id, reached := range Reached(block) {
		if node := block.Graph.Nodes[id]; reached {
			for i, arg := range node.Operands() {
				node.Args[i] = copies[arg]
			}
			copies[id], graph.Nodes = expr.ID(len(graph.Nodes)), append(graph.Nodes, node) // distinct nodes stay distinct
		}
	}
	return rooted(block, graph, copies)
}

func rooted(block *model.Block, graph *expr.Graph, copies []expr.ID) *model.Block {
	copied := &model.Block{
		Graph: graph, Objective: block.Objective, Variables: slices.Clone(block.Variables), OwnTolerance: block.OwnTolerance,
		Constraints: slices.Clone(block.Constraints), Named: slices.Clone(block.Named), Required: slices.Clone(block.Required),
	}
	for _, root := range Roots(copied) {
		*root = copies[*root]
	}
	return copied
}

// Copy adds a node of another graph to graph, on the copies of its operands.
func Copy(graph *expr.Graph, node expr.Node, copies []expr.ID) expr.ID {
	switch node.Op {
	case expr.Const:
		return graph.Const(node.Value)
	case expr.Var:
		return graph.Var(int(node.Variable))
	}
	args := node.Operands()
	for i, arg := range args {
		args[i] = copies[arg]
	}
	return graph.ApplyLike(&node, args...)
}

// WithCouplings returns the problem with only the couplings that are marked, and without the expressions of the others.
func WithCouplings(p *model.Problem, marked []bool) *model.Problem {
	fewer := &model.Problem{Maximize: p.Maximize, Shared: p.Shared, Parts: p.Parts}
	terms := make([][]*expr.ID, len(p.Blocks))
	for c, coupling := range p.Couplings {
		if !marked[c] {
			continue
		}
		for _, side := range [...]*model.Side{&coupling.Left, &coupling.Right} {
			side.Terms = slices.Clone(side.Terms)
			for i, term := range side.Terms {
				terms[term.Block] = append(terms[term.Block], &side.Terms[i].Expr)
			}
		}
		fewer.Couplings = append(fewer.Couplings, coupling)
	}
	for b, block := range p.Blocks {
		holding, own := *block, len(block.Required) // its terms count as required for as long as it is pruned
		holding.Required = slices.Clone(block.Required)
		for _, term := range terms[b] {
			holding.Required = append(holding.Required, *term)
		}
		pruned := Prune(&holding)
		for i, term := range terms[b] {
			*term = pruned.Required[own+i]
		}
		pruned.Required = pruned.Required[:own:own]
		fewer.Blocks = append(fewer.Blocks, pruned)
	}
	return fewer
}
