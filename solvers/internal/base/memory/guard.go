// Package memory stops work before it takes more memory than the user or the system allows.
//
// A Go program that is refused memory crashes, and one that outgrows its cgroup is killed. Neither can be caught.
// So a guard watches the heap, and ends a context while there is still room to put the answer together.
package memory

import (
	"context"
	"fmt"
	"math"
	"runtime"
	"runtime/metrics"
	"time"
)

// Unlimited stands for no limit.
const Unlimited = math.MaxInt64

// Exhausted is the cause with which a guard ends its context.
type Exhausted struct {
	Bytes int64  // that the work was allowed
	Limit string // who set the limit, such as "ulimit -v"; empty for the caller
}

func (e *Exhausted) Error() string {
	if e.Limit == "" {
		return fmt.Sprintf("the memory limit of %d MB was reached", e.Bytes>>20)
	}
	return fmt.Sprintf("memory ran short: %s left only %d MB", e.Limit, e.Bytes>>20)
}

const (
	// A busy solve allocates about a megabyte in a millisecond.
	pollInterval = 2 * time.Millisecond
	// Only that share of what the system leaves may be used. The rest is for the work that is under way
	// when the guard steps in, for the heap's gaps and for the answer.
	systemShare = 0.6
	// The work is stopped once that share of its allowance is live, since it would do little but collect garbage from then on.
	liveShare = 0.8
	// A heap of less than the limit over garbageShare is not worth a collection before the work begins.
	garbageShare = 8
)

// Guard returns a context that ends, with an *Exhausted as its cause, before the heap has grown by the limit in bytes or by more
// than the system leaves. The heap is that of the whole process, so what other goroutines keep meanwhile counts too.
// The caller must call release.
func Guard(ctx context.Context, limit int64, system Room) (_ context.Context, release func()) {
	if limit < Unlimited && heapBytes() > limit/garbageShare {
		runtime.GC() // so that what reading the problem left behind does not add to the allowance
	}
	exhausted := &Exhausted{Bytes: limit}
	if usable := int64(systemShare * float64(system.Bytes)); usable < limit {
		limit, exhausted = usable, &Exhausted{system.Bytes, system.Limit}
	}
	ctx, cancel := context.WithCancelCause(ctx)
	start := heapBytes()
	go func() {
		ticker := time.NewTicker(pollInterval)
		defer ticker.Stop()
		for {
			select {
			case <-ctx.Done():
				return
			case <-ticker.C:
			}
			if heapBytes()-start < limit {
				continue
			}
			runtime.GC() // to tell what is live from what is garbage
			if float64(read("/gc/heap/live:bytes")-start) > liveShare*float64(limit) {
				cancel(exhausted)
			}
		}
	}()
	return ctx, func() { cancel(nil) }
}

// heapBytes counts live objects, and dead ones that are not yet collected.
func heapBytes() int64 { return read("/memory/classes/heap/objects:bytes") }

// spareBytes is heap that the process holds and does not use. The system counts it as taken.
func spareBytes() int64 { return read("/memory/classes/heap/free:bytes") }

// returnedBytes is heap that was given back to the system, and keeps its addresses.
func returnedBytes() int64 { return read("/memory/classes/heap/released:bytes") }

func read(name string) int64 {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return int64(sample[0].Value.Uint64())
}
