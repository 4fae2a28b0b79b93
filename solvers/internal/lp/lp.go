// Package lp solves linear programs by the simplex method, and proves bounds from the result.
//
// A basis is a set of n active constraints, rows or column bounds, where n is the number of columns.
// Rows that are slack take no part in it, so adding one costs next to nothing. There are two simplexes:
// one with a dense inverse for few columns (dense*.go), and one with sparse factors (sparse*.go).
//
// Neither is trusted. They propose multipliers, and package safe makes every bound from those (proof.go),
// so a solve that goes wrong costs time, not truth.
package lp

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp/safe"
)

// mostDenseColumns is the size up to which the dense simplex is the faster.
const mostDenseColumns = 64

// Status is how a solve ended. Infeasible and Cutoff are proven; the others are the simplex's word.
type Status uint8

// The endings.
const (
	Unfinished Status = iota // at a limit, stopped, or in numerical trouble
	Optimal
	Infeasible
	Cutoff    // the bound is enough
	Unbounded // the point lies far out along a ray
)

// simplex finds a basis and its multipliers for a program.
type simplex interface {
	// factor builds a basis from the constraints' sides.
	factor()
	aim(cost []Entry)
	// changed notes that a constraint has new ends.
	changed(index int)
	// removed follows a removal of rows; kept has the former index of each constraint.
	removed(kept []int32)
	// minimize solves from the current basis. It returns Infeasible or Cutoff once the goal's referee has accepted its multipliers.
	minimize(goal goal) Status
	point() []float64
	dual(index int) float64
	// multipliers appends the duals of the active rows.
	multipliers(into []safe.Multiplier) []safe.Multiplier
	save(into *snapshot)
	// restore follows the program's own return to the snapshot.
	restore(from *snapshot)
}

// goal is what a solve is asked for.
type goal struct {
	cost   []Entry
	enough float64
	pivots int  // at most
	rough  bool // an estimate of the minimum will do

	referee referee
}

// LP minimises a linear cost over rows and a box. It allocates only to grow.
// The zero value is ready for Reset, and must not be copied after it.
type LP struct {
	program

	simplex simplex // nil before Factor
	forced  simplex // by a test, whatever the size
	dense   denseSimplex
	sparse  sparseSimplex

	cost   []Entry // of the last solve
	status Status

	prover      safe.Prover
	bound       safe.Bound // the prover's last
	proved      bool       // that bound is one of the cost, over the program as it is or a wider one
	multipliers []safe.Multiplier

	probed     snapshot // where probes start from
	probedHere bool     // it is the present state
	kept       []int32
}

// Reset starts a program without rows over the box, which it copies.
func (p *LP) Reset(box []interval.Interval) {
	p.reset(box)
	p.dense.ignoring, p.dense.stale = false, false
	p.simplex, p.cost, p.status = nil, p.cost[:0], Unfinished
	p.proved, p.probedHere = false, false
}

// SetBounds changes a column's bounds.
func (p *LP) SetBounds(column int, bounds interval.Interval) {
	if old := p.box[column]; old != bounds {
		p.setBounds(column, bounds)
		p.noteChange(column, old, bounds)
	}
}

// SetRange changes a row's range. An active row must keep its active end finite.
func (p *LP) SetRange(row int, within interval.Interval) {
	c := &p.constraints[row]
	if old := interval.New(c.lo, c.hi); old != within {
		c.lo, c.hi = within.Lo, within.Hi
		p.noteChange(row, old, within)
	}
}

func (p *LP) noteChange(index int, old, now interval.Interval) {
	p.proved, p.probedHere = p.proved && old.Lo <= now.Lo && now.Hi <= old.Hi, false
	if p.simplex != nil {
		p.simplex.changed(index)
	} else {
		p.dense.stale = true
	}
}

// AddRow adds the constraint that the entries' sum lies in the range, and returns its index.
// Rows are numbered after the columns.
func (p *LP) AddRow(entries []Entry, within interval.Interval) int {
	p.probedHere = false
	return p.addRow(entries, within)
}

// RemoveRows removes the rows that drop names, which it is asked in order. The others keep their order,
// and the basis stays as far as it can.
func (p *LP) RemoveRows(drop func(row int) bool) {
	before := len(p.constraints)
	if p.kept = p.removeRows(drop, p.kept[:0]); len(p.kept) == before {
		return
	}
	p.proved, p.probedHere = false, false
	if p.dense.rows.truncate(0); p.simplex != nil {
		p.simplex.removed(p.kept)
	}
}

// Side tells whether a column's bound or a row is in the basis.
func (p *LP) Side(index int) Side { return p.constraints[index].side }

// Suggest asks for a column's bound or a row to be in the first basis, or not. Factor must follow.
func (p *LP) Suggest(index int, side Side) {
	if c := &p.constraints[index]; side == Inactive || !math.IsInf(c.at(side), 0) {
		c.side = side
	}
}

// Factor builds a basis from the suggested constraints, leaving out dependent rows and
// filling up with column bounds. It must come between the first rows and the first solve.
func (p *LP) Factor() {
	p.dense.program, p.sparse.program = &p.program, &p.program
	if p.simplex = &p.dense; p.n > mostDenseColumns && p.forced != &p.dense || p.forced == &p.sparse {
		p.simplex = &p.sparse
	}
	p.probedHere = false
	p.simplex.factor()
}

// Aim puts each active column bound at the end that the cost prefers. From a cold start
// this makes the basis dual feasible.
func (p *LP) Aim(cost []Entry) { p.simplex.aim(cost) }

// Solve minimises the cost over the rows and the box, from the current basis, and returns what that proves.
// It may stop once the bound reaches enough. The bound's multipliers can be read until the next solve or proof.
func (p *LP) Solve(cost []Entry, enough float64) safe.Bound {
	defer p.report()
	p.cost, p.probedHere = append(p.cost[:0], cost...), false
	asked := goal{cost: p.cost, enough: enough, pivots: p.pivotLimit(0)}
	p.status = p.minimize(asked)
	if p.status == Unfinished && !p.stopped() {
		// The sparse simplex has better means against bad scales and degeneracy, and this scales it for the present box.
		p.simplex = &p.sparse
		p.simplex.factor()
		p.status = p.minimize(asked)
	}
	if p.status == Infeasible || p.status == Cutoff {
		p.proved = p.status == Cutoff
	} else if p.prove().Value() == math.Inf(-1) && p.status == Optimal {
		p.minimizeTilted(asked)
	}
	return p.bound
}

// pivotLimit returns the limit asked for, or one that only a simplex in trouble reaches.
func (p *LP) pivotLimit(asked int) int {
	if asked > 0 {
		return asked
	}
	return 100 + 10*p.n + 2*len(p.constraints)
}

// Status tells how the last solve ended.
func (p *LP) Status() Status { return p.status }

// Point is the current vertex. It changes with the next solve.
func (p *LP) Point() []float64 { return p.simplex.point() }

// Objective is the last solve's cost at the current vertex. It is no bound.
func (p *LP) Objective() float64 { return Dot(p.cost, p.Point()) }

// Dual is the multiplier of a column's bound or a row after a solve.
func (p *LP) Dual(index int) float64 { return p.simplex.dual(index) }
