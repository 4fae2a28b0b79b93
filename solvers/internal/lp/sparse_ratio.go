package lp

import (
	"math"
	"slices"
)

// The bound-flipping ratio test. As the entering multiplier grows, the dual objective is concave and piecewise linear. Its slope starts
// at the violation, and falls at each breakpoint by |pivot|·(hi - lo) of the constraint that flips there. The step ends where it turns negative.
// Source: Maros, "A generalized dual phase-2 simplex algorithm", Eur. J. Oper. Res. 149 (2003).

// The smallest scaled pivots that are taken: with fresh factors, with updated ones, and where nothing else can go on.
const (
	freshPivot      = 1e-9
	updatedPivot    = 1e-7
	lastResortPivot = 1e-12
)

const (
	// goodPivotShare is the least share of the largest pivot passed that a long step must end with.
	goodPivotShare = 0.1
	// fewBreakpoints is how many are sorted as they are. More are first cut down to those that a step can reach.
	fewBreakpoints = 16
	// stepGrowth is the factor by which the step grows while that reach is sought.
	stepGrowth = 4
)

func (s *sparseSimplex) smallestPivot() float64 {
	if s.factors.Updates() == 0 {
		return freshPivot
	}
	return updatedPivot
}

// breakpoint is a step of the entering multiplier at which an active constraint's reaches zero.
type breakpoint struct {
	step   float64
	size   float64 // of the pivot
	relief float64 // what moving that constraint to its other end takes off the violation
	slot   int32
}

// dualRatio returns the slot that the entering constraint, whose rates are in alpha, takes, or -1 if none can. It leaves in breaks the
// slots to flip. The step passes breakpoints for as long as flips leave the constraint violated (the long-step rule), and
// among near ties it takes the largest pivot (Harris).
func (s *sparseSimplex) dualRatio(entering int32, side Side, smallest float64) int32 {
	a := &s.activities[entering]
	violation, tolerance := a.miss()-a.tolerance, dualTolerance*s.dualUnit
	breaks := s.findBreakpoints(side, smallest, violation, tolerance)
	if len(breaks) > fewBreakpoints {
		breaks = reachable(breaks, violation, tolerance)
	}
	slices.SortFunc(breaks, func(a, b breakpoint) int {
		if a.step < b.step || a.step == b.step && a.size > b.size {
			return -1
		}
		return 1
	})
	s.factors.Work += 3*len(s.alpha.Nonzeros) + 20*len(breaks)
	blocking := 0
	for ; blocking < len(breaks) && breaks[blocking].relief < violation; blocking++ {
		violation -= breaks[blocking].relief
	}
	if blocking == len(breaks) {
		return -1
	}
	chosen, limit := blocking, math.Inf(1)
	for i := blocking; i < len(breaks) && breaks[i].step <= limit; i++ {
		if limit = min(limit, breaks[i].step+tolerance/breaks[i].size); breaks[i].size > breaks[chosen].size {
			chosen = i
		}
	}
	// A shorter step is better than a poor pivot.
	largest := 0.0
	for _, b := range breaks[:blocking] {
		largest = max(largest, b.size)
	}
	if good := goodPivotShare * min(largest, 1); breaks[chosen].size < good {
		for chosen = blocking - 1; breaks[chosen].size < good; chosen-- {
		}
		blocking = chosen
	}
	taken := breaks[chosen]
	s.breaks = slices.DeleteFunc(breaks[:blocking], func(b breakpoint) bool { return (taken.step-b.step)*b.size <= tolerance })
	return taken.slot
}

// findBreakpoints returns those that are not clearly behind one that cannot be passed.
func (s *sparseSimplex) findBreakpoints(side Side, smallest, violation, tolerance float64) []breakpoint {
	breaks, limit := s.breaks[:0], math.Inf(1)
	for _, slot := range s.alpha.Nonzeros {
		rate, way := float64(side)*s.alpha.Values[slot], float64(s.moves[slot])
		if s.moves[slot] == either {
			way = math.Copysign(1, rate)
		}
		size, worth := rate*way, s.duals[slot]*way
		if !(size > smallest) || worth > limit*size {
			continue
		}
		if worth < 0 {
			worth = 0
		}
		a := &s.activities[s.factors.Columns[slot]]
		b := breakpoint{step: worth / size, size: size, relief: size * (a.hi - a.lo), slot: slot}
		if s.moves[slot] == either || a.hi-a.lo > farEnd {
			b.relief = math.Inf(1)
		}
		if breaks = append(breaks, b); b.relief >= violation && worth+tolerance < limit*size {
			limit = (worth + tolerance) / size
		}
	}
	s.breaks = breaks
	return slices.DeleteFunc(breaks, func(b breakpoint) bool { return b.step > limit })
}

// reachable returns the first breakpoints, in no order: enough of them to relieve the violation, and their near ties.
func reachable(breaks []breakpoint, violation, tolerance float64) []breakpoint {
	taken, limit := 0, 0.0
	for taken < len(breaks) && violation > 0 {
		next := math.Inf(1)
		for i := taken; i < len(breaks); i++ {
			if b := breaks[i]; !(b.step > limit) {
				breaks[i], breaks[taken] = breaks[taken], b
				violation -= b.relief
				taken++
			} else if padded := b.step + tolerance/b.size; padded < next {
				next = padded
			}
		}
		limit = stepGrowth * next
	}
	return breaks[:taken]
}
