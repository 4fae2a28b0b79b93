package external

import "syscall"

// ownGroup lets one signal reach a wrapper script and its children. The solver dies if this program is killed.
func ownGroup() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
}
