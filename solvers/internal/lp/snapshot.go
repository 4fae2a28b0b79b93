package lp

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp/safe"
)

// snapshot is an LP's bounds, ranges, cost, basis and solution at one time. It can be used again and again.
type snapshot struct {
	box         []interval.Interval
	constraints []constraint
	cost        []Entry
	status      Status
	simplex     simplex
	dense       denseState
	sparse      sparseSnapshot
}

// saveTo records the present state, which must come after Factor. It costs about as much as one pivot that touches everything.
func (p *LP) saveTo(into *snapshot) {
	into.simplex = p.simplex
	p.simplex.save(into)
	into.box, into.constraints = append(into.box[:0], p.box...), append(into.constraints[:0], p.constraints...)
	into.cost, into.status = append(into.cost[:0], p.cost...), p.status
	p.effort += int64(copyEffort * len(p.constraints))
}

// copyEffort is the effort of saving or restoring one constraint.
const copyEffort = 4

// restoreFrom returns to a saved state, and so removes the rows added since. If one of that state's
// rows is gone, or there was a Reset, or it is another LP's, it reports false and does nothing.
func (p *LP) restoreFrom(from *snapshot) bool {
	last := len(from.constraints) - 1
	if last < 0 || from.simplex != &p.dense && from.simplex != &p.sparse || last >= len(p.constraints) || p.constraints[last].serial != from.constraints[last].serial {
		return false
	}
	copy(p.box, from.box)
	p.constraints, p.entries = append(p.constraints[:0], from.constraints...), p.entries[:from.constraints[last].end]
	p.cost, p.status = append(p.cost[:0], from.cost...), from.status
	p.proved, p.probedHere = false, false
	p.simplex = from.simplex
	p.simplex.restore(from)
	p.effort += int64(copyEffort * len(p.constraints))
	return true
}

// SolveChild minimises the last cost with other bounds on one column or row, for at most so many pivots, and leaves the LP as it was.
// This is one child in strong branching. The estimate is not proven. The bound is, but it proves nothing unless it reaches enough.
func (p *LP) SolveChild(index int, within interval.Interval, pivots int, enough float64) (estimate float64, bound safe.Bound) {
	defer p.report()
	if !p.probedHere {
		p.saveTo(&p.probed)
	}
	if index < p.n {
		p.SetBounds(index, within)
	} else {
		p.SetRange(index, within)
	}
	status := p.minimize(goal{cost: p.cost, enough: enough, pivots: p.pivotLimit(pivots), rough: true})
	switch estimate = p.Objective(); {
	case status == Infeasible:
		estimate, bound = math.Inf(1), p.bound
	case status == Cutoff, estimate >= enough && p.reaches(enough):
		bound = p.bound
	}
	p.probedHere = p.restoreFrom(&p.probed)
	return estimate, bound
}
