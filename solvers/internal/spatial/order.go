package spatial

import "math"

// Node selection: best bound with plunging (Achterberg, "Constraint Integer Programming", 2007, chapter 6). The least bound first takes
// the fewest nodes once the best design is known. Plunging, which takes the newest node, finds designs, and lets the LP go on from where it is.

const (
	// longestBlindPlunge is after how many nodes a search without a design leaves a hopeless corner.
	longestBlindPlunge = 64
	// The share of the gap by which a node's bound may exceed the least one, for a plunge to go on to it.
	childReach   = 0.9
	siblingReach = 0.3
)

// next takes the node to visit from a queue that has one.
func (t *search) next() *treeNode {
	newest, found := t.open.Newest()
	if t.plunged++; !found || !t.plungesTo(newest) {
		t.plunged = 0
		t.jumps++
	}
	n := t.open.Pop(t.plunged > 0)
	t.depth, t.deepest = n.Depth(), max(t.deepest, n.Depth())
	return n
}

func (t *search) plungesTo(n *treeNode) bool {
	isChild := n.Depth() > t.depth
	switch {
	case t.diving:
		return true
	case t.best.X == nil:
		return t.plunged < longestBlindPlunge || isChild && n.origin.distance > 0
	}
	least := t.open.Least()
	if math.IsInf(least, -1) {
		return false
	}
	if isChild {
		return n.Bound()-least <= childReach*(t.cutoff.Value()-least)
	}
	return t.plunged < 2*t.deepest && n.Bound()-least <= siblingReach*(t.cutoff.Value()-least)
}
