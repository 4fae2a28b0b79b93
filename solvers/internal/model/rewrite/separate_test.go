package rewrite_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/modeltest"
	"github.com/quasisep/quasisep/solvers/internal/model/rewrite"
)

func threeParts(t *testing.T, objective, constraints, links string) *model.Problem {
	t.Helper()
	problem, _, err := problemfile.Read("test.toml", []byte(`
[models.m]
minimize = "`+objective+`"
parameters = { a = 0 }
variables = { x = [0, 4], y = [0, 4], z = [0, 4], u = [0, 4], v = [0, 4] }
constraints = { `+constraints+` }
[[blocks]]
model = "m"
parameters = { a = [1, 2, 3] }
[parts]
p = { variables = ["x"], cost = 1 }
q = { variables = ["y"], cost = 2 }
r = { variables = ["z"], cost = 3, most = 2 }
`+links))
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

func TestPiecesAddUpToTheWhole(t *testing.T) {
	const sum = "(x - a)^2 + y*a - log(z) + u + v"
	for _, c := range []struct {
		objective, constraints, links string
		pieces                        int
	}{
		{sum, "", "", 4},
		{"7 - 0.1*(x + 2 + (y*u - a - z*v)/3) + x + x", "", "", 3},
		{sum, "c = 'x <= 2*u', d = 'u >= y', e = 'z + v <= 7'", "", 2},
		{sum, "c = 'x <= 2*u'", "[shared]\nu = 'all'\n[coupling]\nall = 'sum(u) <= sum(y) + 3'", 3},
		{sum, "c = 'x + y + z <= 9'", "", 0},
		{"x*u + u*y + (y + z)^2 + v", "", "", 0},
	} {
		whole := threeParts(t, c.objective, c.constraints, c.links)
		pieces := rewrite.SeparateParts(whole, func() bool { return false })
		if len(pieces) != c.pieces {
			t.Fatalf("%+v has %d pieces", c, len(pieces))
		}
		random, feasibles := rand.New(rand.NewPCG(1, 1)), 0
		for draw := 0; draw < 300 && pieces != nil; draw++ {
			design, joined := make(model.Design, len(whole.Blocks)), make(model.Design, len(whole.Blocks))
			for b := range design {
				for range whole.Blocks[b].Variables {
					design[b] = append(design[b], float64(1+random.IntN(2)*random.IntN(4)))
				}
			}
			want, err := whole.Evaluate(design)
			got, feasible := 0.0, true
			for _, piece := range pieces {
				modeltest.Check(t, piece.Problem)
				objective, err := piece.Evaluate(piece.Take(design))
				got, feasible = got+objective, feasible && err == nil
				piece.Put(piece.Take(design), joined)
			}
			if feasible != (err == nil) || feasible && math.Abs(got-want) > 1e-12 || !reflect.DeepEqual(joined, design) {
				t.Fatalf("%+v at %v: the pieces give %v and %v at %v, the whole %v and %v", c, design, got, feasible, joined, want, err)
			}
			if feasible {
				feasibles++
			}
		}
		if pieces != nil && feasibles == 0 {
			t.Errorf("%+v: no design was feasible", c)
		}
	}
}

func TestARelaxationKeepsTheMarkedCouplingsAndNoOthers(t *testing.T) {
	whole := threeParts(t, "x + y + z + u + v", "", "[coupling]\nfirst = 'sum(x*y) <= 3'\nsecond = 'sum(u*v) <= 3'")
	fewer := rewrite.WithCouplings(whole, []bool{false, true})
	modeltest.Check(t, fewer)
	if len(fewer.Blocks[0].Graph.Nodes) >= len(whole.Blocks[0].Graph.Nodes) {
		t.Error("the dropped coupling's expressions are kept")
	}
	for _, c := range []struct {
		x        []float64
		feasible bool
	}{{[]float64{2, 2, 1, 1, 1}, true}, {[]float64{1, 1, 1, 2, 2}, false}} {
		if _, err := fewer.Evaluate(model.Design{c.x, c.x, c.x}); (err == nil) != c.feasible {
			t.Errorf("at %v: %v", c.x, err)
		}
	}
}
