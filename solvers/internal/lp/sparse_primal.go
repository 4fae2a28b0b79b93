package lp

import (
	"math"
)

// The primal simplex on sparse factors. It mends the multipliers that turn wrong when the dual simplex's shifts are taken back,
// or when the cost changes. The constraint with the largest multiplier²/weight leaves, and the first that blocks the edge enters.
// Source: Harris, "Pivot selection methods of the Devex LP code", Math. Program. 5 (1973).

const (
	// boundPerturbation is how far the primal simplex moves the ends at which it stalls, in units of their tolerance.
	boundPerturbation = 100
	// largestDevex is the weight at which the reference framework starts anew.
	largestDevex = 1e6
)

// primalPhase walks from a feasible vertex along edges on which the cost falls, with Devex pricing (Harris, 1973).
func (s *sparseSimplex) primalPhase() Status {
	s.resetDevex()
	status, stalled := Optimal, 0
	for {
		slot := s.steepest()
		if slot < 0 {
			return status
		}
		if !s.mayPivot() {
			return Unfinished
		}
		way := -math.Copysign(1, s.duals[slot])
		s.computeEdge(slot)
		leaving := s.factors.Columns[slot]
		entering, side, length := s.primalRatio(leaving, way, s.smallestPivot())
		if entering < 0 {
			entering, side, length = s.primalRatio(leaving, way, freshPivot)
		}
		switch entering {
		case -1:
			s.followRay(slot, way)
			status = Unbounded
			continue
		case leaving:
			s.advance(slot, way*length)
			a := &s.activities[leaving]
			a.value, s.constraints[leaving].side, s.moves[slot] = a.end(side), side, a.moveFrom(side)
			continue
		}
		if s.computeAlpha(entering); s.drifted(slot, entering) && (s.factors.Updates() > 0 || s.alpha.Values[slot] == 0) {
			s.refactor()
			s.resetDevex()
			continue
		}
		s.primalPivot(slot, entering, side, way*length)
		if stalled++; length > primalTolerance {
			stalled = 0
		} else if stalled > stallingPivots {
			s.perturbBounds()
			stalled = 0
		}
		if s.needsRefactor() {
			s.refactorWithDevex()
		}
	}
}

func (s *sparseSimplex) resetDevex() {
	for slot := range s.factors.Columns {
		s.devex[slot] = 1
	}
}

// refactorWithDevex carries the weights to the new slots.
func (s *sparseSimplex) refactorWithDevex() {
	for k := range s.activities {
		if s.cross[k] = 1; s.activities[k].slot >= 0 {
			s.cross[k] = s.devex[s.activities[k].slot]
		}
	}
	s.refactor()
	for slot, k := range s.factors.Columns {
		s.devex[slot] = s.cross[k]
	}
}

// steepest returns the slot whose multiplier is most wrong for its weight, or -1.
func (s *sparseSimplex) steepest() int32 {
	best, merit, tolerance := -1, 0.0, dualTolerance*s.dualUnit
	for slot := range s.factors.Columns {
		if wrong := s.wrongDual(slot); wrong > tolerance && wrong*wrong > merit*s.devex[slot] {
			best, merit = slot, wrong*wrong/s.devex[slot]
		}
	}
	s.factors.Work += len(s.factors.Columns)
	return int32(best)
}

// primalRatio returns the constraint that blocks the edge, at which end, and after what length; or -1 if none does.
// It may be the one that leaves. Among near ties it takes the largest pivot (Harris).
func (s *sparseSimplex) primalRatio(leaving int32, way, smallest float64) (entering int32, side Side, length float64) {
	own := &s.activities[leaving]
	entering, side = leaving, Side(-way)
	length = math.Abs(own.end(side) - own.value)
	limit, breaks := length, s.breaks[:0]
	for _, k := range s.moving {
		a, rate := &s.activities[k], way*s.speed[k]
		size, room := rate, a.hi-a.value
		if rate < 0 {
			size, room = -rate, a.value-a.lo
		}
		if room < 0 {
			room = 0
		}
		if size > smallest && room < limit*size {
			breaks = append(breaks, breakpoint{step: room / size, size: size, slot: k})
			limit = min(limit, (room+a.tolerance/2)/size)
		}
	}
	s.breaks = breaks
	s.factors.Work += 4 * len(s.moving)
	if limit == math.Inf(1) {
		return -1, Inactive, 0
	}
	if length <= limit {
		return entering, side, length
	}
	largest := 0.0
	for _, b := range breaks {
		if b.step <= limit && b.size > largest {
			entering, length, largest = b.slot, b.step, b.size
		}
	}
	return entering, Side(-math.Copysign(1, way*s.speed[entering])), length
}

