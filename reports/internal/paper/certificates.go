package paper

import (
	"errors"
	"io/fs"
	"path/filepath"
	"strconv"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/paper"
	"github.com/quasisep/quasisep/internal/table"
	"github.com/quasisep/quasisep/reports/internal/document"
	"github.com/quasisep/quasisep/reports/internal/runview"
)

// certificateSection sets each family's optimum beside the bound that the checker works out from the folder's certificate.
// It reports false if the folder holds no certificate at all.
func (p *reproduction) certificateSection() (section document.Section, found bool) {
	checked := table.Table{Name: "certificates", Title: "The optimum of each family, and the bound that its certificate proves",
		Header: []string{"motors", "optimum", "certified bound", "gap %", "certificate"},
		Notes: []string{"The checker shares no code with the solver and uses no tolerance. It ran when this report was written. " +
			"To run it again in the folder certificates: quasisep verify family-05.toml family-05.cert.gz"}}
	for _, f := range p.Families {
		run := p.run(paper.DecomposedTime, f.Motors)
		if run == nil {
			continue
		}
		dir := filepath.Dir(filepath.Dir(run.Path)) // of the folder runs
		bound, err := paper.CertifiedBound(dir, paper.FamilyName(f.Motors))
		cells := []string{table.Missing, table.Missing, "none"}
		if err == nil {
			cells = []string{numfmt.Bound(bound, 7, false), numfmt.Digits(runview.GapPercent(p.optimum(run), bound, false), 2), "accepted"}
		} else if !errors.Is(err, fs.ErrNotExist) {
			cells[2] = "rejected: " + err.Error()
		}
		found = found || !errors.Is(err, fs.ErrNotExist)
		checked.Add(append([]string{strconv.Itoa(f.Motors), numfmt.Digits(p.optimum(run), 7)}, cells...)...)
	}
	return document.Section{Title: "Certificates", Tables: []table.Table{checked}, Printed: true}, found
}
