// Package witness audits a solve against a design that is known to be feasible, like SCIP's debug solution.
//
// Each step that removes points (a propagation, a cut, a bound, a discarded node) asks whether it removed
// the known design although that design could still matter. The first step that did is the fault, and
// the audit keeps its name. It hears of the steps as a proof.Recorder: see Audit.Follow.
package witness

import (
	"fmt"
	"sync"
)

// Audit collects the first alarm of one solve. Its methods may be called from any goroutine.
type Audit struct {
	// Slack is how far, relative to the size of the numbers, a step may miss the design without an alarm.
	// A design that meets its constraints only within the tolerance needs more than an exact one.
	Slack float64

	mutex  sync.Mutex
	alarm  string
	checks int64
}

// Check counts one check of a step, and raises the alarm if the step lost the design. It returns kept.
func (a *Audit) Check(kept bool, step, format string, arguments ...any) bool {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.checks++
	if !kept && a.alarm == "" {
		a.alarm = step + ": " + fmt.Sprintf(format, arguments...)
	}
	return kept
}

// Alarm names the first step that lost the design and says how; it is empty if none did.
func (a *Audit) Alarm() string {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return a.alarm
}

// Checks is the number of checks made, which shows that a silent audit did look.
func (a *Audit) Checks() int64 {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	return a.checks
}
