package paper

import (
	"testing"

	"github.com/quasisep/quasisep/internal/latextest"
	"github.com/quasisep/quasisep/reports/internal/fixture"
)

func TestTablesAndPlotsFitTwoColumns(t *testing.T) {
	latextest.Need(t)
	latextest.Report(t, fixture.Save(t, fixture.Must(Document(fixture.Loaded(t, asPublished().list()...)))).Dir)
}
