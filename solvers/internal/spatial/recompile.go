package spatial

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
)

// A node can show structure that its case lacked, and is then compiled again rather than split.
//
// At a root, the cutoff may keep every variable from zero, which opens the way to logarithms (see reform/shaving.go).
//
// In a model of big-M disjunctions, splits of continuous ranges gain little while the relaxation still holds the units that are
// switched off, and sees no equation in those that are on. So the indicators are fixed first, even those that the LP's point leaves whole,
// and the node is then compiled again (see reform/disjunctions.go).

// mostFreeIndicators is how many indicators may be left for that. Each may double the nodes.
const mostFreeIndicators = 24

// restartOrBranch is branch, unless one of these applies.
func (t *search) restartOrBranch() ([]*treeNode, bool) {
	n := t.current
	if n.Open != nil || t.isSubSearch() {
		return t.branch()
	}
	if n.Depth() == 0 && n.HasVanishing() {
		t.unsigned = unsignedRoot{n, t.cost}
	}
	if n.Depth() == 0 && n.MayGainSigns(t.best.X) {
		cases, wasted, ok := n.RestartWithSigns(n.Box(nil), t.meter.Run.Stopped)
		if t.meter.Spend(wasted); ok {
			t.unsigned = unsignedRoot{}
			return t.splitIntoCases(cases, proof.Reason{Rule: proof.Cases, Step: "recompiling away from zero"}), true
		}
	}
	if len(n.Indicators) > 0 && t.lp.View().Integral() {
		return t.branchOnIndicators()
	}
	return t.branch()
}

// unsignedRoot is a root whose variables could not be kept from zero while the incumbent had that cost.
type unsignedRoot struct {
	root *treeNode
	cost float64
}

// rootWouldGainSigns reports whether a much better incumbent has changed that, so that a search which is still short should start over.
func (t *search) rootWouldGainSigns() bool {
	const muchBetter, sweeps = 0.1, 4
	root := t.unsigned.root
	if root == nil || t.workers != nil || !(t.cost+muchBetter*math.Abs(t.cost) < t.unsigned.cost) || !root.MayGainSigns(t.best.X) {
		return false
	}
	t.unsigned.cost = t.cost
	var propagator relax.Propagator
	box := root.Box(nil)
	if !propagator.Run(root.System, box, root.Goal, t.cutoff.Value(), sweeps) {
		return false
	}
	_, wasted, ok := root.RestartWithSigns(box, t.meter.Run.Stopped)
	t.meter.Spend(propagator.Effort + wasted)
	return ok
}

// branchOnIndicators is branch, where the LP's point has whole indicators.
func (t *search) branchOnIndicators() ([]*treeNode, bool) {
	n, view := t.current, t.lp.View()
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
