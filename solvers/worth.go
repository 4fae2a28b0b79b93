package solvers

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/local/sensitivity"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Worth is what easing one active inequality or bound of a block would gain. It comes from the Lagrange multipliers,
// and so is a local estimate for small changes, with the discrete choices fixed.
type Worth struct {
	Entry
	Bound string  `json:"bound,omitempty"` // "lower" or "upper" for a variable's bound
	Gain  float64 `json:"gain"`            // in the objective, for each unit of easing
	// PerCent is the gain from easing it by 1 % of the value at which it binds. It is 0 where that value is.
	PerCent float64 `json:"per_cent"`
}

// mostWeighed is the number of variables past which a problem without couplings gets no multipliers, since they would delay the answer.
const mostWeighed = 2000

// worthAt lists the limits that gain anything, the most for 1 % first. The gains are those of the merged problem's constraints.
func (p *Problem) worthAt(merged model.Merged, point *sensitivity.Point, design model.Design, gains []float64) (worth []Worth) {
	names, next, seen := p.newEntries(), 0, map[int]bool{}
	lower, upper := point.BoundRates(gains, p.model.Sense())
	add := func(name string, block int, bound string, gain, value float64) {
		if gain > 0 {
			worth = append(worth, Worth{names.of(name, block), bound, gain, gain * math.Abs(value) / 100})
		}
	}
	for b, block := range p.model.Blocks {
		for _, c := range block.Constraints { // Merge keeps their order
			if sides := merged.Block.Constraints[next]; !c.Equal {
				add(c.Name, b, "", gains[next], min(math.Abs(point.Value(sides.Left)), math.Abs(point.Value(sides.Right))))
			}
			next++
		}
		for v, variable := range block.Variables {
			if place := merged.Index[b][v]; !seen[place] {
				seen[place] = true
				add(variable.Name, b, "lower", math.Abs(lower[place]), design[b][v])
				add(variable.Name, b, "upper", math.Abs(upper[place]), design[b][v])
			}
		}
	}
	slices.SortStableFunc(worth, func(a, b Worth) int { return cmp.Compare(b.PerCent, a.PerCent) })
	return worth
}
