package reports

import (
	"fmt"
	"io"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/quasisep/quasisep/internal/atomicfile"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/table"
)

// The parts of a result folder that a report writes.
const (
	pageFile     = "report.html"
	resultsFile  = "results.csv"
	tablesFolder = "tables"
	plotsFolder  = "plots"
	indexFile    = ".report-files" // what the last report wrote into the two folders
)

// document is a report's content, whatever the medium.
type document struct {
	Title    string
	Facts    []string
	Warnings []string
	Sections []section
}

type section struct {
	Title   string
	Intro   string
	Tables  []table.Table // those with a Name are also saved
	Figures []chart.Figure
	Prose   bool // the tables hold sentences
	Alarm   bool
	Printed bool // the tables go to the terminal too
}

// add appends the sections that have something to show.
func (d *document) add(sections ...section) {
	for _, s := range sections {
		if len(s.Tables)+len(s.Figures) > 0 {
			d.Sections = append(d.Sections, s)
		}
	}
}

func (d *document) save(dir string, results table.Table) error {
	var group errgroup.Group
	group.SetLimit(min(runtime.GOMAXPROCS(0), 4)) // each picture takes some megabytes
	group.Go(func() error { return atomicfile.Stream(filepath.Join(dir, resultsFile), results.CSV) })
	group.Go(func() error { return atomicfile.Stream(filepath.Join(dir, pageFile), d.html) })
	var written []string
	for _, s := range d.Sections {
		for _, t := range s.Tables {
			if t.Name != "" {
				group.Go(func() error { return t.Save(filepath.Join(dir, tablesFolder)) })
				written = append(written, tableFiles(t)...)
			}
		}
		for _, figure := range s.Figures {
			group.Go(func() error { return figure.Save(filepath.Join(dir, plotsFolder)) })
			written = append(written, figureFiles(figure)...)
		}
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return removeStale(dir, written)
}

func tableFiles(t table.Table) []string {
	if t.Name == "" {
		return nil
	}
	stem := path.Join(tablesFolder, t.Name)
	return []string{stem + ".md", stem + ".csv", stem + ".tex"}
}

func figureFiles(f chart.Figure) []string {
	stem := path.Join(plotsFolder, f.Name)
	return []string{stem + ".svg", stem + ".png", stem + ".csv"}
}

// removeStale deletes the tables and plots that the last report wrote and this one did not,
// since they show other runs. Files that anyone else put there stay.
func removeStale(dir string, written []string) error {
	index := filepath.Join(dir, indexFile)
	before, _ := os.ReadFile(index) // a new folder has none
	for name := range strings.FieldsSeq(string(before)) {
		folder, file := path.Split(name)
		ours := (folder == tablesFolder+"/" || folder == plotsFolder+"/") && filepath.IsLocal(file)
		if ours && !slices.Contains(written, name) {
			_ = os.Remove(filepath.Join(dir, name)) // it may be gone already
		}
	}
	return atomicfile.Stream(index, func(w io.Writer) error {
		_, err := fmt.Fprintln(w, strings.Join(written, "\n"))
		return err
	})
}
