// Package run holds what all parts of one solve share: the signal to stop, the threads and the work counters.
package run

import (
	"context"
	"sync"
	"sync/atomic"
)

// Run is one solve. Its methods may be called from any goroutine.
type Run struct {
	Nodes, BlockSolves, LPSolves atomic.Int64

	done    <-chan struct{}
	threads int
	idle    atomic.Int32 // threads that no loop uses
}

// New returns a run that stops with ctx and works on at most that many threads.
func New(ctx context.Context, threads int) *Run {
	r := &Run{done: ctx.Done(), threads: threads}
	r.idle.Store(int32(threads - 1))
	return r
}

// Stopped reports whether the run must end now.
func (r *Run) Stopped() bool {
	select {
	case <-r.done:
		return true
	default:
		return false
	}
}

// Each calls work for 0 to n-1, on as many threads as are idle, and returns when all calls have.
// Loops may nest. Calls that write only to their own place give the same result on any number of threads.
func (r *Run) Each(n int, work func(i int)) {
	if n == 1 || r.threads == 1 {
		for i := range n {
			work(i)
		}
		return
	}
	var next atomic.Int64
	var helpers sync.WaitGroup
	var loop func()
	loop = func() {
		for i := int(next.Add(1)) - 1; i < n; i = int(next.Add(1)) - 1 {
			if i+1 < n && r.claim() {
				helpers.Go(func() {
					loop()
					r.idle.Add(1)
				})
			}
			work(i)
		}
	}
	loop()
	r.idle.Add(1) // a thread that only waits is free for the helpers' own loops
	helpers.Wait()
	r.idle.Add(-1)
}

func (r *Run) claim() bool {
	idle := r.idle.Load()
	return idle > 0 && r.idle.CompareAndSwap(idle, idle-1)
}
