// Package lp solves linear programs by the simplex method, and proves bounds from the result.
//
// A basis is a set of n active constraints, rows or column bounds, where n is the number of columns.
// Rows that are slack take no part in it, so adding one costs next to nothing. There are two simplexes:
// one with a dense inverse for few columns (dense*.go), and one with sparse factors (sparse*.go).
//
// Neither is trusted. Every bound comes from their multipliers by a computation that accounts for all
// rounding (certify.go, unbounded.go), so a solve that goes wrong costs time, not truth.
package lp

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// mostDenseColumns is the size up to which the dense simplex is the faster.
const mostDenseColumns = 64

// Status is how a solve ended. Only the bound that comes with it is proven.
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
	// minimize solves from the current basis. Before it returns Infeasible or Cutoff it has made the proof.
	minimize(goal goal) Status
	point() []float64
	dual(index int) float64
	// multipliers appends the duals of the active rows.
	multipliers(into []Multiplier) []Multiplier
	// express appends the active rows' shares in a constraint, written as a sum of active constraints.
	express(into []Multiplier, index int) []Multiplier
	save(into *Snapshot)
	// restore follows the program's own return to the snapshot.
	restore(from *Snapshot)
}

// goal is what a solve is asked for.
type goal struct {
	cost   []Entry
	enough float64
	pivots int  // at most
	rough  bool // an estimate of the minimum will do
}

// LP minimises a linear cost over rows and a box. It allocates only to grow.
// The zero value is ready for Reset, and must not be copied after it.
type LP struct {
	program
	// PivotLimit, if it is not zero, ends each solve after that many pivots. The bound is proven all the same.
	PivotLimit int

	simplex simplex // nil before Factor
	forced  simplex // by a test, whatever the size
	dense   denseSimplex
	sparse  sparseSimplex

	cost   []Entry // of the last solve
	status Status
	proved bool // the proof is one of the cost, over the program as it is or a wider one

	probed     Snapshot // where probes start from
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

// Minimize returns a proven lower bound on the cost over the rows and the box: +Inf if they
// admit no point, and -Inf if nothing could be proved. It may stop once the bound reaches enough.
// It starts from the current basis.
func (p *LP) Minimize(cost []Entry, enough float64) float64 {
	defer p.report()
	p.cost, p.probedHere = append(p.cost[:0], cost...), false
	asked := goal{cost: p.cost, enough: enough, pivots: p.pivotLimit(p.PivotLimit)}
	p.status = p.simplex.minimize(asked)
	if p.status == Unfinished && p.PivotLimit == 0 && !p.stopped() {
		// The sparse simplex has better means against bad scales and degeneracy, and this scales it for the present box.
		p.simplex = &p.sparse
		p.simplex.factor()
		p.status = p.simplex.minimize(asked)
	}
	switch p.proved = p.status != Infeasible; p.status {
	case Infeasible:
		return math.Inf(1)
	case Cutoff:
		return p.proof.bound
	}
	if p.prove() == math.Inf(-1) && p.status == Optimal {
		p.minimizeTilted(asked)
	}
	return p.proof.bound
}

// prove returns the bound that the simplex's multipliers give.
func (p *LP) prove() float64 {
	p.proof.rows, p.proved = p.simplex.multipliers(p.proof.rows[:0]), true
	return p.certify(p.cost)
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

// Express appends the multipliers of the active rows whose sum is an inactive column, up to columns that are at a bound.
// This is the column's row of the simplex tableau. The multipliers are not exact.
func (p *LP) Express(into []Multiplier, column int) []Multiplier {
	return p.simplex.express(into, column)
}

// Narrow reports, from the last solve's multipliers, a range for each column and row that
// holds at every feasible point at which that solve's cost is at most the cutoff.
func (p *LP) Narrow(cutoff float64, report func(index int, within interval.Interval)) {
	if !p.proved {
		p.prove()
	}
	p.narrow(cutoff, report)
}

// Weights returns the last solve's proven bound, and reports the rows that it rests on. At every feasible point, that solve's cost
// exceeds the bound by at least the sum of each row's weight times the distance of its activity from its nearer end.
func (p *LP) Weights(report func(row int, weight float64)) (bound float64) {
	if !p.proved {
		p.prove()
	}
	for _, m := range p.proof.rows {
		if weight := m.enclosure().Abs().Lo; weight > 0 {
			report(int(m.Row), weight)
		}
	}
	return p.proof.bound
}

// Leak splits the last bound where unbounded columns spoiled it: the cost is at least
// bound - Σ leak[j]·|x[j]|, and leak is zero for the other columns.
func (p *LP) Leak() (bound float64, leak []float64) {
	if !p.proved {
		p.prove()
	}
	leak = make([]float64, p.n)
	return p.sum(leak), leak
}

const (
	// tiltedSolves is how often a solve is repeated for a tilted cost. Each may make other columns leak.
	tiltedSolves = 3
	// tiltOverError is the size of a tilt in units of its reduced cost's rounding error: enough for the simplex to notice.
	tiltOverError = 1 << 24
)

// minimizeTilted tries to save a bound that was lost to columns with one infinite end. It solves for a cost that is a little lower
// towards those ends, so that the true cost's reduced costs have the safe sign with room to spare (Jansson, 2004).
func (p *LP) minimizeTilted(asked goal) {
	asked.cost, asked.enough = slices.Clone(p.cost), math.Inf(1)
	tilted := false
	for range tiltedSolves {
		before := len(asked.cost)
		for j, bounds := range p.box {
			if p.leaks(j) && bounds != interval.Entire {
				tilt := tiltOverError*p.proof.radius[j] + 2*math.Abs(p.proof.reduced[j])
				asked.cost = append(asked.cost, Entry{Column: int32(j), Value: math.Copysign(tilt, -bounds.Lo-bounds.Hi)})
			}
		}
		if len(asked.cost) == before {
			break
		}
		if tilted = true; p.simplex.minimize(asked) != Optimal {
			break
		}
		if p.prove() > math.Inf(-1) {
			return
		}
	}
	if tilted {
		asked.cost = p.cost
		p.simplex.minimize(asked)
		p.prove()
	}
}
