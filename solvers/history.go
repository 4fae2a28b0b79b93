package solvers

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
)

// joinAscents adds up the components' root bounds at each checkpoint. One that was done early keeps its last.
func joinAscents(parts []finding, sense float64) []Ascent {
	longest := slices.MaxFunc(parts, func(a, b finding) int { return len(a.checkpoints) - len(b.checkpoints) })
	var ascent []Ascent
	for i, checkpoint := range longest.checkpoints {
		total := 0.0
		for _, part := range parts {
			bound := part.rootBound
			if i < len(part.checkpoints) {
				bound = part.checkpoints[i].Bound
			}
			total = interval.AddDown(total, bound)
		}
		if bound := finite(sense * total); bound != nil {
			ascent = append(ascent, Ascent{checkpoint.Iteration, *bound})
		}
	}
	return ascent
}

// joinTrees lists the components' trees one after another, numbered through.
func joinTrees(parts []finding, sense float64) []TreeNode {
	var nodes []TreeNode
	first := 0
	for _, part := range parts {
		for _, visit := range part.visits {
			nodes = append(nodes, treeNode(visit, first, sense))
		}
		if part.visits != nil {
			first += part.nodes
		}
	}
	return nodes
}

func treeNode(visit lagrange.Visit, first int, sense float64) TreeNode {
	node := TreeNode{
		ID: first + visit.ID, Parent: -1, Depth: visit.Depth, Above: visit.Above,
		Bound: finite(sense * visit.Bound), Objective: finite(sense * visit.Cost),
		Outcome: visit.Fate, Variable: visit.Variable, Split: visit.Split,
	}
	if visit.Parent >= 0 {
		node.Parent = first + visit.Parent
	}
	return node
}
