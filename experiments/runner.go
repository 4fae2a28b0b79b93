package experiments

import (
	"context"
	"errors"
	"io"

	"github.com/quasisep/quasisep/solvers"
)

// Problem is a checked problem together with its text, of which a result folder keeps a copy.
type Problem struct {
	ProblemInfo
}

// PaperFamily is the paper's family of 5, 10, 15 or 20 motors, named like "family-05".
func PaperFamily(motors int) (*Problem, error) { return nil, errors.ErrUnsupported }

// GeneratedFamily is a family of any number of motors, named like "generated-12".
func GeneratedFamily(motors int) (*Problem, error) { return nil, errors.ErrUnsupported }

// NewProblem is the problem that a TOML text describes.
func NewProblem(name string, text []byte) (*Problem, error) { return nil, errors.ErrUnsupported }

// Task is one solve to be run.
type Task struct {
	Problem  *Problem
	Settings solvers.Settings
	Repeat   int // timing repeats count from 1; 0 is 1
}

// Runner runs tasks into a result folder.
type Runner struct {
	Dir  string
	Name string    // the experiment's
	Jobs int       // runs at once; 0 is 1
	Log  io.Writer // takes the progress bar and warnings; nil for none
}

// Summary says how a list of tasks ended.
type Summary struct {
	// Runs has each task's run, in the tasks' order and lean as in Stored; nil where it crashed or hung.
	Runs                 []*Run
	Ran, Reused, Crashed int
}

// Run runs the tasks that the folder does not hold yet. A crash is counted and is no error.
func (r Runner) Run(ctx context.Context, tasks []Task) (Summary, error) {
	return Summary{}, errors.ErrUnsupported
}
