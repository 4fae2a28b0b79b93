package main

import (
	"runtime"
	"runtime/debug"
)

const (
	// ballastBytes of untouched memory count as heap, so that a small heap is not collected all the time.
	ballastBytes = 12 << 20
	// firstCollectionPercent puts the first collection at a heap of 40 MB, which a short solve never reaches.
	firstCollectionPercent = 1000
)

// spareTheCollector leaves a short solve all of the cores. The caller must keep the ballast alive.
func spareTheCollector() (ballast []byte) {
	usual := debug.SetGCPercent(firstCollectionPercent)
	if usual < 0 || usual > firstCollectionPercent { // GOGC asks for less collecting still
		debug.SetGCPercent(usual)
		return nil
	}
	// Nothing refers to this object, so the first collection runs its cleanup.
	runtime.AddCleanup(new(*byte), func(percent int) { debug.SetGCPercent(percent) }, usual)
	return make([]byte, ballastBytes)
}
