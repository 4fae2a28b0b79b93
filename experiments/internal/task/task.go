// Package task says what to run: a problem with its files, settings, and the key under which the run is stored.
package task

import (
	"crypto/sha256"
	"fmt"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/internal/shell"
	"github.com/quasisep/quasisep/solvers"
)

// Task is one solve to be run.
type Task struct {
	Problem  *Problem
	Settings solvers.Settings
	Repeat   int    // timing repeats count from 1; 0 is 1
	Label    string // what reports call the solver; by default its method and settings
	// CPUClock gives the solve one thread, and counts its time limit in CPU seconds, which other load does not use up.
	CPUClock bool
	// OwnProcess gives the solve a process of its own, whose time and memory are recorded. Otherwise one process serves many solves.
	OwnProcess bool
}

// String names the task as its run will be named.
func (t Task) String() string { return Blank(t).String() }

// Blank is the task's run before anything is known of its outcome.
func Blank(t Task) *record.Run {
	run := &record.Run{Format: record.Format, Problem: t.Problem.ProblemInfo, Repeat: max(1, t.Repeat), Label: t.Label, CPUClock: t.CPUClock}
	run.Settings, run.Seed = record.StoredSettings(t.Settings)
	return run
}

// Command repeats the task from within a result folder.
func Command(t Task) string {
	return shell.Join(slices.Concat([]string{"quasisep", "solve", StoredPath(t.Problem)}, slices.Concat(Flags(t)...))...)
}

// Flags are the task as flags of the command solve, each with its value.
// They spell out every setting, so that they hold when defaults change.
func Flags(t Task) (flags [][]string) {
	for pair := range strings.FieldsSeq(t.Problem.Set) {
		flags = append(flags, []string{"--set", pair})
	}
	stored, seed := record.StoredSettings(t.Settings)
	if seed != nil {
		stored["seed"] = strconv.Itoa(*seed)
	}
	for _, option := range record.Options {
		if text, read := stored[option.Name]; read {
			flags = append(flags, []string{"--" + strings.ReplaceAll(option.Name, "_", "-"), text})
		}
	}
	return flags
}

// Keyed is a task with the name of its file.
type Keyed struct {
	Task
	Key string
	Run *record.Run // nil until it is found in the store or run
}

// Key checks the tasks and gives each its key. Equal tasks get the same keyedTask:
// all has one entry a task, and distinct one a key.
func Key(tasks []Task) (all, distinct []*Keyed, err error) {
	program, err := ProgramVersion()
	if err != nil {
		return nil, nil, err
	}
	byKey := map[string]*Keyed{}
	versions := map[string]string{"": program} // by external solver
	for _, t := range tasks {
		if err := t.Settings.Check(); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", t, err)
		}
		if t.Settings.StepFunc != nil {
			return nil, nil, fmt.Errorf("%s: a StepFunc cannot be stored or sent to a worker; write the rule as Step", t)
		}
		run := Blank(t)
		solver := run.Settings["solver"]
		if _, known := versions[solver]; !known {
			versions[solver] = program + solverVersion(solver)
		}
		key := Digest(record.Identity(run) + versions[solver])
		if byKey[key] == nil {
			byKey[key] = &Keyed{Task: t, Key: key}
			distinct = append(distinct, byKey[key])
		}
		all = append(all, byKey[key])
	}
	return all, distinct, nil
}

// solverVersion changes with an external solver's executable. If that cannot be read, its runs say why.
func solverVersion(solver string) string {
	path, err := exec.LookPath(solver)
	if err != nil {
		return ""
	}
	sum, _ := FileDigest(path)
	return sum
}

// Digest is a name for text, long enough that no two of a folder's runs share one.
func Digest(text string) string { return fmt.Sprintf("%.10x", sha256.Sum256([]byte(text))) }
