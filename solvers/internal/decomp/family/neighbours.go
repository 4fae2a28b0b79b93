package family

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Blocks that differ only in their numbers have similar optima. A local solve from a neighbour's point
// costs a fraction of a search for a first point. None of this proves anything.

// mostFollowers is how many blocks in a row may start from one point. Files mostly list their blocks in the order of a parameter.
const mostFollowers = 7

// startSources returns, for each of the blocks, the earlier one from whose point it starts, or itself if it searches for its own.
// A source always searches. Among whole numbers a neighbour's point says little, so such blocks search too.
func (f *Family) startSources(blocks []int) map[int]int {
	sources := make(map[int]int, len(blocks))
	var recent []int
	for i, b := range blocks {
		recent = slices.DeleteFunc(recent, func(source int) bool { return source < blocks[max(0, i-mostFollowers)] })
		source, found := f.nearest(b, recent)
		if !found || slices.ContainsFunc(f.Blocks[b].Model.Variables, model.Variable.Discrete) {
			source, recent = b, append(recent, b)
		}
		sources[b] = source
	}
	return sources
}

// descendFromNeighbour solves a block locally from the source's first point, and reports whether that gave it one.
func (f *Family) descendFromNeighbour(run *work.Run, b, source int) bool {
	block, alone, starts := &f.known[b], f.alone(b), f.known[source].points
	if len(starts) == 0 {
		return false
	}
	result, ok := ipm.Solve(run, ipm.Task{Blocks: []model.Priced{alone}, Start: model.Design{starts[0].X}, Warm: true})
	if !ok {
		return false
	}
	point, feasible := alone.PointAt(result.Design[0], block.Model.Graph.Eval(result.Design[0], nil), model.Tolerance)
	if feasible {
		block.remember(point)
	}
	return feasible
}

// nearest returns the one of the others that is most like the block, if any differs from it only in its numbers.
func (f *Family) nearest(b int, others []int) (nearest int, found bool) {
	least := math.Inf(1)
	for _, other := range others {
		if d := distance(f.Blocks[b].Model, f.Blocks[other].Model); d < least {
			nearest, least = other, d
		}
	}
	return nearest, least < math.Inf(1)
}

// distance adds up by what shares the numbers of two blocks differ. It is +Inf if they differ in more than numbers.
func distance(a, b *model.Block) (sum float64) {
	if len(a.Variables) != len(b.Variables) || len(a.Graph.Nodes) != len(b.Graph.Nodes) {
		return math.Inf(1)
	}
	for id := range a.Graph.Nodes {
		switch first, second := &a.Graph.Nodes[id], &b.Graph.Nodes[id]; {
		case first.Op != second.Op:
			return math.Inf(1)
		case first.Op == expr.Const && first.Value != second.Value:
			sum += math.Abs(first.Value-second.Value) / (math.Abs(first.Value) + math.Abs(second.Value))
		}
	}
	return sum
}
