package main

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"testing"
	"time"
)

func collectorPercent() uint64 {
	sample := []metrics.Sample{{Name: "/gc/gogc:percent"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

func TestTheCollectorReturnsToTheUsersSetting(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(collectorOff))
	for _, usual := range []uint64{80, 800} {
		debug.SetGCPercent(int(usual))
		prepareHeap()
		for deadline := time.Now().Add(time.Minute); collectorPercent() != usual; time.Sleep(time.Millisecond) {
			if runtime.GC(); time.Now().After(deadline) {
				t.Fatalf("the collector stays at %d %%, not %d %%", collectorPercent(), usual)
			}
		}
	}
}
