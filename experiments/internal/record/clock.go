package record

import (
	"slices"

	"github.com/quasisep/quasisep/solvers"
)

// Span is what a run's time covers. Its value says so in words that can follow "times are".
type Span string

// The spans.
const (
	SolveSpan   Span = "the wall time of the solve alone, without starting the program and reading the problem"
	ProcessSpan Span = "the wall time of the solver's whole process: its start, reading the problem, the solve and writing the answer"
	CPUSpan     Span = "the CPU time of the solve alone, on one thread"
)

// ShareClock puts runs that are to be compared on one clock. Another solver can be timed only as a whole process,
// so beside one, every run that has such a time is timed that way.
func ShareClock(runs []*Run) {
	beside := slices.ContainsFunc(runs, func(run *Run) bool { return run.Method() == solvers.External })
	for _, run := range runs {
		run.besideExternal = beside
	}
}

// Span says what Seconds covers. Runs that were loaded together have the same, unless some were stored without a process's time.
func (r *Run) Span() Span {
	switch {
	case r.CPUClock:
		return CPUSpan
	case r.Method() == solvers.External, r.besideExternal && r.Usage.ProcessSeconds > 0:
		return ProcessSpan
	}
	return SolveSpan
}

// Seconds is the run's time, over its Span.
func (r *Run) Seconds() float64 {
	switch span := r.Span(); {
	case span == CPUSpan:
		return r.Usage.CPUSeconds
	case span == ProcessSpan && r.Usage.ProcessSeconds > 0:
		return r.Usage.ProcessSeconds
	}
	return r.Result.Seconds
}

// Timeline is the trace on the clock of Seconds, at which it ends. What a process spends outside the solve
// is counted before it, and CPU time is taken to pass evenly.
func (r *Run) Timeline() []TracePoint {
	points := slices.Clone(r.Trace)
	for i := range points {
		if r.CPUClock && r.Result.Seconds > 0 {
			points[i].Seconds *= r.Seconds() / r.Result.Seconds
		} else {
			points[i].Seconds = max(0, points[i].Seconds+r.Seconds()-r.Result.Seconds)
		}
	}
	return points
}
