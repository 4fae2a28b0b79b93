package experiments

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers"
)

// maxRuns is the most that one experiment file may ask for.
const maxRuns = 1_000_000

// Sweep is an experiment file, spelled out.
type Sweep struct {
	Name  string
	Tasks []Task   // every combination of its axes
	Notes []string // what is skipped, and why
}

// ReadSweep reads an experiment file and the problem files that it names.
// An error names the file, the line and the cause.
func ReadSweep(path string) (*Sweep, error) {
	file, err := readExperiment(path)
	if err != nil {
		return nil, err
	}
	return &Sweep{file.name, file.tasks(), file.notes}, nil
}

// experimentFile is a checked experiment file.
type experimentFile struct {
	dir, name string
	problems  []*Problem
	entries   []entry
	notes     []string

	root, tune *textfile.Value
}

// entry is one [[solvers]] table, with what it takes over from [run].
type entry struct {
	settings []solvers.Settings // without seeds
	seeds    []int
	repeats  int
}

func readExperiment(path string) (*experimentFile, error) {
	data, err := textfile.ReadFile(path, textfile.MaxTOMLSize)
	if err != nil {
		return nil, err
	}
	f := &experimentFile{dir: filepath.Dir(path), name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))}
	if f.root, err = textfile.ParseTOML(path, data); err != nil {
		return nil, err
	}
	fields, err := f.root.Fields("name", "problems", "solvers", "run", "tune")
	if err != nil {
		if _, other := f.root.Fields("models", "blocks", "shared", "coupling"); other == nil {
			return nil, f.root.Errorf("this is a problem file, not an experiment file; use quasisep solve, or list it under [problems] files")
		}
		return nil, err
	}
	f.tune = fields["tune"]
	if name := fields["name"]; name != nil {
		if f.name, err = name.Text(); err != nil {
			return nil, err
		}
	}
	if fields["problems"] == nil {
		return nil, f.root.Errorf(`there is no [problems] table; give it, say, family = "paper"`)
	}
	problems, err := fields["problems"].Fields(problemKeys...)
	if err != nil {
		return nil, err
	}
	sources, err := f.readSources(problems)
	if err != nil {
		return nil, err
	}
	if len(sources) == 0 {
		return nil, fields["problems"].Errorf("there is no problem; give family, sizes or files")
	}
	if err := f.readEntries(fields["solvers"], fields["run"], len(sources)); err != nil {
		return nil, err
	}
	f.problems, err = f.loadSources(sources) // last, since it takes longest
	return f, err
}

func (f *experimentFile) readEntries(list, run *textfile.Value, problems int) error {
	if list == nil {
		return f.root.Errorf(`there is no [[solvers]] table; give one, say, with method = "decomposed"`)
	}
	tables, err := items(list)
	if err != nil {
		return err
	}
	common, err := f.readAxes(run)
	if err != nil {
		return err
	}
	runs := 0.0 // a float, since the product of the axes may overflow an int
	for _, table := range tables {
		own, err := f.readAxes(table)
		if err != nil {
			return err
		}
		axes := own.over(common)
		f.noteUnread(own, axes.methods())
		each := float64(problems) * float64(axes.repeats)
		if least := runs + each*axes.combinations(); least > maxRuns {
			return f.tooManyRuns(least)
		}
		e := entry{axes.expand(), axes.seeds, axes.repeats}
		for _, settings := range e.settings {
			if err := settings.Check(); err != nil {
				return table.Errorf("%w", err)
			}
			runs += each * float64(len(e.seedsOf(settings)))
		}
		if runs > maxRuns {
			return f.tooManyRuns(runs)
		}
		f.entries = append(f.entries, e)
	}
	return nil
}

func (f *experimentFile) tooManyRuns(runs float64) error {
	return f.root.Errorf("it asks for at least %.0f runs, and the limit is a million; shorten an axis or split the file", runs)
}

func (f *experimentFile) noteUnread(own axes, methods []solvers.Method) {
	for _, option := range settingOptions {
		if axis, given := own.options[option.Name]; given && !slices.ContainsFunc(methods, option.AppliesTo) {
			f.note(axis.at.Errorf("skipped, since only %s reads it", strings.Trim(fmt.Sprint(option.Methods), "[]")))
		}
	}
}

func (f *experimentFile) note(remark error) { f.notes = append(f.notes, remark.Error()) }

func (e entry) seedsOf(settings solvers.Settings) []int {
	if settings.Random() {
		return e.seeds
	}
	return e.seeds[:1]
}

// tasks makes one whole pass for each repeat, so that a machine's slow spell does not hit all repeats of one run.
func (f *experimentFile) tasks() (tasks []Task) {
	for repeat, entries := 1, slices.Clone(f.entries); len(entries) > 0; repeat++ {
		for _, problem := range f.problems {
			for _, e := range entries {
				for _, settings := range e.settings {
					for _, settings.Seed = range e.seedsOf(settings) {
						tasks = append(tasks, Task{problem, settings, repeat})
					}
				}
			}
		}
		entries = slices.DeleteFunc(entries, func(e entry) bool { return e.repeats == repeat })
	}
	return tasks
}
