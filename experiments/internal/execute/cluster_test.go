//go:build unix

package execute

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/mock"
	"github.com/quasisep/quasisep/experiments/internal/slurm"
	"github.com/quasisep/quasisep/experiments/internal/store"
	"github.com/quasisep/quasisep/experiments/internal/task"
)

// jobFor prepares the tasks as a job array of one shard, which is a sweep in a process of its own.
func jobFor(t *testing.T, runner Runner, tasks []task.Task) slurm.Array {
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

func undisturbed(t *testing.T, tasks []task.Task) string {
	t.Helper()
	runner := Runner{Dir: t.TempDir()}
	runInto(t, runner, tasks, len(tasks), 0, 0)
	return recordsOf(t, runner.Dir)
}

func TestKilledSweepResumes(t *testing.T) {
	t.Parallel()
	runner, tasks := Runner{Dir: t.TempDir()}, mock.Tasks(t, "mock-slow", 120)
	array, random := jobFor(t, runner, tasks), rand.New(rand.NewPCG(1, 2))
	written := map[string]time.Time{}
	look := func() int {
		paths, _ := filepath.Glob(filepath.Join(runner.Dir, store.RunsFolder, "*.json"))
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
	runner, tasks := Runner{Dir: t.TempDir()}, mock.Tasks(t, "mock-one", 4)
	runInto(t, runner, tasks[:2], 2, 0, 0)
	before := recordsOf(t, runner.Dir)
	array := jobFor(t, runner, tasks)
	err := jobCommand(array, "ulimit -f 1; ").Run() // writes stop half-way, as on a full disk
	mock.WantIn(t, err, "exit status 2")
	output, _ := os.ReadFile(filepath.Join(array.Dir, "shard-1.log"))
	mock.WantIn(t, string(output), "cannot write", "the runs stored so far are safe")
	if entries, _ := os.ReadDir(filepath.Join(runner.Dir, store.RunsFolder)); len(entries) != 2 || recordsOf(t, runner.Dir) != before {
		t.Errorf("the folder now holds %v", entries)
	}
	runInto(t, runner, tasks, 2, 2, 0)
}
