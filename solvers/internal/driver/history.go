package driver

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/decomp/lagrange"
)

// joinAscents adds up the components' root bounds at each checkpoint. One that was done early keeps its last.
func joinAscents(parts []Finding) []lagrange.Checkpoint {
	longest := slices.MaxFunc(parts, func(a, b Finding) int { return len(a.Ascent) - len(b.Ascent) })
	total := slices.Clone(longest.Ascent)
	for i := range total {
		total[i].Bound = 0
		for _, part := range parts {
			bound := part.RootBound
			if i < len(part.Ascent) {
				bound = part.Ascent[i].Bound
			}
			total[i].Bound = interval.AddDown(total[i].Bound, bound)
		}
	}
	return total
}

// joinTrees lists the components' trees one after another, numbered through.
func joinTrees(parts []Finding) []lagrange.Visit {
	var visits []lagrange.Visit
	first := 0
	for _, part := range parts {
		for _, visit := range part.Visits {
			if visit.ID += first; visit.Parent >= 0 {
				visit.Parent += first
			}
			visits = append(visits, visit)
		}
		if part.Visits != nil {
			first += part.Nodes
		}
	}
	return visits
}
