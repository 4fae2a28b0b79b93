package solvers

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/nl"
)

// Export writes the all-in-one problem as a text .nl file for other solvers, and its names as
// .col and .row files beside it. Path must end in .nl. Files of these names are replaced.
func (p *Problem) Export(path string) error {
	if !hasNLExtension(path) {
		return fmt.Errorf("%s: the name of the exported file must end in .nl", path)
	}
	whole, err := p.model.MergeWithBinaries()
	if err != nil {
		return fmt.Errorf("%s: %w", p.name, err)
	}
	return writeNL(path, nl.Write(whole.Block, p.model.Maximize).Files)
}

// writeNL writes all three files before it replaces any, so that a full disk loses nothing.
func writeNL(path string, files nl.Files) error {
	stub := strings.TrimSuffix(path, filepath.Ext(path))
	names := []string{path, stub + ".col", stub + ".row"}
	staging, err := os.MkdirTemp(filepath.Dir(path), ".export")
	if err != nil {
		return textfile.FileError(path, err)
	}
	defer func() { _ = os.RemoveAll(staging) }()
	staged := func(name string) string { return filepath.Join(staging, filepath.Base(name)) }
	for i, data := range [][]byte{files.NL, files.Col, files.Row} {
		if info, err := os.Stat(names[i]); err == nil && !info.Mode().IsRegular() {
			return fmt.Errorf("%s: this is not a file that can be replaced", names[i])
		}
		if err := os.WriteFile(staged(names[i]), data, 0o666); err != nil {
			return textfile.FileError(names[i], err)
		}
	}
	for _, name := range names {
		if err := os.Rename(staged(name), name); err != nil {
			return textfile.FileError(name, err)
		}
	}
	return nil
}
