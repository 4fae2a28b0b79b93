package arithmetictest

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"path/filepath"
	"regexp"
	"testing"
	"time"

	"github.com/quasisep/quasisep/solvers"
)

var exports = flag.Uint64("exports", 60, "the number of random problems that are exported")

var firstVariable = regexp.MustCompile(`(?m)^variables\.v0 = .*$`)

// Each problem's bound must hold for the other's design, and each must give the other's design the same value.
func TestAnExportReadsBackAsTheSameProblem(t *testing.T) {
	path, closed := filepath.Join(t.TempDir(), "export.nl"), uint64(0)
	settings := solvers.Settings{NodeLimit: 30, Threads: 1, TimeLimit: 100 * time.Millisecond}
	for seed := range *exports {
		name, text := generate(2 * seed).file() // the even seeds are problem files
		domains := []string{"$0", "$0", "variables.v0 = { values = [0, 0.5, 1, 3] }", "variables.v0 = { bounds = [-1, 1], step = 0.25 }"}
		text = firstVariable.ReplaceAllString(text, domains[rand.New(rand.NewPCG(seed, 2)).IntN(len(domains))])
		original, err := solvers.Parse(name, []byte(text))
		if err != nil || original.Export(path) != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, text)
		}
		again, err := solvers.Load(path)
		if err != nil {
			t.Fatalf("seed %d: %v\n%s", seed, err, text)
		}
		first, _ := solvers.Solve(t.Context(), original, settings)
		second, _ := solvers.Solve(t.Context(), again, settings)
		if fault := contradiction(first, second, original.Maximizes()) + contradiction(second, first, original.Maximizes()); fault != "" {
			t.Errorf("seed %d: %s\n%s", seed, fault, text)
		}
		if original.Blocks() == 1 && second.Objective != nil {
			if value, err := original.Evaluate(second.Blocks); err != nil || math.Abs(value-*second.Objective) > 1e-8*math.Abs(value)+1e-11 {
				t.Errorf("seed %d: the export's design is worth %v, but %v, %v in the original\n%s", seed, *second.Objective, value, err, text)
			}
		}
		closed += choose[uint64](first.Status == solvers.Optimal && second.Status == solvers.Optimal, 1, 0)
	}
	if closed < *exports/3 {
		t.Errorf("only %d pairs closed", closed)
	}
}

// contradiction says so if one result's design is clearly better than the other's bound.
func contradiction(bounding, designing solvers.Result, maximizes bool) string {
	if designing.Objective == nil || bounding.Status != solvers.Optimal {
		return ""
	}
	if gain := choose(maximizes, -1.0, 1.0) * (*bounding.Bound - *designing.Objective); gain > 1e-4*max(1, math.Abs(*bounding.Bound)) {
		return fmt.Sprintf("the design of %v is past the bound %v", *designing.Objective, *bounding.Bound)
	}
	return ""
}
