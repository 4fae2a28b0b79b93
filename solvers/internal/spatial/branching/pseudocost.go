package branching

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// A variable's pseudo-costs are what its splits have added to the bound on average, below and above, per unit of the distance by which
// they moved it (Bénichou and others, "Experiments in mixed-integer linear programming", 1971).
//
// Each worker of a search has its own copy, so that workers need no lock. They exchange their updates between turns, in a fixed order.

const (
	// Workers is how many workers can share a Table. They count from 1, and 0 is the search as a whole.
	Workers = 4
	// leastDistance keeps a variable that all but had a value from getting a huge pseudo-cost by chance.
	leastDistance = 0.01
	// NegligibleGain is the share of the gap that a child is taken to gain at least, so that the other child's gain still counts in a product.
	NegligibleGain = 2e-3
)

// Table has the pseudo-costs of one case.
type Table struct {
	variables int
	// byWorker is indexed by auxiliary variable. Variable 0, which is never split, collects the updates of all.
	byWorker [1 + Workers][]pseudoCost
}

// pseudoCost has the sum of the observed gains and their number, by side.
type pseudoCost struct{ total, count [2]float64 }

// NewTable returns the table of a case with so many auxiliary variables.
func NewTable(variables int) Table { return Table{variables: variables} }

// of returns a worker's copy, which starts from what the whole search knows.
func (t *Table) of(worker int) []pseudoCost {
	if t.byWorker[worker] == nil {
		t.byWorker[worker] = make([]pseudoCost, t.variables)
		copy(t.byWorker[worker], t.byWorker[0])
	}
	return t.byWorker[worker]
}

// update is one more observation.
type update struct {
	table *Table
	aux   int32
	side  int
	gain  float64
}

func (u update) apply(worker int) {
	costs := u.table.of(worker)
	for _, aux := range [...]int32{0, u.aux} {
		costs[aux].total[u.side] += u.gain
		costs[aux].count[u.side]++
	}
}

// History is what one search or worker has observed, over all cases.
type History struct {
	Worker int
	Frozen bool // it observes nothing, as in a dive, whose gains are not typical

	unshared  []update
	strongest nodelp.Fractional // by strong branching on the present LP, if there was any
}

// NewLP forgets the choice of strong branching, which holds for one LP.
func (h *History) NewLP() { h.strongest = nodelp.Fractional{} }

// Adopt takes over what a sub-search of the same worker has yet to share.
func (h *History) Adopt(sub *History) { h.unshared = append(h.unshared, sub.unshared...) }

// Share passes a worker's updates on to the whole search and to the other workers. None of them may be running.
func (h *History) Share() {
	for _, u := range h.unshared {
		u.apply(0)
		for other := 1; other <= Workers; other++ {
			if other != h.Worker && u.table.byWorker[other] != nil {
				u.apply(other)
			}
		}
	}
	h.unshared = h.unshared[:0]
}

// In returns the history's pseudo-costs in one case.
func (h *History) In(table *Table) PseudoCosts { return PseudoCosts{(*history)(h), table} }

// history hides a History's own methods from the users of PseudoCosts.
type history History

// PseudoCosts are those of one case, as one worker knows them. A side is 0 for the lower child and 1 for the upper.
type PseudoCosts struct {
	*history
	table *Table
}

// Update records what moving a variable by a distance has gained.
func (p PseudoCosts) Update(aux int32, side int, distance, gained float64) {
	if distance > 0 && gained < math.Inf(1) && !p.Frozen {
		u := update{p.table, aux, side, max(0, gained) / max(distance, leastDistance)}
		if u.apply(p.Worker); p.Worker != 0 {
			p.unshared = append(p.unshared, u)
		}
	}
}

// Observations is the number of updates on the side of a variable that has fewer.
func (p PseudoCosts) Observations(aux int32) float64 {
	counts := p.table.of(p.Worker)[aux].count
	return min(counts[0], counts[1])
}

// Predict estimates what the two children of a split gain. Both estimates are positive. A variable without
// observations gets the average of all, and before there are any, a whole step is taken to close the gap.
func (p PseudoCosts) Predict(f nodelp.Fractional, gap float64) (below, above float64) {
	costs := p.table.of(p.Worker)
	estimate := func(side int, distance float64) float64 {
		cost := &costs[f.Aux]
		if cost.count[side] == 0 {
			cost = &costs[0]
		}
		rate := gap / (f.Down + f.Up)
		if cost.count[side] > 0 {
			rate = cost.total[side] / cost.count[side]
		}
		return distance * (rate + NegligibleGain*gap/(f.Down+f.Up))
	}
	return estimate(0, f.Down), estimate(1, f.Up)
}

// AverageGain is what a split has gained on average, for half a step; +Inf before any has gained.
func (p PseudoCosts) AverageGain() float64 {
	all := &p.table.of(p.Worker)[0]
	if total := all.total[0] + all.total[1]; total > 0 {
		return total / (all.count[0] + all.count[1]) / 2
	}
	return math.Inf(1)
}

// Prefer makes a variable the choice of strong branching for the present LP.
func (p PseudoCosts) Prefer(f nodelp.Fractional) { p.strongest = f }
