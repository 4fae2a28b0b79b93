// Package reports turns stored runs into tables, plots and one HTML page:
//
//	stored, err := experiments.Load("results/sizes")
//	err = reports.Write("results/sizes", stored, os.Stdout)
//
// It solves nothing, so a report can be written again at any time and on any machine.
package reports

import (
	"errors"
	"io"
	"path/filepath"

	"github.com/quasisep/quasisep/experiments"
)

// Write writes report.html, results.csv, tables/ and plots/ into dir, and prints the main tables
// and the audit's findings to terminal, unless that is nil. The stored warnings go on the page only.
func Write(dir string, stored experiments.Stored, terminal io.Writer) error {
	if len(stored.Runs) == 0 {
		return errors.New("there is no run to report on")
	}
	audit := newAudit(stored.Runs)
	doc, err := compose(stored.Runs, audit)
	if err != nil {
		return err
	}
	doc.Facts = facts(stored.Runs)
	doc.Warnings = append(caveats(stored.Runs), stored.Warnings...)
	doc.addAudit(audit)
	doc.Sections = append(doc.Sections, runsSection(dir, stored.Runs, audit))
	if err := doc.save(dir, resultsTable(dir, stored.Runs, audit)); err != nil {
		return err
	}
	if terminal == nil {
		return nil
	}
	return doc.print(terminal, filepath.Join(dir, pageFile))
}

// compose gives the runs of `quasisep paper` the paper's report, and any others a sweep's.
func compose(runs []*experiments.Run, audit audit) (document, error) {
	var paper, others []*experiments.Run
	for _, run := range runs {
		if _, found := run.Study(); found {
			paper = append(paper, run)
		} else {
			others = append(others, run)
		}
	}
	if paper == nil {
		return sweepDocument(others, audit), nil
	}
	doc, err := paperDocument(paper, audit)
	if others != nil {
		doc.add(sweepDocument(others, audit).Sections...)
	}
	return doc, err
}
