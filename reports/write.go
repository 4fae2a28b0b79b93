// Package reports turns stored runs into tables, plots and one HTML page:
//
//	stored, err := experiments.Load("results/sizes")
//	err = reports.Write("results/sizes", stored, os.Stdout)
//
// It solves nothing, so a report can be written again at any time and on any machine.
// Every page opens with its answer: a few computed sentences, one plot and one table.
//
// The work is done under internal, where the kinds of report use the two packages above them:
//
//	document  a report's content, as a page, as files and for a terminal
//	runview   runs, audited, grouped and labelled
//	sweep     any solvers on any problems
//	paper     the reproduction of the paper
//	tuning    a search for settings
//	front     the best objective for each number of part designs
package reports

import (
	"cmp"
	"errors"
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
	if len(stored.Runs) == 0 {
		return errors.New("there is no run to report on")
	}
	audit := runview.NewAudit(stored.Runs)
	doc, err := compose(stored, audit)
	if err != nil {
		return err
	}
	doc.Facts = runview.Facts(stored.Runs)
	doc.Warnings = append(runview.Caveats(stored.Runs), stored.Warnings...)
	audit.Report(&doc)
	doc.Add(runview.RunsSection(dir, stored.Runs, audit))
	results := runview.Results(dir, stored.Runs, audit)
	if err := cmp.Or(atomicfile.Stream(filepath.Join(dir, document.ResultsFile), results.CSV), doc.Save(dir)); err != nil || terminal == nil {
		return err
	}
	return doc.Print(terminal, dir)
}

// compose gives the runs of `quasisep paper` the paper's report, or else those of a tuning the tuning's.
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
		return sweep.Document(others, audit)
	}
	doc, err := report(own, audit)
	if err != nil || others == nil {
		return doc, err
	}
	more, err := sweep.Document(others, audit)
	doc.Append(more)
	return doc, err
}
