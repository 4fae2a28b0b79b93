package solvers

import (
	"context"
	"fmt"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/platform"
	"github.com/quasisep/quasisep/solvers/internal/work"
)

// solveWithParts is Solve for a problem that leaves its platform open.
func solveWithParts(ctx context.Context, problem *Problem, settings Settings) (Result, error) {
	switch settings.Method {
	case Decomposed:
	case AllInOne, External:
		return solveWithBinaries(ctx, problem, settings)
	default:
		return Result{}, fmt.Errorf("%s: the method %s needs a fixed platform, and this problem has [parts]; use %s, %s or %s, or fix the platform in [shared]",
			problem.name, settings.Method, Decomposed, AllInOne, External)
	}
	start := time.Now()
	ctx, cancel := withTimeLimit(ctx, settings.TimeLimit)
	defer cancel()
	witness, err := problem.newWitness(settings.Witness)
	if err != nil {
		return Result{}, err
	}
	j := newJob(ctx, problem, settings, start)
	request := j.platformRequest()
	if j.witness = witness; witness != nil {
		request.Witness = &platform.Witness{Audit: witness.Audit, Design: witness.Design}
	}
	request.Report = func(o platform.Outcome) { j.monitor.update(0, o.Points[0].Cost, o.Points[0].Bound, o.Nodes) }
	outcome := platform.Search(j.run, request)
	found := findingAt(outcome, 0)
	j.monitor.finish(found)
	result := j.recordWithPlatform(ctx, problem, found)
	result.Audit = j.auditOf(found)
	result.Seconds = time.Since(start).Seconds()
	return result, nil
}

// withTimeLimit takes zero as no limit.
func withTimeLimit(ctx context.Context, limit time.Duration) (context.Context, context.CancelFunc) {
	if limit > 0 {
		return context.WithTimeout(ctx, limit)
	}
	return context.WithCancel(ctx)
}

func (j *job) platformRequest() platform.Request {
	return platform.Request{
		Problem: j.problem, Tolerance: j.tolerance, NodeLimit: j.NodeLimit, Memory: j.MemoryLimit << 20,
		Style: j.style(), LogPrices: j.Prices == "logarithmic",
		SolvePlain: func(run *work.Run, plain platform.Plain) platform.Solved {
			on := j.another(plain.Problem)
			on.run = run
			found := on.solvePlain(plain.Problem, plain.Start, plain.Enough, plain.Tolerance, plain.NodeLimit)
			return platform.Solved{Design: found.design, Cost: found.cost, Bound: found.bound, Nodes: found.nodes, Ending: found.ending, Cause: found.cause}
		},
	}
}

// findingAt is one point of a search over platforms.
func findingAt(outcome platform.Outcome, index int) finding {
	point := outcome.Points[index]
	return finding{
		design: point.Design, cost: point.Cost, bound: point.Bound, rootBound: point.RootBound,
		nodes: outcome.Nodes, ending: outcome.Ending, cause: outcome.Cause,
	}
}

func (j *job) recordWithPlatform(ctx context.Context, problem *Problem, found finding) Result {
	result := j.record(ctx, problem, found)
	if result.Objective != nil {
		result.Platform = problem.platformOf(found.design)
	}
	return result
}
