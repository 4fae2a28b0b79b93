package solvers

import (
	"context"
	"fmt"

	"github.com/quasisep/quasisep/solvers/internal/driver"
	"github.com/quasisep/quasisep/solvers/internal/input/external"
)

var externalStatuses = map[external.Ending]Status{
	external.Unresolved: Unresolved, external.Optimal: Optimal, external.Infeasible: Infeasible, external.Feasible: Feasible,
	external.OutOfTime: TimeLimit, external.OutOfNodes: NodeLimit, external.Interrupted: Interrupted,
}

// solveExternal hands the all-in-one problem to another solver. The design that comes back is checked
// and evaluated; the bound rests on that solver's word. The record's seconds are those of the solver's process.
func solveExternal(ctx context.Context, p *Problem, s Settings) (Result, error) {
	request := external.Request{Solver: s.Solver, Options: s.Options, TimeLimit: s.TimeLimit, NodeLimit: s.NodeLimit, Threads: s.Threads}
	request.Gap, request.AbsoluteGap = s.Gaps()
	if s.Progress != nil {
		request.Report = func(now external.Progress) {
			s.Progress(Progress{Elapsed: now.Elapsed, Objective: now.Objective, Bound: now.Bound, Nodes: now.Nodes})
		}
	}
	outcome, err := external.Solve(ctx, p.model, request)
	if err != nil {
		return Result{}, err
	}
	result := Result{
		Format: recordFormat, Status: externalStatuses[outcome.Ending], Message: outcome.Message, SolverVersion: outcome.Version,
		Objective: outcome.Objective, Bound: outcome.Bound, Nodes: outcome.Nodes, Seconds: outcome.Elapsed.Seconds(), Blocks: p.blocksOf(outcome.Design),
	}
	if outcome.Rejected != nil {
		result.Rejected = rejectionOf(outcome.Rejected)
	}
	if result.Objective != nil && result.Bound != nil {
		sense := p.model.Sense()
		result.Gap = relativeGap(sense**result.Objective, sense**result.Bound)
		gap := s.config(p).GapAt(p.model, outcome.Design, sense**result.Objective)
		if result.Status == Optimal && !driver.Closes(gap, sense**result.Objective, sense**result.Bound) {
			result.Status, result.AbsoluteGap = Unresolved, &gap.Absolute
			result.Message += fmt.Sprintf("; the objective's numbers are so small that this proves too little: give an absolute gap of %.1g", gap.Absolute)
		}
	}
	return result, nil
}
