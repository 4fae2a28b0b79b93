package spatial

import (
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
)

// In a model of big-M disjunctions, splits of continuous ranges gain little while the relaxation still holds the units that are
// switched off, and sees no equation in those that are on. So the indicators are fixed first, even those that the LP's point leaves whole,
// and the node is then compiled again (see reform/disjunctions.go).

// mostFreeIndicators is how many indicators may be left for that. Each may double the nodes.
const mostFreeIndicators = 24

// restartOrBranch is branch, for a case that may have such disjunctions.
func (t *search) restartOrBranch() ([]*treeNode, bool) {
	n, view := t.current, t.lp.View()
	if len(n.Indicators) == 0 || n.Open != nil || t.isSubSearch() || !view.Integral() {
		return t.branch()
	}
	var free []int32
	for _, aux := range n.Indicators {
		if !n.Range(aux).IsPoint() {
			free = append(free, aux)
		}
	}
	switch {
	case len(free) == 0:
		cases := n.Restart(n.Box(nil), t.meter.Run.Stopped)
		return t.splitIntoCases(cases, proof.Reason{Rule: proof.Cases, Step: "recompiling by indicators"}), true
	case len(free) > mostFreeIndicators:
		return t.branch()
	}
	if n.subtree.root == nil {
		n.subtree.root = n
	}
	return splitRange(n, branching.Split{Aux: free[0], Point: 0.5}, view.Value(free[0])), true
}
