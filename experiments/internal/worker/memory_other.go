//go:build !linux

package worker

// peakMegabytes is 0, for unknown.
func peakMegabytes(bool) float64 { return 0 }
