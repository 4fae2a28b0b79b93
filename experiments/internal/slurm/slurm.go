// Package slurm drives job arrays through Slurm's commands.
package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// Array is a job array. Empty fields leave the choice to the cluster.
type Array struct {
	Name                    string
	Size, CPUs              int
	Partition, Time, Memory string // as sbatch takes them
	Dir                     string // absolute; where the jobs start and where Slurm writes its own messages
	Script                  string // relative to Dir
}

// Submit queues the array and returns its job id.
func (a Array) Submit(ctx context.Context) (string, error) {
	args := []string{"--parsable", "--job-name=" + a.Name, fmt.Sprintf("--array=1-%d", a.Size), "--output=" + literal(a.Dir+"/"+logFile), "--open-mode=append"}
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

// logFile takes what Slurm has to say about the jobs, such as that one ran out of time.
const logFile = "slurm.log"

// literal escapes a path, which sbatch reads as a pattern. One backslash anywhere
// turns the per cent signs' meaning off, and is itself dropped unless it is doubled.
func literal(path string) string {
	if strings.Contains(path, `\`) {
		return strings.ReplaceAll(path, `\`, `\\`)
	}
	return strings.ReplaceAll(path, "%", "%%")
}

// environment drops the user's defaults that would hide jobs from squeue, spare them from scancel
// or keep sbatch from returning. The other SBATCH_ variables are how users ask for an account and the like.
func environment() []string {
	kept := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "SQUEUE_") || strings.HasPrefix(variable, "SCANCEL_") || strings.HasPrefix(variable, "SBATCH_WAIT=")
	})
	if clusters := os.Getenv("SBATCH_CLUSTERS"); clusters != "" {
		kept = append(kept, "SLURM_CLUSTERS="+clusters) // the other commands must look where the jobs went
	}
	return kept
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
	command.Dir, command.Env, command.Stderr = dir, environment(), &complaint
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
