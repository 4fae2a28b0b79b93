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
	doc := sweepDocument(stored.Runs, audit)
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
