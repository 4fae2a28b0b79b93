package spatial

import "slices"

// Most searches of a family's block only confirm a point that local solves have found, and their trees are small. OBBT
// at the root can cost more than the whole tree. So such a search is hasty: it repeats OBBT only while that all but closes the gap.
// If its tree then grows large after all, it restarts, and the block remembers that for later solves.

const (
	// hastyPaidPass takes the place of paidPass in a hasty search.
	hastyPaidPass = 0.6
	// mostHastyNodes cost about as much as tightening a root several times.
	mostHastyNodes = 200
	// mostHastyOpen nodes are soon done with.
	mostHastyOpen = 20
)

// confirming reports whether the search knows a point, and was asked for a bound that this point does not contradict.
func (t *search) confirming() bool { return t.best.X != nil && t.cutoff.Value() == t.Enough }

func (t *search) mayHasten() bool {
	nonlinear := func(n *treeNode) bool { return len(n.Relations) > 0 }
	return t.confirming() && !t.solver.restarted && t.NodeLimit == 0 && slices.ContainsFunc(t.inHand, nonlinear)
}

// outgrown reports whether the tree is too large for a hasty search, and not about to end.
func (t *search) outgrown() bool {
	return t.nodes > mostHastyNodes && t.open.Len() > mostHastyOpen || t.hard()
}

// restart gives up the tree for new roots, which hold every feasible point. These do not inherit the bound that is
// proved so far, since a node's own gap is what weighs its cuts and splits.
func (t *search) restart() {
	t.beforeRestart, t.hasty, t.solver.restarted = t.bound(), false, true
	for t.open.Len() > 0 {
		t.open.Pop(true)
	}
	t.inHand = t.roots()
	t.visitRoots()
}
