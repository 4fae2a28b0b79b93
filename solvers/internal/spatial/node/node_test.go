package node_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
	"github.com/quasisep/quasisep/solvers/internal/relax/relaxtest"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
	"github.com/quasisep/quasisep/solvers/internal/spatial/spatialtest"
)

var why = proof.Reason{Step: "the test"}

func small(t *testing.T, feasible ...[]float64) *spatialtest.Fixture {
	return spatialtest.New(t, relaxtest.Parse("x 0 4, n 0 5 whole", "x*n + exp(x)", "3 <= x + n"), reform.Classic, feasible...)
}

func TestEachChangeIsRecordedOnce(t *testing.T) {
	f := small(t, []float64{1, 2})
	n, view, whole := f.Node, f.Node.View(), f.Aux(1)
	n.Raise(2, why)
	n.Raise(1.5, why)
	n.Raise(math.NaN(), why)
	n.Tighten(whole, interval.New(0.5, 3.5), why)
	n.Tighten(whole, interval.New(0, 4), why)
	if view.Bound() != 2 || view.Range(whole) != interval.New(1, 3) || view.Count(whole) != 3 || view.Changes() != 1 || f.Log.Count(why.Step) != 2 {
		t.Errorf("the bound is %v and the range %v, after %d recorded steps", view.Bound(), view.Range(whole), f.Log.Count(why.Step))
	}
	n.Box(nil)[whole] = interval.Point(9)
	if part := view.Part(); !part.Restrict(whole, interval.Point(2)) || part.Restrict(whole, interval.Point(3)) || view.Range(whole) != interval.New(1, 3) {
		t.Errorf("a copy has changed the node's range to %v, or the part has %v", view.Range(whole), part.Range(whole))
	}
}

func TestOnlyAnEmptyNodeOrOneAtTheCutoffIsPruned(t *testing.T) {
	f := small(t)
	if gap := f.Gap(); !(gap > 0 && gap < math.Inf(1)) {
		t.Errorf("without a cutoff the gap is %v", gap)
	}
	if f.Cutoff.Lower(7); f.Cutoff.Prunes(f.Node) || f.Node.Bound() >= 7 || !math.IsInf(f.Cutoff.LeastAssumed(), 1) || f.Gap() != 7-f.Node.Unrounded() {
		t.Fatalf("an open node has the bound %v", f.Node.Bound())
	}
	f.Cutoff.Assume(f.Node)
	f.Cutoff.Lower(9)
	f.Cutoff.Lower(6)
	if f.Node.Tighten(f.Aux(1), interval.New(1.2, 1.8), why) || !f.Node.Empty() || !f.Cutoff.Prunes(f.Node) || f.Node.Bound() != 6 || f.Cutoff.LeastAssumed() != 7 {
		t.Errorf("an empty node has the bound %v, and the least assumed cutoff is %v", f.Node.Bound(), f.Cutoff.LeastAssumed())
	}
}

func TestAWholeCostRoundsTheBoundUp(t *testing.T) {
	f := spatialtest.New(t, relaxtest.Parse("n 0 9 whole, k 0 9 whole", "n + 2*k"), reform.Auto)
	if f.Node.Raise(2.2, why); math.Abs(f.Node.Bound()-3) > 1e-9 || f.Node.Unrounded() != 2.2 || !(f.Node.EnoughFor(2.9) < 2.1) || !f.Node.Linear() {
		t.Errorf("the bound is %v, and %v is enough for 2.9", f.Node.Bound(), f.Node.EnoughFor(2.9))
	}
}

