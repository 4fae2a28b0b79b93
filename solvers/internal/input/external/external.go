// Package external runs a solver by AMPL's convention: "solver STUB -AMPL" reads STUB.nl and writes STUB.sol.
package external

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"time"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/nl"
)

// Stub is the name of the files in a solver's folder, without their extensions.
const Stub = "problem"

// A solver that runs past its time is interrupted, and then killed. Both fit in a second.
const (
	interruptAfter = 200 * time.Millisecond
	killAfter      = 600 * time.Millisecond
)

// Job is a problem that is ready in a folder, and the limits on solving it. A limit of 0 is none.
type Job struct {
	Solver, Folder   string
	Variables        int
	Maximize         bool
	Gap, AbsoluteGap float64
	TimeLimit        time.Duration
	NodeLimit        int
}

// Answer is what a solver claims. None of it is checked.
type Answer struct {
	Message    string
	Values     []float64 // of the file's variables, or none
	Bound      *float64
	Infeasible bool // by the word of a solver that searches globally
	Limit      Limit
	Nodes      int64
}

// Limit is the limit at which a solver says that it stopped.
type Limit int

// The limits.
const (
	None Limit = iota
	Time
	Nodes
	Other // or one that it does not name
)

// Run returns an error if the solver cannot be started, or ends by itself without an answer.
func Run(ctx context.Context, job Job) (Answer, error) {
	path, err := find(job.Solver)
	if err != nil {
		return Answer{}, err
	}
	if job.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, job.TimeLimit+interruptAfter)
		defer cancel()
	}
	answer, output, err := attempt(ctx, path, job, ownSCIP)
	if answer.Values == nil && refusesOwnSCIP.MatchString(output+"\n"+answer.Message) {
		answer, _, err = attempt(ctx, path, job, amplSCIP)
	}
	return answer, err
}

// attempt runs the solver once. It also returns the end of the solver's output.
func attempt(ctx context.Context, path string, job Job, scipDialect string) (Answer, string, error) {
	answerFile := filepath.Join(job.Folder, Stub+".sol")
	_ = os.Remove(answerFile) // an earlier attempt may have left one
	log := &tail{}
	cmd := exec.CommandContext(ctx, path, Stub, "-AMPL")
	cmd.Dir, cmd.Stdout, cmd.Stderr = job.Folder, log, log
	if err := passOptions(cmd, job, scipDialect); err != nil {
		return Answer{}, "", err
	}
	failure := execute(cmd)
	data, err := textfile.ReadFile(answerFile, nl.MaxFileSize)
	var solution nl.Solution
	if err == nil {
		solution, err = nl.ReadSolution(Stub+".sol", data, job.Variables)
	}
	switch {
	case err == nil:
		answer := interpret(solution, string(log.kept), job.Maximize)
		if answer.Limit == None && ctx.Err() != nil {
			answer.Limit = Other
		}
		return answer, string(log.kept), nil
	case ctx.Err() != nil:
		return Answer{Message: "stopped before it wrote an answer", Limit: Other}, "", nil
	case failure != nil:
		err = failure
	case errors.Is(err, fs.ErrNotExist):
		err = errors.New("it wrote no .sol file; does it follow AMPL's convention?")
	}
	return Answer{}, string(log.kept), fmt.Errorf("the solver %s failed: %w%s", job.Solver, err, log.lastLines())
}

// find returns an absolute path, since the solver runs in another folder.
func find(solver string) (string, error) {
	path, err := exec.LookPath(solver)
	if cause, ok := errors.AsType[*exec.Error](err); ok {
		return "", textfile.FileError("the solver "+solver, cause.Err)
	}
	return filepath.Abs(path)
}

// execute leaves none of the solver's processes behind.
func execute(cmd *exec.Cmd) error {
	runtime.LockOSThread() // on Linux the solver dies with the thread that started it
	defer runtime.UnlockOSThread()
	cmd.SysProcAttr, cmd.WaitDelay = ownGroup(), killAfter
	cmd.Cancel = func() error { return signalGroup(cmd.Process, os.Interrupt) }
	if err := cmd.Start(); err != nil {
		return err
	}
	defer func() { _ = signalGroup(cmd.Process, os.Kill) }()
	return cmd.Wait()
}

// tail keeps the end of a solver's output.
type tail struct{ kept []byte }

func (t *tail) Write(data []byte) (int, error) {
	const size = 64 << 10
	if t.kept = append(t.kept, data...); len(t.kept) > 2*size {
		t.kept = t.kept[:copy(t.kept, t.kept[len(t.kept)-size:])]
	}
	return len(data), nil
}

func (t *tail) lastLines() string {
	const most = 3
	lines := strings.FieldsFunc(string(t.kept), func(r rune) bool { return r == '\n' || r == '\r' })
	if len(lines) == 0 {
		return ""
	}
	return "\nits output ended: " + printable(strings.Join(lines[max(0, len(lines)-most):], " | "))
}
