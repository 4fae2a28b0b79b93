package external

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"time"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/nl"
)

// stub is the name of the files in a solver's folder, without their extensions.
const stub = "problem"

// A solver that runs past its time is interrupted, and then killed. Both fit in a second.
const (
	interruptAfter = 200 * time.Millisecond
	killAfter      = 600 * time.Millisecond
)

// job is a request whose problem is ready in a folder.
type job struct {
	Request
	folder     string
	variables  int // in the file
	maximize   bool
	tolerance  float64
	mistrusted bool // no bound of the solver will be used

	path    string // of the executable
	options []option
}

// run finds the solver, and runs it in the dialect that it takes.
func (j *job) run(ctx context.Context) (_ answer, err error) {
	if j.options, err = parseOptions(j.Options); err != nil {
		return answer{}, err
	}
	if j.path, err = find(j.Solver); err != nil {
		return answer{}, err
	}
	if j.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, j.TimeLimit+interruptAfter)
		defer cancel()
	}
	said, output, err := j.attempt(ctx, ownSCIP)
	if said.values == nil && refusesOwnSCIP.MatchString(output+"\n"+said.message) {
		said, _, err = j.attempt(ctx, amplSCIP)
	}
	return said, err
}

// attempt runs the solver once. It also returns the end of the solver's output.
func (j job) attempt(ctx context.Context, scip scipBuild) (answer, string, error) {
	answerFile := filepath.Join(j.folder, stub+".sol")
	_ = os.Remove(answerFile) // an earlier attempt may have left one
	log := &listener{job: j}
	cmd := exec.CommandContext(ctx, j.path, stub, "-AMPL")
	cmd.Dir, cmd.Stdout, cmd.Stderr = j.folder, log, log
	if err := j.passOptions(cmd, scip); err != nil {
		return answer{}, "", err
	}
	log.start = time.Now()
	stopTicking := log.tickUntil()
	failure := execute(cmd)
	elapsed := time.Since(log.start)
	stopTicking()

	data, err := textfile.ReadFile(answerFile, nl.MaxFileSize)
	var solution nl.Solution
	if err == nil {
		solution, err = nl.ReadSolution(stub+".sol", data, j.variables)
	}
	version := cmp.Or(versionIn(versionInLog, string(log.head)), versionIn(versionAtStart, solution.Message))
	switch complaint := log.refusedOption(); {
	case complaint != "":
		return answer{}, "", fmt.Errorf("options: the solver %s says: %s", j.Solver, complaint)
	case err == nil:
		said := interpret(solution, string(log.tail), version, j.maximize)
		if said.elapsed = elapsed; said.limit == noLimit && ctx.Err() != nil {
			said.limit = otherLimit
		}
		return said, string(log.tail), nil
	case ctx.Err() != nil:
		return answer{
			message: "stopped before it wrote an answer", version: version, limit: otherLimit, elapsed: elapsed,
			bound: log.progress.Bound, nodes: log.progress.Nodes,
		}, "", nil
	case failure != nil:
		err = failure
	case errors.Is(err, fs.ErrNotExist):
		err = errors.New("it wrote no .sol file; does it follow AMPL's convention?")
	}
	return answer{}, string(log.tail), fmt.Errorf("the solver %s failed: %w%s", j.Solver, err, log.lastLines())
}

// askVersion is for a solver that has not named itself. AMPL's convention has the flag -v for that.
func (j job) askVersion(ctx context.Context) string {
	const patience = 300 * time.Millisecond
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	j.Report = nil
	log := &listener{job: j}
	cmd := exec.CommandContext(ctx, j.path, "-v")
	cmd.Dir, cmd.Stdout, cmd.Stderr = j.folder, log, log
	_ = execute(cmd) // the version then stays unknown
	return versionIn(versionAtStart, string(log.head))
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
