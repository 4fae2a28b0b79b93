// Package version names the commit that the program was built from.
package version

import (
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
)

const module = "github.com/quasisep/quasisep"

// commit is set by -ldflags "-X github.com/quasisep/quasisep/internal/version.commit=...".
var commit string

// Unknown is what String returns for a build that recorded no commit.
const Unknown = "unknown"

// String returns the commit's first twelve digits, with "-dirty" if files had changed,
// or a release's tag, or Unknown.
func String() string {
	if commit != "" {
		return commit
	}
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return Unknown
	}
	return fromBuild(info)
}

// Describe is String for people. Of a build that recorded no commit, it says where the sources stand now,
// which is the build's commit unless they have moved on.
func Describe() string {
	if name := String(); name != Unknown {
		return name
	}
	const advice = Unknown + ": this build recorded no commit, as one with -buildvcs=true does"
	if _, file, _, ok := runtime.Caller(0); ok && filepath.IsAbs(file) {
		if head, err := exec.Command("git", "-C", filepath.Dir(file), "rev-parse", "--short=12", "HEAD").Output(); err == nil {
			return advice + "; the clone that it was built in is now at commit " + strings.TrimSpace(string(head))
		}
	}
	return advice
}

func fromBuild(info *debug.BuildInfo) string {
	const digits = 12
	for _, dependency := range info.Deps {
		if dependency.Path == module { // the settings describe someone else's repository
			return fromModule(dependency)
		}
	}
	settings := map[string]string{}
	for _, setting := range info.Settings {
		settings[setting.Key] = setting.Value
	}
	revision := settings["vcs.revision"]
	switch {
	case len(revision) < digits:
		return fromModule(&info.Main)
	case settings["vcs.modified"] == "true":
		return revision[:digits] + "-dirty"
	}
	return revision[:digits]
}

// fromModule reads a tag, or a pseudo-version such as v0.0.0-20260102150405-0123456789ab.
func fromModule(m *debug.Module) string {
	if m.Replace != nil || m.Version == "" || m.Version == "(devel)" {
		return Unknown
	}
	if parts := strings.Split(m.Version, "-"); len(parts) >= 3 && len(parts[len(parts)-1]) == 12 {
		return parts[len(parts)-1]
	}
	return m.Version
}
