// Package sweep reads experiment files. A file names problems and solver settings, every list in it
// is an axis, and its tasks are all the combinations. Everything is checked before the first run starts.
package sweep

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers"
)

// MaxRuns is the most that one experiment file may ask for.
const MaxRuns = 1_000_000

// Sweep is an experiment file, spelled out.
type Sweep struct {
	Name  string
	Tasks []task.Task // every combination of its axes
	Notes []string    // what is skipped, and why
}

// Read reads an experiment file and the problem files that it names.
// An error names the file, the line and the cause.
func Read(path string) (*Sweep, error) {
	file, err := ReadFile(path)
	if err != nil {
		return nil, err
	}
	if file.notRunnable != nil {
		return nil, file.notRunnable
	}
	return &Sweep{file.Name, file.tasks(), file.Notes}, nil
}

// File is a checked experiment file.
type File struct {
	Name     string
	Problems []*task.Problem
	Entries  []Entry
	Notes    []string

	Root, Tune *textfile.Value // the whole file and its [tune] table, for package tune to read on

	dir         string
	notRunnable error // why only a tuning can use the file
}

// Entry is one [[solvers]] table, with what it takes over from [run].
type Entry struct {
	Settings []solvers.Settings // without seeds
	Seeds    []int
	Ranges   map[string]Range // by option; Settings has a sample of each
	label    string
	repeats  int
}

// fileKeys are the keys at the top of an experiment file.
var fileKeys = []string{"name", "problems", "solvers", "run", "tune"}

// ReadFile reads and checks an experiment file.
func ReadFile(path string) (*File, error) {
	data, err := textfile.ReadFile(path, textfile.MaxTOMLSize)
	if err != nil {
		return nil, err
	}
	f := &File{dir: filepath.Dir(path), Name: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))}
	if f.Root, err = textfile.ParseTOML(path, data); err != nil {
		return nil, hintAtQuotes(err)
	}
	fields, err := f.Root.Fields(fileKeys...)
	if err != nil {
		if _, other := f.Root.Fields("models", "blocks", "shared", "coupling", "parameters", "parts"); other == nil {
			return nil, f.Root.Errorf("this is a problem file, not an experiment file; use quasisep solve, or list it under [problems] files")
		}
		return nil, err
	}
	f.Tune = fields["tune"]
	if name := fields["name"]; name != nil {
		if f.Name, err = name.Text(); err != nil {
			return nil, err
		}
	}
	if fields["problems"] == nil {
		return nil, f.Root.Errorf(`there is no [problems] table; give it, say, family = "paper"`)
	}
	problems, err := fields["problems"].Fields(ProblemKeys...)
	if err != nil {
		return nil, err
	}
	sources, err := f.ReadSources(problems)
	if err != nil {
		return nil, err
	}
	if len(sources) == 0 {
		return nil, fields["problems"].Errorf("there is no problem; give family, sizes or files")
	}
	if err := f.readEntries(fields["solvers"], fields["run"], len(sources)); err != nil {
		return nil, err
	}
	f.noteUnfairness()
	f.Problems, err = f.LoadSources(sources) // last, since it takes longest
	return f, err
}

var (
	bareRange   = regexp.MustCompile(`(?i)(?:sizes|seeds?) *=[ \[\d,]*?(\d+) *(?:-|–|\.\.|:) *(\d+)`)
	barePercent = regexp.MustCompile(`=[ \[\d.,]*?([\d.]+) *%`)
)

// hintAtQuotes explains a syntax error whose line has a range or per cent without quotes. TOML takes such a range for a broken date.
func hintAtQuotes(err error) error {
	if found := bareRange.FindStringSubmatch(err.Error()); found != nil {
		return fmt.Errorf(`%w; a range goes in quotes, as in ["%s-%s"]`, err, found[1], found[2])
	}
	if found := barePercent.FindStringSubmatch(err.Error()); found != nil {
		return fmt.Errorf(`%w; per cent goes in quotes, as in "%s%%"`, err, found[1])
	}
	return err
}

