// Package work holds what all parts of one solve share: the signal to stop, the threads and the work counters.
package work

import (
	"context"
	"sync"
	"sync/atomic"
)

// Run is one solve. Its methods may be called from any goroutine.
type Run struct {
	BlockSolves, LPSolves atomic.Int64

	effort  atomic.Int64
	done    <-chan struct{}
	threads int
	idle    chan struct{} // a token for each thread that no loop uses

	// Of a Task's run.
	parent    *Run
	pause     func()
	allowed   int64        // the effort at which it pauses
	loops     atomic.Int32 // the calls of Each that are under way
	abandoned atomic.Bool
}

// Millisecond is about the effort of that much time on one core.
const Millisecond = 1_000_000

const mostThreads = 1024

// New returns a run that stops with ctx and works on at most that many threads.
func New(ctx context.Context, threads int) *Run {
	threads = min(threads, mostThreads)
	r := &Run{done: ctx.Done(), threads: threads, idle: make(chan struct{}, threads)}
	for range threads - 1 {
		r.idle <- struct{}{}
	}
	return r
}

// Stopped reports whether the run must end now.
func (r *Run) Stopped() bool {
	select {
	case <-r.done:
		return true
	default:
		return r.abandoned.Load() || r.parent != nil && r.parent.Stopped()
	}
}

// Await does a long step that cannot stop halfway, and reports false as soon as the run's context ends.
// The step then goes on unobserved, so nothing may read what it writes.
func (r *Run) Await(step func()) bool {
	finished := make(chan struct{})
	go func() {
		defer close(finished)
		step()
	}()
	select {
	case <-finished:
		return true
	case <-r.done:
		return false
	}
}

// Spend records work that was done. A unit is about a nanosecond, but it is counted from sizes and
// iterations and never read from a clock, so that decisions which rest on it repeat from run to run.
func (r *Run) Spend(effort int64) {
	if total := r.effort.Add(effort); r.pause != nil && r.loops.Load() == 0 && total >= r.allowed && !r.Stopped() {
		r.pause()
	}
}

// Effort is the sum of what was spent. It repeats only where no other goroutine is spending.
func (r *Run) Effort() int64 { return r.effort.Load() }

// Each calls work for 0 to n-1, on every thread that is or falls idle, and returns when all calls have.
// Loops may nest. Calls that write only to their own place give the same result on any number of threads.
func (r *Run) Each(n int, work func(i int)) {
	if n > 1 {
		r.loops.Add(1)
		defer r.Spend(0)
		defer r.loops.Add(-1)
	}
	if n <= 1 || r.threads == 1 {
		for i := range n {
			work(i)
		}
		return
	}
	var next atomic.Int64
	loop := func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			work(i)
		}
	}
	var helpers sync.WaitGroup
	allTaken := make(chan struct{})
	for range min(n, r.threads) - 1 {
		helpers.Go(func() {
			select {
			case <-r.idle:
				loop()
				r.idle <- struct{}{}
			case <-allTaken:
			}
		})
	}
	loop()
	close(allTaken)
	r.idle <- struct{}{} // a thread that only waits is free for other loops
	helpers.Wait()
	<-r.idle
}
