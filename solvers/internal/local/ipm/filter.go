package ipm

import (
	"math"
	"slices"
)

// A step is judged by a filter, with the rules and constants of Wächter and Biegler (2006): it must lower either the
// rows' residual or the barrier function, and not return to where an earlier iterate was better in both.

const (
	// armijo is the share of the promised decrease that a step must deliver.
	armijo = 1e-4
	// noise is the share of a sum that rounding can hide.
	noise = 1e-14
	// residualGain and barrierGain are the least gains that count, as shares of the residual.
	residualGain = 1e-5
	barrierGain  = 1e-8
	// Below smallResidual a step that mostly lowers the barrier function must do so, and largeResidual is never
	// passed. Both are multiples of the first residual.
	smallResidual = 1e-4
	largeResidual = 1e4
	// A step mostly lowers the barrier function if its slope to the first power exceeds the residual to the second.
	slopePower    = 2.3
	residualPower = 1.1
)

// quality is what the filter compares points by.
type quality struct {
	barrier  float64 // the cost with the barriers
	residual float64 // the sum of the rows' residuals, in size
	squares  float64 // and of their squares
	worst    float64 // the largest of them
}

func (s *quality) add(other quality) {
	s.barrier, s.residual, s.squares = s.barrier+other.barrier, s.residual+other.residual, s.squares+other.squares
	s.worst = max(s.worst, other.worst)
}

func (s quality) defined() bool { return !math.IsNaN(s.barrier - s.barrier + s.squares - s.squares) }

type filter struct {
	unit    float64   // the first residual, or 1 if that is less
	entries []quality // no later point may be worse in both respects
}

// accepts judges a step of that length, along which the barrier function has that slope.
func (f *filter) accepts(before, after quality, length, slope float64) bool {
	hidden := noise * math.Abs(before.barrier)
	if !after.defined() || after.residual > largeResidual*f.unit || slices.ContainsFunc(f.entries, func(s quality) bool {
		return after.residual >= s.residual && after.barrier-hidden >= s.barrier
	}) {
		return false
	}
	descends := slope < 0 && length*math.Pow(-slope, slopePower) > math.Pow(before.residual, residualPower)
	delivers := after.barrier <= before.barrier+armijo*length*slope+hidden
	if descends && (delivers || before.residual <= smallResidual*f.unit) {
		return delivers
	}
	if after.residual >= (1-residualGain)*before.residual && after.barrier > before.barrier-barrierGain*before.residual+hidden {
		return false
	}
	f.forbid(before)
	return true
}

func (f *filter) forbid(s quality) {
	f.entries = append(f.entries, quality{barrier: s.barrier - barrierGain*s.residual, residual: (1 - residualGain) * s.residual})
}

// clear is for when the barrier function has changed.
func (f *filter) clear() { f.entries = f.entries[:0] }
