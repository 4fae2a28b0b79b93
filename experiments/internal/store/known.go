package store

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/atomicfile"
)

// optimaFolder has a file for each problem that the experiment's table of optima lists. It stands apart
// from the runs, so that a table which is added or corrected holds for all of them without a new run.
const optimaFolder = "optima"

// knownFile is the content of such a file. The name is for people.
type knownFile struct {
	Name string `json:"name"`
	record.Known
}

func (s Folder) knownPath(problem record.ProblemInfo) string {
	return filepath.Join(s.Dir, optimaFolder, task.Digest(problem.Fingerprint)+".json")
}

// saveKnown keeps what is known of the problem, or removes what was.
func (s Folder) saveKnown(problem record.ProblemInfo) error {
	path := s.knownPath(problem)
	if problem.Known == (record.Known{}) {
		if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
			return err
		}
		return nil
	}
	data, err := json.Marshal(knownFile{problem.Name, problem.Known})
	if err != nil {
		return err
	}
	return writeChanged(path, data)
}

// writeChanged leaves a file alone that has the content already.
func writeChanged(path string, data []byte) error {
	if kept, err := os.ReadFile(path); err == nil && bytes.Equal(kept, data) {
		return nil
	}
	return atomicfile.Write(path, data, 0o666)
}

// addKnown gives the runs their problems' known values, and names the files that cannot be read.
func (s Folder) addKnown(runs []*record.Run) (warnings []string) {
	read := map[string]record.Known{}
	for _, run := range runs {
		if _, done := read[run.Problem.Fingerprint]; !done {
			var file knownFile
			path := s.knownPath(run.Problem)
			data, err := os.ReadFile(path)
			if err == nil {
				err = json.Unmarshal(data, &file)
			}
			if err != nil && !errors.Is(err, fs.ErrNotExist) {
				file, warnings = knownFile{}, append(warnings, fmt.Sprintf("%s is damaged, so %s has no known optimum: %v", path, run.Problem.Name, err))
			}
			read[run.Problem.Fingerprint] = file.Known
		}
		run.Problem.Known = read[run.Problem.Fingerprint]
	}
	return warnings
}
