package execute

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/slurm"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/experiments/internal/worker"
	"github.com/quasisep/quasisep/internal/atomicfile"
)

// manifest is the work of a job array. Jobs read it in place of the experiment file, which may be edited meanwhile.
type manifest struct {
	Name         string
	Jobs, Shards int
	Tasks        []manifestTask
}

type manifestTask struct {
	Problem  record.ProblemInfo
	Path     string // of the problem's copy
	Label    string
	CPUClock bool
	Settings map[string]string
	Repeat   int

	OwnProcess bool
}

func (r Runner) writeJob(array slurm.Array, tasks []*task.Keyed) error {
	work := manifest{Name: r.Name, Jobs: r.Jobs, Shards: array.Size}
	for _, t := range tasks {
		work.Tasks = append(work.Tasks, manifestTask{t.Problem.ProblemInfo, task.StoredPath(t.Problem), t.Label, t.CPUClock, t.Settings.Values(), t.Repeat, t.OwnProcess})
	}
	data, err := json.Marshal(work)
	if err != nil {
		return err
	}
	path, err := task.Executable()
	if err != nil {
		return err
	}
	program, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	// The script opens the job's log itself, since Slurm cannot number a log in a folder with a backslash.
	script := fmt.Sprintf("#!/bin/sh\nexport %s\nexec ./%s \"$SLURM_ARRAY_TASK_ID\" >>\"shard-$SLURM_ARRAY_TASK_ID.log\" 2>&1\n", worker.Cast(shardRole), programFile)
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
	return 0 // a crashed run has its note, and the job has done all that it could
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
	tasks := make([]task.Task, len(work.Tasks))
	for i, t := range work.Tasks {
		settings, err := record.ParseSettings(t.Settings)
		if err != nil {
			return Summary{}, err
		}
		tasks[i] = task.Task{Problem: task.StoredProblem(t.Problem, t.Path), Settings: settings, Repeat: t.Repeat, Label: t.Label, CPUClock: t.CPUClock, OwnProcess: t.OwnProcess}
	}
	return Runner{Dir: filepath.Join("..", ".."), Name: work.Name, Jobs: work.Jobs, Log: log, Shard: shard, Shards: work.Shards}.Run(ctx, tasks)
}
