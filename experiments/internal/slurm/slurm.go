// Package slurm drives job arrays through Slurm's commands.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"time"
)

// Array is a job array. Empty fields leave the choice to the cluster.
type Array struct {
	Name                    string
	Size, CPUs              int
	Partition, Time, Memory string // as sbatch takes them
	Dir                     string // absolute; where the jobs start and write their logs
	Script                  string // relative to Dir
}

// Submit queues the array and returns its job id.
func (a Array) Submit(ctx context.Context) (string, error) {
	log := strings.ReplaceAll(a.Dir, "%", "%%") + "/shard-%a.log" // Slurm reads the whole path as a pattern
	args := []string{"--parsable", "--job-name=" + a.Name, fmt.Sprintf("--array=1-%d", a.Size), "--output=" + log}
	for _, flag := range [][2]string{{"partition", a.Partition}, {"time", a.Time}, {"mem", a.Memory}} {
		if flag[1] != "" {
			args = append(args, "--"+flag[0]+"="+flag[1])
		}
	}
	if a.CPUs > 0 {
		args = append(args, fmt.Sprintf("--cpus-per-task=%d", a.CPUs))
	}
	answer, err := call(ctx, a.Dir, "sbatch", append(args, a.Script)...)
	id, _, _ := strings.Cut(answer, ";") // the cluster's name may follow
	return id, err
}

// Queued counts the jobs of this name that are waiting or running.
func Queued(ctx context.Context, name string) (int, error) {
	answer, err := call(ctx, "", "squeue", "--noheader", "--array", "--format=%i", "--name="+name)
	return len(strings.Fields(answer)), err
}

// Cancel ends the jobs of this name.
func Cancel(name string) error {
	ctx, stop := context.WithTimeout(context.Background(), 30*time.Second)
	defer stop()
	_, err := call(ctx, "", "scancel", "--name="+name)
	return err
}

func call(ctx context.Context, dir, program string, args ...string) (string, error) {
	var complaint bytes.Buffer
	command := exec.CommandContext(ctx, program, args...)
	command.Dir, command.Stderr = dir, &complaint
	answer, err := command.Output()
	switch {
	case errors.Is(err, exec.ErrNotFound):
		return "", fmt.Errorf("there is no Slurm here: %s is not on the PATH", program)
	case err != nil && complaint.Len() > 0:
		return "", errors.New(strings.TrimSpace(complaint.String())) // it names the program
	case err != nil:
		return "", fmt.Errorf("%s: %w", program, err)
	}
	return strings.TrimSpace(string(answer)), nil
}
