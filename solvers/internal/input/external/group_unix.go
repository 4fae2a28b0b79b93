//go:build unix

package external

import (
	"os"
	"syscall"
)

func signalGroup(leader *os.Process, signal os.Signal) error {
	return syscall.Kill(-leader.Pid, signal.(syscall.Signal))
}
