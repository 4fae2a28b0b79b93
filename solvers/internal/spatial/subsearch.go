package spatial

import (
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
)

// Dives and neighbourhood searches are short searches of a part of the box, on an LP of their own. Only their designs are kept.

const (
	// subSearchEffort is what a sub-search may spend even when the search itself has only begun.
	subSearchEffort = 100 * work.Millisecond
	// diveBacktracks is how many more nodes than one for each discrete variable a dive may visit.
	diveBacktracks = 10
)

func (t *search) isSubSearch() bool { return t.meter.Payer != nil }

func (t *search) dive(from *treeNode, rule branching.Rule) {
	t.searchPart(from, from.Part(), len(from.Discrete)+diveBacktracks, rule)
}

// searchPart searches a part of a node, for at most so many nodes, and reports whether it came to the end.
// With a rule it is a dive, which goes depth first and only as far as the first better design.
func (t *search) searchPart(of *treeNode, part node.Part, nodes int, diveRule branching.Rule) (exhausted bool) {
	plugins := subSearchPlugins
	if diveRule != nil {
		plugins.rules = []branching.Rule{diveRule}
	}
	sub := t.assistant(&plugins)
	defer sub.release()
	sub.meter.Payer, sub.meter.Limit = &t.meter, max(subSearchEffort, t.meter.Spent/4)
	sub.diving, sub.history.Frozen = diveRule != nil, diveRule != nil
	root := &treeNode{Node: node.Enter(part, t.recorder), subtree: of.subtree, basis: of.basis}
	sub.open.Push(root, root.Bound(), 0)
	for sub.nodes < nodes && sub.hasOpen() && !sub.meter.Halted() && !(sub.diving && sub.cost < t.cost) {
		sub.step()
	}
	t.history.Adopt(&sub.history)
	if sub.cost < t.cost {
		t.keep(sub.best)
	}
	return !sub.hasOpen()
}
