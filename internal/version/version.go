// Package version names the commit that the program was built from.
package version

import (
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
