package slurm

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/words"
)

// Job is one job of an array, as squeue shows it.
type Job struct {
	Array  string // the array's id
	State  string // such as PENDING
	Reason string // why it is pending
}

// Queue is the jobs of one name. Slurm forgets a job some minutes after it has ended.
type Queue []Job

// Look lists the jobs of this name, in any state and in any partition, hidden ones included.
func Look(ctx context.Context, name string) (queue Queue, err error) {
	answer, err := call(ctx, "", "squeue", "--noheader", "--all", "--states=all", "--array", "--format=%F|%T|%r", "--name="+name)
	for line := range strings.Lines(answer) {
		if fields := strings.SplitN(strings.TrimSpace(line), "|", 3); len(fields) == 3 { // other lines name a cluster
			queue = append(queue, Job{fields[0], fields[1], fields[2]})
		}
	}
	return queue, err
}

const completed = "COMPLETED"

// endStates are those that a job never leaves. Any other counts as unfinished, even one that a later Slurm adds.
var endStates = []string{completed, "FAILED", "CANCELLED", "TIMEOUT", "OUT_OF_MEMORY", "NODE_FAIL", "BOOT_FAIL", "DEADLINE", "PREEMPTED", "REVOKED"}

// Unfinished counts the jobs that may still do work.
func (q Queue) Unfinished() int {
	return len(lists.Filter(q, func(job Job) bool { return !slices.Contains(endStates, job.State) }))
}

// Of keeps the jobs of one array, or all for an empty id.
func (q Queue) Of(id string) Queue {
	return lists.Filter(q, func(job Job) bool { return id == "" || job.Array == id })
}

// CutShort reports whether a job of a finished queue is known not to have done all its work.
func (q Queue) CutShort() bool {
	return slices.ContainsFunc(q, func(job Job) bool { return job.State != completed })
}

// String counts the jobs by state, and says why those that are pending wait.
func (q Queue) String() string {
	states, jobs := lists.Group(q, func(job Job) string {
		if job.State == "PENDING" && job.Reason != "None" {
			return "pending (" + job.Reason + ")"
		}
		return strings.ToLower(strings.ReplaceAll(job.State, "_", " "))
	})
	slices.Sort(states)
	return words.Joined(states, func(state string) string { return fmt.Sprintf("%d %s", len(jobs[state]), state) })
}
