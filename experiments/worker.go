package experiments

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

	"github.com/quasisep/quasisep/solvers"
)

// Patience is counted in beats, not read from a clock, so that a sweep survives being suspended.
const (
	silentBeats = 30 // without a sign of life, after which a worker is hung
	graceBeats  = 10 // past a time limit and a tenth, after which a solve is hung
)

var (
	beat     = time.Second
	windDown = time.Second // for a cancelled solve to end an external solver
)

// crash is why a task gave no result.
type crash struct {
	reason string
	output string // what the worker printed, such as a stack trace
}

func (c *crash) Error() string { return c.reason }

// worker is a process that solves one task after another. The zero value is not yet started.
type worker struct {
	cores int // 0 for all

	process  *exec.Cmd
	requests io.WriteCloser
	replies  chan reply
	output   *head
}

func (w *worker) start() error {
	path, err := executable()
	if err != nil {
		return err
	}
	process := exec.Command(path)
	process.Env = append(os.Environ(), roleVariable+"="+workerRole)
	if w.cores > 0 {
		process.Env = append(process.Env, fmt.Sprintf("GOMAXPROCS=%d", w.cores))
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
	replies := make(chan reply)
	go func() {
		defer close(replies)
		decoder := json.NewDecoder(stdout)
		for next := (reply{}); decoder.Decode(&next) == nil; next = (reply{}) {
			replies <- next
		}
	}()
	w.process, w.replies = process, replies
	return nil
}

// solve returns the worker's answer. The error is a *crash where other tasks may still succeed.
func (w *worker) solve(ctx context.Context, task request, limit time.Duration) (reply, error) {
	if w.process == nil {
		if err := w.start(); err != nil {
			return reply{}, err
		}
	}
	w.output.reset()
	_ = json.NewEncoder(w.requests).Encode(task) // a dead worker shows as the end of its replies
	ticker := time.NewTicker(beat)
	defer ticker.Stop()
	for beats, heard := 0, 0; ; {
		select {
		case <-ctx.Done():
			return reply{}, context.Cause(ctx)
		case answer, alive := <-w.replies:
			switch {
			case !alive:
				return reply{}, w.giveUp("")
			case answer.Error != "":
				return reply{}, w.giveUp("it failed: " + answer.Error)
			case answer.Result == nil:
				heard = beats
			case answer.Result.Status == solvers.Interrupted:
				return reply{}, w.giveUp("it was interrupted")
			default:
				return answer, nil
			}
		case <-ticker.C:
			beats++
			if beats-heard > silentBeats {
				return reply{}, w.giveUp("it hung, without a sign of life")
			}
			if limit > 0 && beats > int((limit+limit/10)/beat)+graceBeats {
				return reply{}, w.giveUp(fmt.Sprintf("it hung, far past its time limit of %v", limit))
			}
		}
	}
}

// giveUp ends the process, so that the next task gets a fresh one. Without a reason, it died by itself.
func (w *worker) giveUp(reason string) *crash {
	state := w.stop()
	output := w.output.String()
	if reason == "" {
		reason = fmt.Sprintf("it crashed (%s)", state)
		if first, _, _ := strings.Cut(strings.TrimSpace(output), "\n"); first != "" {
			reason += fmt.Sprintf(": %.200s", first)
		}
	}
	return &crash{strings.Join(strings.Fields(reason), " "), output}
}

// stop ends the process, by force if it takes too long, and says how it ended.
func (w *worker) stop() *os.ProcessState {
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
