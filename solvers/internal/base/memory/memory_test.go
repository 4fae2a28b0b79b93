package memory

import (
	"context"
	"errors"
	"maps"
	"runtime"
	"testing"
	"testing/fstest"
	"time"
)

const megabyte = 1 << 20

func TestTheTightestLimitOfTheSystemCounts(t *testing.T) {
	machine := map[string]string{
		"proc/meminfo":     "MemTotal: 9000000 kB\nMemAvailable:    4096000 kB\nSwapFree: 0 kB\n",
		"proc/self/status": "VmSize:\t 1024000 kB\nVmData:\t 102400 kB\n",
		"proc/self/limits": "Max data size   unlimited  unlimited  bytes\nMax address space   unlimited  unlimited  bytes\n",
	}
	for name, c := range map[string]struct {
		files map[string]string
		want  Room
	}{
		"none": {nil, Room{4000 * megabyte, "the machine"}},
		"addresses": {
			map[string]string{"proc/self/limits": "Max address space   2097152000  unlimited  bytes\n"},
			Room{1000*megabyte - arenaBytes, "ulimit -v"},
		},
		"a parent in version 2": {map[string]string{
			"proc/self/cgroup":                   "0::/jobs/ours\n",
			"sys/fs/cgroup/jobs/ours/memory.max": "max\n",
			"sys/fs/cgroup/jobs/memory.max":      "524288000\n",
			"sys/fs/cgroup/jobs/memory.current":  "314572800\n",
			"sys/fs/cgroup/jobs/memory.stat":     "active_file 7\ninactive_file 104857600\n",
		}, Room{300 * megabyte, "the cgroup's limit"}},
		"a container in version 1": {map[string]string{
			"proc/self/cgroup":                           "3:cpuset:/\n4:cpu,memory:/docker/abc\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "209715200\n",
			"sys/fs/cgroup/memory/memory.usage_in_bytes": "104857600\n",
		}, Room{100 * megabyte, "the cgroup's limit"}},
	} {
		files, root := maps.Clone(machine), fstest.MapFS{}
		maps.Copy(files, c.files)
		for path, text := range files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := roomIn(root, 0, 0); got != c.want {
			t.Errorf("%s: the room is %+v, want %+v", name, got, c.want)
		}
	}
	if got := roomIn(fstest.MapFS{}, 0, 0); got.Bytes != Unlimited {
		t.Errorf("a system that tells nothing leaves %+v", got)
	}
}

// allocate takes a megabyte at a time until the context ends, and keeps the last few.
func allocate(ctx context.Context, megabytes, kept int) {
	held := make([][]byte, kept)
	for i := 0; i < megabytes && ctx.Err() == nil; i++ {
		held[i%kept] = make([]byte, megabyte)
		time.Sleep(pollInterval / 2)
	}
	runtime.KeepAlive(held)
}

func TestAGuardStopsWhatIsKeptAndNotWhatIsGarbage(t *testing.T) {
	for name, c := range map[string]struct {
		limit  int64
		system Room
		kept   int
		want   string
	}{
		"garbage":      {40 * megabyte, Room{Bytes: Unlimited}, 2, ""},
		"the user's":   {20 * megabyte, Room{Bytes: Unlimited}, 300, "the memory limit of 20 MB was reached"},
		"the system's": {Unlimited, Room{30 * megabyte, "ulimit -v"}, 300, "memory ran short: ulimit -v left only 30 MB"},
	} {
		runtime.GC()
		ctx, release := Guard(t.Context(), c.limit, c.system)
		allocate(ctx, max(100, c.kept), c.kept)
		got := ""
		if exhausted, stopped := errors.AsType[*Exhausted](context.Cause(ctx)); stopped {
			got = exhausted.Error()
		}
		if release(); got != c.want {
			t.Errorf("%s: the cause is %q, want %q", name, got, c.want)
		}
	}
}
