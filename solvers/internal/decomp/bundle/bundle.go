// Package bundle proposes prices by the proximal bundle method (Kiwiel, 1990), with a model for each block. It proves nothing.
//
// Each known point j of a block gives a plane cost[j] + λ·w[j] that lies above the block's minimum at any prices λ.
// The least of these planes is the block's model. The master problem is
//
//	maximise  constant(λ) + Σ model[b](λ) - |λ - centre|² / (2·step)   over balanced prices λ,
//
// where the centre is the present prices. Its multipliers are a convex combination of points for each block,
// and together these nearly meet the linking constraints.
package bundle

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
)

// Request is one master problem. Every block must have a known point in the ranges.
type Request struct {
	Ranges    linking.Ranges
	Centre    family.Prices
	Steps     []float64 // by linking constraint: the change of price per unit of violation; 0 keeps its prices
	Tolerance float64   // on the master's objective; positive
}

// Proposal is the master problem's solution.
type Proposal struct {
	Prices       family.Prices
	Combinations []Combination // by block
}

// Propose solves the master problem.
func Propose(f *family.Family, request Request) Proposal {
	// In these units the master's objective is about 1 where it is a thousand tolerances, and its penalty is half a square.
	unit := request.Tolerance / masterTolerance
	m := newMaster(f, request, unit)
	m.solve(f)

	prices, combinations := f.Zero(), make([]Combination, len(f.Blocks))
	for b := range f.Blocks {
		block := &m.blocks[b]
		for k, variable := range f.VariablesOf(b) {
			v, move := f.Blocks[b].First+k, m.moves[m.places[variable.Constraint]]
			if !variable.IsTerm() {
				move = block.moves[k]
			}
			prices.Variables[v] = request.Centre.Variables[v] + variable.Sign*move*math.Sqrt(request.Steps[variable.Constraint]*unit)
		}
		combinations[b] = block.combination()
	}
	return Proposal{f.Balanced(prices), combinations}
}

// negligibleWeight is the share of the largest weight below which a point is left out of a combination.
const negligibleWeight = 1e-3

func (b *block) combination() Combination {
	var c Combination
	total, heaviest := 0.0, 0.0
	for _, weight := range b.weights {
		heaviest = max(heaviest, weight)
	}
	for j, weight := range b.weights {
		if weight >= negligibleWeight*heaviest {
			c.Points, c.Weights, total = append(c.Points, b.points[j]), append(c.Weights, weight), total+weight
		}
	}
	for j := range c.Weights {
		c.Weights[j] /= total
	}
	return c
}
