package lp

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/lp/lu"
)

// The dual simplex on sparse factors. Each step takes the constraint with the largest miss²/weight into the basis, and raises its
// multiplier until that of an active one reaches zero. Shifts of the cost take the place of a first phase, and a perturbation breaks stalling.
// Source: Koberstein, "The dual simplex method, techniques for a fast and stable implementation" (2005).

const (
	// dualTolerance is a wrong multiplier that does not count, relative to a typical one.
	dualTolerance = 1e-9
	// perturbation is the change of each multiplier that breaks ties, relative to a typical one.
	perturbation = 1e-6
	// stallingPivots is the number of pivots in a row without gain after which a phase perturbs.
	stallingPivots = 10
	// staleWeight is the share of its true weight below which a constraint's pricing weight was too wrong to go on with it.
	staleWeight = 0.25
	// leastWeight keeps the weights positive through rounding.
	leastWeight = 1e-4
	// mostReweighings limits how often one choice is made again for a stale weight.
	mostReweighings = 4
	// mostLastResorts is how many tiny pivots one phase takes. Factoring may throw each out again, and so start a cycle.
	mostLastResorts = 3
	// mostRepairs is how often one phase factors anew because its numbers have gone wrong, before it gives up.
	mostRepairs = 30
)

// wrongDual is how far the multiplier in a slot is on the side that lets the cost fall.
func (s *sparseSimplex) wrongDual(slot int) float64 {
	if s.moves[slot] == either {
		return math.Abs(s.duals[slot])
	}
	return -float64(s.moves[slot]) * s.duals[slot]
}

// makeDualFeasible mends each wrong multiplier by moving its constraint to the other end, if that is allowed, or else by shifting the cost.
func (s *sparseSimplex) makeDualFeasible(flip bool) {
	if !flip && s.mostViolated() < 0 {
		return // the dual simplex has nothing to do
	}
	s.other.Clear()
	flipped, tolerance := false, dualTolerance*s.dualUnit
	for slot, k := range s.factors.Columns {
		if !(s.wrongDual(slot) > tolerance) {
			continue
		}
		switch a, move := &s.activities[k], s.moves[slot]; {
		case move == either:
			s.shiftDual(int32(slot), -s.duals[slot])
		case flip && a.hi-a.lo <= farEnd:
			s.moveToEnd(k, -Side(move))
			flipped = true
		default:
			s.shiftDual(int32(slot), float64(move)*s.nudge()-s.duals[slot])
		}
	}
	if s.factors.Work += s.n; flipped {
		s.followActive()
	}
}

// nudge returns the size of one perturbation. It stays small against the cost, however large a poor basis makes the multipliers.
func (s *sparseSimplex) nudge() float64 { return perturbation * min(s.dualUnit, 1) * s.jitter() }

// perturbCost moves every multiplier a little further to its right side, so that no two tie.
func (s *sparseSimplex) perturbCost() {
	for slot, k := range s.factors.Columns {
		if move := s.moves[slot]; k != lu.Dead && (move == up || move == down) {
			s.shiftDual(int32(slot), float64(move)*s.nudge())
		}
	}
	s.perturbed = true
	s.factors.Work += 8 * s.n
}

// dualPhase pivots until the vertex is feasible, or it has proved a final bound.
func (s *sparseSimplex) dualPhase() Status {
	stalled, steps, nextProof, fresh := 0, 0, 0, false
	for repairs, lastResorts := 0, 0; repairs < mostRepairs; {
		entering := s.chooseViolated()
		if entering < 0 {
			if fresh || s.asked.rough {
				return Optimal
			}
			s.computeVertex()
			fresh = true
			continue
		}
		if s.objective*s.costScale > s.asked.enough && steps >= nextProof {
			if s.asked.referee.reaches(s.asked.enough) {
				return Cutoff
			}
			nextProof = 2*steps + 2
		}
		if !s.mayPivot() {
			return Unfinished
		}
		side := AtUpper
		if a := &s.activities[entering]; a.value < a.lo {
			side = AtLower
		}
		slot := s.dualRatio(entering, side, s.smallestPivot())
		if slot < 0 {
			if s.ray = s.farkasRay(s.alphaOnRows(s.ray[:0], entering), int(entering), side); s.asked.referee.refutes(s.ray) {
				return Infeasible
			}
			if s.factors.Updates() > 0 {
				s.refresh()
				repairs++
				continue
			}
			if slot = s.dualRatio(entering, side, lastResortPivot); slot < 0 || lastResorts == mostLastResorts {
				s.ignore(entering)
				continue
			}
			lastResorts++
		}
		if s.computeEdge(slot); s.drifted(slot, entering) && s.factors.Updates() > 0 {
			s.refresh()
			repairs++
			continue
		}
		if math.Abs(s.duals[slot]) > dualTolerance*s.dualUnit {
			stalled = 0
		} else {
			stalled++
		}
		s.dualPivot(slot, entering, side)
		if steps, fresh = steps+1, false; s.needsRefactor() {
			s.refresh()
			fresh = true
		}
		if stalled > stallingPivots && !s.perturbed {
			s.perturbCost()
		}
	}
	return Unfinished
}

