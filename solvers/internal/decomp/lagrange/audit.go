package lagrange

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
)

// The witness audit of the tree. The searches of the blocks have their own.

// auditNode checks that a node which held the witness still does, with a bound that does not pass its cost.
func (s *search) auditNode(n *node, step string) {
	if n.witness == nil {
		return
	}
	cost, size := 0.0, 1.0
	for _, point := range n.witness {
		cost, size = cost+s.Sense()*point.Values[0], size+math.Abs(point.Values[0])
	}
	s.audit.Check(n.bound <= cost+s.audit.Slack*size, step, "a node at depth %d has the bound %g, and the design costs %g", n.depth, n.bound, cost)
	for slot, within := range n.ranges {
		value := s.Value(slot, n.witness[s.Slots[slot].Member])
		kept := s.audit.Holds(within, value) || math.Abs(within.Clamp(value)-value) <= s.Slots[slot].Rounding
		if !s.audit.Check(kept, step, "%s is %g, outside [%g, %g]", s.Name(slot), value, within.Lo, within.Hi) {
			return
		}
	}
}

// auditSplit hands the witness to the child that holds it, with its twins in the order that the split assumes.
func (s *search) auditSplit(n *node, orbit []int, children []*node) {
	if n.witness == nil {
		return
	}
	points, chosen := slices.Clone(n.witness), orbit[0]
	member := func(slot int) *model.Point { return &points[s.Slots[slot].Member] }
	for _, slot := range orbit {
		if s.Value(slot, *member(slot)) > s.Value(chosen, *member(chosen)) {
			*member(slot), *member(chosen) = *member(chosen), *member(slot)
		}
	}
	value := s.Value(chosen, *member(chosen))
	distance := func(child *node) float64 { return math.Abs(child.ranges[chosen].Clamp(value) - value) }
	heir := children[0]
	if heir.ranges[chosen].IsEmpty() || distance(children[1]) < distance(heir) {
		heir = children[1]
	}
	heir.witness = points
	s.auditNode(heir, "a split of the ties")
}
