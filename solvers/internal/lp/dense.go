package lp

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/lp/safe"
)

// denseSimplex keeps the n×n inverse of the active constraints, so a pivot costs at most n² whatever the number of rows.
// It measures everything against the constraints' reach, and so needs no scaling. Infinite bounds are artificial ones to it.
type denseSimplex struct {
	*program
	denseState

	signedReaches []float64 // by position: the constraint's side times its reach; 0 if it is fixed
	edge          []float64 // one column of the inverse
	alpha         []float64 // by position: a constraint's rate along each edge

	rows            denseRows
	activity, speed []float64 // by constraint: at x, and along the edge
	candidates      []candidate
	ray             []safe.Multiplier
	pivotsLeft      int
}

// denseState is what a snapshot keeps.
type denseState struct {
	basis    []int32   // position -> constraint
	inverse  []float64 // n padded rows. Column i is the edge that moves basis[i] by one, and no other active constraint.
	x        []float64
	duals    []float64 // by position
	updates  int       // pivots since the inverse was built
	ignoring bool      // some tolerance was widened to pass over a miss
	stale    bool      // the reaches do not fit the box
}

func (s *denseState) copyFrom(from *denseState) {
	s.basis, s.inverse = append(s.basis[:0], from.basis...), append(s.inverse[:0], from.inverse...)
	s.x, s.duals, s.updates = append(s.x[:0], from.x...), append(s.duals[:0], from.duals...), from.updates
	s.ignoring, s.stale = from.ignoring, from.stale
}

func (d *denseSimplex) save(into *snapshot) { into.dense.copyFrom(&d.denseState) }

func (d *denseSimplex) restore(from *snapshot) {
	d.copyFrom(&from.dense)
	d.rows.truncate(d.Rows())
}

func (d *denseSimplex) factor() {
	d.allocate()
	d.invert()
}

// allocate gives every vector the size of the program.
func (d *denseSimplex) allocate() {
	n, stride := d.n, padded(d.n, eliminateGroup)
	d.rows.reset(n)
	d.basis, d.inverse, d.signedReaches, d.edge = scratch.Resize(d.basis, n), scratch.Resize(d.inverse, n*stride), scratch.Resize(d.signedReaches, n), scratch.Resize(d.edge, n)
	d.x, d.duals, d.alpha = scratch.Resize(d.x, n), scratch.Resize(d.duals, n), scratch.Resize(d.alpha, stride)
	clear(d.alpha)
	clear(d.duals)
	d.alpha = d.alpha[:n]
}

// outgrownReach is the factor by which a column's bounds may widen before all reaches are measured again.
const outgrownReach = 64

func (d *denseSimplex) changed(index int) {
	d.stale = d.stale || d.ignoring || index < d.n && d.columnReach(index) > outgrownReach*d.constraints[index].reach
}

// measureAgain gives every constraint its present reach, and the tolerance that goes with it.
func (d *denseSimplex) measureAgain() {
	for k := range d.constraints {
		c := &d.constraints[k]
		if k < d.n {
			c.setReach(d.columnReach(k))
		} else {
			c.setReach(d.rowReach(d.row(c)))
		}
	}
	d.ignoring, d.stale = false, false
}

// removed keeps the inverse unless an active row is gone.
func (d *denseSimplex) removed([]int32) {
	active := 0
	for k := range d.constraints {
		if position := d.constraints[k].position; position >= 0 {
			d.basis[position] = int32(k)
			active++
		}
	}
	if active < d.n {
		d.factor()
	}
}

func (d *denseSimplex) aim(cost []Entry) {
	d.rates(cost, d.duals)
	for i, k := range d.basis {
		if c := &d.constraints[k]; int(k) < d.n && d.duals[i]*float64(c.side) < 0 {
			c.side = -c.side
		}
	}
}

// The inverse is built anew after this many pivots, and as many again for each column, before errors pile up.
const (
	denseUpdates          = 60
	denseUpdatesPerColumn = 4
)

func (d *denseSimplex) minimize(asked goal) Status {
	if d.updates > denseUpdates+denseUpdatesPerColumn*d.n {
		d.invert()
	}
	if d.stale {
		d.measureAgain()
	}
	d.pivotsLeft = asked.pivots
	d.effort += int64(2*len(d.entries) + d.n*d.n/2)
	d.rates(asked.cost, d.duals)
	shifted := d.shiftCosts()
	d.findVertex()
	status := d.dualPhase(asked)
	if shifted && status == Optimal {
		d.rates(asked.cost, d.duals)
		if !d.primalPhase() {
			return Unfinished
		}
		// A very long step can pass a constraint that was all but parallel to it.
		if k, side, miss := d.mostViolated(); k >= 0 && d.constraints[k].missedClearly(side, miss) {
			status = d.dualPhase(asked)
		}
	}
	if status == Optimal && d.leansOnArtificialEnd() {
		return Unbounded
	}
	return status
}

// shiftCosts makes the basis dual feasible by ignoring multipliers of the wrong sign,
// which amounts to another cost. It reports whether there were any.
func (d *denseSimplex) shiftCosts() bool {
	shifted := false
	for i, k := range d.basis {
		if d.signedReaches[i] = d.constraints[k].signedReach(); d.duals[i]*d.signedReaches[i] < 0 {
			d.duals[i], shifted = 0, true
		}
	}
	return shifted
}

func (d *denseSimplex) leansOnArtificialEnd() bool {
	for j, bounds := range d.box {
		c := &d.constraints[j]
		if c.side == AtLower && c.lo != bounds.Lo || c.side == AtUpper && c.hi != bounds.Hi {
			total := 0.0
			for i, signedReach := range d.signedReaches {
				total += math.Abs(d.duals[i] * signedReach)
			}
			if math.Abs(d.duals[c.position])*c.reach > denseDualTolerance*total {
				return true
			}
		}
	}
	return false
}

func (d *denseSimplex) point() []float64 { return d.x }

func (d *denseSimplex) dual(index int) float64 {
	if position := d.constraints[index].position; position >= 0 {
		return d.duals[position]
	}
	return 0
}

func (d *denseSimplex) multipliers(into []safe.Multiplier) []safe.Multiplier {
	return d.onRows(into, d.duals)
}

// onRows appends the values, which are by position, that belong to rows.
func (d *denseSimplex) onRows(into []safe.Multiplier, values []float64) []safe.Multiplier {
	for i, k := range d.basis {
		if int(k) >= d.n && values[i] != 0 {
			into = append(into, safe.Multiplier{Row: k, Value: values[i]})
		}
	}
	return into
}

// Ends count as one if they are this close, both for their size (up to a limit) and for the constraint's reach.
const (
	fixedForSize     = 1e-11
	fixedLargestSize = 1e6
	fixedForReach    = 1e-4
)

// signedReach is the constraint's entry in signedReaches.
func (c *constraint) signedReach() float64 {
	if width := c.hi - c.lo; width <= fixedForReach*c.reach && width <= fixedForSize*min(fixedLargestSize, 1+math.Abs(c.lo)) {
		return 0
	}
	return float64(c.side) * c.reach
}