func (f *File) readEntries(list, run *textfile.Value, problems int) error {
	if list == nil {
		return f.Root.Errorf(`there is no [[solvers]] table; give one, say, with method = "decomposed"`)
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
		own, err := f.readAxes(table, "label")
		if err != nil {
			return err
		}
		axes := own.over(common)
		f.noteUnread(own, axes.methods())
		each := float64(problems) * float64(axes.repeats)
		if least := runs + each*axes.combinations(); least > MaxRuns {
			return f.TooManyRuns(least)
		}
		e := Entry{axes.expand(), axes.seeds, axes.ranges(), own.label, axes.repeats}
		for _, settings := range e.Settings {
			if err := settings.Check(); err != nil {
				return table.Errorf("%w", err)
			}
			runs += each * float64(len(e.seedsOf(settings)))
		}
		if runs > MaxRuns {
			return f.TooManyRuns(runs)
		}
		f.Entries = append(f.Entries, e)
	}
	return nil
}

// TooManyRuns is the error for a file that asks for more than MaxRuns.
func (f *File) TooManyRuns(runs float64) error {
	return f.Root.Errorf("it asks for at least %.0f runs, and the limit is a million; shorten an axis or split the file", runs)
}

func (f *File) noteUnread(own axes, methods []solvers.Method) {
	for _, option := range record.Options {
		if axis, given := own.options[option.Name]; given && !slices.ContainsFunc(methods, option.AppliesTo) {
			f.Note(axis.at.Errorf("skipped, since only %s reads it", strings.Trim(fmt.Sprint(option.Methods), "[]")))
		}
	}
}

// noteUnfairness warns of settings that tilt a comparison with another solver.
func (f *File) noteUnfairness() {
	var ours, others []solvers.Settings
	for _, e := range f.Entries {
		for _, settings := range e.Settings {
			if settings.Method == solvers.External {
				others = append(others, settings)
			} else {
				ours = append(ours, settings)
			}
		}
	}
	if ours == nil || others == nil {
		return
	}
	if !slices.ContainsFunc(ours, func(s solvers.Settings) bool { return s.Threads == 1 }) {
		f.Note(f.Root.Errorf("quasisep uses several cores, and most other solvers one; for equal terms, set threads = 1 under [run]"))
	}
	for _, name := range []string{"tolerance", "gap", "absolute_gap", "time_limit"} {
		values := func(all []solvers.Settings) []string {
			return slices.Compact(slices.Sorted(slices.Values(lists.Map(all, func(s solvers.Settings) string { return s.Values()[name] }))))
		}
		if !slices.Equal(values(ours), values(others)) {
			f.Note(f.Root.Errorf("quasisep and the other solver differ in %s; for equal terms, set it once, under [run]", name))
		}
	}
}

// Note keeps a remark for the user, once.
func (f *File) Note(remark error) {
	if !slices.Contains(f.Notes, remark.Error()) {
		f.Notes = append(f.Notes, remark.Error())
	}
}

func (e Entry) seedsOf(settings solvers.Settings) []int {
	if settings.Random() {
		return e.Seeds
	}
	return e.Seeds[:1]
}

// tasks makes one whole pass for each repeat, so that a machine's slow spell does not hit all repeats of one run.
func (f *File) tasks() (tasks []task.Task) {
	for repeat, entries := 1, slices.Clone(f.Entries); len(entries) > 0; repeat++ {
		for _, problem := range f.Problems {
			for _, e := range entries {
				for _, settings := range e.Settings {
					for _, settings.Seed = range e.seedsOf(settings) {
						tasks = append(tasks, task.Task{Problem: problem, Settings: settings, Repeat: repeat, Label: e.label, OwnProcess: true})
					}
				}
			}
		}
		entries = slices.DeleteFunc(entries, func(e Entry) bool { return e.repeats == repeat })
	}
	return tasks
}
