package experiments

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/quasisep/quasisep/internal/atomicfile"
)

// The parts of a result folder that the harness writes.
const (
	runsFolder     = "runs"     // one file a finished run
	problemsFolder = "problems" // the text of each problem
	crashesFolder  = "crashes"  // one note a task that crashed, until it succeeds
	slurmFolder    = "slurm"    // job scripts and logs
)

// store is a result folder. Each file appears whole or not at all, under a name that
// follows from its content, so any number of processes may fill one folder without a lock.
type store struct{ dir string }

// digest is a name for text, long enough that no two of a folder's runs share one.
func digest(text string) string { return fmt.Sprintf("%.10x", sha256.Sum256([]byte(text))) }

func (s store) create() error {
	if err := os.MkdirAll(filepath.Join(s.dir, runsFolder), 0o777); err != nil {
		return fmt.Errorf("cannot make the result folder: %w", err)
	}
	atomicfile.Tidy(filepath.Join(s.dir, runsFolder))
	return nil
}

func (s store) runPath(key string) string { return filepath.Join(s.dir, runsFolder, key+".json") }

// find returns the stored run of a task. The error is fs.ErrNotExist if there is none.
func (s store) find(task *keyedTask) (*Run, error) {
	run, err := readLean(s.runPath(task.key))
	if err != nil {
		return nil, err
	}
	if run.identity() != task.blank().identity() {
		return nil, fmt.Errorf("%s is damaged: it holds another run than its name says", run.Path)
	}
	run.Problem = task.Problem.ProblemInfo
	return run, nil
}

func (s store) save(key string, run *Run) error {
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

// saveProblem keeps the problem's files, for the workers and for the command that repeats a run.
func (s store) saveProblem(problem *Problem) error {
	for extension, text := range problem.texts {
		path := filepath.Join(s.dir, problem.storedStem()+extension)
		if kept, err := os.ReadFile(path); err == nil && bytes.Equal(kept, text) {
			continue
		}
		if err := atomicfile.Write(path, text, 0o666); err != nil {
			return err
		}
	}
	return nil
}

// crashPath leaves the version out, so that a mended program clears the note.
func (s store) crashPath(run *Run) string {
	return filepath.Join(s.dir, crashesFolder, digest(run.identity())+".txt")
}

func (s store) saveCrash(run *Run, cause *crash) error {
	note := fmt.Sprintf("%s: %s\n\nversion: %s\ncommand: %s\n\n%s", run, cause.reason, run.Version, run.Command, cause.output)
	return atomicfile.Write(s.crashPath(run), []byte(note), 0o666)
}

// crashes returns the first line of each note, by the note's file name.
func (s store) crashes() map[string]string {
	lines := map[string]string{}
	entries, _ := os.ReadDir(filepath.Join(s.dir, crashesFolder)) // most folders have none
	for _, entry := range entries {
		path := filepath.Join(s.dir, crashesFolder, entry.Name())
		if note, err := os.ReadFile(path); err == nil && filepath.Ext(path) == ".txt" {
			first, _, _ := strings.Cut(string(note), "\n")
			lines[entry.Name()] = fmt.Sprintf("no result for %s (%s)", first, path)
		}
	}
	return lines
}
