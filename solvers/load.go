package solvers

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/nl"
	"github.com/quasisep/quasisep/solvers/internal/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/structure"
)

// Load reads a TOML problem file, or an .nl file with the .col and .row files beside it.
// An error names the file, the line and the cause.
func Load(path string) (*Problem, error) {
	if !hasNLExtension(path) {
		data, err := textfile.ReadFile(path, textfile.MaxTOMLSize)
		if err != nil {
			return nil, err
		}
		return Parse(path, data)
	}
	var files nl.Files
	var err error
	if files.NL, err = textfile.ReadFile(path, nl.MaxFileSize); err != nil {
		return nil, err
	}
	if files.Col, err = readNameFile(path, ".col"); err != nil {
		return nil, err
	}
	if files.Row, err = readNameFile(path, ".row"); err != nil {
		return nil, err
	}
	return parseNL(path, files)
}

// Parse reads a problem from memory. The name stands in messages. The data is taken as
// an .nl file if the name ends so or if it starts as one, and as TOML otherwise.
func Parse(name string, data []byte) (*Problem, error) {
	if hasNLExtension(name) || nl.Detect(data) {
		return parseNL(name, nl.Files{NL: data})
	}
	parsed, notes, err := problemfile.Read(name, data)
	if err != nil {
		return nil, err
	}
	return &Problem{name: name, model: parsed, notes: notes}, nil
}

func parseNL(name string, files nl.Files) (*Problem, error) {
	whole, notes, err := nl.Read(name, files)
	if err != nil {
		return nil, err
	}
	divided := structure.Find(whole)
	return &Problem{name: name, model: divided, notes: append(notes, name+": "+structure.Describe(divided))}, nil
}

func hasNLExtension(path string) bool { return strings.EqualFold(filepath.Ext(path), ".nl") }

// readNameFile returns nil if the file is absent.
func readNameFile(path, extension string) ([]byte, error) {
	stub := strings.TrimSuffix(path, filepath.Ext(path))
	for _, name := range []string{stub + extension, stub + strings.ToUpper(extension)} {
		if data, err := textfile.ReadFile(name, nl.MaxFileSize); !errors.Is(err, fs.ErrNotExist) {
			return data, err
		}
	}
	return nil, nil
}
