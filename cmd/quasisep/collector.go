package main

import (
	"os"
	"runtime/debug"
)

// setCollector lets the heap grow to three times what is live before each collection, and not to twice, unless GOGC says otherwise.
// A solve makes much short-lived garbage, so that saves about a tenth of its CPU time for up to half as much memory again.
func setCollector() {
	const percent = 200
	if os.Getenv("GOGC") == "" {
		debug.SetGCPercent(percent)
	}
}

// fitCollector goes back to Go's own setting for a family so large that memory counts for more than that time.
func fitCollector(blocks int) {
	const manyBlocks, percent = 5000, 100
	if os.Getenv("GOGC") == "" && blocks >= manyBlocks {
		debug.SetGCPercent(percent)
	}
}
