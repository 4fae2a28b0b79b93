//go:build unix && !linux

package external

import "syscall"

// ownGroup lets one signal reach a wrapper script and its children.
func ownGroup() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }
