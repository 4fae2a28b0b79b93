package worker

import (
	"os"
	"sync/atomic"
)

// Role is that of a copy of the program that must call Serve.
const Role = "worker"

// A copy of the program learns its role from one of these variables: the first is read from main, and the second before it.
const (
	roleVariable      = "QUASISEP_ROLE"
	earlyRoleVariable = "QUASISEP_EARLY_ROLE"
)

// entered says that this program calls Enter, and so will its copies.
var entered atomic.Bool

// Enter returns the role that this process was started for, or nothing.
func Enter() (role string) {
	entered.Store(true)
	return take(roleVariable)
}

// EnterBeforeMain is Enter for the copies of a program that never calls it.
func EnterBeforeMain() (role string) { return take(earlyRoleVariable) }

// take clears the variable, since an external solver may be this program too.
func take(variable string) string {
	defer func() { _ = os.Unsetenv(variable) }()
	return os.Getenv(variable)
}

// Cast returns the NAME=VALUE that gives a copy of this program a role.
func Cast(role string) string {
	if entered.Load() {
		return roleVariable + "=" + role
	}
	return earlyRoleVariable + "=" + role
}
