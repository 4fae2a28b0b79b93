package linking

import (
	"math"
	"math/bits"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// Prices are balanced if those of a shared variable's copies sum to exactly zero, and those of a coupling's terms are
// their signs times one multiplier, which is not negative for an inequality. "Exactly" matters: a sum that is off
// by a rounding error, times a large value of the variable, is a false bound.

const (
	// priceBits is how many binary digits the largest price of a shared variable keeps.
	priceBits = 30
	// sumBits is what those digits and the digits of the number of copies may add up to, so that float64's 53 hold every sum.
	sumBits = 51
	// Unless the largest price of a constraint lies between these sizes, its prices become zero, which is always balanced.
	smallestPrice, largestPrice = 1e-200, 1e200
)

// Balance returns the balanced prices that are nearest to the proposed ones. Those of a part's variables are zero.
// Any sum of prices of one shared variable's copies is then free of rounding, in any order.
func (s *Structure) Balance(proposed []float64) []float64 {
	balanced := make([]float64, len(s.Variables))
	for c := range s.Constraints {
		constraint := &s.Constraints[c]
		mean, largest := 0.0, 0.0
		for _, v := range constraint.Variables {
			mean += s.Variables[v].Sign * proposed[v] / float64(len(constraint.Variables))
			largest = max(largest, math.Abs(proposed[v]))
		}
		switch {
		case !(largest > smallestPrice && largest < largestPrice):
		case constraint.Shared:
			balanceCopies(balanced, proposed, constraint.Variables, mean, largest)
		case constraint.Equal || mean > 0:
			for _, v := range constraint.Variables {
				balanced[v] = s.Variables[v].Sign * mean
			}
		}
	}
	return balanced
}

// balanceCopies subtracts the mean, and rounds to multiples of one power of two, which add up without rounding.
// The first copy takes up what is then left of the sum.
func balanceCopies(balanced, proposed []float64, copies []int, mean, largest float64) {
	digits := min(priceBits, sumBits-bits.Len(uint(len(copies))))
	unit, total := math.Ldexp(1, math.Ilogb(largest)-digits), 0.0
	for _, v := range copies {
		balanced[v] = unit * math.Round((proposed[v]-mean)/unit)
		total += balanced[v]
	}
	balanced[copies[0]] -= total
}

// Multiplier is a coupling's multiplier in balanced prices; 0 if it has no terms.
func (s *Structure) Multiplier(coupling *Constraint, balanced []float64) float64 {
	if len(coupling.Variables) == 0 {
		return 0
	}
	first := coupling.Variables[0]
	return s.Variables[first].Sign * balanced[first]
}

// Constant is the Lagrangian's constant at balanced prices, rounded down, for designs within the ranges.
func (s *Structure) Constant(balanced []float64, ranges Ranges) float64 {
	var total interval.Interval
	for c := range s.Constraints {
		if coupling := &s.Constraints[c]; !coupling.Shared && len(coupling.Variables) > 0 {
			total = total.Add(coupling.widened(ranges).Scale(s.Multiplier(coupling, balanced)))
		}
	}
	return total.Lo
}

// Allowed encloses the values that a coupling allows the signed sum of its terms, for designs within the ranges.
func (c *Constraint) Allowed(ranges Ranges) interval.Interval {
	allowed := c.widened(ranges).Neg()
	if !c.Equal {
		allowed.Lo = math.Inf(-1)
	}
	return allowed
}

// widened is a coupling's constant, widened by what the rounding of the user's numbers lets its terms miss it by.
func (c *Constraint) widened(ranges Ranges) interval.Interval {
	slack := 0.0
	for _, v := range c.Variables {
		slack += model.TermSlack(ranges.At(v))
	}
	return c.Constant.Widen(slack)
}

// PriceAt is the price of a copy at which its block has no wish to leave a local optimum x,
// where the block's cost has these slopes in its variables.
func (v *Variable) PriceAt(x, slopes []float64) float64 {
	if v.Log {
		return -slopes[v.CopyOf] * x[v.CopyOf]
	}
	return -slopes[v.CopyOf]
}
