package family

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// A block keeps the bounds of its last searches, which often spare it the next. If cost + λ·w >= β throughout some
// ranges, then at other prices μ, in any ranges W within those,
//
//	cost + μ·w >= β + min over W of (μ - λ)·w.
//
// A convex combination of two such inequalities is a third. That matters because the block's minimum is concave in the
// prices: between two prices, the combination needs no correction at all.

// keptBound says that a block costs at least the bound at these prices, everywhere in these ranges.
// Both are indexed by the block's outputs.
type keptBound struct {
	prices []float64
	ranges []interval.Interval
	bound  float64
}

// mostKeptBounds is how many a block keeps.
const mostKeptBounds = 24

func (k *knownBlock) keep(priced model.Priced, bound float64) {
	if !math.IsInf(bound, -1) {
		k.bounds = appendAtMost(k.bounds, keptBound{priced.Prices, priced.Ranges, bound}, mostKeptBounds)
	}
}

// impliedBound is the best bound on a block's subproblem that follows from its kept bounds alone.
func (f *Family) impliedBound(b int, priced model.Priced) float64 {
	block := &f.known[b]
	within := make([]interval.Interval, len(block.Outputs)) // of what is priced; the objective's price never differs
	for k, variable := range f.VariablesOf(b) {
		if within[1+k] = priced.Ranges[1+k].Intersect(f.natural[block.First+k]); variable.Log {
			within[1+k] = within[1+k].Log()
		}
	}
	if slices.ContainsFunc(within, interval.Interval.IsEmpty) {
		return math.Inf(-1)
	}
	var usable []*keptBound
	best := math.Inf(-1)
	for i := range block.bounds {
		kept := &block.bounds[i]
		switch {
		case !kept.covers(priced.Ranges):
		case math.IsInf(kept.bound, 1):
			return kept.bound
		case kept.prices[0] == priced.Prices[0]:
			usable, best = append(usable, kept), max(best, combine(kept, kept, 1, priced.Prices, within))
		}
	}
	f.run.Spend(int64(EffortPerValue * (len(block.bounds) + 4*len(usable)) * len(block.Outputs)))
	if block.Count() != 1 { // with more prices, two kept ones seldom lie in line with the present ones
		return best
	}
	price := priced.Prices[1]
	for _, below := range usable {
		for _, above := range usable {
			if below.prices[1] < price && price < above.prices[1] {
				share := (above.prices[1] - price) / (above.prices[1] - below.prices[1])
				best = max(best, combine(below, above, share, priced.Prices, within))
			}
		}
	}
	return best
}

func (k *keptBound) covers(ranges []interval.Interval) bool {
	for i, within := range ranges {
		if within.Lo < k.ranges[i].Lo || within.Hi > k.ranges[i].Hi {
			return false
		}
	}
	return true
}

// combine bounds the cost at the prices by that share of one kept bound and the rest of another.
func combine(first, second *keptBound, share float64, prices []float64, within []interval.Interval) float64 {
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
