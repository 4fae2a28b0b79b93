package sweep

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/quasisep/quasisep/internal/textfile"
)

// findFiles spells out an entry of files, which is a file, a folder or a pattern, in the order of the names.
// What exists under the entry's own name is never taken for a pattern.
func (f *File) findFiles(entry *textfile.Value) ([]string, error) {
	text, err := entry.Text()
	if err != nil {
		return nil, err
	}
	folder, pattern := f.resolve(text), "*"
	switch info, err := os.Stat(folder); {
	case err == nil && info.IsDir():
	case err != nil && strings.ContainsAny(text, "*?[{"):
		folder, pattern = doublestar.SplitPattern(strings.ReplaceAll(text, `\`, "/"))
		folder = f.resolve(folder)
	default:
		return []string{folder}, nil // reading it says what is wrong
	}
	names, err := doublestar.Glob(os.DirFS(folder), pattern, doublestar.WithFilesOnly(), doublestar.WithFailOnIOErrors(), doublestar.WithNoFollow())
	if err != nil {
		return nil, entry.Errorf("%s: %w", textfile.Quote(text), err)
	}
	slices.Sort(names)
	var paths []string
	for _, name := range names {
		if path := filepath.Join(folder, name); isProblemFile(path) {
			paths = append(paths, path)
		}
	}
	if paths == nil {
		return nil, entry.Errorf("%s has no .toml or .nl problem in %s", textfile.Quote(text), folder)
	}
	return paths, nil
}

// isProblemFile tells problems from what lies beside them: hidden files, names, data, tables of optima and experiment files.
func isProblemFile(path string) bool {
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case strings.HasPrefix(filepath.Base(path), "."):
		return false
	case extension != ".toml":
		return extension == ".nl"
	}
	data, _ := textfile.ReadFile(path, textfile.MaxTOMLSize) // a faulty file is kept, so that reading it names the fault
	root, err := textfile.ParseTOML(path, data)
	if err != nil {
		return true
	}
	fields, err := root.Fields(fileKeys...)
	return err != nil || fields["problems"] == nil
}
