package spatial

// The node loop (reduce.go) knows only these four roles. This file says who plays them.

// A narrower shrinks a node's box, and reports whether any of it is left.
// It keeps every feasible point of the box that costs at most the cutoff.
type narrower interface {
	narrow(t *search, n *node) bool
}

// A separator adds rows that the LP's point violates, and reports whether there were any.
// Every feasible point of the node's box meets them.
type separator interface {
	separate(t *search, n *node, now round) bool
}

// round is one solve of a node's LP, counted from 1, with what it added to the bound.
type round struct {
	number int
	gained float64
}

// A proposer offers designs, usually near the LP's point. It may lower the cutoff, and never raises a bound.
type proposer interface {
	propose(t *search, n *node)
}

// A chooser picks the range to split, or returns the split of no quantity to leave the choice to the next one.
// A poor choice costs time, never truth.
type chooser interface {
	choose(t *search, n *node) split
}

// strategy lists the players of each role, in the order in which a node meets them.
type strategy struct {
	beforeLP   []narrower
	separators []separator
	proposers  []proposer
	afterLP    []narrower // these read the LP's multipliers
	thorough   []narrower // these cost many LPs, and the node is bounded again after them
	lookahead  []narrower // these come last, and the node is bounded again if they narrow it
	choosers   []chooser

	brief      bool // the search is no part of the tree
	depthFirst bool // and only as far as the first better design
}

var defaultStrategy = strategy{
	beforeLP:   []narrower{propagation{}, farField{}},
	separators: []separator{frames{}, tangents{}, jointCuts{}, multipliedRows{}, oddCycles{}, squares{}},
	proposers:  []proposer{completion{}, nearDesign{}, localSearch{}, diving{}, neighbourhoods{}, scattering{}},
	afterLP:    []narrower{reducedCosts{}},
	thorough:   []narrower{boundTightening{}},
	lookahead:  []narrower{strongBranching{}},
	choosers:   []chooser{fewDesigns{}, unboundedRange{}, largestMiss{}, anyDiscrete{}},
}

// neighbourhoodStrategy searches a part of the box for designs, without the steps that only a long search repays.
var neighbourhoodStrategy = strategy{
	beforeLP:   []narrower{propagation{}},
	separators: []separator{frames{}, tangents{}},
	proposers:  []proposer{completion{}},
	afterLP:    []narrower{reducedCosts{}},
	choosers:   []chooser{largestMiss{}},
	brief:      true,
}

// diveStrategy gets its chooser from each dive.
var diveStrategy = strategy{
	beforeLP:   []narrower{propagation{}},
	separators: []separator{frames{}, tangents{}},
	proposers:  []proposer{completion{}},
	afterLP:    []narrower{reducedCosts{}},
	brief:      true,
	depthFirst: true,
}

func (t *search) narrowBy(narrowers []narrower, n *node) bool {
	for _, narrower := range narrowers {
		if !t.audit(n, narrower, narrower.narrow(t, n)) {
			return false
		}
	}
	return true
}

func (t *search) separate(n *node, now round) bool {
	added := false
	for _, separator := range t.strategy.separators {
		added = separator.separate(t, n, now) || added
	}
	return added
}

func (t *search) propose(n *node) {
	for _, proposer := range t.strategy.proposers {
		proposer.propose(t, n)
	}
}

func (t *search) choose(n *node) split {
	for _, chooser := range t.strategy.choosers {
		if s := chooser.choose(t, n); s.quantity != 0 {
			return s
		}
	}
	return split{}
}
