package family

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// grainBits is how many binary digits the largest price of a shared variable keeps. The rest of
// float64's 53 leave room for the sum over all copies to be exact.
const grainBits = 30

// Prices weigh the objective and the slots.
type Prices struct {
	Objective float64 // 1; or 0, when a positive bound proves that no design exists
	Slots     []float64
}

// Zero returns the prices at which each block minds only itself.
func (f *Family) Zero() Prices { return Prices{1, make([]float64, len(f.Slots))} }

// Balance returns the nearest prices that give a bound: those of a shared variable's copies sum to
// exactly zero, and those of a coupling's terms are its one multiplier, not negative for an inequality.
func (f *Family) Balance(prices Prices) Prices {
	balanced := Prices{prices.Objective, make([]float64, len(f.Slots))}
	for _, link := range f.Links {
		mean, largest := 0.0, 0.0
		for _, s := range link.Slots {
			mean += f.Slots[s].Sign * prices.Slots[s] / float64(len(link.Slots))
			largest = max(largest, math.Abs(prices.Slots[s]))
		}
		if !(largest > 1e-200 && largest < 1e200) {
			continue
		}
		// Multiples of one small power of two add up without rounding.
		grain, total := math.Ldexp(1, math.Ilogb(largest)-grainBits), 0.0
		for _, s := range link.Slots {
			switch {
			case link.Shared:
				balanced.Slots[s] = grain * math.Round((prices.Slots[s]-mean)/grain)
				total += balanced.Slots[s]
			case link.Equal || mean > 0:
				balanced.Slots[s] = f.Slots[s].Sign * mean
			}
		}
		balanced.Slots[link.Slots[0]] -= total
	}
	return balanced
}

// constant encloses what the couplings' constants cost at balanced prices, with the slack of terms in these ranges, which may be nil.
func (f *Family) constant(prices Prices, ranges Ranges) interval.Interval {
	var total interval.Interval
	for _, link := range f.Links {
		if link.Shared || len(link.Slots) == 0 {
			continue
		}
		slack := 0.0
		for _, s := range link.Slots {
			within := f.Slots[s].Natural
			if ranges != nil {
				within = ranges[s]
			}
			slack += model.TermSlack(within)
		}
		first := link.Slots[0]
		total = total.Add(link.Constant.Widen(slack).Scale(f.Slots[first].Sign * prices.Slots[first]))
	}
	return total
}
