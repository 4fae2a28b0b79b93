package family

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/expr"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/work"
)

// Compiling thousands of blocks and finding a point of each takes several times as long as one local solve of them all.
// So a large family first solves a sample of its blocks, starts every block from the sampled one that is most like it,
// and solves the whole family locally. That gives a design early, and each block a point.

const (
	// sampleSize is enough blocks for any other to have a near neighbour, where one or two parameters vary.
	sampleSize = 32
	// fewestSketched is the size of a family beside which the sample costs little.
	fewestSketched = 4 * sampleSize
	// sketchEffort is what the local solve may spend for each node of the blocks' graphs: some fifty iterations.
	sketchEffort = 5_000
)

// sketch looks for a first design of a large family without whole numbers.
func (f *Family) sketch() {
	if len(f.Members) < fewestSketched || f.MostDiscrete() > 0 {
		return
	}
	sample := make([]int, sampleSize)
	for k := range sample {
		sample[k] = k * (len(f.Members) - 1) / (sampleSize - 1)
	}
	f.search(sample, math.MaxInt64, func(b int, run *work.Run) {
		point, _ := f.Members[b].solver.Guess(run, f.priced(b, Prices{Objective: 1}, nil))
		f.Members[b].remember(point)
	})
	start, nodes := f.Start(nil), f.nodes()
	for b := range f.Members {
		if nearest, found := f.nearest(b, sample); found {
			start[b] = f.Members[nearest].Points[0].X
		}
		if f.run.Stopped() {
			return
		}
	}
	f.run.Spend(int64(nodes * len(sample)))
	f.polishWithin(start, sketchEffort*int64(nodes))
}

// nearest returns the one of the others that has a point and is most like the member, if any differs from it only in its numbers.
func (f *Family) nearest(b int, others []int) (nearest int, found bool) {
	least := math.Inf(1)
	for _, other := range others {
		if d := distance(f.Members[b].block, f.Members[other].block); d < least && len(f.Members[other].Points) > 0 {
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
