package store

import (
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/solvers"
)

// checker evaluates stored designs again, against the folder's copies of the problems.
// The verdict in a run file was written by the program under test, and the file may have been edited since.
type checker struct {
	dir      string
	mutex    sync.Mutex
	problems map[string]func() (*solvers.Problem, error) // by fingerprint; each is read once
	failures map[string]bool
}

func newChecker(dir string) *checker {
	return &checker{dir: dir, problems: map[string]func() (*solvers.Problem, error){}, failures: map[string]bool{}}
}

// read returns a run without its design and tree, and with a new verdict if its problem can be read.
func (c *checker) read(path string) (*record.Run, error) {
	run, err := record.ReadRun(path)
	if err != nil {
		return nil, err
	}
	if len(run.Result.Blocks) == 0 && run.Verdict.Objective == nil {
		run.Rechecked = true // there is nothing to evaluate
	} else if problem, err := c.problem(run.Problem); err == nil {
		run.Verdict, run.Rechecked = record.Judge(problem.WithTolerance(run.Tolerance()), run.Result), true
	} else {
		c.mutex.Lock()
		c.failures[fmt.Sprintf("the designs of %s are taken on trust, since they cannot be evaluated again: %v", run.Problem.Name, err)] = true
		c.mutex.Unlock()
	}
	if run.Problem.Variables == 0 { // a release that did not count them stored the run
		if problem, err := c.problem(run.Problem); err == nil {
			run.Problem.Variables = problem.Variables()
		}
	}
	run.Result.Blocks, run.Result.Tree = nil, nil
	return run, nil
}

func (c *checker) problem(info record.ProblemInfo) (*solvers.Problem, error) {
	c.mutex.Lock()
	open := c.problems[info.Fingerprint]
	if open == nil {
		open = sync.OnceValues(func() (*solvers.Problem, error) { return task.OpenCopy(c.dir, info) })
		c.problems[info.Fingerprint] = open
	}
	c.mutex.Unlock()
	return open()
}

func (c *checker) warnings() []string { return slices.Sorted(maps.Keys(c.failures)) }
