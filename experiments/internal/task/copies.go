package task

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers"
)

// copySuffix ends the name of a problem's copy, before the extension.
func copySuffix(info record.ProblemInfo) string { return fmt.Sprintf("-%.12s", info.Fingerprint) }

// keep makes text the main file.
func (p *Problem) keep(path string, text []byte) { p.path, p.files[path] = path, text }

// keepNames adds the files that name an .nl file's variables and constraints, in either letter case, as the solver finds them.
func (p *Problem) keepNames(path, stem string) error {
	stub := strings.TrimSuffix(path, filepath.Ext(path))
	for _, extension := range []string{".col", ".row"} {
		text, err := textfile.ReadFile(stub+extension, anySize)
		if errors.Is(err, fs.ErrNotExist) {
			text, err = textfile.ReadFile(stub+strings.ToUpper(extension), anySize)
		}
		if err == nil {
			p.files[stem+extension] = text
		} else if !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}

// mainFile is the name of a problem file that is kept in a folder of its own, with its data.
const mainFile = "problem.toml"

// keepWithData copies a problem file and its data files into the folder stem, so that the copy finds them as the
// original does. For data in a folder above it, the file lies as deep in stem as that takes.
// Only a data file's absolute path cannot be kept, and is rewritten in the copy.
func (p *Problem) keepWithData(file, stem string, text []byte, data map[string][]byte) error {
	relative, folder := map[string][]byte{}, stem
	for i, name := range slices.Sorted(maps.Keys(data)) {
		content := data[name]
		if filepath.IsAbs(slashed(name)) {
			decoded, _ := textfile.Decode(file, text) // the solver has read it
			local := fmt.Sprintf("absolute-%d%s", i+1, textfile.SheetExtension(content))
			text, name = []byte(strings.NewReplacer(strconv.Quote(name), strconv.Quote(local), "'"+name+"'", "'"+local+"'").Replace(decoded)), local
		}
		relative[name] = content
		for strings.Count(folder[len(stem):], "/") < strings.Count(slashed(name), "../") {
			folder += "/in"
		}
	}
	input := solvers.Input{Set: p.Parameters(), Data: relative}
	if copied, err := solvers.ParseWith(context.Background(), file, text, input); err != nil || copied.Fingerprint() != p.Fingerprint {
		return fmt.Errorf("%s cannot be copied with its data; name each data file by a path relative to it", file)
	}
	p.keep(path.Join(folder, mainFile), text)
	for name, content := range relative {
		p.files[path.Join(folder, slashed(name))] = content
	}
	return nil
}

func slashed(name string) string { return path.Clean(strings.ReplaceAll(name, `\`, "/")) }

// OpenCopy reads a result folder's copy of a problem. It is an error if there is none with the problem's content.
func OpenCopy(dir string, info record.ProblemInfo) (*solvers.Problem, error) {
	folder := filepath.Join(dir, ProblemsFolder)
	failure := fmt.Errorf("%s has no copy of it", folder)
	for _, file := range copiesIn(folder, copySuffix(info)) {
		problem, err := Open(file, info)
		if err == nil && problem.Fingerprint() == info.Fingerprint {
			return problem, nil
		}
		failure = cmp.Or(err, fmt.Errorf("%s has other content than was solved", file))
	}
	return nil, failure
}

// copiesIn lists the main files of the copies whose names end so.
func copiesIn(folder, suffix string) (files []string) {
	entries, _ := os.ReadDir(folder) // without the folder there is no copy
	for _, entry := range entries {
		switch name := filepath.Join(folder, entry.Name()); {
		case strings.HasSuffix(name, suffix+".toml") || strings.HasSuffix(name, suffix+".nl"):
			files = append(files, name)
		case strings.HasSuffix(name, suffix):
			_ = filepath.WalkDir(name, func(file string, _ fs.DirEntry, _ error) error { // what cannot be read is no copy
				if filepath.Base(file) == mainFile {
					files = append(files, file)
				}
				return nil
			})
		}
	}
	return files
}
