package spatial

import "github.com/quasisep/quasisep/solvers/internal/work"

// What a step costs, in the units of work.Run.Spend.
const (
	evaluationEffort = 10   // for each node of the block's graph
	localEffort      = 4000 // for each node of the block's graph
)

// meter adds up the effort of one search, apart from what others spend in the same run.
type meter struct {
	run           *work.Run
	effort, limit int64
}

func (m *meter) spend(effort int64) {
	m.effort += effort
	m.run.Spend(effort)
}

// spent reports whether the search has used up its limit.
func (m *meter) spent() bool { return m.limit > 0 && m.effort >= m.limit }

// halted reports whether the search must end now.
func (m *meter) halted() bool { return m.spent() || m.run.Stopped() }