// The fixture's audit fails the test if a split, FBBT or a cut loses a point.
func TestTheLeavesOfRandomSplitsHoldEveryPoint(t *testing.T) {
	splits := 0
	for seed := range uint64(40) {
		random := rand.New(rand.NewPCG(seed, 1))
		sample := spatialtest.Random(random, spatialtest.Shape{Variables: 4, Whole: 2, Terms: slices.Concat(spatialtest.Products, spatialtest.Curves), Count: 5})
		f := spatialtest.New(t, sample.Block, reform.Auto, sample.Points...)
		for depth := 0; depth < 6 && f.Solve() && f.Descend(random); depth++ {
			if share := f.Node.Share(f.Aux(3)); f.Node.Depth() != depth+1 || share < 0 || share > 1 {
				t.Errorf("seed %d: the node at depth %d says %d, with a share of %v", seed, depth+1, f.Node.Depth(), share)
			}
		}
		splits += f.Log.Count("split")
	}
	if splits < 100 {
		t.Errorf("only %d splits were checked", splits)
	}
}

func TestCasesInheritTheBoundAndTheWitness(t *testing.T) {
	f := spatialtest.New(t, relaxtest.Parse("x 0 4", "choose(x, 2, x + 5, x*x)"), reform.Classic, []float64{1}, []float64{3})
	f.Node.Raise(3.9, why)
	children := f.Node.SplitIntoCases(f.Node.Decide(*f.Node.Open), why)
	if len(children) != 2 || children[0].Bound() < 4.9 || children[1].Bound() < 3.9 || children[1].Bound() > 4 || !children[0].Recorded() {
		t.Errorf("%d cases, with the bounds %v and %v", len(children), children[0].Bound(), children[1].Bound())
	}
}

func TestTrialsRowsAndSubSearchesAreAudited(t *testing.T) {
	for step, fault := range map[string]func(n *node.Node, x int32, solve proof.Recorder){
		"trial": func(n *node.Node, x int32, _ proof.Recorder) {
			n.RecordTrial(x, interval.New(0, 2), 5, proof.Reason{Step: "trial"})
		},
		"row": func(n *node.Node, x int32, _ proof.Recorder) {
			n.RecordRow(relax.Inequality{Entries: n.Auxiliaries[x].Entries, Within: interval.AtLeast(2)}, proof.Reason{Step: "row"})
		},
		"sub-search": func(n *node.Node, x int32, solve proof.Recorder) {
			node.Enter(n.Part(), solve).Tighten(x, interval.AtLeast(2), proof.Reason{Step: "sub-search"})
		},
	} {
		problem := model.Alone(relaxtest.Parse("x 0 4", "exp(x)"), 1)
		log, recorder := spatialtest.NewLog([]float64{1})
		solve := proof.Enter(recorder, node.Problem{Priced: &problem}, "a solve")
		root := node.Roots(&problem, reform.Cases(problem.Block, problem.Outputs, reform.Classic, 1, relaxtest.Never), solve)[0]
		x, _, _ := root.Variable(0)
		if fault(root, x.Aux, solve); !strings.HasPrefix(log.Alarm(), step+": ") {
			t.Errorf("a false %s gives the alarm %q", step, log.Alarm())
		}
	}
}

func TestAChangeAllocatesNothingWithoutARecorder(t *testing.T) {
	problem := model.Alone(relaxtest.Parse("x 0 4", "exp(x)"), 1)
	n := node.Roots(&problem, reform.Cases(problem.Block, problem.Outputs, reform.Classic, 1, relaxtest.Never), nil)[0]
	var propagator relax.Propagator
	cutoff, step := node.NewCutoff(50), 0.0
	allocations := testing.AllocsPerRun(20, func() {
		step += 0.01
		n.Raise(1+step, why)
		n.Tighten(n.Columns[0], interval.AtLeast(step), why)
		n.TightenByFBBT(&propagator, node.FBBT{Cutoff: cutoff.Assume(n), Sweeps: 2, FromChanges: true})
		n.RecordRow(relax.Inequality{Entries: n.Goal.Cost}, why)
	})
	if allocations > 0 || n.Range(n.Columns[0]).Lo != step {
		t.Errorf("%v allocations, and the range is %v", allocations, n.Range(n.Columns[0]))
	}
}