// refresh factors anew in the middle of the dual simplex.
func (s *sparseSimplex) refresh() {
	s.refactor()
	s.makeDualFeasible(false)
}

// ignore widens the tolerance of a constraint that can neither be met nor be proved impossible to meet.
func (s *sparseSimplex) ignore(k int32) {
	a := &s.activities[k]
	a.tolerance = 2 * a.miss()
	s.changes = append(s.changes, k) // the next solve reads its own again
}

// mostViolated returns the inactive constraint whose miss is largest for its weight, or -1.
func (s *sparseSimplex) mostViolated() int32 {
	best, merit, kept := int32(-1), 0.0, s.violated[:0]
	for _, k := range s.violated {
		a := &s.activities[k]
		miss := a.miss()
		if !(miss > a.tolerance) || a.slot >= 0 {
			a.listed = false
			continue
		}
		if kept = append(kept, k); miss*miss > merit*a.weight {
			best, merit = k, miss*miss/a.weight
		}
	}
	s.factors.Work += 2 * len(s.violated)
	s.violated = kept
	return best
}

// chooseViolated is dual steepest edge pricing (Forrest and Goldfarb, 1992). It leaves the constraint's rates in alpha.
// Weights start as guesses; the chosen one's is put right, and if that changes much the choice is made again.
func (s *sparseSimplex) chooseViolated() int32 {
	for try := 0; ; try++ {
		k := s.mostViolated()
		if k < 0 {
			return k
		}
		s.computeAlpha(k)
		weight := 0.0
		if int(k) >= s.n {
			weight = 1
		}
		for _, slot := range s.alpha.Nonzeros {
			if int(s.factors.Columns[slot]) >= s.n {
				weight += s.alpha.Values[slot] * s.alpha.Values[slot]
			}
		}
		a := &s.activities[k]
		guess := a.weight
		if a.weight = max(weight, leastWeight); guess >= staleWeight*weight || try == mostReweighings {
			return k
		}
	}
}

// dualPivot flips what the ratio test passed, and makes the violated constraint active. Alpha and the edge must be the pivot's.
func (s *sparseSimplex) dualPivot(slot, entering int32, side Side) {
	pivot := s.alpha.Values[slot]
	if s.duals[slot]/pivot*float64(side) < 0 { // wrong within the tolerance: a step backwards could cycle
		s.shiftDual(slot, -s.duals[slot])
	}
	s.updateWeights(slot, entering)
	if len(s.breaks) > 0 {
		s.other.Clear()
		for _, b := range s.breaks {
			s.moveToEnd(s.factors.Columns[b.slot], -Side(s.moves[b.slot]))
		}
		s.followActive()
	}
	a := &s.activities[entering]
	s.advance(slot, (a.end(side)-a.value)/pivot)
	s.exchange(slot, entering, side)
}

// updateWeights raises the weights of the constraints that move along the edge by the Devex rule (Harris, 1973).
// The exact update needs one more solve a pivot, and saves too few pivots to pay for it.
func (s *sparseSimplex) updateWeights(slot, entering int32) {
	unit := 1 / s.alpha.Values[slot]
	weight := s.activities[entering].weight * unit * unit
	for _, k := range s.moving {
		a, speed := &s.activities[k], s.speed[k]
		if least := speed * speed * weight; least > a.weight {
			a.weight = least
		}
	}
	s.activities[s.factors.Columns[slot]].weight = max(weight, leastWeight)
	s.factors.Work += len(s.moving)
}
