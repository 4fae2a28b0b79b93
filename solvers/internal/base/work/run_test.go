package work

import (
	"runtime"
	"sync/atomic"
	"testing"
)

func TestNestedLoopsDoEachCallOnceWithinTheThreads(t *testing.T) {
	for _, threads := range []int{1, 2, 5} {
		r := New(t.Context(), threads)
		var calls [7][11]int
		var working atomic.Int32
		r.Each(len(calls), func(i int) {
			r.Each(len(calls[i]), func(j int) {
				if now := int(working.Add(1)); now > threads {
					t.Errorf("%d calls work on %d threads", now, threads)
				}
				runtime.Gosched()
				calls[i][j]++
				working.Add(-1)
			})
		})
		for i := range calls {
			for j, count := range calls[i] {
				if count != 1 {
					t.Errorf("call %d, %d was made %d times", i, j, count)
				}
			}
		}
		if len(r.idle) != threads-1 {
			t.Errorf("%d of %d threads are idle at the end", len(r.idle), threads)
		}
	}
}
