package family

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
)

// Compiling thousands of blocks and finding a point of each takes several times as long as one local solve of them all.
// So a large family first solves a sample of its blocks, starts every block from the sampled one that is most like it,
// and solves the whole family locally. That gives a design early, and each block a point.

const (
	// sampleSize is enough blocks for any other to have a near neighbour, where one or two parameters vary.
	sampleSize = 32
	// largeFamily is the size of a family beside which the sample costs little.
	largeFamily = 4 * sampleSize
	// firstDesignEffort is what the local solve may spend for each node of the blocks' graphs: some fifty iterations.
	firstDesignEffort = 5_000
)

// FirstDesign returns such a design of a problem without parts; nil if it is small, or the local solve finds none.
func FirstDesign(run *work.Run, problem *model.Problem, style reform.Style) model.Design {
	if len(problem.Blocks) < largeFamily {
		return nil
	}
	f := New(run, model.Component{Problem: problem}, Options{Style: style})
	f.findFirstDesign()
	return f.Design
}

// findFirstDesign looks for a first design of a large family without whole numbers.
func (f *Family) findFirstDesign() {
	if len(f.Blocks) < largeFamily || f.MostDiscrete() > 0 {
		return
	}
	sample := make([]int, sampleSize)
	for k := range sample {
		sample[k] = k * (len(f.Blocks) - 1) / (sampleSize - 1)
	}
	f.search(sample, math.MaxInt64, func(b int, run *work.Run) {
		point, _ := f.known[b].solver.Guess(run, f.alone(b))
		f.known[b].remember(point)
	})
	sample = slices.DeleteFunc(sample, func(b int) bool { return len(f.known[b].points) == 0 })
	start, nodes := f.Start(nil), f.graphSize()
	f.run.Each(len(f.Blocks), func(b int) {
		if f.run.Stopped() {
			return
		}
		if nearest, found := f.nearest(b, sample); found {
			start[b] = f.known[nearest].points[0].X
		}
	})
	if f.run.Stopped() {
		return
	}
	f.run.Spend(int64(nodes * len(sample)))
	task := f.localTask(start, linking.Ranges{})
	task.EffortLimit = firstDesignEffort * int64(nodes)
	if result, ok := ipm.Solve(f.run, task); ok && f.Offer(result.Design) && result.Effort < task.EffortLimit {
		f.first = &localOptimum{result.Design, f.pricesOf(result)}
	}
}

// localOptimum is a design with its Lagrange multipliers.
type localOptimum struct {
	design model.Design
	prices Prices
}
