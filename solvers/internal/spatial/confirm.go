package spatial

import "slices"

// Most searches of a family's block only confirm a point that local solves have found, and their trees are small.
// Bound tightening at the root would cost more than the whole tree. So such a search tries without it first,
// and the block remembers for later passes whether that failed.

// mostHastyNodes cost about as much as tightening a root several times.
const mostHastyNodes = 200

// confirming reports whether the search knows a point, and was asked for a bound that this point does not contradict.
func (t *search) confirming() bool { return t.best.X != nil && t.cutoff == t.Enough }

func (t *search) mayHasten() bool {
	tightens := func(n *node) bool { return len(n.Relations) > 0 }
	return t.confirming() && !t.solver.stubborn && t.NodeLimit == 0 && slices.ContainsFunc(t.inHand, tightens)
}

// startOver gives up the tree for new roots, which hold every feasible point and keep the bound that is proved so far.
func (t *search) startOver() {
	bound := t.bound()
	t.hasty, t.solver.stubborn = false, true
	for t.open.Len() > 0 {
		t.open.Pop(true)
	}
	t.inHand = t.roots()
	for _, root := range t.inHand {
		root.raise(bound)
	}
	t.visitRoots()
}
