package experiments

import (
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/quasisep/quasisep/solvers"
)

// Stored is what result folders hold.
type Stored struct {
	// Runs are ordered by problem, settings, seed and repeat. To save memory they lack
	// Result.Blocks and Result.Tree, which ReadRun gives. Different problems have different names.
	Runs []*Run
	// Warnings name the damaged files, the runs that crashed and the runs left out.
	Warnings []string
}

// Load reads and merges result folders. A run that several of them hold is taken once.
// Where one folder has a task from several versions of the program, the latest run is taken.
// It is an error if a folder is no result folder, or if there is no readable run at all.
func Load(dirs ...string) (Stored, error) {
	var stored Stored
	seen := map[string]bool{}
	for _, dir := range dirs {
		runs, warnings, err := loadFolder(dir)
		if err != nil {
			return Stored{}, err
		}
		stored.Warnings = append(stored.Warnings, warnings...)
		for _, run := range runs {
			if id := run.identity() + run.Version; !seen[id] {
				seen[id] = true
				stored.Runs = append(stored.Runs, run)
			}
		}
	}
	if len(stored.Runs) == 0 {
		lines := append([]string{strings.Join(dirs, ", ") + ": no finished run is stored"}, stored.Warnings[:min(5, len(stored.Warnings))]...)
		return stored, errors.New(strings.Join(lines, "\n"))
	}
	nameProblems(stored.Runs)
	slices.SortStableFunc(stored.Runs, compareRuns)
	return stored, nil
}

func loadFolder(dir string) (runs []*Run, warnings []string, err error) {
	entries, err := os.ReadDir(filepath.Join(dir, runsFolder))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil, fmt.Errorf("%s is not a result folder: it has no %s folder", dir, runsFolder)
	} else if err != nil {
		return nil, nil, err
	}
	entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool {
		return filepath.Ext(e.Name()) != ".json" || strings.HasPrefix(e.Name(), ".")
	})
	read, failures := make([]*Run, len(entries)), make([]error, len(entries))
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, entry := range entries {
		group.Go(func() error {
			read[i], failures[i] = readLean(filepath.Join(dir, runsFolder, entry.Name()))
			return nil
		})
	}
	_ = group.Wait() // each file's error is in failures

	place, superseded := map[string]int{}, 0
	for i, run := range read {
		if failures[i] != nil {
			warnings = append(warnings, failures[i].Error())
			continue
		}
		id := run.identity()
		earlier, known := place[id]
		if !known {
			place[id] = len(runs)
			runs = append(runs, run)
			continue
		}
		superseded++
		if run.Finished.After(runs[earlier].Finished) {
			runs[earlier] = run
		}
	}
	if superseded > 0 {
		warnings = append(warnings, fmt.Sprintf("%s: %d earlier runs are left out, since their tasks were run again", dir, superseded))
	}
	return runs, append(warnings, slices.Sorted(maps.Values(store{dir}.crashes()))...), nil
}

// nameProblems gives each problem one name, and each name one problem.
func nameProblems(runs []*Run) {
	infos := map[string]ProblemInfo{}
	bearers := map[string]int{}
	for _, run := range runs {
		if _, known := infos[run.Problem.Fingerprint]; !known {
			infos[run.Problem.Fingerprint] = run.Problem
			bearers[run.Problem.Name]++
		}
	}
	for _, run := range runs {
		run.Problem = infos[run.Problem.Fingerprint]
		if bearers[run.Problem.Name] > 1 {
			run.Problem.Name += fmt.Sprintf(" (%.8s)", run.Problem.Fingerprint)
		}
	}
}

// ReadRun reads one run file whole.
func ReadRun(path string) (*Run, error) {
	run := &Run{Path: path}
	if err := decodeRun(path, run); err != nil {
		return nil, err
	}
	return run, run.check()
}

// unread stands for a field whose value is passed over.
type unread struct{}

func (*unread) UnmarshalJSON([]byte) error { return nil }

// readLean reads a run file without the two fields that make up most of it.
func readLean(path string) (*Run, error) {
	var lean struct {
		*Run
		Result struct {
			*solvers.Result
			Blocks unread `json:"blocks"`
			Tree   unread `json:"tree"`
		} `json:"result"`
	}
	lean.Run = &Run{Path: path}
	lean.Result.Result = &lean.Run.Result
	if err := decodeRun(path, &lean); err != nil {
		return nil, err
	}
	return lean.Run, lean.check()
}

func decodeRun(path string, into any) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	if err := json.Unmarshal(data, into); err != nil {
		var header struct{ Format int }
		if json.Unmarshal(data, &header) == nil && header.Format > runFormat {
			return errNewerFormat(path, header.Format)
		}
		return fmt.Errorf("%s is damaged: %w", path, err)
	}
	return nil
}

func errNewerFormat(path string, format int) error {
	return fmt.Errorf("%s has format %d, which needs a newer quasisep", path, format)
}

var statuses = []solvers.Status{
	solvers.Optimal, solvers.Infeasible, solvers.Feasible, solvers.TimeLimit, solvers.NodeLimit, solvers.Interrupted, solvers.Unresolved,
}

// check tells a run from JSON that only parses as one.
func (r *Run) check() error {
	var lack string
	switch result := &r.Result; {
	case r.Format > runFormat:
		return errNewerFormat(r.Path, r.Format)
	case r.Format < 1:
		lack = "format"
	case r.Problem.Fingerprint == "" || r.Problem.Blocks < 1:
		lack = "problem"
	case r.Settings["method"] == "":
		lack = "settings"
	case !slices.Contains(statuses, result.Status):
		lack = "result.status"
	case result.Seconds < 0 || min(result.Nodes, result.BlockSolves, result.LPSolves) < 0:
		lack = "counters"
	default:
		return nil
	}
	return fmt.Errorf("%s is damaged: it has no valid %s", r.Path, lack)
}
