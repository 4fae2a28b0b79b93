// Package effort shares out the work of one search among its steps.
//
// Effort is counted in the units of work.Run.Spend and never by the clock, so a search takes the same steps
// under any load and on any number of threads. A search may pause at any Spend, and find a lower cutoff afterwards.
package effort

import "github.com/quasisep/quasisep/solvers/internal/base/work"

// Evaluation is the effort of evaluating one node of a block's expression graph.
const Evaluation = 10

// Meter adds up the effort of one search, apart from what others spend in the same run.
type Meter struct {
	Run      *work.Run
	Spent    int64
	Limit    int64  // at which the search must end; 0 for none
	Deadline int64  // at which the present step must end, even within an LP; 0 for none
	Payer    *Meter // of the search that this one works for, if any
}

// Spend counts effort, and may pause the run.
func (m *Meter) Spend(effort int64) {
	if m.Spent += effort; m.Payer != nil {
		m.Payer.Spent += effort
	}
	m.Run.Spend(effort)
}

// Exhausted reports whether the search has used up its limit.
func (m *Meter) Exhausted() bool { return m.Limit > 0 && m.Spent >= m.Limit }

// Stopped reports whether the whole run must end.
func (m *Meter) Stopped() bool { return m.Run.Stopped() }

// Halted reports whether the search must end now.
func (m *Meter) Halted() bool { return m.Exhausted() || m.Stopped() }

// Interrupted reports whether the present step must end now.
func (m *Meter) Interrupted() bool { return m.Deadline > 0 && m.Spent > m.Deadline || m.Halted() }

// Account is what a search has spent on one optional step, and how often that paid.
type Account struct {
	Spent       int64
	Calls, Wins int
}

// Record counts one call of the step.
func (a *Account) Record(effort int64, won bool) {
	a.Spent += effort
	if a.Calls++; won {
		a.Wins++
	}
}

// Affords reports whether a step has had at most its share of the search's other effort. The share is
// up to four times as large for a step that pays, and shrinks by as much for one that never has.
func (m *Meter) Affords(a *Account, share float64) bool {
	const usualCallsPerWin, most = 10, 4
	luck := (1 + usualCallsPerWin*float64(a.Wins)) / (1 + float64(a.Calls)/usualCallsPerWin)
	return float64(a.Spent) <= share*min(max(luck, 1.0/most), most)*float64(m.Spent-a.Spent)
}
