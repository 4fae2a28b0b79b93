package front

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"regexp"

	"github.com/quasisep/quasisep/internal/atomicfile"
	"github.com/quasisep/quasisep/solvers"
)

// What Save writes beside the page, its tables and its plots.
const (
	RecordFile      = "front.json"
	PlatformsFolder = "platforms"
)

func plainFile(p solvers.FrontPoint) string {
	return path.Join(PlatformsFolder, fmt.Sprintf("designs-%d.toml", p.Designs))
}

var plainFileName = regexp.MustCompile(`^designs-\d+\.toml$`)

// Save writes the page, the records, and each point's platform as a plain problem file.
func (r Report) Save(dir string) error {
	if err := saveRecords(dir, r.Front); err != nil {
		return err
	}
	if err := r.savePlatforms(dir); err != nil {
		return err
	}
	doc := r.Document()
	return doc.Save(dir)
}

func saveRecords(dir string, records any) error {
	return atomicfile.Stream(filepath.Join(dir, RecordFile), func(w io.Writer) error { return json.NewEncoder(w).Encode(records) })
}

func (r Report) savePlatforms(dir string) error {
	folder, written := filepath.Join(dir, PlatformsFolder), map[string]bool{}
	for _, p := range r.found() {
		plain, err := r.Problem.PlainFile(p.Platform)
		if err != nil {
			return err
		}
		plain.Data[path.Base(plainFile(p))] = plain.Text
		for name, content := range plain.Data {
			if !written[name] {
				if err := atomicfile.Write(filepath.Join(folder, name), content, 0o666); err != nil {
					return err
				}
			}
			written[name] = true
		}
	}
	// A point of an earlier front in this folder would pass for one of this front.
	entries, _ := os.ReadDir(folder) // a front without a design has no such folder
	for _, entry := range entries {
		if plainFileName.MatchString(entry.Name()) && !written[entry.Name()] {
			if err := os.Remove(filepath.Join(folder, entry.Name())); err != nil {
				return err
			}
		}
	}
	return nil
}
