package worker

import (
	"fmt"
	"os"
	"strings"
	"syscall"
)

// peakMegabytes is the most resident memory that this process has had, or that any of its ended children had. It is 0 if that cannot be told.
//
// Linux's usage figure for a process starts at its parent's. So our own is read from /proc, and a child's counts only above it.
func peakMegabytes(ofChildren bool) float64 {
	const kilobytesPerMegabyte = 1024
	status, _ := os.ReadFile("/proc/self/status") // without it the peak stays 0
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	var own float64
	_, _ = fmt.Sscan(line, &own)
	if !ofChildren {
		return own / kilobytesPerMegabyte
	}
	var usage syscall.Rusage
	if syscall.Getrusage(syscall.RUSAGE_CHILDREN, &usage) != nil || float64(usage.Maxrss) <= own {
		return 0
	}
	return float64(usage.Maxrss) / kilobytesPerMegabyte
}
