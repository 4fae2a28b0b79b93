package spatial

import (
	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

const (
	// nearShare is the share of the gap that mending all of a point's misses may cost, for it to be nearly a design.
	nearShare = 0.5
	// unpricedMissWeight is the cost, in gaps, of missing a relation by its whole range when the LP gives it no price.
	unpricedMissWeight = 10
)

// nearDesign makes a local solve that stays near the LP's point, where that point misses little and is clearly cheaper than the
// cutoff. No split can close such a node, and a cold local solve would often leave it for the optimum that is known already.
type nearDesign struct{}

func (nearDesign) propose(t *search, n *node) {
	r := &t.relaxation
	if t.best.X == nil || t.nodes < t.nextNear || len(n.choices) > 0 || n.linear() || n.Open != nil || r.blind || n.bound >= t.cutoff {
		return
	}
	gap, mending := t.gap(n), r.joints.worth()
	for k := range r.misses {
		m := &r.misses[k]
		if mending += m.worth(); !m.cuttable {
			mending += unpricedMissWeight * gap * n.missedShare(&n.Relations[k], m)
		}
	}
	if !(mending < nearShare*gap) {
		return
	}
	n.Design(r.values, t.x)
	if !t.attempt(&t.localSolves, func() { t.descend(ipm.Task{Start: model.Design{t.x}, Warm: true}) }) {
		t.nextNear = t.nodes + firstLocal + t.nodes/2
	}
}
