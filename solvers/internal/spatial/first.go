package spatial

import (
	"cmp"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/local/ipm"
)

// probe looks for a first point, from the relaxed optimum of the most promising case.
func (t *search) probe(roots []*node) {
	starts := map[*node][]float64{}
	for _, root := range roots {
		if !t.halted() && t.narrowBy(t.strategy.beforeLP, root) && t.relax(root, probeRounds) {
			root.Design(t.relaxation.values, t.x)
			starts[root] = slices.Clone(t.x)
		}
	}
	slices.SortStableFunc(roots, func(a, b *node) int { return cmp.Compare(a.bound, b.bound) })
	for _, root := range roots {
		start := starts[root]
		if start != nil && t.best.X == nil && len(root.choices) > 0 && root.Open == nil {
			t.dive(root, roundNearest)
		}
		if start != nil && t.best.X == nil && !(root.linear() && t.offer(start, strictly)) {
			t.improve(start, false)
		}
	}
	if t.best.X == nil && len(starts) > 0 {
		t.improve(ipm.Start(t.Block), false)
	}
}

// linear reports whether the LP is the case itself but for its choices, so that a local solve can add nothing to it.
func (r *region) linear() bool { return len(r.Relations) == 0 && r.Open == nil }
