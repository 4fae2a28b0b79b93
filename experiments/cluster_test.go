//go:build unix

package experiments

import (
	"context"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/slurm"
)

// jobFor prepares the tasks as a job array of one shard, which is a sweep in a process of its own.
func jobFor(t *testing.T, runner Runner, tasks []Task) slurm.Array {
	t.Helper()
	p, err := runner.prepare(tasks)
	if err != nil {
		t.Fatal(err)
	}
	array, _ := runner.arrayFor(p, Cluster{Shards: 1})
	if err := runner.writeJob(array, p.share); err != nil {
		t.Fatal(err)
	}
	return array
}

func jobCommand(array slurm.Array, before string) *exec.Cmd {
	command := exec.Command("sh", "-c", before+"exec ./"+scriptFile)
	command.Dir, command.Env = array.Dir, append(os.Environ(), "SLURM_ARRAY_TASK_ID=1")
	return command
}

func undisturbed(t *testing.T, tasks []Task) string {
	t.Helper()
	runner := Runner{Dir: t.TempDir()}
	runInto(t, runner, tasks, len(tasks), 0, 0)
	return recordsOf(t, runner.Dir)
}

func TestKilledSweepResumes(t *testing.T) {
	t.Parallel()
	runner, tasks := Runner{Dir: t.TempDir()}, mockTasks(t, "mock-slow", 120)
	array, random := jobFor(t, runner, tasks), rand.New(rand.NewPCG(1, 2))
	written := map[string]time.Time{}
	look := func() int {
		paths, _ := filepath.Glob(filepath.Join(runner.Dir, runsFolder, "*.json"))
		for _, path := range paths {
			info, _ := os.Stat(path)
			if first, seen := written[path]; seen && !first.Equal(info.ModTime()) {
				t.Fatalf("%s was run twice", path)
			}
			written[path] = info.ModTime()
		}
		return len(paths)
	}
	for kill := range 20 {
		job, stored := jobCommand(array, ""), look()
		if err := job.Start(); err != nil {
			t.Fatal(err)
		}
		// Every other kill waits for a run to be stored, so that it hits a sweep at work however slow the machine.
		for start := time.Now(); kill%2 == 0 && stored < len(tasks) && look() == stored && time.Since(start) < 10*time.Second; {
			time.Sleep(2 * time.Millisecond)
		}
		time.Sleep(time.Duration(random.Int64N(int64(40 * time.Millisecond))))
		_ = job.Process.Kill()
		_ = job.Wait()
	}
	stored := look()
	runInto(t, runner, tasks, len(tasks)-stored, stored, 0)
	if look(); stored < 10 || recordsOf(t, runner.Dir) != undisturbed(t, tasks) {
		t.Errorf("after %d runs between the kills, the records differ from an undisturbed sweep's", stored)
	}
}

func TestFailedWriteDamagesNothing(t *testing.T) {
	t.Parallel()
	runner, tasks := Runner{Dir: t.TempDir()}, mockTasks(t, "mock-one", 4)
	runInto(t, runner, tasks[:2], 2, 0, 0)
	before := recordsOf(t, runner.Dir)
	output, err := jobCommand(jobFor(t, runner, tasks), "ulimit -f 1; ").CombinedOutput() // writes stop half-way, as on a full disk
	wantIn(t, err, "exit status 2")
	wantIn(t, string(output), "cannot write", "the runs stored so far are safe")
	if entries, _ := os.ReadDir(filepath.Join(runner.Dir, runsFolder)); len(entries) != 2 || recordsOf(t, runner.Dir) != before {
		t.Errorf("the folder now holds %v", entries)
	}
	runInto(t, runner, tasks, 2, 2, 0)
}

// needSlurm leaves a cluster of several nodes alone: it is other people's, and cannot see the test's folder.
func needSlurm(t *testing.T) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Second)
	defer cancel()
	if nodes, err := exec.CommandContext(ctx, "sinfo", "--noheader", "--Node", "--format=%N").Output(); err != nil || len(strings.Fields(string(nodes))) != 1 {
		t.Skip("there is no one-node Slurm; .ci/slurm.sh start makes one")
	}
	t.Parallel()
}

func TestSlurmGivesTheSameRecords(t *testing.T) {
	needSlurm(t)
	var log strings.Builder
	runner, tasks := Runner{Dir: filepath.Join(t.TempDir(), "it's 100%j $HOME"), Log: &log}, mockTasks(t, "mock-one", 9)
	_, err := runner.Submit(t.Context(), tasks, Cluster{Partition: "no-such-partition"})
	wantIn(t, err, "partition")

	runInto(t, runner, tasks[:2], 2, 0, 0)
	summary, err := runner.Submit(t.Context(), tasks, Cluster{Shards: 3, Time: "5", Memory: "200M", CPUs: 1})
	if err != nil || summary.Ran != 7 || summary.Reused != 2 {
		t.Fatalf("got %v, %v\n%s", summary, err, &log)
	}
	if recordsOf(t, runner.Dir) != undisturbed(t, tasks) {
		t.Error("the records differ from a local sweep's")
	}
}

func TestSlurmWaitsForTheJobsOfAKilledCall(t *testing.T) {
	needSlurm(t)
	var log strings.Builder
	runner, tasks := Runner{Dir: t.TempDir(), Log: &log}, mockTasks(t, "mock-slow", 200)
	if _, err := jobFor(t, runner, tasks).Submit(t.Context()); err != nil {
		t.Fatal(err)
	}
	summary, err := runner.Submit(t.Context(), tasks, Cluster{})
	if err != nil || summary.Ran+summary.Reused != len(tasks) || strings.Contains(log.String(), "submitted") {
		t.Errorf("got %v, %v\n%s", summary, err, &log)
	}
}
