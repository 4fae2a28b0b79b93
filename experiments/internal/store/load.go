package store

import (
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

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/internal/tuning"
)

// Stored is what result folders hold.
type Stored struct {
	// Runs are ordered by problem, settings, seed and repeat. To save memory they lack
	// Result.Blocks and Result.Tree, which ReadRun gives. Different problems have different names.
	Runs []*record.Run
	// Warnings name the damaged files, the runs that crashed and the runs left out.
	Warnings []string
	// Tunings has the outcome of each folder that a tuning wrote into.
	Tunings []*tuning.Outcome
}

// Load reads and merges result folders. A run that several of them hold is taken once.
// Where one folder has a task from several versions of the program, the latest run is taken.
// Each stored design is evaluated again, so no verdict is taken on trust.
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
		if outcome, err := tuning.Read(dir); err == nil {
			stored.Tunings = append(stored.Tunings, outcome)
		} else if !errors.Is(err, fs.ErrNotExist) {
			stored.Warnings = append(stored.Warnings, err.Error())
		}
		for _, run := range runs {
			if id := record.Identity(run) + run.Version; !seen[id] {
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
	record.ShareClock(stored.Runs)
	slices.SortStableFunc(stored.Runs, record.Compare)
	return stored, nil
}

func loadFolder(dir string) (runs []*record.Run, warnings []string, err error) {
	entries, err := os.ReadDir(filepath.Join(dir, RunsFolder))
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil, fmt.Errorf("%s is not a result folder: it has no %s folder", dir, RunsFolder)
	} else if err != nil {
		return nil, nil, err
	}
	entries = slices.DeleteFunc(entries, func(e fs.DirEntry) bool {
		return filepath.Ext(e.Name()) != ".json" || strings.HasPrefix(e.Name(), ".")
	})
	read, failures := make([]*record.Run, len(entries)), make([]error, len(entries))
	checker := newChecker(dir)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i, entry := range entries {
		group.Go(func() error {
			read[i], failures[i] = checker.read(filepath.Join(dir, RunsFolder, entry.Name()))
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
		id := record.Identity(run)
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
	return runs, slices.Concat(warnings, Folder{dir}.addKnown(runs), checker.warnings(), slices.Sorted(maps.Values(Folder{dir}.Crashes()))), nil
}

// nameProblems gives each problem one name, and each name one problem.
func nameProblems(runs []*record.Run) {
	infos := map[string]record.ProblemInfo{}
	bearers := map[string]int{}
	for _, run := range runs {
		if info, seen := infos[run.Problem.Fingerprint]; !seen {
			infos[run.Problem.Fingerprint] = run.Problem
			bearers[run.Problem.Name]++
		} else if info.Known.Kind == "" { // another folder may know the optimum
			info.Known = run.Problem.Known
			infos[run.Problem.Fingerprint] = info
		}
	}
	for _, run := range runs {
		run.Problem = infos[run.Problem.Fingerprint]
		if bearers[run.Problem.Name] > 1 {
			run.Problem.Name += fmt.Sprintf(" (%.8s)", run.Problem.Fingerprint)
		}
	}
}
