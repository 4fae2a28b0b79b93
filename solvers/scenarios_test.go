package solvers

import (
	"math"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/input/nl"
	"github.com/quasisep/quasisep/solvers/internal/input/structure"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

// Format 1 identifies an .nl file by its small blocks, and stored designs are written in them.
func TestRunsStoredInSmallBlocksStillFit(t *testing.T) {
	data := nl.Write(relaxtest.TransportScenarios(12, func(int) string { return "first" }), false).NL
	problem, file, err := openNL("scenarios.nl", nl.Files{NL: data})
	if err != nil {
		t.Fatal(err)
	}
	stored := &Problem{model: structure.Find(file.Problem), fromNL: true}
	if stored.Blocks() <= problem.Blocks() || stored.Fingerprint() != problem.Fingerprint() {
		t.Fatalf("%d blocks have the fingerprint %s, and %d have %s", stored.Blocks(), stored.Fingerprint(), problem.Blocks(), problem.Fingerprint())
	}
	var even model.Design
	for _, block := range stored.model.Blocks {
		even = append(even, slices.Repeat([]float64{1}, len(block.Variables)))
	}
	want, _ := stored.model.Evaluate(even)
	if got, err := problem.Evaluate(stored.blocksOf(even)); err != nil || math.Abs(got-want) > 1e-9 {
		t.Errorf("the stored design costs %g, not %g: %v", got, want, err)
	}
}
