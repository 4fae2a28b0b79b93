package execute

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"strings"

	"github.com/quasisep/quasisep/experiments/internal/slurm"
	"github.com/quasisep/quasisep/experiments/internal/store"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/words"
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
func (r Runner) Submit(ctx context.Context, tasks []task.Task, cluster Cluster) (Summary, error) {
	p, err := r.prepare(tasks)
	if err != nil || len(p.missing) == 0 {
		return p.summary(), err
	}
	array, err := r.arrayFor(p, cluster)
	if err != nil {
		return Summary{}, err
	}
	queue, err := slurm.Look(ctx, array.Name)
	if err != nil {
		return Summary{}, err
	}
	if queued := queue.Unfinished(); queued > 0 {
		r.Logf("%d jobs of this sweep are still in Slurm's queue; waiting for them", queued)
		if err := r.await(ctx, array.Name, "", p); err != nil {
			return Summary{}, err
		}
	}
	if rest := r.collect(p); len(rest) > 0 {
		if err := r.runArray(ctx, array, p, rest); err != nil {
			return Summary{}, err
		}
	}
	if rest := r.collect(p); len(rest) > 0 {
		r.Logf("Slurm's jobs left %d runs without a result, first %s; their logs are in %s", len(rest), rest[0], array.Dir)
	} else {
		_ = os.Remove(filepath.Join(array.Dir, programFile)) // no job can need it any more, and it takes up space
	}
	return p.summary(), nil
}

// arrayFor names the array after the folder and the tasks, so that the same command finds it again.
func (r Runner) arrayFor(p plan, cluster Cluster) (slurm.Array, error) {
	dir, err := filepath.Abs(r.Dir)
	if err != nil {
		return slurm.Array{}, err
	}
	var keys strings.Builder
	for _, t := range p.share {
		keys.WriteString(t.Key)
	}
	id := task.Digest(dir + keys.String())[:12]
	return slurm.Array{
		Name: "quasisep-" + id, Dir: filepath.Join(dir, store.SlurmFolder, id), Script: scriptFile,
		Size: cmp.Or(cluster.Shards, 16), CPUs: cluster.CPUs, Partition: cluster.Partition, Time: cluster.Time, Memory: cluster.Memory,
	}, nil
}

func (r Runner) runArray(ctx context.Context, array slurm.Array, p plan, tasks []*task.Keyed) error {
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
	r.Logf("submitted %s as Slurm's job array %s, in %s", words.Counted(len(tasks), "run"), id, words.Counted(array.Size, "shard"))
	return r.await(ctx, array.Name, id, p)
}

// collect takes up the runs that other processes have stored, and returns the tasks still without one.
func (r Runner) collect(p plan) (rest []*task.Keyed) {
	_, _ = os.ReadDir(filepath.Join(r.Dir, store.RunsFolder)) // NFS then forgets which files it knew to be absent
	for _, t := range p.missing {
		if t.Run == nil {
			t.Run, _ = store.Folder{Dir: r.Dir}.Find(t) // whatever the cause, it has no run
		}
		if t.Run == nil {
			rest = append(rest, t)
		}
	}
	return rest
}
