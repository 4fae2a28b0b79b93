package spatial

import (
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

const (
	// cycleEffort is what one round of odd-cycle cuts may spend on finding them.
	cycleEffort = 20 * work.Millisecond
	// The least shares of the gap that a round must close to be followed by another, at the root and below it.
	rootProductGain = 0.002
	nodeProductGain = 0.05
	// freeProductRounds is how many rounds the root gets before they must gain: the first only move the LP to another vertex of the same cost.
	freeProductRounds = 8
)

// oddCycles cuts off a point whose products, each within McCormick's planes, contradict each other around a cycle.
type oddCycles struct{}

func (oddCycles) separate(t *search, n *node, now round) bool {
	if !t.productCutsGain(n, now) {
		return false
	}
	r, before := &t.relaxation, t.cycles.Effort
	rows := t.cycles.Find(n.System, n.box, r.values, cycleEffort)
	t.spend(t.cycles.Effort - before)
	return r.addInequalities(rows)
}

// squares cuts off a point at which the square of a linear form, read from the products of its terms, is negative.
type squares struct{}

func (squares) separate(t *search, n *node, now round) bool {
	if !t.productCutsGain(n, now) {
		return false
	}
	rows, effort := n.Squares(n.box, t.relaxation.values)
	t.spend(effort)
	return t.relaxation.addInequalities(rows)
}

func (r *relaxation) addInequalities(rows []relax.Inequality) bool {
	for _, found := range rows {
		r.add(cut{row: &row{entries: found.Entries, within: found.Within}})
	}
	return len(rows) > 0
}

// multipliedRows adds the products of linear constraints and variables' bounds that the LP's point violates.
type multipliedRows struct{}

func (multipliedRows) separate(t *search, n *node, now round) bool {
	if !t.productCutsGain(n, now) {
		return false
	}
	r := &t.relaxation
	before := len(r.rows)
	r.cuts = n.MultipliedRows(r.cuts[:0], n.box, r.values)
	for _, c := range r.cuts {
		r.add(cut{Cut: c})
	}
	return len(r.rows) > before
}

// productCutsGain reports whether the last round gained enough for another.
func (t *search) productCutsGain(n *node, now round) bool {
	if n.depth == 0 {
		return now.number <= freeProductRounds || now.gained >= rootProductGain*t.gap(n)
	}
	return now.number == 1 || now.gained >= nodeProductGain*t.gap(n)
}
