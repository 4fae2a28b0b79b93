package tree

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/space"
	"github.com/quasisep/quasisep/solvers/internal/input/problemfile"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/witness"
)

var byTest = proof.Reason{Step: "the test"}

// fiveUsers returns the tree of five blocks that cost nothing, in an order that is not theirs.
func fiveUsers(t *testing.T, limits string, mostDesigns int, recorder proof.Recorder, first ...Decision) *Tree[struct{}] {
	t.Helper()
	problem, _, err := problemfile.Read("test.toml", []byte(`
[models.m]
minimize = "0*x"
variables = { x = [0, 9] }
[[blocks]]
model = "m"
count = 5
[parts.p]
variables = ["x"]
`+limits))
	if err != nil {
		t.Fatal(err)
	}
	search := New[struct{}](space.New(problem, mostDesigns > 0, mostDesigns), recorder)
	for _, user := range []int{3, 0, 4, 1, 2} {
		first = append(first, Decision{Assignment: space.Assignment{User: user}})
	}
	search.Begin(first)
	return search
}

func leavesBelow(search *Tree[struct{}], n *Node[struct{}]) (leaves []Visit[struct{}]) {
	if search.Complete(n) {
		return append(leaves, search.Visit(n))
	}
	for _, child := range search.Split(n) {
		leaves = append(leaves, leavesBelow(search, child.Node)...)
	}
	return leaves
}

func TestTheTreeReachesEachPlatformOnce(t *testing.T) {
	for _, c := range []struct {
		limits            string
		mostDesigns, want int // a Bell number, and sums of Stirling's
	}{{"cost = 1", 0, 52}, {"most = 2", 0, 16}, {"", 3, 41}} {
		search, platforms := fiveUsers(t, c.limits, c.mostDesigns, nil), map[string]bool{}
		leaves := leavesBelow(search, search.Root())
		for _, leaf := range leaves {
			platforms[fmt.Sprint(space.Renumbered(leaf.Platform))] = true
		}
		if len(leaves) != c.want || len(platforms) != c.want || search.Height() != 5 {
			t.Errorf("with %+v, %d leaves have %d platforms", c, len(leaves), len(platforms))
		}
	}
}

func TestEachFurtherDesignAddsItsCostToTheBound(t *testing.T) {
	search := fiveUsers(t, "cost = 0.1", 0, nil)
	search.Root().Raise(0.1, byTest)
	for _, leaf := range leavesBelow(search, search.Root()) {
		if cost := 0.1 * float64(leaf.Platform.Designs(0)); leaf.Bound() > cost || leaf.Bound() < cost-1e-14 {
			t.Errorf("%v has the bound %v", leaf.Platform, leaf.Bound())
		}
	}
}

func TestACountSharesAPartAtOnceOrPaysForTwoDesigns(t *testing.T) {
	for _, design := range []proof.Design{{{7}, {7}, {7}, {7}, {7}}, {{7}, {2}, {7}, {5}, {2}}} {
		audit := &witness.Audit{Slack: 1e-9}
		search := fiveUsers(t, "cost = 1", 0, audit.Follow(design), Decision{Count: true})
		search.Root().Raise(1, byTest)
		children, platforms := search.Split(search.Root()), map[string]bool{}
		if shared := search.Visit(children[0].Node); !search.Complete(shared.Node) || slices.Min(shared.Platform[0]) != 0 || shared.Bound() != 1 || children[1].Bound() != 2 {
			t.Fatalf("the children have %v, and the bounds %v and %v", shared.Platform, shared.Bound(), children[1].Bound())
		}
		for _, leaf := range leavesBelow(search, children[1].Node) {
			platforms[fmt.Sprint(space.Renumbered(leaf.Platform))] = true
		}
		if len(platforms) != 52 || audit.Alarm() != "" || audit.Checks() == 0 {
			t.Errorf("%d platforms are reached, and the alarm is %q", len(platforms), audit.Alarm())
		}
	}
}

func TestANodeTakesWhatIsProvedLaterOfItsAncestors(t *testing.T) {
	search := fiveUsers(t, "most = 2", 0, nil)
	leaf := leavesBelow(search, search.Root())[7]
	leaf.Parent().Parent().Raise(3, byTest)
	leaf.Raise(math.NaN(), byTest)
	if search.Root().Raise(2, byTest); search.Visit(leaf.Node).Bound() != 3 {
		t.Errorf("the leaf has the bound %v", leaf.Bound())
	}
}

func TestTheRecorderFollowsADesignToItsOwnLeaf(t *testing.T) {
	design := proof.Design{{7}, {2}, {7}, {5}, {2}}
	audit := &witness.Audit{Slack: 1e-9}
	search := fiveUsers(t, "cost = 1", 0, audit.Follow(design))
	search.Root().Raise(1, byTest)
	var own Visit[struct{}]
	for _, leaf := range leavesBelow(search, search.Root()) {
		if slices.Equal(space.Renumbered(leaf.Platform)[0], []int{0, 1, 0, 2, 1}) {
			own = leaf
		} else {
			leaf.Raise(100, byTest)
		}
	}
	if search.Conclude(3); audit.Alarm() != "" {
		t.Fatalf("true steps raise the alarm %q", audit.Alarm())
	}
	if own.Raise(3.5, byTest); !strings.Contains(audit.Alarm(), byTest.Step) {
		t.Errorf("a false bound raises the alarm %q", audit.Alarm())
	}
}

func TestAFrontDoesNotFollowADesignThatIsPastItsEnd(t *testing.T) {
	audit := &witness.Audit{Slack: 1e-9}
	search := fiveUsers(t, "", 2, audit.Follow(proof.Design{{1}, {2}, {3}, {3}, {3}}))
	leavesBelow(search, search.Root())
	if search.Conclude(100); audit.Alarm() != "" {
		t.Errorf("the alarm is %q", audit.Alarm())
	}
}
