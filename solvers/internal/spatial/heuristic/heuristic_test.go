package heuristic_test

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
	"github.com/quasisep/quasisep/solvers/internal/spatial/heuristic"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
	"github.com/quasisep/quasisep/solvers/internal/spatial/spatialtest"
)

// host runs a heuristic at a solved root, in a search that has lasted long. It keeps the best offer, and notes what else it is asked.
type host struct {
	*spatialtest.Fixture
	nodes  int
	starts [][]float64
	modes  []heuristic.LocalMode
	dives  []branching.Split // the first of each
	parts  []node.Part
}

func newHost(t *testing.T, block *model.Block) *host {
	h := &host{Fixture: spatialtest.New(t, block, reform.Classic), nodes: 100}
	h.Solve()
	h.Meter().Spend(100 * work.Millisecond)
	return h
}

func (h *host) Node() nodelp.View              { return h.View() }
func (h *host) Root() node.View                { return h.Fixture.Node.View() }
func (h *host) Evaluate(x []float64) []float64 { return h.View().Block().Graph.Eval(x, nil) }

func (h *host) Status() heuristic.Status {
	return heuristic.Status{Incumbent: h.Incumbent.X, Cost: h.Cost, Gap: h.Gap(), Nodes: h.nodes, Unaided: true}
}

func (h *host) Offer(x []float64, tolerance float64) bool {
	problem := h.View().Problem()
	point, feasible := problem.PointAt(x, h.Evaluate(x), tolerance)
	if feasible && problem.Cost(point) < h.Cost {
		h.Incumbent, h.Cost = point, problem.Cost(point)
		h.Cutoff.Lower(h.Cost)
	}
	return feasible
}

// LocalSolve only offers its start.
func (h *host) LocalSolve(start []float64, mode heuristic.LocalMode) {
	h.starts, h.modes = append(h.starts, slices.Clone(start)), append(h.modes, mode)
	h.Offer(start, model.Tolerance)
}

func (h *host) Dive(rule branching.Rule) {
	h.dives = append(h.dives, rule(branching.Node{View: h.View(), PseudoCosts: h.PseudoCosts(), Gap: h.Gap()}))
}

func (h *host) Search(part node.Part, _ int) bool {
	h.parts = append(h.parts, part)
	return true
}

// free lists the block's variables that a part leaves free.
func (h *host) free(part node.Part) (free []int) {
	for v := range part.Block().Variables {
		if !part.Range(h.Aux(v)).IsPoint() {
			free = append(free, v)
		}
	}
	return free
}

func TestSubNLPSolvesOnceForEachSetOfValues(t *testing.T) {
	h := newHost(t, relaxtest.Parse("n 1 3 whole, x 0 4", "n + exp(x) - 2*x"))
	subNLP := new(heuristic.SubNLP).Fork(0)
	subNLP.Run(h)
	if subNLP.Run(h); !slices.Equal(h.modes, []heuristic.LocalMode{heuristic.Rounded}) || h.starts[0][0] != 1 || h.Incumbent.X == nil {
		t.Errorf("the local solves are %v from %v", h.modes, h.starts)
	}
}

func TestLocalSearchStaysNearAPointThatIsNearlyADesignAndThenPauses(t *testing.T) {
	h := newHost(t, relaxtest.Parse("x 0 4", "exp(x) + x"))
	h.Offer([]float64{3}, 0)
	search := new(heuristic.LocalSearch).Fork(0)
	for range 3 {
		search.Run(h)
	}
	if h.Cost != 1 || h.modes[0] != heuristic.Warm || len(h.modes) > 3 || !slices.Contains(h.modes, heuristic.Rounded) {
		t.Errorf("the cost is %v after the local solves %v", h.Cost, h.modes)
	}
}

func TestADesignIsFoundBesideAPole(t *testing.T) {
	h := newHost(t, relaxtest.Parse("x 0 1, y 0 1", "x + y + 0*log(x)"))
	if heuristic.LastResort(h); h.Incumbent.X == nil || h.Cost > 1e-9 {
		t.Errorf("the best point is %v", h.Incumbent.X)
	}
}

