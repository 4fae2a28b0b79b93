package driver

import (
	"context"
	"errors"
	"time"

	"github.com/quasisep/quasisep/solvers/internal/base/memory"
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// job is one solve, or one of the further problems that a solve poses.
type job struct {
	Config
	problem *model.Problem
	ctx     context.Context // whose end stops the run
	run     *work.Run
	monitor *monitor // nil if nobody hears of the progress

	known    model.Design   // to start from, or nil
	enough   *float64       // a bound that ends the search, or nil
	recorder proof.Recorder // of the problem; nil for none
}

// nodeShare is the part of a limit on all memory that open nodes may take.
const nodeShare = 4

// newJob starts the clock of a solve and the guard on its memory. The caller must call the function that it returns.
func newJob(ctx context.Context, problem *model.Problem, config Config) (*job, context.CancelFunc) {
	limit, system := int64(memory.Unlimited), memory.SystemRoom()
	if config.WholeMemory {
		limit = int64(config.Memory)
	}
	config.Memory = int(max(1, min(int64(config.Memory), min(limit, system.Bytes)/nodeShare)))
	ctx, release := memory.Guard(ctx, limit, system)
	cancel := context.CancelFunc(func() {})
	if config.TimeLimit > 0 {
		ctx, cancel = context.WithTimeout(ctx, searchTime(config.TimeLimit, len(problem.Blocks)))
	}
	return &job{Config: config, problem: problem, ctx: ctx, run: work.New(ctx, config.Threads)}, func() { cancel(); release() }
}

// searchTime is the part of a time limit that the search may use. The rest is for checking and
// printing the design, which takes a large family more than half a second.
func searchTime(limit time.Duration, blocks int) time.Duration {
	const recordPerBlock = 25 * time.Microsecond
	return max(limit/2, limit-time.Duration(blocks)*recordPerBlock)
}

// another returns a job with the same settings and run for another problem, of whose progress nobody hears.
func (j *job) another(problem *model.Problem) *job {
	return &job{Config: j.Config, problem: problem, ctx: j.ctx, run: j.run}
}

// search runs the job's method.
func (j *job) search() Finding {
	if j.Method == Decomposed && len(j.problem.Blocks) > 1 && hasManyCouplings(j.problem) {
		return j.generateRows()
	}
	return j.searchAllRows()
}

func (j *job) searchAllRows() Finding {
	switch {
	case len(j.problem.Parts) > 0:
		return j.bestPlatform()
	case j.Method == AllInOne:
		return j.allInOne()
	case j.Method == Local:
		return j.multistart()
	}
	return j.decompose()
}

func (j *job) limits() lagrange.Limits {
	return lagrange.Limits{Tolerance: j.Tolerance, Nodes: j.NodeLimit, Memory: j.Memory, Enough: j.enough}
}

// spendAtMost runs a search that finds its run stopped after that much effort. It reports whether the search ended before.
func (j *job) spendAtMost(effort int64, search func(*work.Run)) bool {
	task := j.run.Start(search)
	defer task.Abandon()
	task.Advance(effort)
	return task.Done()
}

func (j *job) answer(found Finding) Answer {
	return Answer{
		Finding: found, BlockSolves: j.run.BlockSolves.Load(), LPSolves: j.run.LPSolves.Load(),
		Stop: stopOf(j.ctx),
	}
}

// stopOf reports a deadline as such, whatever cause the caller gave it.
func stopOf(ctx context.Context) error {
	if errors.Is(ctx.Err(), context.DeadlineExceeded) {
		return ctx.Err()
	}
	return context.Cause(ctx)
}
