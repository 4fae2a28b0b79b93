package spatial

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
)

// A hard search is shared among workers, which threads can run side by side. Each worker is a search of its own with some
// of the open nodes. All spend the same effort, pause wherever they are, and exchange nodes, designs and pseudo-costs
// in a fixed order. Neither their number nor their pauses depend on the threads, so the record does not.

const (
	// workerCount is twice the threads of a small machine, so that these stay busy when one worker is slow.
	workerCount = branching.Workers
	// hardEffort is what a search spends before it takes workers. A shorter one would not repay their LPs.
	hardEffort = 150 * work.Millisecond
	// turnEffort is what a worker spends between two exchanges: long against waking a thread, and short against hardEffort.
	turnEffort = 8 * work.Millisecond
)

// worker is one of the searches that share a tree.
type worker struct {
	*search
	task      *work.Task // nil unless it is paused within a turn
	lastNode  int        // the count of nodes at which it must end
	batchSize int        // how many open nodes it gets for its next turn
	collected struct {   // its counts, as far as the whole search has added them to its own
		nodes  int
		effort int64
	}
}

func (t *search) hard() bool {
	return t.workers != nil || t.meter.Spent >= hardEffort && t.open.Len() >= 2*workerCount
}

func (t *search) hireWorkers() {
	for i := range workerCount {
		w := &worker{search: t.assistant(t.plugins), batchSize: 1}
		w.history.Worker, w.heuristics = 1+i, fork(t.heuristics, i)
		w.statistics, w.meter.Spent, w.nodes = t.statistics, t.meter.Spent, t.nodes
		w.collected.nodes, w.collected.effort = w.nodes, w.meter.Spent
		t.workers = append(t.workers, w)
	}
}

func (t *search) dismissWorkers() {
	for _, w := range t.workers {
		if w.task != nil {
			w.task.Abandon()
		}
		w.release()
	}
}

// stepInWorkers gives every worker one turn.
func (t *search) stepInWorkers() {
	if t.workers == nil {
		t.hireWorkers()
	}
	t.distributeNodes()
	t.prepareTurns()
	turn := int64(turnEffort)
	if t.meter.Limit > 0 {
		turn = min(turn, (t.meter.Limit-t.meter.Spent)/workerCount+1)
	}
	t.meter.Run.Each(len(t.workers), func(i int) { t.workers[i].takeTurn(t.meter.Run, turn) })
	for _, w := range t.workers {
		t.collect(w)
	}
	for _, w := range t.workers { // last, since a report must see every node
		if w.cost < t.cost {
			t.keep(w.best)
		}
	}
}

// distributeNodes hands out the most promising nodes in turn. Past the memory limit, each worker goes depth first, and gets a node only if it has none.
func (t *search) distributeNodes() {
	bytes := t.open.Bytes()
	for _, w := range t.workers {
		bytes += w.open.Bytes()
	}
	full := t.Memory > 0 && bytes > t.Memory
	for given, wanted := 0, true; wanted; given++ {
		wanted = false
		for _, w := range t.workers {
			if given < w.batchSize && t.hasOpen() && (!full || w.open.Len() == 0) {
				n := t.open.Pop(false)
				w.open.File(n, n.Bound(), n.bytes())
				wanted = true
			}
		}
	}
	for _, w := range t.workers {
		if w.open.Budget = 0; full {
			w.open.Budget = 1
		}
	}
}

// prepareTurns gives the workers the incumbent, and shares what is left of the node limit among those that have work.
func (t *search) prepareTurns() {
	left := math.MaxInt / 2
	if t.NodeLimit > 0 {
		left = t.NodeLimit - t.nodes
	}
	for i, w := range t.workers {
		if t.cost < w.cost {
			w.keep(t.best)
		}
		if w.lastNode = w.nodes; w.task != nil || w.hasOpen() {
			share := (left + workerCount - i - 1) / (workerCount - i)
			w.lastNode, left = w.nodes+share, left-share
		}
		w.jumps = 0
	}
}

func (w *worker) takeTurn(run *work.Run, effort int64) {
	if w.task == nil {
		w.task = run.Start(func(own *work.Run) {
			for w.meter.Run = own; w.nodes < w.lastNode && w.hasOpen() && !own.Stopped(); {
				w.step()
			}
		})
	}
	if w.task.Advance(effort); w.task.Done() {
		w.task = nil
	}
}

// collect takes in what a worker has proved and learned, and the nodes that are no part of its plunge.
func (t *search) collect(w *worker) {
	t.nodes += w.nodes - w.collected.nodes
	t.meter.Spent += w.meter.Spent - w.collected.effort
	w.collected.nodes, w.collected.effort = w.nodes, w.meter.Spent
	w.batchSize = 2 + 2*w.jumps
	w.open.Unfile(t.push)
	if t.pruned = min(t.pruned, w.pruned, w.cutoff.LeastAssumed()); w.stuck < t.stuck {
		t.stuck, t.cause = w.stuck, w.cause
	}
	w.history.Share()
}
