package lp

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp/safe"
)

// Entry is a coefficient with its error.
type Entry = safe.Entry

// Dot is the entries' sum at x, rounded anyhow.
func Dot(entries []Entry, x []float64) float64 {
	sum := 0.0
	for i := range entries {
		sum += entries[i].Value * x[entries[i].Column]
	}
	return sum
}

// Side is the end at which a constraint is active.
type Side int8

// The sides, as the sign of an optimal multiplier.
const (
	Inactive Side = 0
	AtLower  Side = 1
	AtUpper  Side = -1
)

// Sizes relative to a column's own, which is that of its value nearest zero, and at least 1.
const (
	// infiniteEnd is the distance past which the simplex takes an end for infinite.
	infiniteEnd = 1e13
	// artificialEnd is where the simplex stops on its way to such an end, since callers need a point.
	artificialEnd = 1e7
	// widestReach limits the scale of a column whose bounds are probably loose.
	widestReach = 1e4
)

// The scale of a narrow column is at least a share of its size, and never zero.
const (
	leastRelativeReach = 1e-7
	leastReach         = 1e-12
)

// feasibilityTolerance is a miss that does not count: relative to the constraint's reach, and absolute above a reach of 1.
const feasibilityTolerance = 1e-9

// constraint is a column's bounds (the first n) or a row.
type constraint struct {
	lo, hi     float64 // a column's are always finite: see artificialEnd
	reach      float64 // how far the activity can vary over the box: the scale of the dense simplex
	tolerance  float64 // a miss that does not count
	serial     int64   // tells it from every other constraint that the LP has had
	start, end int32   // in entries
	position   int32   // in the dense basis, or -1
	side       Side
}

func (c *constraint) at(side Side) float64 {
	if side == AtUpper {
		return c.hi
	}
	return c.lo
}

func (c *constraint) setReach(reach float64) {
	c.reach, c.tolerance = reach, feasibilityTolerance*min(reach, 1)
}

// nearerSide is the end that is nearer to zero.
func (c *constraint) nearerSide() Side {
	if -c.lo > c.hi {
		return AtUpper
	}
	return AtLower
}

// program is what both simplexes work on.
type program struct {
	// Stop, if set, is polled during long solves.
	Stop func() bool
	// Spend, if set, is told the effort of each solve, in the units of work.Run.Spend.
	Spend func(effort int64)

	n           int
	box         []interval.Interval
	constraints []constraint
	entries     []Entry

	serials, pivots, effort, reported int64
}

func (p *program) reset(box []interval.Interval) {
	p.n = len(box)
	p.box = append(p.box[:0], box...)
	p.constraints, p.entries = slices.Grow(p.constraints[:0], p.n)[:p.n], p.entries[:0]
	p.serials++
	for j, bounds := range box {
		p.entries = append(p.entries, Entry{Column: int32(j), Value: 1})
		c := &p.constraints[j]
		*c = constraint{serial: p.serials, start: int32(j), end: int32(j + 1)}
		p.setBounds(j, bounds)
		c.setReach(p.columnReach(j))
		c.side = c.nearerSide()
	}
}

// size is the magnitude that a column has at least, or 1.
func size(bounds interval.Interval) float64 { return max(1, math.Abs(bounds.Clamp(0))) }

func (p *program) setBounds(column int, bounds interval.Interval) {
	p.box[column] = bounds
	anchor, size := bounds.Clamp(0), size(bounds)
	c := &p.constraints[column]
	c.lo, c.hi = bounds.Lo, bounds.Hi
	if c.lo < anchor-infiniteEnd*size {
		c.lo = anchor - artificialEnd*size
	}
	if c.hi > anchor+infiniteEnd*size {
		c.hi = anchor + artificialEnd*size
	}
}

func (p *program) columnReach(column int) float64 {
	c := &p.constraints[column]
	return min(max(c.hi-c.lo, leastRelativeReach*max(-c.lo, c.hi), leastReach), widestReach*size(p.box[column]))
}

func (p *program) rowReach(entries []Entry) float64 {
	reach := 1e-300 // never zero, since it divides
	for _, e := range entries {
		reach += math.Abs(e.Value) * p.constraints[e.Column].reach
	}
	return reach
}

func (p *program) addRow(entries []Entry, within interval.Interval) int {
	start := int32(len(p.entries))
	p.entries = append(p.entries, entries...)
	row := len(p.constraints)
	p.constraints = slices.Grow(p.constraints, 1)[:row+1]
	p.serials++
	c := &p.constraints[row]
	*c = constraint{lo: within.Lo, hi: within.Hi, serial: p.serials, start: start, end: int32(len(p.entries)), position: -1}
	c.setReach(p.rowReach(entries))
	return row
}

// removeRows appends to kept the former index of each constraint that stays.
func (p *program) removeRows(drop func(row int) bool, kept []int32) []int32 {
	for k := range p.constraints {
		if k < p.n || !drop(k) {
			kept = append(kept, int32(k))
		}
	}
	end := int32(0)
	for to, from := range kept {
		c := p.constraints[from]
		c.start, c.end = end, end+int32(copy(p.entries[end:], p.row(&c)))
		p.constraints[to], end = c, c.end
	}
	p.constraints, p.entries = p.constraints[:len(kept)], p.entries[:end]
	return kept
}

func (p *program) row(c *constraint) []Entry { return p.entries[c.start:c.end] }

// farkasRay turns the rows' shares in a constraint, written as a sum of active constraints,
// into multipliers that should show that it cannot reach its end at the side.
func (p *program) farkasRay(shares []safe.Multiplier, index int, side Side) []safe.Multiplier {
	for i := range shares {
		shares[i].Value *= -float64(side)
	}
	if index >= p.n {
		shares = append(shares, safe.Multiplier{Row: int32(index), Value: float64(side)})
	}
	return shares
}

// Columns is the number of columns, and so the index of the first row.
func (p *program) Columns() int { return p.n }

// Rows is the number of rows.
func (p *program) Rows() int { return len(p.constraints) - p.n }

// Row returns the entries of a row, which must not be changed. Those of a column's index are that column alone.
func (p *program) Row(index int) []Entry { return p.row(&p.constraints[index]) }

// Bounds returns a column's bounds or a row's range.
func (p *program) Bounds(index int) interval.Interval {
	if index < p.n {
		return p.box[index]
	}
	return interval.New(p.constraints[index].lo, p.constraints[index].hi)
}

// Effort is the sum of all effort since the LP was made, in the units of work.Run.Spend.
func (p *program) Effort() int64 { return p.effort }

// report passes the effort since the last report to Spend.
func (p *program) report() {
	if p.Spend != nil {
		p.Spend(p.effort - p.reported)
	}
	p.reported = p.effort
}

// pollEffort is the effort between two reports, and polls of Stop, within one solve: about a millisecond.
const pollEffort = 1 << 20

// stopped reports whether the solve must end. It costs nothing in a short one.
func (p *program) stopped() bool {
	if p.effort-p.reported < pollEffort {
		return false
	}
	if p.Stop != nil && p.Stop() {
		return true
	}
	p.report()
	return false
}
