package worker

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/internal/stats"
	"github.com/quasisep/quasisep/solvers"
)

// meter measures what one solve takes of the machine, and how the machine is doing meanwhile.
type meter struct {
	laps        []float64 // of the yardstick
	cpu, waited time.Duration
}

func startMeter() meter {
	m := meter{laps: yardstickLaps()}
	m.waited, _ = waitedTime()
	m.cpu = cpuTime()
	return m
}

func (m meter) stop() record.Usage {
	usage := record.Usage{CPUSeconds: (cpuTime() - m.cpu).Seconds()}
	if waited, known := waitedTime(); known {
		usage.WaitedSeconds = new(max(0, waited-m.waited).Seconds())
	}
	usage.YardstickSeconds = stats.Median(m.laps)/2 + stats.Median(yardstickLaps())/2
	return usage
}

// waitedTime is how long the process's threads have stood in the scheduler's queue, by Linux's accounts.
func waitedTime() (sum time.Duration, known bool) {
	threads, _ := filepath.Glob("/proc/self/task/*/schedstat") // other systems have none
	for _, thread := range threads {
		var running, waiting time.Duration
		text, _ := os.ReadFile(thread) // the thread may have ended
		if _, err := fmt.Sscan(string(text), &running, &waiting); err == nil && running > 0 {
			sum, known = sum+waiting, true
		}
	}
	return sum, known
}

// A lap of the yardstick takes about a tenth of a millisecond, so the scheduler seldom interrupts
// one, and the median lap shows the processor's pace alone. Stored runs hold these times,
// so changing the computation would spoil every comparison with an earlier release.
const (
	yardstickLapCount = 9
	yardstickSize     = 48
)

// yardstickLaps times eliminations on a small matrix, which load a core much as the solver does.
func yardstickLaps() []float64 {
	const n = yardstickSize
	laps, matrix := make([]float64, yardstickLapCount), make([]float64, n*n)
	for lap := range laps {
		start := time.Now()
		for i := range matrix {
			matrix[i] = math.Log(float64(2 + i%97))
		}
		for pivot := range n {
			for row := range n {
				for column := range n {
					matrix[row*n+column] -= 1e-3 * matrix[pivot*n+column]
				}
			}
		}
		laps[lap] = time.Since(start).Seconds()
	}
	return laps
}

// cpuPoll is how often a limit in CPU seconds is checked.
const cpuPoll = 10 * time.Millisecond

// onCPUClock makes a solver use one core, and count its time limit in CPU seconds.
func onCPUClock(solve SolveFunc) SolveFunc {
	return func(outer context.Context, problem *solvers.Problem, settings solvers.Settings) (solvers.Result, error) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // an idle core would collect garbage, and charge for it
		ctx, cancel := context.WithCancel(outer)
		defer cancel()
		if end := cpuTime() + settings.TimeLimit; settings.TimeLimit > 0 {
			go func() {
				for ctx.Err() == nil && cpuTime() < end {
					time.Sleep(cpuPoll)
				}
				cancel()
			}()
		}
		settings.TimeLimit = 0
		result, err := solve(ctx, problem, settings)
		if result.Status == solvers.Interrupted && outer.Err() == nil {
			result.Status = solvers.TimeLimit
		}
		return result, err
	}
}
