package family

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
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
	sample = slices.DeleteFunc(sample, func(b int) bool { return len(f.Members[b].Points) == 0 })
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
