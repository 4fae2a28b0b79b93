//go:build unix

package ampl

import (
	"os"
	"syscall"
)

func signalGroup(leader *os.Process, signal os.Signal) error {
	return syscall.Kill(-leader.Pid, signal.(syscall.Signal))
}
