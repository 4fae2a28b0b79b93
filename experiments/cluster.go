package experiments

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/slurm"
	"github.com/quasisep/quasisep/internal/atomicfile"
)

// Cluster is what a job array asks of Slurm. Empty fields leave the choice to the cluster.
type Cluster struct {
	Shards                  int    // jobs in the array; 0 is 16
	CPUs                    int    // for each job
	Partition, Time, Memory string // as sbatch takes them
}

// The files of one job array, in a folder under slurm/.
const (
	manifestFile = "tasks.json"
	scriptFile   = "job.sh"
	programFile  = "quasisep" // a copy, since the original may be rebuilt or out of the nodes' sight
)

// Submit is Run through a Slurm job array, for a folder that the nodes can reach. It waits for the
// jobs, and cancels them if ctx ends. Jobs that a killed call left are waited for, not submitted again.
func (r Runner) Submit(ctx context.Context, tasks []Task, cluster Cluster) (Summary, error) {
	p, err := r.prepare(tasks)
	if err != nil || len(p.missing) == 0 {
		return p.summary(), err
	}
	array, err := r.arrayFor(p, cluster)
	if err != nil {
		return Summary{}, err
	}
	queued, err := slurm.Queued(ctx, array.Name)
	if err != nil {
		return Summary{}, err
	}
	if queued > 0 {
		r.logf("%d jobs of this sweep are still in Slurm's queue; waiting for them", queued)
		if err := r.await(ctx, array.Name, p); err != nil {
			return Summary{}, err
		}
	}
	if rest := r.collect(p); len(rest) > 0 {
		if err := r.runArray(ctx, array, p, rest); err != nil {
			return Summary{}, err
		}
	}
	if rest := r.collect(p); len(rest) > 0 {
		r.logf("Slurm's jobs left %d runs without a result, first %s; their logs are in %s", len(rest), rest[0], array.Dir)
	}
	_ = os.Remove(filepath.Join(array.Dir, programFile)) // it only takes up space
	return p.summary(), nil
}

// arrayFor names the array after the folder and the tasks, so that the same command finds it again.
func (r Runner) arrayFor(p plan, cluster Cluster) (slurm.Array, error) {
	dir, err := filepath.Abs(r.Dir)
	if err != nil {
		return slurm.Array{}, err
	}
	var keys strings.Builder
	for _, task := range p.share {
		keys.WriteString(task.key)
	}
	id := digest(dir + keys.String())[:12]
	return slurm.Array{
		Name: "quasisep-" + id, Dir: filepath.Join(dir, slurmFolder, id), Script: scriptFile,
		Size: cmp.Or(cluster.Shards, 16), CPUs: cluster.CPUs, Partition: cluster.Partition, Time: cluster.Time, Memory: cluster.Memory,
	}, nil
}

func (r Runner) runArray(ctx context.Context, array slurm.Array, p plan, tasks []*keyedTask) error {
	array.Size = min(array.Size, len(tasks))
	if err := r.writeJob(array, tasks); err != nil {
		return err
	}
	// An sbatch that is cut short may still have queued the jobs, and nobody would cancel them.
	id, err := array.Submit(context.WithoutCancel(ctx))
	if err != nil {
		_ = os.RemoveAll(array.Dir) // no job will read it
		return err
	}
	r.logf("submitted %d runs as Slurm's job array %s, in %d shards", len(tasks), id, array.Size)
	return r.await(ctx, array.Name, p)
}

// await returns when no job of this name is queued. It asks less and less often, to spare the
// controller, and outlasts a controller that is away for some minutes.
func (r Runner) await(ctx context.Context, name string, p plan) error {
	const longestPause, mostFailures = 20 * time.Second, 40
	pause, failures, shown := 250*time.Millisecond, 0, ""
	for {
		select {
		case <-ctx.Done():
			return errors.Join(context.Cause(ctx), slurm.Cancel(name))
		case <-time.After(pause):
			pause = min(longestPause, pause+pause/10)
		}
		queued, err := slurm.Queued(ctx, name)
		if err != nil {
			if failures++; failures > mostFailures {
				return fmt.Errorf("%w; the jobs may still run, and the same command waits for them again", err)
			}
			continue
		}
		if queued == 0 {
			return nil
		}
		failures = 0
		if state := fmt.Sprintf("%d of %d runs, %d jobs queued or running", len(p.share)-len(r.collect(p)), len(p.share), queued); state != shown {
			r.logf("%s", state)
			shown = state
		}
	}
}

// collect takes up the runs that other processes have stored, and returns the tasks still without one.
func (r Runner) collect(p plan) (rest []*keyedTask) {
	for _, task := range p.missing {
		if task.run == nil {
			task.run, _ = store{r.Dir}.find(task) // whatever the cause, it has no run
		}
		if task.run == nil {
			rest = append(rest, task)
		}
	}
	return rest
}

// manifest is the work of a job array. Jobs read it in place of the experiment file, which may be edited meanwhile.
type manifest struct {
	Name         string
	Jobs, Shards int
	Tasks        []manifestTask
}

type manifestTask struct {
	Problem   ProblemInfo
	Extension string
	Settings  map[string]string
	Repeat    int
}

func (r Runner) writeJob(array slurm.Array, tasks []*keyedTask) error {
	work := manifest{Name: r.Name, Jobs: r.Jobs, Shards: array.Size}
	for _, task := range tasks {
		work.Tasks = append(work.Tasks, manifestTask{task.Problem.ProblemInfo, task.Problem.extension, task.Settings.Values(), task.Repeat})
	}
	data, err := json.Marshal(work)
	if err != nil {
		return err
	}
	path, err := executable()
	if err != nil {
		return err
	}
	program, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	script := fmt.Sprintf("#!/bin/sh\nexport %s=%s\nexec ./%s \"$SLURM_ARRAY_TASK_ID\"\n", roleVariable, shardRole, programFile)
	return cmp.Or(
		atomicfile.Write(filepath.Join(array.Dir, manifestFile), data, 0o666),
		atomicfile.Write(filepath.Join(array.Dir, programFile), program, 0o777),
		atomicfile.Write(filepath.Join(array.Dir, scriptFile), []byte(script), 0o777),
	)
}

// serveShard is one job of an array. It starts in the array's folder, with its number as the argument.
func serveShard(ctx context.Context, args []string, log io.Writer) (status int) {
	summary, err := runShard(ctx, strings.Join(args, " "), log)
	if err != nil {
		_, _ = fmt.Fprintln(log, "quasisep:", err)
		return 2
	}
	_, _ = fmt.Fprintln(log, summary)
	return min(1, summary.Crashed)
}

func runShard(ctx context.Context, number string, log io.Writer) (Summary, error) {
	shard, err := strconv.Atoi(number)
	if err != nil {
		return Summary{}, fmt.Errorf("%q is not the number of a shard", number)
	}
	data, err := os.ReadFile(manifestFile)
	if err != nil {
		return Summary{}, err
	}
	var work manifest
	if err := json.Unmarshal(data, &work); err != nil {
		return Summary{}, fmt.Errorf("%s is damaged: %w", manifestFile, err)
	}
	tasks := make([]Task, len(work.Tasks))
	for i, task := range work.Tasks {
		settings, err := parseSettings(task.Settings)
		if err != nil {
			return Summary{}, err
		}
		tasks[i] = Task{&Problem{ProblemInfo: task.Problem, extension: task.Extension}, settings, task.Repeat} // its text is stored already
	}
	return Runner{Dir: filepath.Join("..", ".."), Name: work.Name, Jobs: work.Jobs, Log: log, Shard: shard, Shards: work.Shards}.Run(ctx, tasks)
}
