package document

import (
	"cmp"
	"os"
	"path"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/quasisep/quasisep/internal/atomicfile"
	"github.com/quasisep/quasisep/internal/chart"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/internal/words"
)

// The parts of a folder that a report writes.
const (
	PageFile     = "report.html"
	ResultsFile  = "results.csv"
	tablesFolder = "tables"
	plotsFolder  = "plots"
)

// mostWriters limits the memory, since each picture takes some megabytes while it is drawn.
const mostWriters = 4

// FileNames gives tables or plots that are named after users' texts different, safe file names.
type FileNames map[string]bool

// New returns a name that resembles the text and has not been given before.
func (taken FileNames) New(text string) string {
	stem := words.Slug(text)
	name := stem
	for n := 2; taken[name]; n++ {
		name = stem + "-" + strconv.Itoa(n)
	}
	taken[name] = true
	return name
}

func (d *Document) page() string { return cmp.Or(d.File, PageFile) }

// label is what LaTeX refers to a table or a plot by.
func (d *Document) label(kind, name string) string {
	if d.Name != "" {
		kind += ":" + words.Slug(d.Name)
	}
	return kind + ":" + name
}

// Save writes the page into dir, and its tables and plots into tables/ and plots/ there.
func (d *Document) Save(dir string) error {
	var group errgroup.Group
	group.SetLimit(min(runtime.GOMAXPROCS(0), mostWriters))
	group.Go(func() error { return atomicfile.Stream(filepath.Join(dir, d.page()), d.html) })
	var written []string
	for _, s := range d.parts() {
		for _, t := range s.Tables {
			if t.Name != "" {
				t.Label = d.label("tab", t.Name)
				group.Go(func() error { return t.Save(filepath.Join(dir, tablesFolder)) })
				written = append(written, tableFiles(t)...)
			}
		}
		for _, figure := range s.Figures {
			figure.Label = d.label("fig", figure.Name)
			group.Go(func() error { return figure.Save(filepath.Join(dir, plotsFolder)) })
			written = append(written, figureFiles(figure)...)
		}
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return d.removeStale(dir, written)
}

func tableFiles(t table.Table) []string {
	if t.Name == "" {
		return nil
	}
	return lists.Map(table.Endings, func(ending string) string { return path.Join(tablesFolder, t.Name+ending) })
}

func figureFiles(f chart.Figure) []string {
	return lists.Map(chart.Extensions, func(extension string) string { return path.Join(plotsFolder, f.Name+extension) })
}

// removeStale deletes the tables and plots that the last page of this name wrote and this one did not,
// since they show other runs. A hidden index lists them, so files that anyone else put there stay.
func (d *Document) removeStale(dir string, written []string) error {
	index := filepath.Join(dir, "."+strings.TrimSuffix(d.page(), ".html")+"-files")
	before, _ := os.ReadFile(index) // a new folder has none
	for name := range strings.FieldsSeq(string(before)) {
		folder, file := path.Split(name)
		ours := (folder == tablesFolder+"/" || folder == plotsFolder+"/") && filepath.IsLocal(file)
		if ours && !slices.Contains(written, name) {
			_ = os.Remove(filepath.Join(dir, name)) // it may be gone already
		}
	}
	return atomicfile.Write(index, []byte(strings.Join(written, "\n")+"\n"), 0o666)
}
