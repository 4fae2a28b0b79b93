package experiments

import (
	"fmt"
	"os/exec"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/shell"
	"github.com/quasisep/quasisep/solvers"
)

// Task is one solve to be run.
type Task struct {
	Problem  *Problem
	Settings solvers.Settings
	Repeat   int // timing repeats count from 1; 0 is 1
}

// String names the task as its run will be named.
func (t Task) String() string { return t.blank().String() }

// blank is the task's run before anything is known of its outcome.
func (t Task) blank() *Run {
	run := &Run{Format: runFormat, Problem: t.Problem.ProblemInfo, Repeat: max(1, t.Repeat)}
	run.Settings, run.Seed = storedSettings(t.Settings)
	return run
}

// command spells out every setting, so that it holds when defaults change.
func (t Task) command() string {
	words := []string{"quasisep", "solve", t.Problem.storedPath()}
	stored, seed := storedSettings(t.Settings)
	if seed != nil {
		stored["seed"] = strconv.Itoa(*seed)
	}
	for _, option := range settingOptions {
		if text, read := stored[option.Name]; read {
			words = append(words, "--"+strings.ReplaceAll(option.Name, "_", "-"), text)
		}
	}
	return shell.Join(words...)
}

// keyedTask is a task with the name of its file.
type keyedTask struct {
	Task
	key string
	run *Run // nil until it is found in the store or run
}

// keyTasks checks the tasks and gives each its key. Equal tasks get the same keyedTask:
// all has one entry a task, and distinct one a key.
func keyTasks(tasks []Task) (all, distinct []*keyedTask, err error) {
	program, err := programVersion()
	if err != nil {
		return nil, nil, err
	}
	byKey := map[string]*keyedTask{}
	versions := map[string]string{"": program} // by external solver
	for _, task := range tasks {
		if err := task.Settings.Check(); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", task, err)
		}
		run := task.blank()
		solver := run.Settings["solver"]
		if _, known := versions[solver]; !known {
			versions[solver] = program + solverVersion(solver)
		}
		key := digest(run.identity() + versions[solver])
		if byKey[key] == nil {
			byKey[key] = &keyedTask{Task: task, key: key}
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
	sum, _ := fileDigest(path)
	return sum
}
