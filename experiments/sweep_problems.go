package experiments

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
)

// maxMotors limits an experiment's generated families together, each of which is built before the first run.
const maxMotors = 1_000_000

var problemKeys = []string{"family", "sizes", "files"}

// source is a problem that is named but not yet read: a family and its size, or a file.
type source struct {
	family string
	size   int
	path   string
	at     *textfile.Value
}

func (f *experimentFile) readSources(fields map[string]*textfile.Value) (sources []source, err error) {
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
	if fields["files"].IsList() && len(fields["files"].List()) == 0 && sources != nil {
		return sources, nil // beside a family, no file is no empty axis
	}
	files, err := items(fields["files"])
	if err != nil {
		return nil, err
	}
	for _, file := range files {
		path, err := file.Text()
		if err != nil {
			return nil, err
		}
		sources = append(sources, source{path: f.resolve(path), at: file})
	}
	return sources, nil
}

func (f *experimentFile) familySources(family *textfile.Value, sizes []span) ([]source, error) {
	name, err := family.Text()
	if err != nil {
		return nil, err
	}
	switch textfile.Fold(name) {
	case paperFamily:
		if sizes == nil {
			for _, size := range paperSizes {
				sizes = append(sizes, span{size, size, family})
			}
		}
		return f.paperSources(sizes)
	case generatedFamily:
		if sizes == nil {
			return nil, family.Errorf(`generated families need sizes, such as sizes = "5-20"`)
		}
		return generatedSources(sizes)
	}
	return nil, family.Errorf("unknown family %s%s", textfile.Quote(name), textfile.Suggest(name, []string{paperFamily, generatedFamily}))
}

// paperSources takes a range for the paper's families within it.
func (f *experimentFile) paperSources(sizes []span) (sources []source, err error) {
	const hint = `the paper has families of 5, 10, 15 and 20 motors; family = "generated" gives any size`
	for _, s := range sizes {
		within := slices.DeleteFunc(slices.Clone(paperSizes), func(size int) bool { return size < s.first || size > s.last })
		if len(within) == 0 {
			return nil, s.at.Errorf("there is no such family: %s", hint)
		}
		if s.first < s.last {
			f.note(s.at.Errorf("some sizes are skipped: %s", hint))
		}
		for _, size := range within {
			sources = append(sources, source{family: paperFamily, size: size, at: s.at})
		}
	}
	return sources, nil
}

func generatedSources(sizes []span) (sources []source, err error) {
	motors := 0
	for _, s := range sizes {
		for size := s.first; size <= s.last; size++ {
			if motors += size; motors > maxMotors {
				return nil, s.at.Errorf("the families have more than a million motors together, which is the limit")
			}
			sources = append(sources, source{family: generatedFamily, size: size, at: s.at})
		}
	}
	return sources, nil
}

// resolve reads a path as relative to the experiment file, with either kind of slash.
func (f *experimentFile) resolve(path string) string {
	if path = filepath.FromSlash(strings.ReplaceAll(path, `\`, "/")); filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(f.dir, path)
}

// loadSources builds the problems, and keeps the first of those with the same content.
func (f *experimentFile) loadSources(sources []source) (problems []*Problem, err error) {
	names := map[string]string{} // by fingerprint
	for _, s := range sources {
		var problem *Problem
		var notes []string
		switch s.family {
		case paperFamily:
			problem, err = newPaperFamily(s.size)
		case generatedFamily:
			problem, err = newGeneratedFamily(s.size)
		default:
			problem, notes, err = loadProblem(s.path)
		}
		if err != nil {
			return nil, s.at.Errorf("%w", err)
		}
		if first, seen := names[problem.Fingerprint]; seen {
			f.note(s.at.Errorf("%s is skipped, since it is the same problem as %s", problem.Name, first))
			continue
		}
		names[problem.Fingerprint] = problem.Name
		f.notes = append(f.notes, notes...)
		problems = append(problems, problem)
	}
	return problems, nil
}
