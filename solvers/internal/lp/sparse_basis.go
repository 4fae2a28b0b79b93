package lp

import (
	"cmp"
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/lp/lu"
)

// The sparse simplex's linear algebra. With the active constraints as the columns of B, the multipliers solve B·y = cost and the vertex
// Bᵀ·x = ends. A constraint a has the rates alpha = B⁻¹·a, and the edge off slot i is B⁻ᵀ·eᵢ. Package lu holds the factors of B.

// farEnd is the scaled distance past which an end is not visited without need: the vertex would lose its digits there.
const farEnd = 1e6

// columnEntry is a row's entry as its column lists it.
type columnEntry struct {
	row, entry int32
	value      float64
}

func (s *sparseSimplex) factor() {
	s.scaled.scaleColumns(s.program)
	s.random, s.misscaled = 0, false
	s.load()
	s.refactor()
	s.publish()
}

func (s *sparseSimplex) removed(kept []int32) {
	weights, cost := s.cross[:0], s.priced
	for _, k := range kept {
		if int(k) < len(s.activities) {
			weights = append(weights, s.activities[k].weight)
		}
	}
	s.load()
	for k, weight := range weights {
		s.activities[k].weight = weight
	}
	s.refactor()
	s.reprice(cost)
	s.publish()
}

// load copies the whole program, with no cost yet.
func (s *sparseSimplex) load() {
	n, slots := s.n, s.n+lu.MostUpdates
	s.scaled.start(s.program)
	s.columns, s.x = scratch.Resize(s.columns, n), scratch.Resize(s.x, n)
	for j := range s.columns {
		s.columns[j] = s.columns[j][:0]
	}
	s.cost, s.working, s.duals, s.moves = scratch.Resize(s.cost, n), scratch.Resize(s.working, n), scratch.Resize(s.duals, slots), scratch.Resize(s.moves, slots)
	s.devex = scratch.Resize(s.devex, slots)
	clear(s.cost)
	clear(s.working)
	s.costScale, s.costShifted, s.perturbed, s.boundsShifted = 1, false, false, false
	s.activities, s.linked, s.changes, s.priced = s.activities[:0], s.linked[:0], s.changes[:0], s.priced[:0]
	s.speed, s.moving = s.speed[:0], s.moving[:0]
	for _, v := range [...]*lu.Vector{&s.alpha, &s.edge, &s.other} {
		v.Reset(n)
	}
	s.factors.Stop = s.Stop
	for k := range s.constraints {
		s.loadConstraint(k)
		if a, side := &s.activities[k], s.constraints[k].side; side != Inactive {
			a.slot = 0 // until it is factored
			a.value, _ = s.placeAtEnd(int32(k), side)
		} else if k >= n {
			s.setLinked(int32(k), true)
		}
	}
}

// loadConstraint copies the next constraint, as an inactive one.
func (s *sparseSimplex) loadConstraint(k int) {
	if k >= s.n {
		s.scaled.addRow(s.Row(k))
	}
	s.activities, s.linked = append(s.activities, activity{slot: -1, weight: 1}), append(s.linked, false)
	s.readEnds(int32(k))
	for len(s.links) < len(s.scaled.rows.Entries) {
		s.links = append(s.links, 0)
	}
	if len(s.speed) <= k {
		s.speed = append(s.speed, 0)
	}
	for len(s.cross) <= k {
		s.cross = append(s.cross, 0)
	}
	s.factors.Work += 20 + 8*len(s.Row(k))
}

// loadNewRows copies the rows that were added since the last solve.
func (s *sparseSimplex) loadNewRows() {
	for k := len(s.activities); k < len(s.constraints); k++ {
		s.constraints[k].side = Inactive
		s.loadConstraint(k)
		s.setLinked(int32(k), true)
		s.activities[k].value = s.rowValue(k)
		s.listIfViolated(int32(k))
	}
}

func (s *sparseSimplex) rowValue(k int) float64 {
	sum := 0.0
	for _, e := range s.scaled.rows.Line(k) {
		sum += e.Value * s.activities[e.Index].value
	}
	return sum
}

