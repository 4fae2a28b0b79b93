package worker

import (
	"context"
	"testing"
	"time"

	"github.com/quasisep/quasisep/solvers"
)

func TestTraceStaysShortAndKeepsItsEnds(t *testing.T) {
	var trace tracer
	for i := range 10000 {
		trace.observe(solvers.Progress{Elapsed: time.Duration(i+1) * time.Millisecond, Bound: new(float64(i))})
	}
	points := trace.finish(solvers.Result{Seconds: 11}, solvers.Decomposed)
	if n := len(points); n > maxTrace || n < maxTrace/4 || *points[0].Bound != 0 || *points[n-2].Bound != 9999 || points[n-1].Seconds != 11 {
		t.Errorf("got %d points: %v", n, points)
	}
}

func TestTheCPUClockIgnoresWaiting(t *testing.T) {
	const limit = 50 * time.Millisecond
	waitThenWork := func(ctx context.Context, _ *solvers.Problem, _ solvers.Settings) (solvers.Result, error) {
		time.Sleep(3 * limit)
		for ctx.Err() == nil {
			yardstickLaps()
		}
		return solvers.Result{Status: solvers.Interrupted}, nil
	}
	meter := startMeter()
	result, _ := onCPUClock(waitThenWork)(t.Context(), nil, solvers.Settings{TimeLimit: limit})
	if usage := meter.stop(); result.Status != solvers.TimeLimit || usage.CPUSeconds < limit.Seconds() || usage.YardstickSeconds <= 0 {
		t.Errorf("it ends as %s with %+v", result.Status, usage)
	}
}