// primalPivot steps along the edge and makes the blocking constraint active. Alpha and the edge must be the pivot's.
func (s *sparseSimplex) primalPivot(slot, entering int32, side Side, step float64) {
	s.advance(slot, step)
	// A constraint that was passed within its tolerance stays where it is, or else the others would have to move with it.
	if a := &s.activities[entering]; step == 0 && a.value != a.end(side) && a.moveFrom(side) != stuck {
		if s.boundsShifted = true; side == AtLower {
			a.lo = a.value
		} else {
			a.hi = a.value
		}
	}
	pivot := s.alpha.Values[slot]
	weight := s.devex[slot] / (pivot * pivot)
	for _, at := range s.alpha.Nonzeros {
		if least := weight * s.alpha.Values[at] * s.alpha.Values[at]; least > s.devex[at] {
			s.devex[at] = least
		}
	}
	s.activities[s.factors.Columns[slot]].weight = 1
	if s.devex[s.exchange(slot, entering, side)] = max(weight, 1); !(weight < largestDevex) {
		s.resetDevex()
	}
	s.factors.Work += 2 * len(s.alpha.Nonzeros)
}

// perturbBounds moves away the ends that inactive constraints touch, so that the next steps have a length.
func (s *sparseSimplex) perturbBounds() {
	for k := range s.activities {
		if a := &s.activities[k]; a.slot < 0 && a.hi-a.lo > a.tolerance {
			if a.value-a.lo < a.tolerance {
				a.lo = a.value - boundPerturbation*a.tolerance*s.jitter()
			}
			if a.hi-a.value < a.tolerance {
				a.hi = a.value + boundPerturbation*a.tolerance*s.jitter()
			}
		}
	}
	s.boundsShifted = true
	s.factors.Work += 3 * len(s.activities)
}

// unshiftBounds returns to the true ends, and moves the vertex with the active ones.
func (s *sparseSimplex) unshiftBounds() {
	if !s.boundsShifted {
		return
	}
	s.boundsShifted = false
	s.other.Clear()
	for k := range s.activities {
		a, side := &s.activities[k], s.constraints[k].side
		atEnd, tolerance := a.value == a.end(side), a.tolerance
		s.readEnds(int32(k))
		if a.tolerance = tolerance; a.slot < 0 {
			s.listIfViolated(int32(k))
		} else if end := a.end(side); atEnd && end != a.value {
			s.other.Add(a.slot, end-a.value)
			a.value, s.moves[a.slot] = end, a.moveFrom(side)
		}
	}
	s.followActive()
	s.factors.Work += 6 * len(s.activities)
}

// followRay goes far along an edge that nothing blocks, since callers need a point to cut off, and shifts the cost so that it stays there.
func (s *sparseSimplex) followRay(slot int32, way float64) {
	fastest := 0.0
	for _, at := range s.edge.Nonzeros {
		j := s.factors.RowOfSlot[at]
		fastest = max(fastest, math.Abs(s.edge.Values[at])*s.scaled.scales[j]/size(s.box[j]))
	}
	k := s.factors.Columns[slot]
	if s.moves[slot] = either; fastest > 0 {
		s.advance(slot, way*artificialEnd/fastest)
	}
	s.shiftDual(slot, -s.duals[slot])
	s.changes = append(s.changes, k) // the next solve brings it back
}
