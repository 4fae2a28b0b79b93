package worker

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/solvers"
)

// Program is a build of quasisep, of any release. It is driven through `solve --json`, which every release keeps.
type Program struct {
	Version string // what it calls itself, and a digest of its file

	path, help string
}

// FindProgram takes a path, or a name on the PATH.
func FindProgram(ctx context.Context, name string) (*Program, error) {
	if info, err := os.Stat(name); err == nil && !info.IsDir() {
		name, _ = filepath.Abs(name) // Stat has seen the working folder
	}
	path, err := exec.LookPath(name)
	if err != nil {
		return nil, fmt.Errorf("%s is not a program that can be run: %w", name, cmp.Or(errors.Unwrap(err), err))
	}
	help, errHelp := exec.CommandContext(ctx, path, "solve", "--help").Output()
	version, errVersion := exec.CommandContext(ctx, path, "--version").Output()
	if errHelp != nil || errVersion != nil || !bytes.Contains(help, []byte("--node-limit")) {
		return nil, fmt.Errorf("%s does not answer as quasisep does", name)
	}
	sum, err := task.FileDigest(path)
	called, _, _ := strings.Cut(strings.TrimPrefix(strings.TrimSpace(string(version)), "quasisep version "), ":")
	return &Program{called + " build " + sum, path, string(help)}, err
}

// Solve runs a task whose problem the result folder dir holds. The error is a *Crash where other tasks may still succeed.
func (p *Program) Solve(outer context.Context, dir string, t task.Task) (solvers.Result, record.Usage, error) {
	ctx := outer
	if limit := t.Settings.TimeLimit; limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(outer, limit+limit/10+graceBeats*Beat)
		defer cancel()
	}
	var output head
	command := exec.CommandContext(ctx, p.path, p.arguments(t)...)
	command.Dir, command.Stderr, command.WaitDelay = dir, &output, windDown
	start := time.Now()
	printed, err := command.Output()
	elapsed := time.Since(start)

	var result solvers.Result
	switch {
	case outer.Err() != nil:
		return result, record.Usage{}, context.Cause(outer)
	case json.Unmarshal(printed, &result) != nil || result.Status == "": // an unproved answer has the exit status 1, and a record
		first, _, _ := strings.Cut(strings.TrimSpace(output.String()), "\n")
		return result, record.Usage{}, &Crash{fmt.Sprintf("it gave no record (%v): %.200s", cmp.Or(ctx.Err(), err), first), output.String()}
	}
	cpu := command.ProcessState.UserTime() + command.ProcessState.SystemTime()
	return result, record.Usage{CPUSeconds: cpu.Seconds(), ProcessSeconds: elapsed.Seconds()}, nil
}

// arguments leaves out a setting that the program is too old to know, if it is at its default.
func (p *Program) arguments(t task.Task) []string {
	defaults := task.Flags(task.Task{Problem: &task.Problem{}, Settings: solvers.Settings{Method: t.Settings.Method}})
	arguments := []string{"solve", task.StoredPath(t.Problem), "--json"}
	for _, flag := range task.Flags(t) {
		isDefault := slices.ContainsFunc(defaults, func(other []string) bool { return slices.Equal(flag, other) })
		if !isDefault || strings.Contains(p.help, flag[0]+" ") {
			arguments = append(arguments, flag...)
		}
	}
	return arguments
}
