package sweep

import (
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/textfile"
)

// maxMotors limits an experiment's generated families together, each of which is built before the first run.
const maxMotors = 1_000_000

// ProblemKeys are the keys of a table that names problems.
var ProblemKeys = []string{"family", "sizes", "files", "parameters", "optima"}

// Source is a problem that is named but not yet read: a family and its size, or a file.
type Source struct {
	Family string
	Size   int
	At     *textfile.Value // where the file names it

	path, set string   // set is as in record.ProblemInfo
	optima    *listing // the tables that may list it, or nil
}

// ReadSources lists the problems that a table's ProblemKeys name.
func (f *File) ReadSources(fields map[string]*textfile.Value) ([]Source, error) {
	sources, err := f.listSources(fields)
	if err != nil {
		return nil, err
	}
	listed, err := f.readOptima(fields["optima"])
	for i := range sources {
		sources[i].optima = listed
	}
	return sources, err
}

func (f *File) listSources(fields map[string]*textfile.Value) (sources []Source, err error) {
	families, err := items(fields["family"])
	if err != nil {
		return nil, err
	}
	sizes, err := spans(fields["sizes"], 1)
	if err != nil {
		return nil, err
	}
	if families == nil && sizes != nil {
		if sources, err = f.paperSources(sizes); err != nil {
			return nil, err
		}
	}
	for _, family := range families {
		more, err := f.familySources(family, sizes)
		if err != nil {
			return nil, err
		}
		sources = append(sources, more...)
	}
	sets, err := f.readParameters(fields["parameters"], fields["files"])
	if err != nil {
		return nil, err
	}
	if fields["files"].IsList() && len(fields["files"].List()) == 0 && sources != nil {
		return sources, nil // beside a family, no file is no empty axis
	}
	files, err := items(fields["files"])
	if err != nil {
		return nil, err
	}
	for _, file := range files {
		paths, err := f.findFiles(file)
		if err != nil {
			return nil, err
		}
		for _, path := range paths {
			for _, set := range sets {
				sources = append(sources, Source{path: path, set: set, At: file})
			}
		}
	}
	return sources, nil
}

func (f *File) familySources(family *textfile.Value, sizes []span) ([]Source, error) {
	name, err := family.Text()
	if err != nil {
		return nil, err
	}
	switch textfile.Fold(name) {
	case task.PaperFamily:
		if sizes == nil {
			for _, size := range task.PaperSizes {
				sizes = append(sizes, span{size, size, family})
			}
		}
		return f.paperSources(sizes)
	case task.GeneratedFamily, task.ConnectedFamily:
		if sizes == nil {
			return nil, family.Errorf(`%s families need sizes, such as sizes = "5-20"`, textfile.Fold(name))
		}
		return generatedSources(textfile.Fold(name), sizes)
	}
	return nil, family.Errorf("unknown family %s%s", textfile.Quote(name), textfile.Suggest(name, task.Families))
}

// paperSources takes a range for the paper's families within it.
func (f *File) paperSources(sizes []span) (sources []Source, err error) {
	const hint = `the family "paper" has 5, 10, 15 or 20 motors; family = "generated" or "connected" gives any size`
	for _, s := range sizes {
		within := slices.DeleteFunc(slices.Clone(task.PaperSizes), func(size int) bool { return size < s.first || size > s.last })
		if len(within) == 0 {
			return nil, s.at.Errorf("there is no such family: %s", hint)
		}
		if s.first < within[0] || s.last > within[len(within)-1] { // a range from one of them to another means those between
			f.Note(s.at.Errorf("some sizes are skipped: %s", hint))
		}
		for _, size := range within {
			sources = append(sources, Source{Family: task.PaperFamily, Size: size, At: s.at})
		}
	}
	return sources, nil
}

func generatedSources(family string, sizes []span) (sources []Source, err error) {
	motors := 0
	for _, s := range sizes {
		for size := s.first; size <= s.last; size++ {
			if motors += size; motors > maxMotors {
				return nil, s.at.Errorf("the families have more than a million motors together, which is the limit")
			}
			sources = append(sources, Source{Family: family, Size: size, At: s.at})
		}
	}
	return sources, nil
}

// resolve reads a path as relative to the experiment file, with either kind of slash.
func (f *File) resolve(path string) string {
	if path = filepath.FromSlash(strings.ReplaceAll(path, `\`, "/")); filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(f.dir, path)
}

// LoadSources builds the problems, and keeps the first of those with the same content.
func (f *File) LoadSources(sources []Source) (problems []*task.Problem, err error) {
	names := map[string]string{} // by fingerprint
	var kept []Source            // one for each problem
	for _, s := range sources {
		var problem *task.Problem
		var notes []string
		if s.Family != "" {
			problem, err = task.NewFamily(s.Family, s.Size)
		} else {
			problem, notes, err = task.LoadProblem(s.path, s.set)
		}
		if err != nil {
			return nil, s.At.Errorf("%w", err)
		}
		if first, seen := names[problem.Fingerprint]; seen {
			f.Note(s.At.Errorf("%s is skipped, since it is the same problem as %s", problem.Name, first))
			continue
		}
		names[problem.Fingerprint] = problem.Name
		for _, note := range notes {
			if !strings.Contains(note, "found no loosely coupled blocks") { // a library would have it for nearly every file
				f.Note(errors.New(note))
			}
		}
		problems, kept = append(problems, problem), append(kept, s)
	}
	return problems, f.lookUpOptima(problems, kept)
}
