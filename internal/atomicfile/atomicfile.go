// Package atomicfile writes files that are either whole or absent, whenever the program is killed.
package atomicfile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
)

const partial = ".partial-"

// Write replaces the file at path, making its folder if need be. On an error, such as a full
// disk, the old file stays and nothing new is left. Several processes may write one path at once.
//
// It does not wait for the disk, which would take longer than a short run. A power cut may
// therefore damage the newest files, and readers must check them.
func Write(path string, data []byte, mode fs.FileMode) error {
	return replace(path, mode, func(w io.Writer) error { _, err := w.Write(data); return err })
}

// Stream is Write for content that a function produces.
func Stream(path string, write func(io.Writer) error) error { return replace(path, 0o666, write) }

func replace(path string, mode fs.FileMode, write func(io.Writer) error) error {
	dir := filepath.Dir(path)
	temporary := filepath.Join(dir, partial+rand.Text())
	err := os.MkdirAll(dir, 0o777)
	if err == nil {
		err = create(temporary, mode, write)
	}
	if err == nil {
		err = os.Rename(temporary, path)
	}
	if err == nil {
		return nil
	}
	_ = os.Remove(temporary) // it may not exist
	if cause := errors.Unwrap(err); cause != nil {
		err = cause // without the temporary name
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

func create(path string, mode fs.FileMode, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, mode)
	if err != nil {
		return err
	}
	buffered := bufio.NewWriter(file)
	return cmp.Or(write(buffered), buffered.Flush(), file.Close())
}

// Tidy removes what killed writers left in dir. It spares recent files, whose writers may be alive.
func Tidy(dir string) {
	entries, _ := os.ReadDir(dir) // tidying is optional
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), partial) {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > time.Hour {
			_ = os.Remove(filepath.Join(dir, entry.Name()))
		}
	}
}
