package experiments

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"
	"time"

	"github.com/quasisep/quasisep/solvers"
)

// Solves run in copies of the running program, so that a crash or a hang costs one run only.
// This variable tells a copy what it is for. It is read before main, so that any program
// which imports the package can use a Runner with no further step.
const (
	roleVariable = "QUASISEP_ROLE"
	workerRole   = "worker"
	shardRole    = "shard"
)

func init() {
	role := os.Getenv(roleVariable)
	if role != workerRole && role != shardRole {
		return
	}
	_ = os.Unsetenv(roleVariable) // an external solver may be this program too
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	status := make(chan int)
	go func() { // the goroutine of init is tied to one thread, which would slow a solve
		if role == shardRole {
			status <- serveShard(ctx, os.Args[1:], os.Stderr)
			return
		}
		replies := os.Stdout
		os.Stdout = os.Stderr // a stray print must not pass for a reply
		serve(ctx, os.Stdin, replies)
		status <- 0
	}()
	os.Exit(<-status)
}

// solve is what workers run. Tests put solvers that crash, hang and lie in its place.
var solve = solvers.Solve

// request is a task as one line of JSON to a worker.
type request struct {
	Path, Fingerprint string
	Settings          map[string]string
}

// reply is one line of JSON from a worker. One that is empty says that the worker is alive.
type reply struct {
	Result  *solvers.Result `json:",omitempty"`
	Verdict Verdict         `json:",omitzero"`
	Trace   []TracePoint    `json:",omitempty"`
	Error   string          `json:",omitempty"`
}

// serve answers requests until they end, as they do when the parent dies in any way.
func serve(ctx context.Context, requests io.Reader, replies io.Writer) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	// Dying of a write to a dead parent would leave an external solver running.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)

	queue := make(chan request, 1)
	go func() {
		decoder := json.NewDecoder(requests)
		for next := (request{}); decoder.Decode(&next) == nil; next = (request{}) {
			queue <- next
		}
		close(queue)
		cancel()
		time.Sleep(windDown)
		os.Exit(1)
	}()

	var sending sync.Mutex
	encoder := json.NewEncoder(replies)
	send := func(answer reply) error {
		sending.Lock()
		defer sending.Unlock()
		return encoder.Encode(answer)
	}
	go func() {
		for range time.Tick(beat) {
			_ = send(reply{}) // a dead parent also ends the requests
		}
	}()

	var problem *solvers.Problem // the last one, since a sweep stays long with each
	for next := range queue {
		answer, err := next.answer(ctx, &problem)
		if err == nil {
			err = send(answer)
		}
		if err != nil {
			_ = send(reply{Error: err.Error()})
		}
	}
}

func (r request) answer(ctx context.Context, problem **solvers.Problem) (answer reply, err error) {
	if *problem == nil || (*problem).Fingerprint() != r.Fingerprint {
		if *problem, err = solvers.Load(r.Path); err != nil {
			return reply{}, err
		}
		if (*problem).Fingerprint() != r.Fingerprint {
			return reply{}, fmt.Errorf("%s was changed during the sweep", r.Path)
		}
	}
	settings, err := parseSettings(r.Settings)
	if err != nil {
		return reply{}, err
	}
	var trace tracer
	settings.Progress = trace.observe
	result, err := solve(ctx, *problem, settings)
	if err != nil {
		return reply{}, err
	}
	return reply{Result: &result, Verdict: judge(*problem, result), Trace: trace.finish(result)}, nil
}

func parseSettings(values map[string]string) (settings solvers.Settings, err error) {
	for name, text := range values {
		if err := settings.Set(name, text); err != nil {
			return settings, fmt.Errorf("%s: %w", name, err)
		}
	}
	return settings, nil
}

// judge evaluates the design from its variables alone, trusting nothing else in the result.
func judge(problem *solvers.Problem, result solvers.Result) Verdict {
	if len(result.Blocks) == 0 {
		return Verdict{}
	}
	objective, err := problem.Evaluate(result.Blocks)
	if err != nil {
		return Verdict{Fault: err.Error()}
	}
	return Verdict{Objective: &objective}
}
