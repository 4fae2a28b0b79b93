package runview

import (
	"strings"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/solvers"
)

// Rejection says why another solver's design was not accepted. It is nil if there was none to reject.
func Rejection(run *experiments.Run) *solvers.Rejection {
	if run.Result.Rejected != nil {
		return run.Result.Rejected
	}
	// A record without that field has the reason in its message.
	if _, reason, found := strings.Cut(run.Result.Message, "; its design is rejected: "); found && run.Result.Objective == nil {
		return &solvers.Rejection{Reason: reason}
	}
	return nil
}

// Rejected reports whether the run came to its own end, and is not closed because its design was not accepted.
// No limit cut it short, and it made no false claim.
func (a Audit) Rejected(run *experiments.Run) bool {
	return run.Result.Status == solvers.Unresolved && Rejection(run) != nil && !a.Wrong(run)
}

// RejectedTable lists every design that was not accepted, with the reason.
func (g *Grid) RejectedTable() table.Table {
	t := table.Table{Name: "rejected", Title: "Rejected designs", Header: []string{"problem", "solver", "reason", "tolerance", "bound"},
		Notes: []string{"Every solver's design is evaluated by one rule: it may miss a constraint by the tolerance, relative to the constraint's scale. " +
			"A run whose design is rejected keeps its bound and its time, and is not closed."}}
	for _, p := range g.Problems {
		for _, c := range p.Cells {
			rejected := lists.Filter(c.Runs, func(run *experiments.Run) bool { return Rejection(run) != nil })
			reasons, runs := lists.Group(rejected, func(run *experiments.Run) string { return Rejection(run).Reason })
			for _, reason := range reasons {
				run := runs[reason][0]
				t.Add(p.Name, c.Solver.Label, reason, numfmt.Exact(run.Tolerance()), numfmt.Bound(Bound(run), ObjectiveDigits, p.Maximize))
			}
		}
	}
	return t
}
