package task

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"
	"sync"

	"github.com/quasisep/quasisep/internal/version"
)

// ProgramVersion changes whenever the code does. A commit alone does not say what was
// built from edited or unstamped sources, so there the executable's digest is added.
var ProgramVersion = sync.OnceValues(func() (string, error) {
	if name := version.String(); name != version.Unknown && !strings.HasSuffix(name, "-dirty") {
		return name, nil
	}
	path, err := Executable()
	if err != nil {
		return "", err
	}
	sum, err := FileDigest(path)
	if err != nil {
		return "", fmt.Errorf("cannot tell the program's version: %w", err)
	}
	return version.String() + " build " + sum, nil
})

// FileDigest is a short name for a file's content.
func FileDigest(path string) (string, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", err
	}
	defer func() { _ = file.Close() }()
	sum := sha256.New()
	_, err = io.Copy(sum, file)
	return fmt.Sprintf("%.6x", sum.Sum(nil)), err
}

// firstSeen is the executable's file when it was first needed.
var firstSeen = sync.OnceValues(func() (os.FileInfo, error) {
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return os.Stat(path)
})

// Executable is a path to the code that is running, even if the program was rebuilt meanwhile.
// Otherwise a new worker would store other code's results under this version.
func Executable() (string, error) {
	path, err := os.Executable()
	if err != nil {
		return "", err
	}
	before, errBefore := firstSeen()
	now, errNow := os.Stat(path)
	if errBefore == nil && errNow == nil && os.SameFile(before, now) && before.ModTime().Equal(now.ModTime()) {
		return path, nil
	}
	if runtime.GOOS == "linux" {
		return "/proc/self/exe", nil
	}
	return "", fmt.Errorf("%s was replaced while it ran; start it again", path)
}
