package solvers

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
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
	found := j.searchPlatforms(request)[0]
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

// searchPlatforms returns a finding for each point of the request.
func (j *job) searchPlatforms(request platform.Request) []finding {
	points := findingsOf(platform.Search(j.run, request))
	if math.IsInf(points[len(points)-1].bound, 1) && emptyDomain(j.problem) == "" {
		if tolerated := j.toleratedPlatforms(request); tolerated != nil {
			return tolerated
		}
	}
	return points
}

// toleratedPlatforms is the second look after a proof that no platform has a design (see tolerated.go).
// The loosened problem gives the platforms and the bounds. It returns nil unless some design is within the tolerance.
func (j *job) toleratedPlatforms(request platform.Request) []finding {
	request.Problem, request.Witness, request.Report = j.problem.Loosened(), nil, nil
	request.Problem.Parts = j.problem.Parts
	request.Tolerance = spatial.Tolerance{Relative: j.tolerance.Relative / 2, Absolute: j.tolerance.Absolute / 2}
	var wide platform.Outcome
	finished := j.spendAtMost(max(leastSecondLook, secondLookShare*j.run.Effort()), func(run *work.Run) { wide = platform.Search(run, request) })
	if wide.Points[len(wide.Points)-1].Design == nil {
		return nil
	}
	if !finished {
		wide = platform.Search(j.run, request)
	}
	points, best := findingsOf(wide), nothingFound(wide.Ending)
	for i := range points {
		if loose := points[i].design; loose != nil {
			fixed := j.another(j.problem.Fix(j.problem.PlatformOf(loose)))
			design := fixed.secondLook(provedInfeasible("")).design
			if objective, err := j.problem.Evaluate(design); err == nil && j.problem.Sense()*objective < best.cost {
				best.design, best.cost = design, j.problem.Sense()*objective
			}
		}
		points[i].design, points[i].cost, points[i].remark = best.design, best.cost, needsTolerance
	}
	if best.design == nil {
		return nil
	}
	return points
}

func findingsOf(outcome platform.Outcome) []finding {
	return lists.Map(outcome.Points, func(point platform.Point) finding {
		return finding{
			design: point.Design, cost: point.Cost, bound: point.Bound, rootBound: point.RootBound,
			nodes: outcome.Nodes, ending: outcome.Ending, cause: outcome.Cause,
		}
	})
}

func (j *job) recordWithPlatform(ctx context.Context, problem *Problem, found finding) Result {
	result := j.record(ctx, problem, found)
	if result.Objective != nil {
		result.Platform = problem.platformOf(found.design)
	}
	return result
}
