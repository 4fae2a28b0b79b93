// Package bundle proposes prices by the proximal bundle method, with a model for each block.
//
// A block's known points each overestimate its minimum at any price. The proposal maximises the
// sum of these models less a penalty on the distance from the centre. It is found from the dual
// of that problem: a mix of points for each block, improved one block at a time.
package bundle

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/family"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Mix is a weighted set of one block's points.
type Mix struct {
	Points  []model.Point
	Weights []float64
}

type master struct {
	*family.Family
	centre family.Prices
	steps  []float64   // by link: price change per unit of disagreement
	priced [][]float64 // by block: for each point its cost, then what is priced of each slot
	mixes  []Mix
	means  []float64 // by slot, over the mix
	sums   []float64 // by link: of sign times mean
}

// Proposal is prices near a centre, and the mixes that they answer.
type Proposal struct {
	Prices family.Prices
	Mixes  []Mix
	Regret float64 // about how far it is from the best proposal. Long steps make it large.
}

// Propose works until the regret is within the tolerance, or its patience ends.
// Steps has a step length for each link. Every block must have a point in the ranges.
func Propose(f *family.Family, ranges family.Ranges, centre family.Prices, steps []float64, tolerance float64) Proposal {
	const mostSweeps = 500
	m := &master{Family: f, centre: centre, steps: steps, means: make([]float64, len(f.Slots)), sums: make([]float64, len(f.Links))}
	for b := range f.Members {
		m.addBlock(b, f.Admitted(b, ranges))
	}
	prices, regret := f.Zero(), math.Inf(1)
	for sweep := 0; sweep < mostSweeps && regret > tolerance && !f.Stopped(); sweep++ {
		regret = 0
		for b := range f.Members {
			regret += m.improve(b, prices.Slots)
		}
	}
	for s := range f.Slots {
		prices.Slots[s] = m.price(s)
	}
	return Proposal{f.Balance(prices), m.mixes, regret}
}

// addBlock starts the block's mix at its cheapest point.
func (m *master) addBlock(b int, points []model.Point) {
	member := m.Members[b]
	var priced []float64
	for _, point := range points {
		priced = append(priced, m.Sense()*point.Values[0])
		for k, value := range point.Values[1:] {
			priced = append(priced, m.Slots[member.First+k].Of(value))
		}
	}
	m.priced, m.mixes = append(m.priced, priced), append(m.mixes, Mix{points, make([]float64, len(points))})
	best, _, _ := m.extremes(b, m.centre.Slots)
	m.add(b, best, 1)
}

func (m *master) point(b, j int) []float64 {
	width := m.Members[b].Count() + 1
	return m.priced[b][j*width : (j+1)*width]
}

func (m *master) add(b, j int, weight float64) {
	m.mixes[b].Weights[j] += weight
	for k, value := range m.point(b, j)[1:] {
		s := m.Members[b].First + k
		m.means[s] += weight * value
		m.sums[m.Slots[s].Link] += weight * value * m.Slots[s].Sign
	}
}

// price is the slot's price that answers the present mixes.
func (m *master) price(s int) float64 {
	slot := &m.Slots[s]
	link, step := &m.Links[slot.Link], m.steps[slot.Link]
	if link.Shared {
		return m.centre.Slots[s] + step*(m.means[s]-m.sums[slot.Link]/float64(len(link.Slots)))
	}
	multiplier := slot.Sign*m.centre.Slots[s] + step*(m.sums[slot.Link]+link.Constant.Lo)
	if !link.Equal {
		multiplier = max(0, multiplier)
	}
	return slot.Sign * multiplier
}

// extremes returns the cheapest point, the dearest one in the mix, and the difference of their costs.
func (m *master) extremes(b int, prices []float64) (best, worst int, difference float64) {
	least, most := math.Inf(1), math.Inf(-1)
	for j, weight := range m.mixes[b].Weights {
		point := m.point(b, j)
		cost := point[0]
		for k, value := range point[1:] {
			cost += prices[m.Members[b].First+k] * value
		}
		if cost < least {
			best, least = j, cost
		}
		if cost > most && weight > 0 {
			worst, most = j, cost
		}
	}
	return best, worst, most - least
}

// improve moves weight from the block's dearest point to its cheapest, and returns what that could gain at most.
func (m *master) improve(b int, prices []float64) float64 {
	first := m.Members[b].First
	for k := range m.Members[b].Count() {
		prices[first+k] = m.price(first + k)
	}
	best, worst, difference := m.extremes(b, prices)
	if !(difference > 0) {
		return 0
	}
	curvature, change, to, from := 0.0, 0.0, m.point(b, best)[1:], m.point(b, worst)[1:]
	for k := range to { // a block's slots of one link stand together
		slot := &m.Slots[first+k]
		if change += slot.Sign * (to[k] - from[k]); k+1 == len(to) || m.Slots[first+k+1].Link != slot.Link {
			curvature, change = curvature+m.steps[slot.Link]*change*change, 0
		}
	}
	available := m.mixes[b].Weights[worst]
	moved := min(available, difference/curvature)
	m.add(b, best, moved)
	m.add(b, worst, -moved)
	return available * difference
}
