package spatial

import "github.com/quasisep/quasisep/solvers/internal/base/work"

// Dives and neighbourhood searches are short searches of a part of the box, on an LP of their own.
// Only their designs are kept.

const (
	// briefEffort is what a short search may spend even when the search itself has only begun.
	briefEffort = 100 * work.Millisecond
	// easyEffort is what a search spends before it looks around: most blocks are closed by then.
	easyEffort = 3 * work.Millisecond
	// hardlyEasyEffort is what it spends before it takes up the costlier heuristics.
	hardlyEasyEffort = 10 * easyEffort
)

// searchBriefly searches a node that is no part of the tree, and keeps the best design. It reports whether it came to the end.
func (t *search) searchBriefly(n *node, strategy *strategy, nodes int) (exhausted bool) {
	brief := t.helper(strategy)
	defer brief.release()
	brief.payer, brief.limit = &t.meter, max(briefEffort, t.effort/4)
	brief.open.Push(n, n.bound, 0)
	for brief.nodes < nodes && brief.open.Least() < brief.cutoff && !brief.halted() && !(strategy.depthFirst && brief.cost < t.cost) {
		brief.step()
	}
	t.lessons = append(t.lessons, brief.lessons...)
	if brief.cost < t.cost {
		t.keep(brief.best)
	}
	return !(brief.open.Least() < brief.cutoff)
}
