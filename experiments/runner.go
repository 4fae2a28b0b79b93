package experiments

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"runtime"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"
)

// Runner runs tasks into a result folder.
type Runner struct {
	Dir  string
	Name string    // the experiment's
	Jobs int       // runs at once, which share the cores; 0 is 1
	Log  io.Writer // takes the progress bar and warnings; nil for none

	// With Shards above 1, only share number Shard of the tasks is run, counted from 1.
	Shard, Shards int
}

// Summary says how a list of tasks ended. Equal tasks count once.
type Summary struct {
	// Runs has each task's run, in the tasks' order and lean as in Stored.
	// It is nil where the task crashed, hung or belongs to another shard.
	Runs                 []*Run
	Ran, Reused, Crashed int
}

// String gives the counts in one line.
func (s Summary) String() string {
	text := fmt.Sprintf("%d runs: %d new, %d already stored", s.Ran+s.Reused+s.Crashed, s.Ran, s.Reused)
	if s.Crashed > 0 {
		text += fmt.Sprintf(", %d without a result", s.Crashed)
	}
	return text
}

// plan is a runner's tasks, held against its folder.
type plan struct {
	all     []*keyedTask // one a task
	share   []*keyedTask // the distinct tasks of this shard
	missing []*keyedTask // those of share that are not stored
}

func (r Runner) plan(tasks []Task) (plan, error) {
	shard, shards := r.Shard, r.Shards
	if shards == 0 {
		shard, shards = 1, 1
	}
	if shard < 1 || shard > shards {
		return plan{}, fmt.Errorf("there is no shard %d of %d: shards count from 1", shard, shards)
	}
	all, distinct, err := keyTasks(tasks)
	if err != nil {
		return plan{}, err
	}
	p := plan{all: all}
	for i, task := range distinct {
		if (i+i/shards)%shards != shard-1 { // in rotation, lest one shard get every run of a slow method
			continue
		}
		p.share = append(p.share, task)
		if task.run, err = (store{r.Dir}).find(task); err == nil {
			continue
		}
		p.missing = append(p.missing, task)
		if !errors.Is(err, fs.ErrNotExist) {
			r.logf("%v; it will be run again", err)
		}
	}
	return p, nil
}

func (p plan) summary() Summary {
	summary := Summary{Reused: len(p.share) - len(p.missing)}
	for _, task := range p.all {
		summary.Runs = append(summary.Runs, task.run)
	}
	for _, task := range p.missing {
		if task.run == nil {
			summary.Crashed++
		} else {
			summary.Ran++
		}
	}
	return summary
}

// Preview returns the distinct tasks that Run would run, and counts those that are stored. It writes nothing.
func (r Runner) Preview(tasks []Task) (missing []Task, stored int, err error) {
	p, err := r.plan(tasks)
	for _, task := range p.missing {
		missing = append(missing, task.Task)
	}
	return missing, len(p.share) - len(p.missing), err
}

// Run runs the tasks that the folder does not hold yet, and stores each as it ends.
// A task that crashes or hangs is logged, counted and not stored; it is no error.
// After an error or a cancelled ctx, another call goes on from what was stored.
func (r Runner) Run(ctx context.Context, tasks []Task) (Summary, error) {
	p, err := r.prepare(tasks)
	if err != nil {
		return Summary{}, err
	}
	jobs := max(1, min(r.Jobs, len(p.missing)))
	bar := startProgress(r.Log, p, jobs)
	defer bar.stop()

	var next atomic.Int64
	group, ctx := errgroup.WithContext(ctx)
	for range jobs {
		group.Go(func() error {
			var w worker
			defer w.stop()
			if jobs > 1 {
				w.cores = max(1, runtime.GOMAXPROCS(0)/jobs)
			}
			for i := next.Add(1); i <= int64(len(p.missing)); i = next.Add(1) {
				if err := r.runTask(ctx, &w, p.missing[i-1], bar); err != nil {
					return err
				}
			}
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return Summary{}, err
	}
	return p.summary(), nil
}

// prepare makes the folder and plans what is missing from it.
func (r Runner) prepare(tasks []Task) (plan, error) {
	folder := store{r.Dir}
	if err := folder.create(); err != nil {
		return plan{}, err
	}
	p, err := r.plan(tasks)
	if err != nil {
		return plan{}, err
	}
	saved := map[*Problem]bool{}
	for _, task := range p.share {
		if !saved[task.Problem] {
			saved[task.Problem] = true
			if err := folder.saveProblem(task.Problem); err != nil {
				return plan{}, err
			}
		}
	}
	return p, nil
}

func (r Runner) runTask(ctx context.Context, w *worker, task *keyedTask, bar *progress) error {
	folder := store{r.Dir}
	defer bar.finish(task)
	if run, err := folder.find(task); err == nil { // another process was quicker
		task.run = run
		return nil
	}
	run := task.blank()
	run.Experiment, run.Machine, run.Jobs, run.Command = r.Name, thisMachine(), max(1, r.Jobs), task.command()
	run.Version, _ = programVersion() // keyTasks had its error

	path := filepath.Join(r.Dir, task.Problem.storedPath())
	answer, err := w.solve(ctx, request{path, task.Problem.Fingerprint, task.Settings.Values()}, task.Settings.TimeLimit)
	if cause, crashed := errors.AsType[*crash](err); crashed {
		if ctx.Err() != nil { // Ctrl-C reaches the worker too
			return context.Cause(ctx)
		}
		bar.logf("%s: %s", run, cause)
		return folder.saveCrash(run, cause)
	} else if err != nil {
		return err
	}
	run.Result, run.Verdict, run.Trace = *answer.Result, answer.Verdict, answer.Trace
	run.Finished = time.Now().UTC()
	if err := folder.save(task.key, run); err != nil {
		return err
	}
	run.Result.Blocks, run.Result.Tree = nil, nil
	task.run = run
	return nil
}

func (r Runner) logf(format string, args ...any) {
	if r.Log != nil {
		_, _ = fmt.Fprintf(r.Log, format+"\n", args...)
	}
}
