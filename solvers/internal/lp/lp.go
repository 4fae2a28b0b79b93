// Package lp solves small linear programs by the simplex method, and proves bounds from the result.
//
// The programs have few columns and many rows, most of them slack. So a basis is a set of n
// active constraints, rows or column bounds, with a dense n×n inverse: a pivot costs at most n²
// whatever the number of rows, and adding a row costs nothing.
//
// The simplex itself is never trusted. Every bound comes from its multipliers by a computation
// that accounts for all rounding (certify.go), so a solve that goes wrong costs time, not truth.
package lp

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/scratch"
)

// Entry is a coefficient, known to lie within Error of Value. A column may occur twice in a row.
type Entry struct {
	Column       int32
	Value, Error float64
}

// Side is the end at which a constraint is active.
type Side int8

// The sides, as the sign of an optimal multiplier.
const (
	Inactive Side = 0
	AtLower  Side = 1
	AtUpper  Side = -1
)

// constraint is a column's bounds (the first n) or a row.
type constraint struct {
	lo, hi     float64 // as the simplex sees them; a column's are always finite
	reach      float64 // how far the activity can vary over the box: the scale of all tolerances
	weight     float64 // 1/reach
	tolerance  float64 // a miss that does not count
	start, end int32   // in entries
	position   int32   // in the basis, or -1
	side       Side
	ignored    bool // the simplex could neither meet it nor prove that it cannot be met
}

// LP minimises a linear cost over rows and a box. It allocates only to grow. The zero value is ready for Reset.
type LP struct {
	// Stop, if set, is polled during long solves.
	Stop func() bool
	// Spend, if set, is told the effort of each solve, in the units of work.Run.Spend.
	Spend func(effort int64)

	effort, reported int64

	n           int
	box         []interval.Interval
	constraints []constraint
	entries     []Entry
	cost        []Entry

	basis   []int32   // position -> constraint
	inverse []float64 // n padded rows. Column i is the edge that moves basis[i] by one, and no other active constraint.
	levers  []float64 // by position: the constraint's side times its reach; 0 if it is fixed
	edge    []float64 // one column of the inverse
	x       []float64
	duals   []float64 // by position
	alpha   []float64 // by position: a constraint's rate along each edge
	updates int       // pivots since the inverse was built

	dense           denseRows
	activity, speed []float64 // by constraint: at x, and along the edge
	candidates      []candidate
	proof           proof
}

// Reset starts a program without rows over the box, which it copies.
func (p *LP) Reset(box []interval.Interval) {
	n := len(box)
	p.n = n
	p.box = append(p.box[:0], box...)
	p.constraints, p.entries = p.constraints[:0], p.entries[:0]
	p.dense.reset(n)
	stride := padded(n, eliminateGroup)
	p.basis, p.inverse, p.levers, p.edge = scratch.Resize(p.basis, n), scratch.Resize(p.inverse, n*stride), scratch.Resize(p.levers, n), scratch.Resize(p.edge, n)
	p.x, p.duals, p.alpha = scratch.Resize(p.x, n), scratch.Resize(p.duals, n), scratch.Resize(p.alpha, stride)
	clear(p.alpha)
	p.alpha = p.alpha[:n]
	for j, bounds := range box {
		p.entries = append(p.entries, Entry{Column: int32(j), Value: 1})
		p.constraints = append(p.constraints, constraint{start: int32(j), end: int32(j + 1), side: AtLower})
		p.SetBounds(j, bounds)
		c := &p.constraints[j]
		c.setReach(min(max(c.hi-c.lo, 1e-7*max(-c.lo, c.hi), 1e-12), 1e4*max(1, math.Abs(bounds.Clamp(0)))))
		if -c.lo > c.hi {
			c.side = AtUpper
		}
	}
}

// SetBounds changes a column's bounds.
func (p *LP) SetBounds(column int, bounds interval.Interval) {
	p.box[column] = bounds
	// The simplex needs a vertex, so it gets an artificial end. Proofs use the true box.
	anchor := bounds.Clamp(0)
	size := max(1, math.Abs(anchor))
	c := &p.constraints[column]
	c.lo, c.hi = bounds.Lo, bounds.Hi
	if c.lo < anchor-1e13*size {
		c.lo = anchor - 1e7*size
	}
	if c.hi > anchor+1e13*size {
		c.hi = anchor + 1e7*size
	}
}

// AddRow adds the constraint that the entries' sum lies in the range, and returns its index.
// Rows are numbered after the columns.
func (p *LP) AddRow(entries []Entry, within interval.Interval) int {
	reach := 1e-300
	for _, e := range entries {
		reach += math.Abs(e.Value) * p.constraints[e.Column].reach
	}
	start := int32(len(p.entries))
	p.entries = append(p.entries, entries...)
	row := len(p.constraints)
	p.constraints = slices.Grow(p.constraints, 1)[:row+1]
	c := &p.constraints[row]
	*c = constraint{lo: within.Lo, hi: within.Hi, start: start, end: int32(len(p.entries)), position: -1}
	c.setReach(reach)
	return row
}

func (c *constraint) setReach(reach float64) {
	c.reach, c.weight, c.tolerance = reach, 1/reach, 1e-9*min(reach, 1)
}

// SetRange changes a row's range. An active row must keep its active end finite.
func (p *LP) SetRange(row int, within interval.Interval) {
	p.constraints[row].lo, p.constraints[row].hi = within.Lo, within.Hi
}

// Point is the current vertex. It changes with the next solve.
func (p *LP) Point() []float64 { return p.x }

// Side tells whether a column's bound or a row is in the basis.
func (p *LP) Side(index int) Side { return p.constraints[index].side }

// Suggest asks for a column's bound or a row to be in the first basis, or not. Factor must follow.
func (p *LP) Suggest(index int, side Side) {
	if c := &p.constraints[index]; side == Inactive || !math.IsInf(c.at(side), 0) {
		c.side = side
	}
}

// Dual is the multiplier of a column's bound or a row after a solve.
func (p *LP) Dual(index int) float64 {
	if position := p.constraints[index].position; position >= 0 {
		return p.duals[position]
	}
	return 0
}

func (c *constraint) at(side Side) float64 {
	if side == AtUpper {
		return c.hi
	}
	return c.lo
}

// fixed reports whether the ends are too close for the simplex to tell apart.
func (c *constraint) fixed() bool {
	return c.hi-c.lo <= 1e-11*min(1e6, 1+math.Abs(c.lo)) && c.hi-c.lo <= 1e-4*c.reach
}

func (p *LP) row(c *constraint) []Entry { return p.entries[c.start:c.end] }

// lever is the constraint's entry in levers.
func (c *constraint) lever() float64 {
	if c.fixed() {
		return 0
	}
	return float64(c.side) * c.reach
}

// Dot is the entries' sum at x, rounded anyhow.
func Dot(entries []Entry, x []float64) float64 {
	sum := 0.0
	for i := range entries {
		sum += entries[i].Value * x[entries[i].Column]
	}
	return sum
}

// Effort is the sum of all effort since the LP was made, in the units of work.Run.Spend.
func (p *LP) Effort() int64 { return p.effort }

// report passes the effort since the last report to Spend.
func (p *LP) report() {
	if p.Spend != nil {
		p.Spend(p.effort - p.reported)
	}
	p.reported = p.effort
}
