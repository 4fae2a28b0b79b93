package experiments

import (
	"context"
	"io"

	"github.com/quasisep/quasisep/experiments/internal/execute"
	"github.com/quasisep/quasisep/experiments/internal/study"
	"github.com/quasisep/quasisep/experiments/internal/tune"
	"github.com/quasisep/quasisep/solvers"
)

// ServeIfWorker belongs at the start of main in a program that uses a Runner. Solves run in copies of the running program,
// so that a crash or a hang costs one run only. In such a copy it does that work and ends the process. Elsewhere it returns at once.
func ServeIfWorker() { execute.PlayRole(solvers.Solve) }

// Runner runs tasks into a result folder. None of its methods repeats a run that the
// folder holds, so after an error or a cancelled ctx another call goes on from what was stored.
type Runner struct {
	Dir  string
	Name string    // the experiment's
	Jobs int       // runs at once, which share the cores; 0 is 1
	Log  io.Writer // takes the progress bar and warnings; nil for none

	// With Shards above 1, only share number Shard of the tasks is run, counted from 1.
	Shard, Shards int
}

type (
	// Summary says how a list of tasks ended.
	Summary = execute.Summary
	// Cluster is what a job array asks of Slurm.
	Cluster = execute.Cluster
)

// Run runs the tasks, and stores each as it ends. A task that crashes or hangs is logged, counted and not stored; it is no error.
func (r Runner) Run(ctx context.Context, tasks []Task) (Summary, error) {
	return execute.Runner(r).Run(ctx, tasks)
}

// Preview returns the distinct tasks that Run would run, and counts those that are stored. It writes nothing.
func (r Runner) Preview(tasks []Task) (missing []Task, stored int, err error) {
	return execute.Runner(r).Preview(tasks)
}

// Submit is Run through a Slurm job array, for a folder that the nodes can reach. It waits for the
// jobs, and cancels them if ctx ends. Jobs that a killed call left are waited for, not submitted again.
func (r Runner) Submit(ctx context.Context, tasks []Task, cluster Cluster) (Summary, error) {
	return execute.Runner(r).Submit(ctx, tasks, cluster)
}

// Reproduce runs the paper's studies. It gives the runs their studies' names, not the runner's.
func (r Runner) Reproduce(ctx context.Context, studies []Study) (Summary, error) {
	return study.Reproduce(ctx, execute.Runner(r), studies)
}

// Tune races the candidates until the budget is spent, and then runs the winner and the defaults on the held-out problems and seeds.
func (r Runner) Tune(ctx context.Context, tuning *Tuning) (*Tuned, error) {
	return tune.Run(ctx, execute.Runner(r), tuning)
}
