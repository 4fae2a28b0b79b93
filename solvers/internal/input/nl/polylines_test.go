package nl

import (
	"bytes"
	"math"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
)

func TestPolylinesAreWrittenAsMixturesAndComeBack(t *testing.T) {
	for _, objective := range []string{
		"hills(x)", "cup(hills(x)) + dents(x)", "choose(x, 1, 0, dents(x - 1))", "choose(n, 1, choose(x, 4, dents(x), 7), atan(cup(x/2)))",
	} {
		block := relaxtest.Parse("x -1 6, n 1 3 whole", objective)
		g := block.Graph
		for _, y := range [][]float64{{5, 0, 1}, {-2, 3e-12, 3}} {
			column := expr.NewPoints("column", []float64{1, 2, 3}, y)
			column.IsColumn = true
			block.Objective = g.Apply(expr.Add, block.Objective, g.Through(column, g.Var(1)))
		}
		written := Write(block, false)
		file, err := Open("p.nl", written.Files)
		if err != nil {
			t.Fatal(err)
		}
		restored := file.Problem.Blocks[0]
		if len(restored.Variables) != 2 || len(restored.Constraints) != 0 {
			t.Fatalf("%s comes back with %d variables and %d constraints", objective, len(restored.Variables), len(restored.Constraints))
		}
		for _, x := range [][]float64{{0.3, 1}, {2.1, 2}, {3.7, 3}, {4.4, 1}, {-0.5, 2}, {5.5, 1}} {
			want, got := g.Eval(x, nil)[block.Objective], restored.Graph.Eval(x, nil)[restored.Objective]
			if got != want && !(math.IsNaN(got) && math.IsNaN(want)) {
				t.Errorf("%s at %v comes back as %v, not %v", objective, x, got, want)
			}
			point := file.Point(map[string]float64{"x": x[0], "n": x[1]})
			nodes := file.Written.Graph.Eval(point, nil)
			if miss := file.Written.Miss(point, nodes); (miss < 1e-9) == math.IsNaN(want) || math.Abs(nodes[file.Written.Objective]-want) > 1e-9 {
				t.Errorf("%s at %v is %v, and in the file %v with a miss of %v", objective, x, want, nodes[file.Written.Objective], miss)
			}
		}
		written.NL = bytes.Replace(written.NL, []byte("\n4 1\n"), []byte("\n4 2\n"), 1) // some shares add up to 2
		if file, err = Open("p.nl", written.Files); err != nil || len(file.Problem.Blocks[0].Constraints) == 0 {
			t.Errorf("%s: a changed row is lost: %v", objective, err)
		}
	}
}
