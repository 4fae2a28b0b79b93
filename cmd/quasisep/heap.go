package main

import (
	"runtime"
	"runtime/debug"
)

const (
	// ballastBytes of untouched memory count as heap, so that a small heap is not collected all the time.
	ballastBytes = 12 << 20
	// shortSolveBytes is more than a short solve allocates in all. Nothing is collected before that much is in use.
	shortSolveBytes = 28 << 20
	// collectorOff is the percentage at which the runtime never collects by itself.
	collectorOff = -1
)

// prepareHeap spares a short solve the collector and most of its page faults. The caller must keep the ballast alive.
func prepareHeap() (ballast []byte) {
	usual := debug.SetGCPercent(collectorOff)
	ballast = make([]byte, ballastBytes)
	go func() { // on a core that idles while the input is read
		preferHugePages(make([]byte, shortSolveBytes))
		runtime.GC() // frees that memory, which the heap then fills first
		resumeCollecting(usual)
	}()
	return ballast
}

// resumeCollecting lets the heap grow by shortSolveBytes once, and by the usual percentage from then on.
func resumeCollecting(usual int) {
	const firstPercent = 100 * shortSolveBytes / ballastBytes
	if usual == collectorOff || usual > firstPercent { // GOGC asks for less collecting still
		debug.SetGCPercent(usual)
		return
	}
	debug.SetGCPercent(firstPercent)
	// Nothing refers to this object, so the next collection runs its cleanup.
	runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
}
