package solvers

import (
	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/problemfile"
)

// Load reads a problem file. An error names the file, the line and the cause.
func Load(path string) (*Problem, error) {
	data, err := textfile.ReadFile(path, textfile.MaxTOMLSize)
	if err != nil {
		return nil, err
	}
	return Parse(path, data)
}

// Parse reads a problem from memory. The name stands in messages, and its extension selects the format.
func Parse(name string, data []byte) (*Problem, error) {
	parsed, notes, err := problemfile.Read(name, data)
	if err != nil {
		return nil, err
	}
	return &Problem{name: name, model: parsed, notes: notes}, nil
}
