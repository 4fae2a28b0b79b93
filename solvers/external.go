package solvers

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"sync"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/input/external"
	"github.com/quasisep/quasisep/solvers/internal/input/nl"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// solveExternal hands the all-in-one problem to another solver. The design that comes back
// is checked and evaluated here; the bound rests on that solver's word.
func solveExternal(ctx context.Context, p *Problem, s Settings) (Result, error) {
	s, start := s.withDefaults(), time.Now()
	folder, err := os.MkdirTemp("", "quasisep-")
	if err != nil {
		return Result{}, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	merged := p.model.Merge()
	written := nl.Write(merged.Block, p.model.Maximize)
	if err := writeNL(filepath.Join(folder, external.Stub+".nl"), written.Files); err != nil {
		return Result{}, err
	}
	const margin = 0.98 // the solver's objective differs from ours by its tolerances
	job := external.Job{
		Solver: s.Solver, Folder: folder, Variables: written.Variables, Maximize: p.model.Maximize,
		Gap: margin * max(0, s.Gap), AbsoluteGap: margin * max(0, s.AbsoluteGap), NodeLimit: s.NodeLimit,
	}
	if s.TimeLimit > 0 {
		job.TimeLimit = max(s.TimeLimit-time.Since(start), time.Millisecond)
	}
	stopTicking := tickProgress(s.Progress, start)
	answer, err := external.Run(ctx, job)
	stopTicking()
	if err != nil {
		return Result{}, err
	}
	if written.NegativeBase && (answer.Bound != nil || answer.Infeasible) {
		answer.Bound, answer.Infeasible = nil, false
		answer.Message += "; its proof is not used, since solvers may leave out the negative bases of a power with a variable exponent"
	}
	result := Result{Format: recordFormat, Message: filepath.Base(s.Solver) + ": " + answer.Message, Nodes: answer.Nodes, Bound: answer.Bound}
	if answer.Values != nil {
		p.takeDesign(&result, merged.Split(withinDomains(answer.Values, written.Places, merged.Block.Variables)))
	}
	elapsed := time.Since(start)
	result.Seconds = elapsed.Seconds()
	switch closed := p.takeBound(&result, s); {
	case closed:
		result.Status = Optimal
	case answer.Infeasible && result.Objective == nil:
		result.Status, result.Bound, result.Message = Infeasible, nil, filepath.Base(s.Solver)+": "+answer.Message
	case ctx.Err() != nil && (s.TimeLimit == 0 || elapsed < s.TimeLimit):
		result.Status = Interrupted
	case answer.Limit == external.Time, answer.Limit != external.None && s.TimeLimit > 0 && elapsed >= s.TimeLimit:
		result.Status = TimeLimit
	case answer.Limit == external.Nodes, answer.Limit != external.None && s.NodeLimit > 0 && answer.Nodes >= int64(s.NodeLimit):
		result.Status = NodeLimit
	case result.Objective != nil && result.Bound == nil:
		result.Status = Feasible
	default:
		result.Status = Unresolved
	}
	return result, nil
}

// withinDomains returns the block's variables from among the file's. Solvers keep bounds,
// whole numbers and catalogues only within a tolerance, so values that near are moved there.
func withinDomains(values []float64, places []int, variables []model.Variable) []float64 {
	const near = 1e-5
	x := make([]float64, len(variables))
	for v, variable := range variables {
		x[v] = values[places[v]]
		if variable.Range().IsEmpty() || math.IsNaN(x[v]) {
			continue
		}
		moved := variable.Nearest(x[v])
		if math.Abs(moved-x[v]) <= near*max(1, math.Abs(moved)) {
			x[v] = moved
		}
	}
	return x
}

func (p *Problem) takeDesign(result *Result, design model.Design) {
	objective, err := p.model.Evaluate(design)
	if err != nil {
		result.Message += fmt.Sprintf("; its design is rejected: %v", err)
		result.Rejected = rejectionOf(err)
		return
	}
	result.Objective, result.Blocks = &objective, p.blocksOf(design)
}

// takeBound drops a bound that the design refutes, and reports whether the gap is closed.
func (p *Problem) takeBound(result *Result, s Settings) (closed bool) {
	if result.Objective == nil || result.Bound == nil {
		return false
	}
	objective := *result.Objective
	open := objective - *result.Bound
	if p.model.Maximize {
		open = -open
	}
	if open < -10*model.Tolerance*max(1, math.Abs(objective)) {
		result.Message += fmt.Sprintf("; its bound %g is rejected, since its own design is better", *result.Bound)
		result.Bound = nil
		return false
	}
	if open < 0 {
		open, result.Bound = 0, &objective
	}
	if gap := open / math.Abs(objective); !math.IsNaN(gap) && !math.IsInf(gap, 0) {
		result.Gap = &gap
	}
	return open <= max(0, s.Gap*math.Abs(objective), s.AbsoluteGap)
}

// tickProgress reports the time, which is all that is known while the solver runs.
func tickProgress(report func(Progress), start time.Time) (stop func()) {
	done := make(chan struct{})
	var ticking sync.WaitGroup
	ticking.Go(func() {
		for ticks := time.Tick(200 * time.Millisecond); report != nil; {
			select {
			case <-ticks:
				report(Progress{Elapsed: time.Since(start)})
			case <-done:
				return
			}
		}
	})
	return func() {
		close(done)
		ticking.Wait()
	}
}
