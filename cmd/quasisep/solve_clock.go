package main

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/quasisep/quasisep/solvers"
)

// grace is the least time for reading, and the time past a limit or Ctrl-C for explaining the answer. So a small
// file always shows its mistakes, a stopped search its active constraints, and the limit still holds within half a second.
const grace = 150 * time.Millisecond

// clock holds one time limit over reading, dividing, solving and explaining a problem.
type clock struct {
	ctx   context.Context // ends at Ctrl-C
	start time.Time
	limit time.Duration // 0 for none
}

func startClock(ctx context.Context, limit time.Duration) clock { return clock{ctx, time.Now(), limit} }

// source reads a problem, or returns the context's error when that ends.
type source func(context.Context) (*solvers.Problem, error)

func fromFile(path string, set parameterFlag) source {
	return func(ctx context.Context) (*solvers.Problem, error) {
		return solvers.LoadWith(ctx, path, solvers.Input{Set: set})
	}
}

// load reads a problem and passes on what the reader has to say. solvers.Unread knows the error of a limit or Ctrl-C.
func (c clock) load(read source, stderr io.Writer) (*solvers.Problem, error) {
	ctx, cancel := c.within(max(c.limit, grace))
	defer cancel()
	problem, err := read(ctx)
	if err != nil {
		return nil, err
	}
	fitCollector(problem.Blocks())
	for _, note := range problem.Notes() {
		_, _ = fmt.Fprintln(stderr, note)
	}
	return problem, nil
}

// left is the time limit of a search that starts now.
func (c clock) left() time.Duration {
	if c.limit == 0 {
		return 0
	}
	return max(c.limit-time.Since(c.start), time.Nanosecond)
}

// solve searches for the time that is left. The display may be nil.
func (c clock) solve(problem *solvers.Problem, settings solvers.Settings, display progress) (solvers.Result, error) {
	settings.TimeLimit = c.left()
	if display == nil {
		return solvers.Solve(c.ctx, problem, settings)
	}
	defer display.clear()
	other := settings.Progress
	settings.Progress = func(now solvers.Progress) {
		if display.show(now); other != nil {
			other(now)
		}
	}
	result, err := solvers.Solve(c.ctx, problem, settings)
	if err == nil { // another solver tells nothing before its end
		elapsed := time.Duration(result.Seconds * float64(time.Second))
		display.show(solvers.Progress{Elapsed: elapsed, Objective: result.Objective, Bound: result.Bound, Nodes: result.Nodes, LPSolves: result.LPSolves})
	}
	return result, err
}

// explain returns nil if the limit leaves no time for an explanation.
func (c clock) explain(problem *solvers.Problem, result solvers.Result) *solvers.Explanation {
	ctx, cancel := c.afterwards()
	defer cancel()
	explanation, err := solvers.Explain(ctx, problem, result)
	if err != nil {
		return nil
	}
	return &explanation
}

// afterwards is the context of what follows the search.
func (c clock) afterwards() (context.Context, context.CancelFunc) {
	if c.ctx.Err() != nil {
		return context.WithTimeout(context.WithoutCancel(c.ctx), grace)
	}
	return c.within(max(c.limit, time.Since(c.start)) + grace)
}

// within ends that long after the start, unless there is no limit.
func (c clock) within(duration time.Duration) (context.Context, context.CancelFunc) {
	if c.limit == 0 {
		return context.WithCancel(c.ctx)
	}
	return context.WithDeadline(c.ctx, c.start.Add(duration))
}
