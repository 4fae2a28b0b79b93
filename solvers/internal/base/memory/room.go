package memory

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

// Room is how much more memory the process can take.
type Room struct {
	Bytes int64  // Unlimited where the system does not tell
	Limit string // the tightest limit, for a message
}

// SystemRoom reads the limits that Linux sets: the process's own, those of its cgroup, and the machine's memory.
// Other systems have no such files, and there it finds no limit.
func SystemRoom() Room { return roomIn(os.DirFS("/"), spareBytes(), returnedBytes()) }

// arenaBytes is the step in which Go's heap takes addresses, so that much of an address limit cannot be counted on.
// Of the arena that it has, about half is unused.
const arenaBytes = 64 << 20

// roomIn takes the bytes that the process could use again without asking the system, and those for which it needs no new addresses.
func roomIn(root fs.FS, spare, returned int64) Room {
	room := Room{Bytes: Unlimited}
	consider := func(limit string, free int64) {
		if free = max(0, free+spare); free < room.Bytes {
			room = Room{free, limit}
		}
	}
	limits, status := text(root, "proc/self/limits"), text(root, "proc/self/status")
	for _, own := range []struct{ name, limit, use string }{{"ulimit -v", "Max address space", "VmSize:"}, {"ulimit -d", "Max data size", "VmData:"}} {
		if limit, set := numberAfter(limits, own.limit); set {
			kilobytes, _ := numberAfter(status, own.use)
			consider(own.name, max(arenaBytes/2, limit-kilobytes<<10-arenaBytes)+returned)
		}
	}
	for _, free := range cgroupRooms(root) {
		consider("the cgroup's limit", free)
	}
	machine := text(root, "proc/meminfo")
	if kilobytes, known := numberAfter(machine, "MemAvailable:"); known {
		swap, _ := numberAfter(machine, "SwapFree:")
		consider("the machine", (kilobytes+swap)<<10)
	}
	return room
}

// cgroupFiles names a version's mount, its limit, its use, and the line of memory.stat for cached files, which the kernel drops at need.
type cgroupFiles struct{ mount, limit, use, cache string }

var (
	cgroupV1 = cgroupFiles{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file "}
	cgroupV2 = cgroupFiles{"sys/fs/cgroup", "memory.max", "memory.current", "inactive_file "}
)

// cgroupRooms returns what is left under each limit of the process's cgroup and of those above it.
// In a container the mount's top is the container's own group.
func cgroupRooms(root fs.FS) (rooms []int64) {
	const noLimit = 1 << 60 // version 1 writes a huge number
	for line := range strings.Lines(text(root, "proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && !slices.Contains(strings.Split(fields[1], ","), "memory") {
			continue
		}
		files := cgroupV1
		if fields[1] == "" {
			files = cgroupV2
		}
		for group := path.Join("/", fields[2]); ; group = path.Dir(group) {
			read := func(name string) string { return text(root, path.Join(files.mount, group, name)) }
			if limit, set := numberAfter(read(files.limit), ""); set && limit < noLimit {
				use, _ := numberAfter(read(files.use), "")
				cache, _ := numberAfter(read("memory.stat"), files.cache)
				rooms = append(rooms, limit-use+cache)
			}
			if group == "/" {
				break
			}
		}
	}
	return rooms
}

// text is empty for a file that cannot be read.
func text(root fs.FS, name string) string {
	data, _ := fs.ReadFile(root, name)
	return string(data)
}

// numberAfter reads the first word after a label that starts a line. It reports false for a word such as "unlimited" or "max".
func numberAfter(text, label string) (int64, bool) {
	for line := range strings.Lines(text) {
		if rest, found := strings.CutPrefix(line, label); found {
			word, _, _ := strings.Cut(strings.TrimSpace(rest), " ")
			number, err := strconv.ParseInt(word, 10, 64)
			return number, err == nil
		}
	}
	return 0, false
}
