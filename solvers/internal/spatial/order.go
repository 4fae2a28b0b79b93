package spatial

import "math"

// The order of the nodes. The least bound first takes the fewest nodes once the best design is known.
// Plunging, which takes the newest node, finds designs, and lets the LP go on from where it is.

const (
	// restartEvery is after how many nodes a search without a design leaves a hopeless corner.
	restartEvery = 64
	// The share of the gap by which a node's bound may exceed the least one, for a plunge to go on to it.
	childReach   = 0.9
	siblingReach = 0.3
)

// next takes the node to visit from a queue that has one.
func (t *search) next() *node {
	newest, found := t.open.Newest()
	if t.plunged++; !found || !t.plungesTo(newest) {
		t.plunged = 0
		t.jumps++
	}
	n := t.open.Pop(t.plunged > 0)
	t.depth, t.deepest = n.depth, max(t.deepest, n.depth)
	return n
}

func (t *search) plungesTo(n *node) bool {
	isChild := n.depth > t.depth
	switch {
	case t.strategy.depthFirst:
		return true
	case t.best.X == nil:
		return t.plunged < restartEvery || isChild && n.split.fraction > 0
	}
	least := t.open.Least()
	if math.IsInf(least, -1) {
		return false
	}
	if isChild {
		return n.bound-least <= childReach*(t.cutoff-least)
	}
	return t.plunged < 2*t.deepest && n.bound-least <= siblingReach*(t.cutoff-least)
}
