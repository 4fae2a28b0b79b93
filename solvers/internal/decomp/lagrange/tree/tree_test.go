package tree

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/decomp/family/familytest"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/witness"
)

var byTest = proof.Reason{Step: "the test"}

func TestPropagationKeepsEveryListedDesign(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	kept, tightened, emptied := 0, 0, 0
	for range 40 {
		problem := familytest.Random(t, random)
		designs, _ := familytest.List(problem)
		f, _ := familytest.Prepared(t, problem)
		for range 10 {
			before := familytest.Narrowed(random, f.Natural())
			n := New(f.Structure, nil).Root(before)
			n.Propagate()
			empty := math.IsInf(n.Bound(), 1)
			if empty {
				emptied++
			} else if !slices.Equal(n.Ranges().Clone(), before.Clone()) {
				tightened++
			}
			for _, listed := range designs {
				if !familytest.Holds(f, before, listed.Design) {
					continue
				}
				if kept++; empty || !familytest.Holds(f, n.Ranges(), listed.Design) {
					t.Fatalf("%v lies in %v, which became %v with the bound %v", listed.Design, before, n.Ranges(), n.Bound())
				}
			}
		}
	}
	if kept < 1000 || tightened < 100 || emptied == 0 {
		t.Errorf("%d designs were checked, %d nodes tightened and %d emptied", kept, tightened, emptied)
	}
}

func TestACouplingTightensTheOtherCopiesOfItsTerm(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, `
[models.m]
minimize = "x + y"
variables = { x = { bounds = [0, 9], integer = true }, y = [1, 2] }
[[blocks]]
model = "m"
count = 2
[shared]
x = "all"
[coupling]
room = "x[1] + y[2] <= 4.5"
`))
	n := New(f.Structure, nil).Root(f.Natural())
	if n.Propagate(); n.Range(f.Constraints[0].Variables[1]) != interval.New(0, 3) {
		t.Errorf("the ranges are %v, want x[2] in [0, 3]", n.Ranges())
	}
}

// Every design is followed down random splits, half of them orbital. The audit raises its alarm if no child holds it.
func TestNoSplitLosesADesign(t *testing.T) {
	random, orbital := rand.New(rand.NewPCG(2, 2)), 0
	for range 30 {
		problem := familytest.Random(t, random)
		designs, _ := familytest.List(problem)
		f, _ := familytest.Prepared(t, problem)
		for _, listed := range designs {
			audit := &witness.Audit{Slack: 1e-9}
			n := New(f.Structure, audit.Follow(listed.Design)).Root(f.Natural())
			for range 5 {
				n.Propagate()
				v := random.IntN(len(f.Variables))
				orbit := []int{v}
				if random.IntN(2) == 0 {
					orbit = f.Orbit(v, n.Ranges())
					orbital += len(orbit) - 1
				}
				children := n.Split(orbit, n.Range(v).Lo+random.Float64()*n.Range(v).Width(), "a split")
				heir := slices.IndexFunc(children[:], func(child Node) bool { return child.Recorded() })
				if heir < 0 || audit.Alarm() != "" || children[heir].Depth() != n.Depth()+1 {
					t.Fatalf("%v is lost at depth %d: %s", listed.Design, n.Depth(), audit.Alarm())
				}
				n = children[heir]
			}
		}
	}
	if orbital < 100 {
		t.Errorf("only %d counterparts were split", orbital)
	}
}

func TestTheRecorderSeesEachFalseStep(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, familytest.Switches))
	for name, step := range map[string]func(Tree, *Node){
		"a bound":     func(_ Tree, n *Node) { n.Raise(-9, byTest) },
		"a range":     func(_ Tree, n *Node) { n.Tighten(0, interval.AtMost(0), byTest) },
		"no range":    func(_ Tree, n *Node) { n.Tighten(4, interval.AtLeast(2), byTest) },
		"the outcome": func(search Tree, _ *Node) { search.Conclude(-9) },
	} {
		audit := &witness.Audit{Slack: 1e-9}
		search := New(f.Structure, audit.Follow(proof.Design{{1}, {1}, {0}, {0}, {0}}))
		n := search.Root(f.Natural())
		n.Raise(-10, byTest)
		if n.Tighten(0, interval.AtLeast(0.5), byTest); audit.Alarm() != "" {
			t.Fatalf("true steps raise the alarm %q", audit.Alarm())
		}
		if step(search, &n); audit.Alarm() == "" {
			t.Errorf("%s that is false raises no alarm", name)
		}
	}
}

func TestANodeOnlyGainsAndCostsNothingToChangeUnrecorded(t *testing.T) {
	f, _ := familytest.Prepared(t, familytest.Read(t, familytest.Switches))
	n := New(f.Structure, nil).Root(f.Natural())
	allocations := testing.AllocsPerRun(1, func() {
		for _, bound := range []float64{-12, -20, math.NaN()} {
			n.Raise(bound, byTest)
		}
		n.Tighten(0, interval.AtLeast(1), byTest)
	})
	if n.Bound() != -12 || n.Range(0) != interval.Point(1) || f.Natural().At(0) != interval.New(0, 1) || allocations > 0 {
		t.Errorf("the bound is %v and the range %v, after %v allocations", n.Bound(), n.Range(0), allocations)
	}
}
