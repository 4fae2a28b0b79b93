package model

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// A coupling may be missed by the rounding of the user's numbers: 1.1 + 2.2 <= 3.3 is meant to hold, whether these
// are constants or the values of terms. Whatever reasons about a coupling takes its slack from here. Slack can only lower a bound.

// constantSlack is the share by which a constant may be off. It is ample, since a constant may be what is left of larger ones.
const constantSlack = 1e-12

// A block's own constraints use these too, since an undivided problem has its couplings among them.
const (
	// RoundingSlack is the share of a number's size by which it may be off: some fifty roundings.
	RoundingSlack = 1e-14
	// OrdinarySize caps what the far end of a wide range adds to a slack, where it would only blur the limit.
	OrdinarySize = 1e3
)

// Offset encloses the left constant less the right one.
func (c Coupling) Offset() interval.Interval {
	slack := constantSlack * (math.Abs(c.Left.Constant) + math.Abs(c.Right.Constant))
	return interval.Point(c.Left.Constant).Sub(interval.Point(c.Right.Constant)).Widen(slack)
}

// WidenTerm moves each end of a term's range outward by what a value of that size may be off.
func WidenTerm(within interval.Interval) interval.Interval {
	if within.IsEmpty() {
		return within
	}
	return interval.New(within.Lo-RoundingSlack*math.Abs(within.Lo), within.Hi+RoundingSlack*math.Abs(within.Hi))
}

// TermSlack is one number for what a term in this range may be off, for a bound that does not know the term's value.
func TermSlack(within interval.Interval) float64 {
	if within.IsEmpty() {
		return 0
	}
	return RoundingSlack * max(math.Abs(within.Clamp(0)), min(within.Magnitude(), OrdinarySize))
}
