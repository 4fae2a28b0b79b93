// Package execute turns tasks into stored runs: on this machine, several at once, in shards or as a job array on Slurm.
package execute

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

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/store"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/experiments/internal/worker"
	"github.com/quasisep/quasisep/internal/words"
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
	Runs                 []*record.Run
	Ran, Reused, Crashed int
}

// String gives the counts in one line.
func (s Summary) String() string {
	text := fmt.Sprintf("%s: %d new, %d already stored", words.Counted(s.Ran+s.Reused+s.Crashed, "run"), s.Ran, s.Reused)
	if s.Crashed > 0 {
		text += fmt.Sprintf(", %d without a result", s.Crashed)
	}
	return text
}

// Add counts another list's runs too.
func (s *Summary) Add(other Summary) {
	*s = Summary{append(s.Runs, other.Runs...), s.Ran + other.Ran, s.Reused + other.Reused, s.Crashed + other.Crashed}
}

// plan is a runner's tasks, held against its folder.
type plan struct {
	all     []*task.Keyed // one a task
	share   []*task.Keyed // the distinct tasks of this shard
	missing []*task.Keyed // those of share that are not stored
}

func (r Runner) plan(tasks []task.Task) (plan, error) {
	shard, shards := r.Shard, r.Shards
	if shards == 0 {
		shard, shards = 1, 1
	}
	if shard < 1 || shard > shards {
		return plan{}, fmt.Errorf("there is no shard %d of %d: shards count from 1", shard, shards)
	}
	all, distinct, err := task.Key(tasks)
	if err != nil {
		return plan{}, err
	}
	p := plan{all: all}
	for i, t := range distinct {
		if (i+i/shards)%shards != shard-1 { // in rotation, lest one shard get every run of a slow method
			continue
		}
		p.share = append(p.share, t)
		if t.Run, err = (store.Folder{Dir: r.Dir}).Find(t); err == nil {
			continue
		}
		p.missing = append(p.missing, t)
		if !errors.Is(err, fs.ErrNotExist) {
			r.Logf("%v; it will be run again", err)
		}
	}
	return p, nil
}

func (p plan) summary() Summary {
	summary := Summary{Reused: len(p.share) - len(p.missing)}
	for _, t := range p.all {
		summary.Runs = append(summary.Runs, t.Run)
	}
	for _, t := range p.missing {
		if t.Run == nil {
			summary.Crashed++
		} else {
			summary.Ran++
		}
	}
	return summary
}

// Preview returns the distinct tasks that Run would run, and counts those that are stored. It writes nothing.
func (r Runner) Preview(tasks []task.Task) (missing []task.Task, stored int, err error) {
	p, err := r.plan(tasks)
	for _, t := range p.missing {
		missing = append(missing, t.Task)
	}
	return missing, len(p.share) - len(p.missing), err
}

// Run runs the tasks that the folder does not hold yet, and stores each as it ends.
// A task that crashes or hangs is logged, counted and not stored; it is no error.
// After an error or a cancelled ctx, another call goes on from what was stored.
func (r Runner) Run(ctx context.Context, tasks []task.Task) (Summary, error) {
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
			var w worker.Worker
			defer w.Stop()
			if jobs > 1 {
				w.Cores = max(1, runtime.GOMAXPROCS(0)/jobs)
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
func (r Runner) prepare(tasks []task.Task) (plan, error) {
	folder := store.Folder{Dir: r.Dir}
	if err := folder.Create(); err != nil {
		return plan{}, err
	}
	p, err := r.plan(tasks)
	if err != nil {
		return plan{}, err
	}
	saved := map[*task.Problem]bool{}
	for _, t := range p.share {
		if t.Run != nil {
			if err := folder.Relabel(t); err != nil {
				return plan{}, err
			}
		}
		if !saved[t.Problem] {
			saved[t.Problem] = true
			if err := folder.SaveProblem(t.Problem); err != nil {
				return plan{}, err
			}
		}
	}
	return p, nil
}

func (r Runner) runTask(ctx context.Context, w *worker.Worker, t *task.Keyed, bar *progress) error {
	folder := store.Folder{Dir: r.Dir}
	defer bar.finish(t)
	if run, err := folder.Find(t); err == nil { // another process was quicker
		t.Run = run
		return nil
	}
	run := task.Blank(t.Task)
	run.Experiment, run.Machine, run.Jobs, run.Command = r.Name, record.ThisMachine(), max(1, r.Jobs), task.Command(t.Task)
	run.Version, _ = task.ProgramVersion() // task.Key had its error

	path := filepath.Join(r.Dir, task.StoredPath(t.Problem))
	request := worker.Request{Path: path, Problem: t.Problem.ProblemInfo, Settings: t.Settings.Values(), CPUClock: t.CPUClock}
	solve := w.Solve
	if t.OwnProcess {
		solve = w.SolveAlone
	}
	answer, err := solve(ctx, request, t.Settings.TimeLimit)
	if cause, crashed := errors.AsType[*worker.Crash](err); crashed {
		if ctx.Err() != nil { // Ctrl-C reaches the worker too
			return context.Cause(ctx)
		}
		bar.logf("%s: %s", run, cause)
		return folder.SaveCrash(run, cause.Reason, cause.Output)
	} else if err != nil {
		return err
	}
	run.Result, run.Verdict, run.Trace, run.Usage = *answer.Result, answer.Verdict, answer.Trace, answer.Usage
	run.Finished = time.Now().UTC()
	if err := folder.Save(t.Key, run); err != nil {
		return err
	}
	run.Result.Blocks, run.Result.Tree = nil, nil
	t.Run = run
	return nil
}

// Logf writes a line to the runner's log.
func (r Runner) Logf(format string, args ...any) {
	if r.Log != nil {
		_, _ = fmt.Fprintf(r.Log, format+"\n", args...)
	}
}
