package work

import "iter"

// Task is a search that runs a given effort at a time, so that two can take turns by a clock that repeats.
//
// A task pauses only in Spend and at the end of Each, and never inside Each, where the order of events depends on the
// threads. So its state at every pause is the same on any number of threads. Its methods may not overlap.
type Task struct {
	run, parent *Run
	resume      func() (struct{}, bool)
	abandon     func()
	done        bool

	blockSolves, lpSolves, effort int64 // what the parent has been told of
}

// Start returns a task that has not begun. The search gets a run of its own, which shares this one's threads.
// The caller must advance it until it is done, or abandon it.
func (r *Run) Start(search func(*Run)) *Task {
	t := &Task{parent: r, run: &Run{done: r.done, parent: r, threads: r.threads, idle: r.idle}}
	t.resume, t.abandon = iter.Pull(func(yield func(struct{}) bool) {
		t.run.pause = func() {
			if !yield(struct{}{}) {
				t.run.abandoned.Store(true)
			}
		}
		search(t.run)
	})
	return t
}

// Apart runs a search to its end on a run of its own, whose Effort no other search adds to.
func (r *Run) Apart(search func(*Run)) {
	const betweenTallies = 50 * Millisecond // so that this run's counters keep up
	for task := r.Start(search); !task.Done(); {
		task.Advance(betweenTallies)
	}
}

// Advance lets the task spend that much more. What it overspent before counts against that.
func (t *Task) Advance(effort int64) {
	if t.run.allowed += effort; t.done || t.run.Effort() >= t.run.allowed && !t.run.Stopped() {
		return
	}
	_, paused := t.resume()
	t.done = !paused
	blockSolves, lpSolves, spent := t.run.BlockSolves.Load(), t.run.LPSolves.Load(), t.run.Effort()
	t.parent.BlockSolves.Add(blockSolves - t.blockSolves)
	t.parent.LPSolves.Add(lpSolves - t.lpSolves)
	t.blockSolves, t.lpSolves, spent, t.effort = blockSolves, lpSolves, spent-t.effort, spent
	t.parent.Spend(spent)
}

// Done reports whether the search has returned or was abandoned.
func (t *Task) Done() bool { return t.done }

// Effort is what the task has spent.
func (t *Task) Effort() int64 { return t.effort }

// Abandon stops the search if it is paused, and waits until it has returned. What it does meanwhile is not counted.
func (t *Task) Abandon() {
	t.abandon()
	t.done = true
}
