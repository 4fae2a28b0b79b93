package driver

import (
	"context"
	"math"
	"time"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

// bestPlatform is the search of a problem that leaves its platform open.
func (j *job) bestPlatform() Finding {
	if pieces := rewrite.SeparateParts(j.problem, j.run.Stopped); pieces != nil {
		return j.bestPlatformApart(pieces)
	}
	request := j.platformRequest()
	request.Known, request.Recorder = j.known, j.recorder
	request.Report = func(best []platform.Result) {
		j.monitor.updateWhole(Finding{Outcome: best[0].Outcome, Design: best[0].Design}, best[0].Nodes)
	}
	return j.searchPlatforms(request)[0]
}

// Front returns an answer for each number of part designs, from one design a part up to mostDesigns if that is positive.
// They come from one search, so the work of each is that of all. Config.Progress hears of the widest gap.
func Front(ctx context.Context, problem *model.Problem, config Config, mostDesigns int) []Answer {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	early := time.AfterFunc(math.MaxInt64, func() { stop(context.DeadlineExceeded) })
	defer early.Stop()
	j, cancel := newJob(ctx, problem, config)
	defer cancel()
	request, start := j.platformRequest(), time.Now()
	request.Front, request.MostDesigns = true, mostDesigns
	request.Report = func(points []platform.Result) {
		if config.TimeLimit > 0 { // each design takes its time to check, and each point to print
			const blocksPerPoint = 4
			early.Reset(searchTime(config.TimeLimit, len(problem.Blocks)*countDesigns(points)+blocksPerPoint*len(points)) - time.Since(start))
		}
		if config.Progress != nil { // not through a monitor, which follows one gap that only narrows
			widest := widestGap(points)
			config.Progress(Progress{Elapsed: time.Since(start), Cost: widest.Cost, Bound: widest.Bound, Nodes: widest.Nodes, LPSolves: j.run.LPSolves.Load()})
		}
	}
	points := j.searchFront(request)
	if finest := j.finestGap(points); finest != j.Tolerance {
		request.Tolerance = finest
		for i, again := range j.searchFront(request) {
			if i < len(points) {
				points[i] = points[i].continuedBy(again)
			} else {
				points = append(points, again)
			}
		}
	}
	return lists.Map(points, j.answer)
}

// countDesigns counts the different designs of a front.
func countDesigns(points []platform.Result) int {
	count := 1
	for i := 1; i < len(points); i++ {
		if points[i].Cost != points[i-1].Cost {
			count++
		}
	}
	return count
}

// finestGap is the gap that closes each point on the objective's own scale, where the search has closed it only on a coarser one.
func (j *job) finestGap(points []Finding) bnb.Tolerance {
	finest := j.Tolerance
	for _, point := range points {
		if point.Ending != bnb.Closed {
			continue
		}
		if gap := j.GapAt(j.problem, point.Design, point.Cost); !Closes(gap, point.Cost, point.Bound) {
			finest.Absolute = min(finest.Absolute, gap.Absolute)
		}
	}
	return finest
}

// widestGap is the point that is furthest from its proof.
func widestGap(points []platform.Result) platform.Result {
	widest := points[0]
	for _, point := range points {
		if math.IsInf(widest.Bound, 1) || point.Cost-point.Bound > widest.Cost-widest.Bound {
			widest = point
		}
	}
	return widest
}

func (j *job) platformRequest() platform.Request {
	return platform.Request{
		Problem: j.problem, Tolerance: j.Tolerance, NodeLimit: j.NodeLimit, Memory: j.Memory,
		Style: j.Style, LogPrices: j.LogPrices, SolvePlain: j.solvePlain,
	}
}

// solvePlain solves a problem without parts for the search over platforms. The start may be nil or infeasible.
func (j *job) solvePlain(run *work.Run, plain platform.Plain) platform.Result {
	on := j.another(plain.Problem)
	on.run, on.Tolerance, on.NodeLimit, on.recorder = run, plain.Tolerance, plain.NodeLimit, plain.Recorder
	if _, err := plain.Problem.Evaluate(plain.Start); err == nil {
		on.known = plain.Start
	}
	if !math.IsInf(plain.Enough, 1) {
		on.enough = &plain.Enough
	}
	found := on.decompose()
	return platform.Result{Outcome: found.Outcome, Design: found.Design}
}

// searchPlatforms returns a finding for each point of the request.
func (j *job) searchPlatforms(request platform.Request) []Finding {
	points := findingsOf(platform.Search(j.run, request))
	if needsSecondLook(j.problem, points[len(points)-1]) {
		if tolerated := j.toleratedPlatforms(request); tolerated != nil {
			return tolerated
		}
	}
	return points
}

// toleratedPlatforms is the second look after a proof that no platform has a design (see second_look.go).
// The loosened problem gives the platforms and the bounds. It returns nil unless some design is within the tolerance.
func (j *job) toleratedPlatforms(request platform.Request) []Finding {
	request.Problem, request.Recorder, request.Report = j.problem.Loosened(), nil, nil
	request.Problem.Parts = j.problem.Parts
	request.Tolerance = halved(j.Tolerance)
	var wide []platform.Result
	finished := j.spendAtMost(max(leastSecondLook, secondLookShare*j.run.Effort()), func(run *work.Run) { wide = platform.Search(run, request) })
	if wide[len(wide)-1].Design == nil {
		return nil
	}
	if !finished {
		wide = platform.Search(j.run, request)
	}
	points, best := findingsOf(wide), nothingFound(wide[0].Ending)
	for i := range points {
		if loose := points[i].Design; loose != nil {
			fixed := j.another(j.problem.Fix(j.problem.PlatformOf(loose)))
			design := fixed.secondLook(provedInfeasible("")).Design
			if objective, err := j.problem.Evaluate(design); err == nil {
				best.keep(design, j.problem.Sense()*objective)
			}
		}
		points[i].Design, points[i].Cost, points[i].Remark = best.Design, best.Cost, NeedsTolerance
	}
	if best.Design == nil {
		return nil
	}
	return points
}

func findingsOf(results []platform.Result) []Finding {
	return lists.Map(results, func(result platform.Result) Finding { return Finding{Outcome: result.Outcome, Design: result.Design} })
}
