//go:build unix

package execute

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quasisep/quasisep/experiments/internal/mock"
	"github.com/quasisep/quasisep/experiments/internal/slurm"
	"github.com/quasisep/quasisep/experiments/internal/store"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/shell"
)

// needSlurm leaves a cluster of several nodes alone: it is other people's, and cannot see the test's folder.
func needSlurm(t *testing.T) {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
	defer cancel()
	listed, err := exec.CommandContext(ctx, "sinfo", "--noheader", "--Node", "--format=%N").Output()
	if nodes := slices.Compact(strings.Fields(string(listed))); err != nil || len(nodes) != 1 { // a node is listed once for each partition
		t.Skip("there is no one-node Slurm; .ci/slurm.sh start makes one")
	}
}

func TestSlurmGivesTheSameRecords(t *testing.T) {
	needSlurm(t)
	var log strings.Builder
	runner, tasks := Runner{Dir: filepath.Join(t.TempDir(), "it's 100%j $HOME"), Log: &log}, mock.Tasks(t, "mock-one", 9)
	_, err := runner.Submit(t.Context(), tasks, Cluster{Partition: "no-such-partition"})
	mock.WantIn(t, err, "partition")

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
	runner, tasks := Runner{Dir: t.TempDir(), Log: &log}, mock.Tasks(t, "mock-slow", 200)
	if _, err := jobFor(t, runner, tasks).Submit(t.Context()); err != nil {
		t.Fatal(err)
	}
	summary, err := runner.Submit(t.Context(), tasks, Cluster{})
	if err != nil || summary.Ran+summary.Reused != len(tasks) || strings.Contains(log.String(), "submitted") {
		t.Errorf("got %v, %v\n%s", summary, err, &log)
	}
}

func submit(t *testing.T, dir string, tasks []task.Task, cluster Cluster, log io.Writer) {
	t.Helper()
	if summary, err := (Runner{Dir: dir, Log: log}).Submit(t.Context(), tasks, cluster); err != nil || summary.Ran != len(tasks) {
		t.Fatalf("got %v, %v\n%v", summary, err, log)
	}
}

func TestSlurmWritesItsLogsIntoAnyFolder(t *testing.T) {
	needSlurm(t)
	for _, name := range []string{`back\slash %j`, `two\\ and\`, "100%a"} {
		dir := filepath.Join(t.TempDir(), name)
		submit(t, dir, mock.Tasks(t, "mock-one", 2), Cluster{}, new(strings.Builder))
		if logs, _ := fs.Glob(os.DirFS(dir), "slurm/*/*.log"); len(logs) != 3 {
			t.Errorf("%s has the logs %q, not Slurm's and those of two shards", name, logs)
		}
	}
}

func TestSlurmJobsAreFoundWhateverTheUsersDefaults(t *testing.T) {
	needSlurm(t)
	for name, value := range map[string]string{"SQUEUE_USERS": "nobody", "SQUEUE_STATES": "FAILED", "SQUEUE_PARTITION": "other", "SQUEUE_FORMAT2": "Name"} {
		t.Setenv(name, value)
	}
	submit(t, t.TempDir(), mock.Tasks(t, "mock-slow", 40), Cluster{Shards: 1}, new(strings.Builder))
}

// Slurm shows root every partition, so a test that runs as root looks at the queue as nobody.
func TestSlurmJobsAreFoundInAHiddenPartition(t *testing.T) {
	needSlurm(t)
	if partitions, _ := exec.Command("sinfo", "--all", "--noheader", "--format=%R").Output(); !strings.Contains(string(partitions), "hidden") {
		t.Skip("this Slurm has no partition named hidden, as that of .ci/slurm.sh has")
	}
	if squeue, _ := exec.LookPath("squeue"); os.Getuid() == 0 {
		dir := t.TempDir()
		script := "#!/bin/sh\nexec setpriv --reuid=65534 --regid=65534 --clear-groups " + shell.Join(squeue) + ` "$@"`
		if err := os.WriteFile(filepath.Join(dir, "squeue"), []byte(script), 0o777); err != nil {
			t.Fatal(err)
		}
		t.Setenv("PATH", dir+":"+os.Getenv("PATH"))
	}
	var log strings.Builder
	submit(t, t.TempDir(), mock.Tasks(t, "mock-slow", 100), Cluster{Shards: 1, Partition: "hidden"}, &log)
	mock.WantIn(t, log.String(), "jobs: 1 running")
}

// stopAt ends a context when a line of the log has some words.
type stopAt struct {
	words string
	stop  func(error)
}

var errSeen = errors.New("the words were logged")

func (s stopAt) Write(line []byte) (int, error) {
	if strings.Contains(string(line), s.words) {
		s.stop(errSeen)
	}
	return len(line), nil
}

func TestSlurmSaysWhyJobsWaitAndCancelsThem(t *testing.T) {
	needSlurm(t)
	t.Setenv("SCANCEL_STATE", "RUNNING")
	limited, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	ctx, stop := context.WithCancelCause(limited)
	runner, tasks := Runner{Dir: t.TempDir(), Log: stopAt{"2 pending (PartitionTimeLimit)", stop}}, mock.Tasks(t, "mock-one", 2)
	if _, err := runner.Submit(ctx, tasks, Cluster{Time: "30-0"}); !errors.Is(err, errSeen) {
		t.Errorf("got %v", err)
	}
	if queue, err := slurm.Look(t.Context(), jobFor(t, runner, tasks).Name); err != nil || queue.Unfinished() > 0 {
		t.Errorf("the queue holds %v, %v", queue, err)
	}
}

// One node has no network file system, so the test stands in for it: it shows a run only once the sweep has missed it.
func TestSlurmRunsMayBecomeVisibleLate(t *testing.T) {
	needSlurm(t)
	missed, stop := context.WithCancelCause(t.Context())
	runner, tasks := Runner{Dir: t.TempDir(), Log: stopAt{"cannot be seen yet", stop}}, mock.Tasks(t, "mock-one", 1)
	p, _ := runner.prepare(tasks)
	elsewhere := Runner{Dir: t.TempDir()}
	array := jobFor(t, elsewhere, tasks)
	id, err := array.Submit(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	context.AfterFunc(missed, func() {
		_ = os.CopyFS(filepath.Join(runner.Dir, store.RunsFolder), os.DirFS(filepath.Join(elsewhere.Dir, store.RunsFolder)))
	})
	if err := runner.await(t.Context(), array.Name, id, p); err != nil || p.summary().Ran != 1 {
		t.Errorf("got %v, %v", p.summary(), err)
	}
}
