package spatial

import "math"

// pseudoCost is what the splits of a choice have added to the bound, per unit of distance, below and above.
type pseudoCost struct {
	total, count [2]float64
}

// lesson is one more observation for a pseudo-cost.
type lesson struct {
	region   *region
	quantity int32
	side     int
	gain     float64
}

// pseudoCostsOf returns a lane's pseudo-costs. Quantity 0, which is never split, collects those of all choices.
func (r *region) pseudoCostsOf(lane int) []pseudoCost {
	if r.pseudoCosts[lane] == nil {
		r.pseudoCosts[lane] = make([]pseudoCost, len(r.Quantities))
		copy(r.pseudoCosts[lane], r.pseudoCosts[0])
	}
	return r.pseudoCosts[lane]
}

func (l lesson) teach(lane int) {
	costs := l.region.pseudoCostsOf(lane)
	for _, q := range [...]int32{0, l.quantity} {
		costs[q].total[l.side] += l.gain
		costs[q].count[l.side]++
	}
}

// learn records what moving a choice by that distance gained.
func (t *search) learn(n *node, q int32, side int, distance, gained float64) {
	if distance > 0 && gained < math.Inf(1) && !t.strategy.depthFirst {
		l := lesson{n.region, q, side, max(0, gained) / max(distance, leastDistance)}
		l.teach(t.lane)
		if t.lane != 0 {
			t.lessons = append(t.lessons, l)
		}
	}
}

// leastDistance keeps a choice that all but had a value from getting a huge pseudo-cost by chance.
const leastDistance = 0.01

// predict estimates what the two children of a candidate's split gain. Both estimates are positive.
func (t *search) predict(n *node, c candidate) (below, above float64) {
	costs, gap := n.pseudoCostsOf(t.lane), t.gap(n)
	estimate := func(side int, distance float64) float64 {
		cost := &costs[c.quantity]
		if cost.count[side] == 0 {
			cost = &costs[0]
		}
		rate := gap / (c.down + c.up)
		if cost.count[side] > 0 {
			rate = cost.total[side] / cost.count[side]
		}
		return distance * (rate + negligibleGain*gap/(c.down+c.up))
	}
	return estimate(0, c.down), estimate(1, c.up)
}

// negligibleGain is the share of the gap that a child is taken to gain at least, so that the other child's gain still counts.
const negligibleGain = 2e-3

// usualGain is what a split of a choice has gained on average, for half a step; +Inf before any.
func (t *search) usualGain(n *node) float64 {
	all := &n.pseudoCostsOf(t.lane)[0]
	if total := all.total[0] + all.total[1]; total > 0 {
		return total / (all.count[0] + all.count[1]) / 2
	}
	return math.Inf(1)
}