// setLinked puts a row in the lists of its columns, or takes it out.
func (s *sparseSimplex) setLinked(k int32, linked bool) {
	if int(k) < s.n || s.linked[k] == linked {
		return
	}
	s.linked[k] = linked
	entry, line := s.scaled.rows.Start(int(k)), s.scaled.rows.Line(int(k))
	for _, e := range line {
		column := s.columns[e.Index]
		if linked {
			s.links[entry], s.columns[e.Index] = int32(len(column)), append(column, columnEntry{k, entry, e.Value})
		} else {
			at, last := s.links[entry], column[len(column)-1]
			column[at], s.links[last.entry], s.columns[e.Index] = last, at, column[:len(column)-1]
		}
		entry++
	}
	s.factors.Work += 2 * len(line)
}

// listIfViolated lists a constraint if it is violated.
func (s *sparseSimplex) listIfViolated(k int32) {
	if a := &s.activities[k]; (a.lo-a.value > a.tolerance || a.value-a.hi > a.tolerance) && !a.listed {
		a.listed, s.violated = true, append(s.violated, k)
	}
}

// near reports whether an end can be visited without loss of digits.
func (a *activity) near(end float64) bool {
	return math.Abs(end-interval.New(a.lo, a.hi).Clamp(0)) <= farEnd
}

// placeAtEnd returns where an active constraint is put: at the end asked for, or the other, or between them if both are far.
func (s *sparseSimplex) placeAtEnd(k int32, side Side) (float64, move) {
	a := &s.activities[k]
	lower, upper := a.near(a.lo), a.near(a.hi)
	if int(k) >= s.n { // a row is active for a reason, wherever its end is
		lower, upper = !math.IsInf(a.lo, 0), !math.IsInf(a.hi, 0)
	}
	switch {
	case lower && (side == AtLower || !upper):
		s.constraints[k].side = AtLower
		return a.lo, a.moveFrom(AtLower)
	case upper:
		s.constraints[k].side = AtUpper
		return a.hi, a.moveFrom(AtUpper)
	}
	s.constraints[k].side = side
	return 0, either
}

func (a *activity) moveFrom(side Side) move {
	if a.hi-a.lo <= primalPadding*a.tolerance {
		return stuck
	}
	return move(side)
}

func (a *activity) end(side Side) float64 {
	if side == AtUpper {
		return a.hi
	}
	return a.lo
}

// refactor factors the active constraints anew, mends the basis if it is singular, and recomputes the vertex and the multipliers.
func (s *sparseSimplex) refactor() {
	s.account()
	s.candidates = s.candidates[:0]
	for k := range s.activities {
		if s.activities[k].slot >= 0 {
			s.candidates = append(s.candidates, int32(k))
			s.activities[k].slot = -1
		}
	}
	s.factors.Factor(&s.scaled.rows, s.n, s.candidates)
	for slot, k := range s.factors.Columns {
		a, c := &s.activities[k], &s.constraints[k]
		switch a.slot = int32(slot); {
		case c.side == Inactive:
			side := AtLower
			if a.hi-a.value < a.value-a.lo {
				side = AtUpper
			}
			a.value, s.moves[slot] = s.placeAtEnd(k, side)
		case a.value == a.end(c.side):
			s.moves[slot] = a.moveFrom(c.side)
		default:
			s.moves[slot] = either
		}
	}
	for _, k := range s.candidates {
		if a := &s.activities[k]; a.slot < 0 {
			s.constraints[k].side, a.weight = Inactive, 1
			s.setLinked(k, true)
		}
	}
	s.computeVertex()
	s.computeDuals()
	s.solveWork, s.factorWork = 0, s.factors.Work
}

// computeVertex finds the inactive constraints' values from those of the active ones.
func (s *sparseSimplex) computeVertex() {
	v := &s.other
	v.Clear()
	for slot, k := range s.factors.Columns {
		if k != lu.Dead && s.activities[k].value != 0 {
			v.Add(int32(slot), s.activities[k].value)
		}
	}
	s.factors.SolveTransposed(v, false)
	s.objective, s.violated = 0, s.violated[:0]
	for k := range s.activities {
		a := &s.activities[k]
		if a.listed = false; a.slot < 0 {
			if k < s.n {
				a.value = v.Values[s.factors.SlotOfRow[k]]
			} else {
				a.value = s.rowValue(k)
			}
			s.listIfViolated(int32(k))
		}
		if k < s.n {
			s.objective += s.cost[k] * a.value
		}
	}
	s.factors.Work += 4*len(s.activities) + len(s.scaled.rows.Entries)
}

