// Package store is the result folder: it saves runs, problems and crash notes, and loads folders back.
package store

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/atomicfile"
)

// The parts of a result folder that the harness writes.
const (
	RunsFolder    = "runs"    // one file a finished run
	crashesFolder = "crashes" // one note a task that crashed, until it succeeds
	SlurmFolder   = "slurm"   // job scripts and logs
)

// Folder is a result folder. Each file appears whole or not at all, under a name that
// follows from its content, so any number of processes may fill one folder without a lock.
type Folder struct{ Dir string }

// Create makes the folder if need be, and removes what killed writers left in it.
func (s Folder) Create() error {
	if err := os.MkdirAll(filepath.Join(s.Dir, RunsFolder), 0o777); err != nil {
		return fmt.Errorf("cannot make the result folder: %w", err)
	}
	atomicfile.Tidy(filepath.Join(s.Dir, RunsFolder))
	return nil
}

func (s Folder) runPath(key string) string { return filepath.Join(s.Dir, RunsFolder, key+".json") }

// Find returns the stored run of a task. The error is fs.ErrNotExist if there is none.
func (s Folder) Find(t *task.Keyed) (*record.Run, error) {
	run, err := record.ReadLean(s.runPath(t.Key))
	if err != nil {
		return nil, err
	}
	if record.Identity(run) != record.Identity(task.Blank(t.Task)) {
		return nil, fmt.Errorf("%s is damaged: it holds another run than its name says", run.Path)
	}
	run.Problem = t.Problem.ProblemInfo
	return run, nil
}

// Save stores a run under its task's key, and clears the note of an earlier crash.
func (s Folder) Save(key string, run *record.Run) error {
	var data bytes.Buffer
	encoder := json.NewEncoder(&data)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(run); err != nil {
		return err
	}
	run.Path = s.runPath(key)
	if err := atomicfile.Write(run.Path, data.Bytes(), 0o666); err != nil {
		return fmt.Errorf("%w; the runs stored so far are safe, and the same command goes on from them", err)
	}
	_ = os.Remove(s.crashPath(run)) // there is seldom one
	return nil
}

// Relabel gives a stored run the label that its task has today, since a new label is no reason to solve again.
func (s Folder) Relabel(t *task.Keyed) error {
	if t.Run.Label == t.Label {
		return nil
	}
	whole, err := record.ReadRun(t.Run.Path)
	if err != nil {
		return err
	}
	whole.Label, t.Run.Label = t.Label, t.Label
	return s.Save(t.Key, whole)
}

// HasCrashed reports whether the folder has a note that the task crashed.
func (s Folder) HasCrashed(t task.Task) bool {
	_, err := os.Stat(s.crashPath(task.Blank(t)))
	return err == nil
}

// SaveProblem keeps the problem's files, for the workers and for the command that repeats a run, and its known optimum.
func (s Folder) SaveProblem(problem *task.Problem) error {
	if len(task.Files(problem)) == 0 { // it came from this folder
		return nil
	}
	for name, text := range task.Files(problem) {
		if err := writeChanged(filepath.Join(s.Dir, name), text); err != nil {
			return err
		}
	}
	return s.saveKnown(problem.ProblemInfo)
}

// crashPath leaves the version out, so that a mended program clears the note.
func (s Folder) crashPath(run *record.Run) string {
	return filepath.Join(s.Dir, crashesFolder, task.Digest(record.Identity(run))+".txt")
}

// SaveCrash notes why a task gave no run, with what its process printed.
func (s Folder) SaveCrash(run *record.Run, reason, output string) error {
	note := fmt.Sprintf("%s: %s\n\nversion: %s\ncommand: %s\n\n%s", run, reason, run.Version, run.Command, output)
	return atomicfile.Write(s.crashPath(run), []byte(note), 0o666)
}

// Crashes returns the first line of each note, by the note's file name.
func (s Folder) Crashes() map[string]string {
	lines := map[string]string{}
	entries, _ := os.ReadDir(filepath.Join(s.Dir, crashesFolder)) // most folders have none
	for _, entry := range entries {
		path := filepath.Join(s.Dir, crashesFolder, entry.Name())
		if note, err := os.ReadFile(path); err == nil && filepath.Ext(path) == ".txt" {
			first, _, _ := strings.Cut(string(note), "\n")
			lines[entry.Name()] = fmt.Sprintf("no result for %s (%s)", first, path)
		}
	}
	return lines
}
