// Package bundle proposes prices by the proximal bundle method, with a model for each block. It proves nothing.
//
// Each known point of a block overestimates the block's minimum at any price, and the least of these
// estimates is the block's model. The master problem maximises the sum of the models, less a penalty on
// the distance from the present prices, the centre. Its multipliers are a mix of points for each block.
package bundle

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Mix is a weighted set of one block's points. The weights add up to 1.
type Mix struct {
	Points  []model.Point
	Weights []float64
}

// Request is one master problem. Every block must have a known point in the ranges.
type Request struct {
	Ranges    family.Ranges
	Centre    family.Prices
	Steps     []float64 // by link: the change of price per unit of disagreement; 0 keeps the link's prices
	Tolerance float64   // on the master's objective; positive
}

// Proposal is prices near a centre, and the mixes that they answer.
type Proposal struct {
	Prices family.Prices
	Mixes  []Mix
}

// negligibleWeight is the share of a mix below which a point is left out of it.
const negligibleWeight = 1e-3

// Propose solves the master problem.
func Propose(f *family.Family, request Request) Proposal {
	// In these units the master's objective is about 1 where it is a thousand tolerances, and its penalty is half a square.
	unit := request.Tolerance / masterTolerance
	m := newMaster(f, request, unit)
	m.solve(f)

	prices := family.Prices{Objective: 1, Slots: make([]float64, len(f.Slots))}
	mixes := make([]Mix, len(f.Members))
	for b, member := range f.Members {
		block := &m.blocks[b]
		for s := member.First; s < member.First+member.Count(); s++ {
			slot := &f.Slots[s]
			move := m.moves[m.places[slot.Link]]
			if f.Links[slot.Link].Shared {
				move = block.moves[s-member.First]
			}
			prices.Slots[s] = request.Centre.Slots[s] + slot.Sign*move*math.Sqrt(request.Steps[slot.Link]*unit)
		}
		mixes[b] = block.mix()
	}
	return Proposal{f.Balance(prices), mixes}
}

func (b *block) mix() Mix {
	var mix Mix
	total, heaviest := 0.0, 0.0
	for _, weight := range b.weights {
		heaviest = max(heaviest, weight)
	}
	for j, weight := range b.weights {
		if weight >= negligibleWeight*heaviest {
			mix.Points, mix.Weights, total = append(mix.Points, b.points[j]), append(mix.Weights, weight), total+weight
		}
	}
	for j := range mix.Weights {
		mix.Weights[j] /= total
	}
	return mix
}

// Heaviest returns the point of the largest weight; its X is nil if the mix is empty.
func (m Mix) Heaviest() model.Point {
	var best model.Point
	most := 0.0
	for j, weight := range m.Weights {
		if weight > most {
			best, most = m.Points[j], weight
		}
	}
	return best
}

// Mean returns the weighted mean of the points' variables; nil if the mix is empty.
// A variable on which the points agree keeps its value exactly.
func (m Mix) Mean() []float64 {
	if len(m.Points) == 0 {
		return nil
	}
	first := m.Points[0].X
	mean := append([]float64(nil), first...)
	for j, point := range m.Points {
		for v, x := range point.X {
			mean[v] += m.Weights[j] * (x - first[v])
		}
	}
	return mean
}