// dualNoise is the share of the largest multiplier below which one is not counted as typical.
const dualNoise = 1e-4

// computeDuals finds the multipliers of the working cost.
func (s *sparseSimplex) computeDuals() {
	v := &s.other
	v.Clear()
	for j, cost := range s.working {
		if cost != 0 {
			v.Add(s.factors.SlotOfRow[j], cost)
		}
	}
	s.factors.Solve(v, false)
	clear(s.duals)
	sum, count, largest := 0.0, 0.0, 0.0
	for _, slot := range v.Nonzeros {
		s.duals[slot] = v.Values[slot]
		size := math.Abs(v.Values[slot])
		if s.moves[slot] != stuck {
			sum, count = sum+size, count+1
		}
		if size > largest {
			largest = size
		}
	}
	// Shifts are made in this unit, so it must not grow with them: the two would drive each other up without end.
	if unit := cmp.Or(max(sum/max(count, 1), dualNoise*largest), 1); !s.costShifted || unit < s.dualUnit {
		s.dualUnit = unit
	}
	s.factors.Work += s.n + 2*len(v.Nonzeros)
}

// reprice takes a new cost, in the unit of its largest entry.
func (s *sparseSimplex) reprice(cost []Entry) {
	clear(s.cost)
	largest := 0.0
	for _, e := range cost {
		s.cost[e.Column] += e.Value * s.scaled.scales[e.Column]
		largest = max(largest, math.Abs(e.Value*s.scaled.scales[e.Column]))
	}
	s.priced, s.costScale, s.objective = append(s.priced[:0], cost...), powerOfTwo(largest), 0
	unit := 1 / s.costScale
	for j := range s.cost {
		s.cost[j] *= unit
		s.objective += s.cost[j] * s.activities[j].value
	}
	s.unshiftCost()
}

func (s *sparseSimplex) unshiftCost() {
	copy(s.working, s.cost)
	s.costShifted, s.perturbed = false, false
	s.computeDuals()
}

// shiftDual changes the working cost so that one multiplier changes, and no other.
func (s *sparseSimplex) shiftDual(slot int32, change float64) {
	s.duals[slot] += change
	for _, e := range s.scaled.rows.Line(int(s.factors.Columns[slot])) {
		s.working[e.Index] += change * e.Value
	}
	s.costShifted = true
}

// applyChanges reads the ends that have changed, and moves the vertex with the active ones.
func (s *sparseSimplex) applyChanges() {
	s.other.Clear()
	for _, k := range s.changes {
		s.readEnds(k)
		if a := &s.activities[k]; a.slot < 0 {
			s.listIfViolated(k)
		} else {
			side := s.constraints[k].side
			if s.moves[a.slot] == stuck && s.duals[a.slot]*float64(side) < 0 {
				side = -side
			}
			s.moveToEnd(k, side)
		}
	}
	if len(s.changes) > 0 {
		s.followActive()
	}
	s.changes = s.changes[:0]
}

// moveToEnd moves an active constraint, and notes the step in other for followActive.
func (s *sparseSimplex) moveToEnd(k int32, side Side) {
	a := &s.activities[k]
	value, move := s.placeAtEnd(k, side)
	if step := value - a.value; step != 0 {
		if s.other.Add(a.slot, step); int(k) < s.n {
			s.objective += s.cost[k] * step
		}
	}
	a.value, s.moves[a.slot] = value, move
}

// followActive moves the inactive constraints by the steps of the active ones, which are in other.
func (s *sparseSimplex) followActive() {
	s.factors.SolveTransposed(&s.other, false)
	for _, slot := range s.other.Nonzeros {
		j, step := s.factors.RowOfSlot[slot], s.other.Values[slot]
		if a := &s.activities[j]; a.slot < 0 {
			a.value += step
			s.objective += s.cost[j] * step
			s.listIfViolated(j)
		}
		for _, e := range s.columns[j] {
			s.activities[e.row].value += e.value * step
			s.listIfViolated(e.row)
		}
		s.factors.Work += 4 + 2*len(s.columns[j])
	}
}

