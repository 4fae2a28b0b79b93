package sweep

import (
	"fmt"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/experiments/internal/optima"
	"github.com/quasisep/quasisep/experiments/internal/task"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/textfile"
)

// listing is the entries of the tables that the key optima names.
type listing struct {
	at      *textfile.Value
	entries map[string][]optima.Entry // by the last part of the name, without the extension
}

// readOptima returns nil without the key.
func (f *File) readOptima(value *textfile.Value) (*listing, error) {
	if value == nil {
		return nil, nil
	}
	listed := &listing{value, map[string][]optima.Entry{}}
	for _, item := range value.List() {
		name, err := item.Text()
		if err != nil {
			return nil, err
		}
		entries, err := optima.Read(f.resolve(name))
		if err != nil {
			return nil, item.Errorf("%w", err)
		}
		for _, entry := range entries {
			listed.entries[stem(entry.Name)] = append(listed.entries[stem(entry.Name)], entry)
		}
	}
	return listed, nil
}

// stem is a problem's name without its folders and its extension, as in "tanks load=5".
func stem(name string) string {
	return strings.NewReplacer(".toml", "", ".nl", "", ".TOML", "", ".NL", "").Replace(path.Base(name))
}

// lookUpOptima gives each problem its known value, and names those that have none.
func (f *File) lookUpOptima(problems []*task.Problem, sources []Source) error {
	if len(sources) == 0 || sources[0].optima == nil {
		return nil
	}
	listed := sources[0].optima
	_, namesakes := lists.Group(problems, func(p *task.Problem) string { return stem(p.Name) })
	var unlisted []string
	for i, problem := range problems {
		entries := listed.entriesFor(problem, sources[i], len(namesakes[stem(problem.Name)]) == 1)
		if len(entries) == 0 {
			unlisted = append(unlisted, problem.Name)
			continue
		}
		first := entries[0]
		if at := slices.IndexFunc(entries, func(e optima.Entry) bool { return e.Known != first.Known }); at >= 0 {
			return listed.at.Errorf("%s has two different values, at %s and at %s", problem.Name, first.Place(), entries[at].Place())
		}
		problem.Known = first.Known
	}
	const mostNamed = 5
	names := strings.Join(unlisted[:min(mostNamed, len(unlisted))], ", ")
	if more := len(unlisted) - mostNamed; more > 0 {
		names += fmt.Sprintf(" and %d more", more)
	}
	if unlisted != nil {
		f.Note(listed.at.Errorf("no value is listed for %s", names))
	}
	return nil
}

// entriesFor prefers the entries whose names, read as paths from their table, lead to the problem's file.
// Otherwise a name is enough, if no other problem of the sweep has it.
func (l *listing) entriesFor(problem *task.Problem, source Source, unique bool) []optima.Entry {
	named := l.entries[stem(problem.Name)]
	file, _ := filepath.Abs(strings.TrimSpace(source.path + " " + source.set)) // without a working folder, no path matches
	exact := lists.Filter(named, func(e optima.Entry) bool {
		listed, _ := filepath.Abs(filepath.Join(filepath.Dir(e.Table), e.Name))
		return listed == file || listed+filepath.Ext(file) == file
	})
	if len(exact) > 0 || !unique {
		return exact
	}
	return lists.Filter(named, func(e optima.Entry) bool {
		name := path.Base(e.Name)
		return name == problem.Name || name == stem(name) || problem.Family != ""
	})
}
