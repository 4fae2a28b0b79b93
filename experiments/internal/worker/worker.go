// Package worker runs one solve after another in a child process, so that a crash or a hang costs one run only.
//
// The child is a copy of the running program, which its role (role.go) sends into Serve. Requests and
// replies are lines of JSON. Another build of quasisep is driven through its command line instead; see Program.
package worker

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/solvers"
)

// Patience is counted in beats, not read from a clock, so that a sweep survives being suspended.
const (
	silentBeats = 30 // without a sign of life, after which a worker is hung
	graceBeats  = 10 // past a time limit and a tenth, after which a solve is hung
	mostLoad    = 30 // wall seconds for each CPU second of a limit, after which a solve is hung however busy the machine
)

var (
	// Beat is how often a worker gives a sign of life. Tests shorten it.
	Beat     = time.Second
	windDown = time.Second // for a cancelled solve to end an external solver
)

// Crash is why a task gave no result.
type Crash struct {
	Reason string
	Output string // what the worker printed, such as a stack trace
}

func (c *Crash) Error() string { return c.Reason }

// Worker is a process that solves one task after another. The zero value is not yet started.
type Worker struct {
	Cores int // 0 for all

	process  *exec.Cmd
	requests io.WriteCloser
	replies  chan Reply
	output   *head
}

func (w *Worker) start() error {
	path, err := task.Executable()
	if err != nil {
		return err
	}
	process := exec.Command(path)
	process.Env = append(os.Environ(), Cast(Role))
	if w.Cores > 0 {
		process.Env = append(process.Env, fmt.Sprintf("GOMAXPROCS=%d", w.Cores))
	}
	w.output = &head{}
	process.Stderr, process.WaitDelay = w.output, windDown
	if w.requests, err = process.StdinPipe(); err != nil {
		return err
	}
	stdout, err := process.StdoutPipe()
	if err != nil {
		return err
	}
	if err := process.Start(); err != nil {
		return fmt.Errorf("cannot start a worker: %w", err)
	}
	replies := make(chan Reply)
	go func() {
		defer close(replies)
		decoder := json.NewDecoder(stdout)
		for next := (Reply{}); decoder.Decode(&next) == nil; next = (Reply{}) {
			replies <- next
		}
	}()
	w.process, w.replies = process, replies
	return nil
}

// SolveAlone is Solve in a process that does nothing else, whose time and memory it adds to the usage.
// The time leaves out the harness's own work. Of another solver, that solver's process is measured.
func (w *Worker) SolveAlone(ctx context.Context, t Request, limit time.Duration) (Reply, error) {
	w.Stop()
	start := time.Now()
	answer, err := w.Solve(ctx, t, limit)
	w.Stop()
	if err != nil {
		return Reply{}, err
	}
	answer.Usage.ProcessSeconds, answer.Usage.PeakMegabytes = answer.Result.Seconds, answer.PeakMegabytes
	if t.Settings["method"] != string(solvers.External) {
		answer.Usage.ProcessSeconds = max(answer.Result.Seconds, (time.Since(start) - answer.Overhead).Seconds())
	}
	return answer, nil
}

// Solve returns the worker's answer. The error is a *Crash where other tasks may still succeed.
func (w *Worker) Solve(ctx context.Context, t Request, limit time.Duration) (Reply, error) {
	if t.CPUClock {
		limit *= mostLoad
	}
	if w.process == nil {
		if err := w.start(); err != nil {
			return Reply{}, err
		}
	}
	w.output.reset()
	_ = json.NewEncoder(w.requests).Encode(t) // a dead worker shows as the end of its replies
	ticker := time.NewTicker(Beat)
	defer ticker.Stop()
	for beats, heard := 0, 0; ; {
		select {
		case <-ctx.Done():
			return Reply{}, context.Cause(ctx)
		case answer, alive := <-w.replies:
			switch {
			case !alive:
				return Reply{}, w.giveUp("")
			case answer.Error != "":
				return Reply{}, w.giveUp("it failed: " + answer.Error)
			case answer.Result == nil:
				heard = beats
			case answer.Result.Status == solvers.Interrupted:
				return Reply{}, w.giveUp("it was interrupted")
			default:
				return answer, nil
			}
		case <-ticker.C:
			beats++
			if beats-heard > silentBeats {
				return Reply{}, w.giveUp("it hung, without a sign of life")
			}
			if limit > 0 && beats > int((limit+limit/10)/Beat)+graceBeats {
				return Reply{}, w.giveUp(fmt.Sprintf("it hung, far past its time limit of %v", limit))
			}
		}
	}
}

// giveUp ends the process, so that the next task gets a fresh one. Without a reason, it died by itself.
func (w *Worker) giveUp(reason string) *Crash {
	state := w.Stop()
	output := w.output.String()
	if reason == "" {
		reason = fmt.Sprintf("it crashed (%s)", state)
		if first, _, _ := strings.Cut(strings.TrimSpace(output), "\n"); first != "" {
			reason += fmt.Sprintf(": %.200s", first)
		}
	}
	return &Crash{strings.Join(strings.Fields(reason), " "), output}
}

// Stop ends the process, by force if it takes too long, and says how it ended.
func (w *Worker) Stop() *os.ProcessState {
	process := w.process
	if process == nil {
		return nil
	}
	w.process = nil
	_ = w.requests.Close()
	force := time.AfterFunc(2*windDown, func() { _ = process.Process.Kill() })
	defer force.Stop()
	for range w.replies { // Wait needs the pipe read to its end
	}
	_ = process.Wait() // the state says it all
	return process.ProcessState
}

// head keeps the start of what is written to it, which is where a panic names its cause.
type head struct {
	mutex sync.Mutex
	text  []byte
}

func (h *head) Write(data []byte) (int, error) {
	const most = 16 << 10
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.text = append(h.text, data[:min(len(data), most-len(h.text))]...)
	return len(data), nil
}

func (h *head) reset() {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	h.text = h.text[:0]
}

func (h *head) String() string {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	return string(h.text)
}
