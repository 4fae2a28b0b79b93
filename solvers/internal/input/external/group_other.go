//go:build !unix

package external

import (
	"os"
	"syscall"
)

func ownGroup() *syscall.SysProcAttr { return nil }

// signalGroup reaches only the process itself, and cannot interrupt it: it is killed a moment later.
func signalGroup(leader *os.Process, signal os.Signal) error { return leader.Signal(signal) }
