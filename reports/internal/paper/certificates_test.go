package paper

import (
	"path/filepath"
	"testing"

	"github.com/quasisep/quasisep/internal/atomicfile"
	"github.com/quasisep/quasisep/internal/paper"
	"github.com/quasisep/quasisep/reports/internal/fixture"
	"github.com/quasisep/quasisep/solvers"
)

func TestTheReportChecksEachCertificateItself(t *testing.T) {
	dir, runs := t.TempDir(), asPublished()
	problem := fixture.Must(solvers.Parse("family-05.toml", fixture.Must(paper.File("family-05"))))
	proof := fixture.Must(solvers.Solve(t.Context(), problem, solvers.Settings{Certify: true})).Certificate.File
	for _, name := range []string{"family-05", "family-10"} {
		if err := atomicfile.Write(paper.CertificatePath(dir, name), proof, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	p := fixture.Must(newReproduction(fixture.Loaded(t, runs.list()...)))
	for _, run := range p.studies[paper.DecomposedTime] {
		run.Path = filepath.Join(dir, "runs", "run.json")
	}
	section, found := p.certificateSection()
	rows := section.Tables[0].Rows
	if !found || rows[0][2] != "1.744170" || rows[0][4] != "accepted" || rows[1][4][:8] != "rejected" || rows[2][4] != "none" {
		t.Errorf("the table is %q", rows)
	}
}
