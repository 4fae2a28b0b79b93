package worker

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/solvers"
)

// SolveFunc is solvers.Solve, or in tests a solver that crashes, hangs or lies.
type SolveFunc func(context.Context, *solvers.Problem, solvers.Settings) (solvers.Result, error)

// Request is a task as one line of JSON to a worker.
type Request struct {
	Path     string
	Problem  record.ProblemInfo
	CPUClock bool
	Settings map[string]string
}

// Reply is one line of JSON from a worker. One that is empty says that the worker is alive.
type Reply struct {
	Result  *solvers.Result     `json:",omitempty"`
	Verdict record.Verdict      `json:",omitzero"`
	Trace   []record.TracePoint `json:",omitempty"`
	Usage   record.Usage        `json:",omitzero"`
	Error   string              `json:",omitempty"`

	Overhead      time.Duration `json:",omitempty"` // of checking and measuring, which a plain solve does not do
	PeakMegabytes float64       `json:",omitempty"` // of the worker so far, or of the external solvers that it has run
}

// Serve answers the requests on standard input until they end, as they do when the parent dies in any way.
func Serve(ctx context.Context, solve SolveFunc) {
	requests, replies := os.Stdin, os.Stdout
	os.Stdout = os.Stderr // a stray print must not pass for a reply
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	// Dying of a write to a dead parent would leave an external solver running.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	queue := make(chan Request, 1)
	go func() {
		decoder := json.NewDecoder(requests)
		for next := (Request{}); decoder.Decode(&next) == nil; next = (Request{}) {
			queue <- next
		}
		close(queue)
		cancel()
		time.Sleep(windDown)
		os.Exit(1)
	}()

	var sending sync.Mutex
	encoder := json.NewEncoder(replies)
	send := func(answer Reply) error {
		sending.Lock()
		defer sending.Unlock()
		return encoder.Encode(answer)
	}
	go func() {
		for range time.Tick(Beat) {
			_ = send(Reply{}) // a dead parent also ends the requests
		}
	}()

	var problem *solvers.Problem // the last one, since a sweep stays long with each
	for next := range queue {
		answer, err := next.answer(ctx, solve, &problem)
		if err == nil {
			err = send(answer)
		}
		if err != nil {
			_ = send(Reply{Error: err.Error()})
		}
	}
}

func (r Request) answer(ctx context.Context, solve SolveFunc, problem **solvers.Problem) (answer Reply, err error) {
	if *problem == nil || (*problem).Fingerprint() != r.Problem.Fingerprint {
		if *problem, err = task.Open(r.Path, r.Problem); err != nil {
			return Reply{}, err
		}
	}
	read := time.Now()
	if (*problem).Fingerprint() != r.Problem.Fingerprint {
		return Reply{}, fmt.Errorf("%s was changed during the sweep", r.Path)
	}
	settings, err := record.ParseSettings(r.Settings)
	if err != nil {
		return Reply{}, err
	}
	var trace tracer
	settings.Progress = trace.observe
	if r.CPUClock {
		solve = onCPUClock(solve)
	}
	meter := startMeter()
	began := time.Now()
	result, err := solve(ctx, *problem, settings)
	solving := time.Since(began)
	usage := meter.stop()
	if err != nil {
		return Reply{}, err
	}
	answer = Reply{Result: &result, Trace: trace.finish(result, settings.Method), Usage: usage, PeakMegabytes: peakMegabytes(settings.Method == solvers.External)}
	answer.Verdict = record.Judge((*problem).WithTolerance(settings.Tolerance), result)
	answer.Overhead = time.Since(read) - solving
	return answer, nil
}