// The LP's point is (1.1, 1.8).
func TestDivesTakeTurnsAmongTheirRules(t *testing.T) {
	h := newHost(t, relaxtest.Parse("n 0 3 whole, k 0 3 whole, x -9 9, y -9 9", "-n - k", "n + x <= 1.1", "n - x <= 1.1", "k + y <= 1.8", "k - y <= 1.8"))
	h.Incumbent.X = []float64{0, 1, 0, 0}
	diving := new(heuristic.Diving).Fork(0)
	for range 4 {
		diving.Run(h)
	}
	diving.Fork(1).Run(h)
	type step struct {
		aux int32
		up  bool
	}
	var got []step
	for _, split := range h.dives {
		got = append(got, step{split.Aux, split.UpFirst})
	}
	n, k := h.Aux(0), h.Aux(1)
	if want := []step{{k, true}, {k, false}, {n, false}, {n, false}, {k, false}}; !slices.Equal(got, want) {
		t.Errorf("the dives start with %v, and should with %v", got, want)
	}
}

// chain has twelve binaries, each of which excludes the next.
func chain(objective string, constraints ...string) *model.Block {
	var variables []string
	for i := range 12 {
		variables = append(variables, fmt.Sprintf("z%d 0 1 whole", i))
		if i > 0 {
			constraints = append(constraints, fmt.Sprintf("z%d + z%d <= 1", i-1, i))
		}
	}
	return relaxtest.Parse(strings.Join(variables, ", "), objective, constraints...)
}

// The LP's point is 1/2 on the first three variables, and 0 on the rest.
func TestRINSFixesWhereThePointAgreesWithTheIncumbent(t *testing.T) {
	h := newHost(t, chain("z3 + z4 + z5 + z6 + z7 + z8 + z9 + z10 + z11 - z0 - z1 - z2", "z0 + z2 <= 1"))
	rins := new(heuristic.RINS).Fork(0)
	rins.Run(h)
	h.Offer([]float64{1, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0}, 0)
	if rins.Run(h); len(h.parts) != 2 {
		t.Fatalf("%d searches", len(h.parts))
	}
	if rens, rins := h.free(h.parts[0]), h.free(h.parts[1]); !slices.Equal(rens, []int{0, 1, 2}) || !slices.Equal(rins, []int{0, 1, 2, 7}) {
		t.Errorf("RENS leaves %v free, and RINS %v", rens, rins)
	}
}

func TestGINSFreesAStretchThatGrowsWhileItFindsNothing(t *testing.T) {
	h := newHost(t, chain("z0"))
	h.Offer(make([]float64, 12), 0)
	new(heuristic.GINS).Fork(0).Run(h)
	if len(h.parts) < 2 || len(h.free(h.parts[0])) >= len(h.free(h.parts[len(h.parts)-1])) {
		t.Fatalf("%d searches, which do not grow", len(h.parts))
	}
	for _, part := range h.parts {
		if free := h.free(part); free[len(free)-1]-free[0] > len(free) {
			t.Errorf("the free variables %v are not next to each other", free)
		}
	}
}

func TestMultistartSpreadsRepeatableStartsOverTheBox(t *testing.T) {
	block := relaxtest.Parse("x -3 3, y 0 inf", "sin(5*x) + exp(-y)")
	first, second := newHost(t, block), newHost(t, block)
	new(heuristic.Multistart).Fork(0).Run(first)
	new(heuristic.Multistart).Fork(0).Run(second)
	distinct := map[float64]bool{}
	for _, x := range first.starts {
		if distinct[x[0]] = true; !block.Variables[0].Admits(x[0]) || !block.Variables[1].Admits(x[1]) {
			t.Errorf("the start %v is outside the bounds", x)
		}
	}
	if len(distinct) < 6 || first.Cost > -0.9 || !reflect.DeepEqual(first.starts, second.starts) {
		t.Errorf("the starts are %v, then %v, and the best costs %v", first.starts, second.starts, first.Cost)
	}
}
