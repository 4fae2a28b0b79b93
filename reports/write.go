// Package reports turns stored runs into tables, plots and one HTML page:
//
//	stored, err := experiments.Load("results/sizes")
//	err = reports.Write("results/sizes", stored, os.Stdout)
//
// It solves nothing, so a report can be written again at any time and on any machine.
// Every page opens with its answer: a few computed sentences, and the plots and tables that show them.
//
// The work is done under internal, where the kinds of report use the two packages above them:
//
//	document  a report's content, as a page, as files and for a terminal
//	runview   runs, audited, grouped and labelled
//	sweep     any solvers on any problems
//	paper     the reproduction of Khajavirad and Michalek (2008)
//	tuning    a search for settings
//	front     the best objective for each number of part designs
package reports

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/quasisep/quasisep/experiments"
	"github.com/quasisep/quasisep/internal/atomicfile"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/paper"
	"github.com/quasisep/quasisep/reports/internal/runview"
	"github.com/quasisep/quasisep/reports/internal/sweep"
	"github.com/quasisep/quasisep/reports/internal/tuning"
)

// Write writes report.html, results.csv, tables/ and plots/ into dir, and prints the answer, the main tables
// and the audit's findings to terminal, unless that is nil. The stored warnings go on the page only.
func Write(dir string, stored experiments.Stored, terminal io.Writer) error {
	return WriteSelection(dir, stored, Selection{}, terminal)
}

// Selection is the part of a sweep that a report shows, and the solver to which its ratios refer.
// In its patterns, * is any text and ? any character.
type Selection = runview.Selection

// WriteSelection is Write for a part of the runs, which it reports as a sweep whatever made them.
// The audit and each problem's best design still come from all runs.
func WriteSelection(dir string, stored experiments.Stored, selection Selection, terminal io.Writer) error {
	if len(stored.Runs) == 0 {
		return errors.New("there is no run to report on")
	}
	audit := runview.NewAudit(stored.Runs)
	doc, shown, err := composeSelection(stored, selection, audit)
	if err != nil {
		return err
	}
	doc.Name = labelPrefix(dir)
	doc.Facts = runview.Facts(shown)
	if len(shown) < len(stored.Runs) {
		doc.Facts = append(doc.Facts, fmt.Sprintf("They are a selection from %d runs, all of which count for the audit and the best designs.", len(stored.Runs)))
	}
	doc.Warnings = append(runview.Caveats(shown), stored.Warnings...)
	audit.Report(&doc, shown)
	doc.Add(runview.RunsSection(dir, shown, audit))
	results := runview.Results(dir, shown, audit)
	if err := cmp.Or(atomicfile.Stream(filepath.Join(dir, document.ResultsFile), results.CSV), doc.Save(dir)); err != nil || terminal == nil {
		return err
	}
	return doc.Print(terminal, dir)
}

// labelPrefix is the folder's own name. It goes into the LaTeX labels, so that those of two reports in one paper differ.
func labelPrefix(dir string) string {
	if absolute, err := filepath.Abs(dir); err == nil {
		dir = absolute
	}
	return filepath.Base(dir)
}

// composeSelection returns the document with the runs that it shows.
func composeSelection(stored experiments.Stored, selection Selection, audit runview.Audit) (doc document.Document, shown []*experiments.Run, err error) {
	if !selection.Narrows() && selection.Reference == "" {
		doc, err = compose(stored, audit)
		return doc, stored.Runs, err
	}
	grid := runview.NewGrid(stored.Runs, audit)
	if err := grid.Select(selection); err != nil {
		return doc, nil, err
	}
	doc, err = sweep.Document(grid)
	return doc, grid.Runs, err
}

// compose gives the runs of `quasisep paper` the reproduction's report, or else those of a tuning the tuning's.
// The other runs get a sweep's, which follows on the same page.
func compose(stored experiments.Stored, audit runview.Audit) (document.Document, error) {
	belongs := func(run *experiments.Run) bool { _, found := run.Study(); return found }
	report := paper.Document
	if !slices.ContainsFunc(stored.Runs, belongs) && len(stored.Tunings) > 0 {
		outcome, files := stored.Tunings[0], map[string]bool{}
		for _, name := range outcome.Runs {
			files[name] = true
		}
		belongs = func(run *experiments.Run) bool { return files[filepath.Base(run.Path)] }
		report = func(runs []*experiments.Run, audit runview.Audit) (document.Document, error) {
			return tuning.Document(outcome, runs, audit)
		}
	}
	_, runs := lists.Group(stored.Runs, belongs)
	own, others := runs[true], runs[false]
	if own == nil {
		return sweep.Document(runview.NewGrid(others, audit))
	}
	doc, err := report(own, audit)
	if err != nil || others == nil {
		return doc, err
	}
	more, err := sweep.Document(runview.NewGrid(others, audit))
	doc.Append(more)
	return doc, err
}
