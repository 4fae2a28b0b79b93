package family

import (
	"iter"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
)

// A run can pause only between parallel loops. So that a rival search gets its turns, the blocks are worked on a
// batch at a time, and their searches a slice of effort at a time.
const (
	firstBatch  = 4 // of searches; each later one is twice as large
	batchSize   = 128
	effortSlice = 10 * work.Millisecond
)

// AllBlocks lists the indices of the blocks.
func (f *Family) AllBlocks() []int { return countTo(len(f.Blocks)) }

func countTo(count int) []int {
	all := make([]int, count)
	for b := range all {
		all[b] = b
	}
	return all
}

// each does a short piece of work for each of the blocks, in parallel.
func (f *Family) each(blocks []int, do func(b int)) {
	for batch := range slices.Chunk(blocks, batchSize) {
		f.run.Each(len(batch), func(i int) { do(batch[i]) })
	}
}

// batches yields the blocks in the groups in which they are searched. They do not depend on the
// threads, so a search may learn from those of earlier batches.
func batches(blocks []int) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		for size := firstBatch; len(blocks) > 0; size = min(2*size, batchSize) {
			batch := blocks[:min(size, len(blocks))]
			if blocks = blocks[len(batch):]; !yield(batch) {
				return
			}
		}
	}
}

// search runs a search for each of the blocks, in parallel. One that spends more than the limit finds its run stopped.
func (f *Family) search(blocks []int, limit int64, do func(b int, run *work.Run)) {
	for batch := range batches(blocks) {
		f.searchBatch(batch, limit, do)
	}
}

func (f *Family) searchBatch(batch []int, limit int64, do func(b int, run *work.Run)) {
	tasks := make([]*work.Task, len(batch))
	for i, b := range batch {
		tasks[i] = f.run.Start(func(run *work.Run) { do(b, run) })
	}
	for len(tasks) > 0 {
		f.run.Each(len(tasks), func(i int) {
			if tasks[i].Advance(effortSlice); tasks[i].Effort() > limit {
				tasks[i].Abandon()
			}
		})
		tasks = slices.DeleteFunc(tasks, (*work.Task).Done)
	}
}
