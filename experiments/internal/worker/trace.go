package worker

import (
	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/solvers"
)

// maxTrace is enough points for a curve, and few enough for ten thousand runs in memory.
const maxTrace = 40

// tracer thins a solve's progress to points that are about evenly spaced in the logarithm of time.
type tracer struct {
	points []record.TracePoint
	ratio  float64 // the least ratio of two kept times
}

func (t *tracer) observe(progress solvers.Progress) {
	point := record.TracePoint{Seconds: progress.Elapsed.Seconds(), Objective: clone(progress.Objective), Bound: clone(progress.Bound)}
	if n := len(t.points); n > 0 && point.Seconds < t.points[n-1].Seconds { // another solver was started again
		*t = tracer{}
	}
	var last record.TracePoint
	if len(t.points) > 0 {
		last = t.points[len(t.points)-1]
	}
	if same(point.Objective, last.Objective) && same(point.Bound, last.Bound) {
		return
	}
	t.add(point)
	for len(t.points) >= maxTrace {
		t.ratio = max(1.05, t.ratio*1.1)
		points := t.points
		t.points = nil
		for _, point := range points {
			t.add(point)
		}
	}
}

// add always keeps the newest point, in place of its predecessor if that came too soon after its own.
func (t *tracer) add(point record.TracePoint) {
	if n := len(t.points); n >= 2 && t.points[n-1].Seconds <= t.ratio*t.points[n-2].Seconds {
		t.points = t.points[:n-1]
	}
	t.points = append(t.points, point)
}

// finish ends the trace with the result. What another solver said on the way stands only as far as its answer does:
// a design that it announced may have been rejected, and its bound may not have been used.
func (t *tracer) finish(result solvers.Result, method solvers.Method) []record.TracePoint {
	for i := range t.points {
		if method == solvers.External && result.Objective == nil {
			t.points[i].Objective = nil
		}
		if method == solvers.External && result.Bound == nil {
			t.points[i].Bound = nil
		}
	}
	return append(t.points, record.TracePoint{Seconds: result.Seconds, Objective: result.Objective, Bound: result.Bound})
}

func clone(value *float64) *float64 {
	if value == nil {
		return nil
	}
	return new(*value)
}

func same(a, b *float64) bool { return a == b || a != nil && b != nil && *a == *b }