// computeAlpha writes a constraint as a sum of the active ones.
func (s *sparseSimplex) computeAlpha(k int32) {
	s.alpha.Clear()
	for _, e := range s.scaled.rows.Line(int(k)) {
		s.alpha.Add(s.factors.SlotOfRow[e.Index], e.Value)
	}
	s.factors.Solve(&s.alpha, true)
}

// computeEdge finds the speeds of the inactive constraints when the one in a slot rises by one, and the other active ones stay.
func (s *sparseSimplex) computeEdge(slot int32) {
	const cancelled = 1e-200 // keeps a sum from zero, which would list its row twice
	speed := s.speed
	for _, k := range s.moving {
		speed[k] = 0
	}
	s.edge.Clear()
	s.edge.Add(slot, 1)
	s.factors.SolveTransposed(&s.edge, true)
	moving, count, work := scratch.Resize(s.moving, len(s.activities)+1), 0, 0
	for _, at := range s.edge.Nonzeros {
		j, rate := s.factors.RowOfSlot[at], s.edge.Values[at]
		if s.activities[j].slot < 0 {
			moving[count], speed[j] = j, rate
			count++
		}
		column := s.columns[j]
		for _, e := range column {
			old := speed[e.row]
			moving[count], speed[e.row] = e.row, old+e.value*rate+cancelled
			fresh := 0 // in this form it compiles without a branch
			if math.Float64bits(old) == 0 {
				fresh = 1
			}
			count += fresh
		}
		work += 4 + 2*len(column)
	}
	s.moving = moving[:count]
	s.factors.Work += work
}

// advance moves the vertex along the edge of a slot.
func (s *sparseSimplex) advance(slot int32, step float64) {
	if step == 0 {
		return
	}
	for _, k := range s.moving {
		s.activities[k].value += step * s.speed[k]
		s.listIfViolated(k)
	}
	rate := 0.0
	for _, at := range s.edge.Nonzeros {
		rate += s.edge.Values[at] * s.cost[s.factors.RowOfSlot[at]]
	}
	s.objective += step * rate
	s.activities[s.factors.Columns[slot]].value += step
	s.factors.Work += 3*len(s.moving) + len(s.edge.Nonzeros)
}

// pivotDrift is the relative difference between a pivot's two computations at which the factors are no longer believed.
const pivotDrift = 1e-7

// drifted reports whether the pivot is not the same in alpha and along the edge.
func (s *sparseSimplex) drifted(slot, entering int32) bool {
	pivot := s.alpha.Values[slot]
	return !(math.Abs(pivot-s.speed[entering]) <= pivotDrift*math.Abs(pivot))
}

// exchange makes a constraint active at a side, in place of the one in a slot, and returns the new slot. Alpha and the edge must be theirs.
func (s *sparseSimplex) exchange(slot, entering int32, side Side) int32 {
	leaving, pivot := s.factors.Columns[slot], s.alpha.Values[slot]
	multiplier := s.duals[slot] / pivot
	if multiplier != 0 {
		for _, at := range s.alpha.Nonzeros {
			s.duals[at] -= multiplier * s.alpha.Values[at]
		}
	}
	fresh := s.factors.Update(slot, entering, pivot)
	a := &s.activities[entering]
	a.slot, a.value, s.activities[leaving].slot = fresh, a.end(side), -1
	s.constraints[entering].side, s.constraints[leaving].side = side, Inactive
	s.duals[slot], s.duals[fresh], s.moves[slot], s.moves[fresh] = 0, multiplier, stuck, a.moveFrom(side)
	s.setLinked(entering, false)
	s.setLinked(leaving, true)
	s.listIfViolated(leaving)
	s.solveWork += s.factors.UpdateSize()
	s.factors.Work += 100 + len(s.alpha.Nonzeros)
	return fresh
}

// refactorPremium allows for what a factoring costs beside its counted work: the vertex and the multipliers are computed anew too.
const refactorPremium = 2

// needsRefactor reports whether it is time to factor anew: when the updates have cost as much as that will, the mean cost of a pivot is least.
// A rough solve waits longer, since it is about to be undone.
func (s *sparseSimplex) needsRefactor() bool {
	return s.factors.Updates() == lu.MostUpdates || s.solveWork > refactorPremium*s.factorWork && !s.asked.rough
}
