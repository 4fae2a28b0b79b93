package family

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// proof says that a member costs at least the bound at these prices, everywhere in these ranges.
// Both are indexed by the member's outputs.
type proof struct {
	prices []float64
	ranges []interval.Interval
	bound  float64
}

// mostProofs is how many a member keeps.
const mostProofs = 24

func (m *Member) keep(priced model.Priced, bound float64) {
	if !math.IsInf(bound, -1) {
		m.proofs = append(m.proofs[max(0, len(m.proofs)+1-mostProofs):], proof{priced.Prices, priced.Ranges, bound})
	}
}

// recalled is the best bound on a member's subproblem that follows from its kept proofs alone.
//
// A proof holds in any ranges within its own. So does a weighted mean of two, which matters since the member's
// minimum is concave in the prices. What the prices then still differ by is charged at its worst over the ranges.
func (f *Family) recalled(b int, priced model.Priced) float64 {
	m := f.Members[b]
	within := make([]interval.Interval, len(m.outputs)) // of what is priced; the objective's price never differs
	for k, slot := range f.slotsOf(b) {
		if within[k+1] = priced.Ranges[k+1].Intersect(slot.Natural); slot.Log {
			within[k+1] = within[k+1].Log()
		}
	}
	if slices.ContainsFunc(within, interval.Interval.IsEmpty) {
		return math.Inf(-1)
	}
	var usable []*proof
	best := math.Inf(-1)
	for i := range m.proofs {
		p := &m.proofs[i]
		switch {
		case !p.covers(priced.Ranges):
		case math.IsInf(p.bound, 1):
			return p.bound
		case p.prices[0] == priced.Prices[0]:
			usable, best = append(usable, p), max(best, carry(p, p, 1, priced.Prices, within))
		}
	}
	f.run.Spend(int64(effortPerValue * (len(m.proofs) + 4*len(usable)) * len(m.outputs)))
	if m.Count() != 1 { // with more prices, two proofs seldom lie in line with the present ones
		return best
	}
	price := priced.Prices[1]
	for _, below := range usable {
		for _, above := range usable {
			if below.prices[1] < price && price < above.prices[1] {
				share := (above.prices[1] - price) / (above.prices[1] - below.prices[1])
				best = max(best, carry(below, above, share, priced.Prices, within))
			}
		}
	}
	return best
}

func (p *proof) covers(ranges []interval.Interval) bool {
	for k, within := range ranges {
		if within.Lo < p.ranges[k].Lo || within.Hi > p.ranges[k].Hi {
			return false
		}
	}
	return true
}

// carry bounds the cost at the prices by that share of one proof and the rest of another.
func carry(first, second *proof, share float64, prices []float64, within []interval.Interval) float64 {
	if !(0 <= share && share <= 1) {
		return math.Inf(-1)
	}
	rest := interval.Point(1).Sub(interval.Point(share))
	mean := func(a, b float64) interval.Interval { return interval.Point(a).Scale(share).Add(rest.Scale(b)) }
	if share == 1 {
		mean = func(a, _ float64) interval.Interval { return interval.Point(a) }
	}
	total := mean(first.bound, second.bound)
	for k := 1; k < len(prices); k++ {
		if share < 1 || prices[k] != first.prices[k] {
			total = total.Add(interval.Point(prices[k]).Sub(mean(first.prices[k], second.prices[k])).Mul(within[k]))
		}
	}
	return total.Lo
}
