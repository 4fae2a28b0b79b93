package spatial

import "github.com/quasisep/quasisep/solvers/internal/base/work"

// What a step costs, in the units of work.Run.Spend. The simplex, propagation and local solves count for themselves.
const (
	evaluationEffort = 10  // for each node of the block's graph
	quantityEffort   = 40  // for each quantity of a node: copying its box, loading it and choosing a split
	measureEffort    = 60  // for each relation at an LP's point
	rowEffort        = 250 // of working out a cut
)

// meter adds up the effort of one search, apart from what others spend in the same run.
type meter struct {
	run           *work.Run
	effort, limit int64
	deadline      int64  // if not 0, the effort at which the present step must end, even within an LP
	payer         *meter // of the search that a brief one works for
}

func (m *meter) spend(effort int64) {
	if m.effort += effort; m.payer != nil {
		m.payer.effort += effort
	}
	m.run.Spend(effort)
}

// spent reports whether the search has used up its limit.
func (m *meter) spent() bool { return m.limit > 0 && m.effort >= m.limit }

func (m *meter) stopped() bool { return m.run.Stopped() }

// interrupted reports whether the present step must end now.
func (m *meter) interrupted() bool { return m.deadline > 0 && m.effort > m.deadline || m.halted() }

// halted reports whether the search must end now.
func (m *meter) halted() bool { return m.spent() || m.run.Stopped() }

// account is what a search has spent on one optional step, and how often that paid.
type account struct {
	effort      int64
	calls, wins int
}

func (a *account) record(effort int64, won bool) {
	a.effort += effort
	if a.calls++; won {
		a.wins++
	}
}

// affords reports whether the step has had less than its share of all effort. The share is
// up to four times as large for a step that pays, and shrinks by as much for one that never has.
func (m *meter) affords(a *account, share float64) bool {
	const usualCallsPerWin, most = 10, 4
	luck := (1 + usualCallsPerWin*float64(a.wins)) / (1 + float64(a.calls)/usualCallsPerWin)
	return float64(a.effort) <= share*min(max(luck, 1.0/most), most)*float64(m.effort-a.effort)
}

// attempt runs a step that looks for a design, and charges it to the account. It reports whether it found a clearly better one.
func (t *search) attempt(a *account, step func()) bool {
	effort, cost := t.effort, t.cost
	step()
	a.effort += t.effort - effort
	a.calls++
	won := t.cost < t.Tolerance.Cutoff(cost)
	if won {
		a.wins++
	}
	return won
}
