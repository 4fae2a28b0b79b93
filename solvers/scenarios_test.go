package solvers

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/input/nl"
	"github.com/quasisep/quasisep/solvers/internal/input/structure"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

// transportScenarios is an .nl file in which each scenario ships from 4 sources to 6 sinks at concave costs. One shipment is decided beforehand.
// Its copy in a scenario is tied to the variable that the function names.
func transportScenarios(count int, tiedTo func(scenario int) string) []byte {
	variables := []string{"first 0 9"}
	var costs, rows []string
	for s := range count {
		var sources [4][]string
		for sink := range 6 {
			var arriving []string
			for source := range sources {
				x := fmt.Sprintf("x%d_%d_%d", s, source, sink)
				variables, arriving, sources[source] = append(variables, x+" 0 9"), append(arriving, x), append(sources[source], x)
				costs = append(costs, fmt.Sprintf("%d*%s - %s*%[2]s", 20+(s+3*source+5*sink)%7, x, x))
			}
			rows = append(rows, strings.Join(arriving, " + ")+" == 4")
		}
		for _, leaving := range sources {
			rows = append(rows, strings.Join(leaving, " + ")+" == 6")
		}
		rows = append(rows, fmt.Sprintf("x%d_0_0 - %s == 0", s, tiedTo(s)))
	}
	return nl.Write(relaxtest.Parse(strings.Join(variables, ","), strings.Join(costs, " + "), rows...), false).NL
}

func TestScenariosAreFoundWhole(t *testing.T) {
	const count = 12
	for name, tiedTo := range map[string]func(int) string{
		"to the first stage": func(int) string { return "first" },
		"in a chain":         func(s int) string { return []string{"first", fmt.Sprintf("x%d_0_0", s-1)}[min(s, 1)] },
	} {
		data := transportScenarios(count, tiedTo)
		problem, err := Parse("scenarios.nl", data)
		if err != nil {
			t.Fatal(err)
		}
		if problem.Blocks() != count {
			t.Errorf("tied %s: %s", name, structure.Describe(problem.model))
		}
	}
}

// Format 1 identifies an .nl file by its small blocks, and stored designs are written in them.
func TestRunsStoredInSmallBlocksStillFit(t *testing.T) {
	data := transportScenarios(12, func(int) string { return "first" })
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
