// Package safe turns any multipliers of a linear program into a bound that holds in exact arithmetic.
//
// For any multipliers y,
//
//	cost·x = y·(Ax) + (cost - Aᵀy)·x.
//
// The rows' ranges bound the first part and the box bounds the second, with every step rounded outward. With a cost of zero,
// a positive bound shows that there is no point at all (Farkas). Nothing is assumed about y: poor multipliers give a weak bound,
// never a false one. So no simplex is trusted, and only this package can make a [Bound].
//
// Source: Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming", Math. Program. 99 (2004).
package safe

import (
	"iter"
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// Entry is a coefficient, known to lie within Error of Value. A column may occur twice in a row.
type Entry struct {
	Column       int32
	Value, Error float64
}

// Multiplier is a row's weight in a sum of rows, as a simplex proposes it.
type Multiplier struct {
	Row   int32
	Value float64
}

// Program is what a proof reads of a linear program. Rows are numbered after the columns.
type Program interface {
	// Box returns the columns' bounds.
	Box() []interval.Interval
	// Constraint returns a row's entries, and the range of their sum.
	Constraint(row int) ([]Entry, interval.Interval)
	// Reach is roughly how far a column or a row varies over the box. It decides what is tried, never what is proved.
	Reach(index int) float64
	// Nonzeros is the number of entries, which limits the effort of a proof.
	Nonzeros() int
	// Charge counts a proof's effort, in the units of work.Run.Spend.
	Charge(effort int64)
	// Stopped reports whether a long proof should give up.
	Stopped() bool
}

// Bound is a proven lower bound on a cost over a program. The zero value proves nothing.
type Bound struct {
	value  float64
	prover *Prover
	serial int64
}

// Value is the bound: +Inf if the program has no point, and -Inf if nothing was proved.
func (b Bound) Value() float64 {
	if b.prover == nil {
		return math.Inf(-1)
	}
	return b.value
}

// Infeasible reports whether the program is proved to have no point. The multipliers are then a Farkas ray.
func (b Bound) Infeasible() bool { return b.Value() == math.Inf(1) }

// Multipliers yields the rows that the bound rests on, each with an enclosure of its multiplier. It is a single number
// unless unbounded columns needed a correction. They lie in the prover's memory, so reading them after its next proof panics.
func (b Bound) Multipliers() iter.Seq2[int, interval.Interval] {
	return func(yield func(int, interval.Interval) bool) {
		if b.prover == nil {
			return
		}
		for _, m := range b.parts().rows {
			if !yield(int(m.Row), m.enclosure()) {
				return
			}
		}
	}
}

// Narrow is reduced-cost fixing. For the rows of the proof and the columns that are wanted, it reports a range that holds at every
// feasible point whose cost is at most the cutoff. Each part of the proof's sum is at least what the bound counted for it, so at such
// a point none exceeds that by more than cutoff - bound. The program may have narrowed since the proof, but not widened.
func (b Bound) Narrow(cutoff float64, wanted func(column int) bool, report func(index int, within interval.Interval)) {
	room := interval.New(0, interval.AddUp(cutoff, -b.Value()))
	if b.Infeasible() || room.IsEmpty() || !room.Bounded() {
		return
	}
	limit := func(index int, bounds, rate interval.Interval) {
		switch {
		case rate.Lo > 0:
			report(index, interval.AtMost(interval.AddUp(bounds.Lo, room.Div(rate).Hi)))
		case rate.Hi < 0:
			report(index, interval.AtLeast(interval.AddDown(bounds.Hi, room.Div(rate).Lo)))
		}
	}
	p := b.parts()
	for j, bounds := range p.program.Box() {
		if wanted(j) {
			limit(j, bounds, p.reducedCost(j))
		}
	}
	for _, m := range p.rows {
		_, within := p.program.Constraint(int(m.Row))
		limit(int(m.Row), within, m.enclosure())
	}
}

// Leak splits a bound that unbounded columns have spoiled: the cost is at least
// rest - Σ leak[j]·|x[j]|, and leak is zero for the other columns. The bound must come from Prove.
func (b Bound) Leak() (rest float64, leak []float64) {
	p := b.parts()
	leak = make([]float64, len(p.box))
	return p.sum(leak), leak
}

// Leaks reports whether a column has spoiled a bound from Prove, with its reduced cost and a limit on that number's error.
func (b Bound) Leaks(column int) (reducedCost, radius float64, leaks bool) {
	p := b.parts()
	return p.reduced[column], p.radius[column], p.leaks(column)
}

// parts returns the prover, which must still hold this bound's proof.
func (b Bound) parts() *Prover {
	if b.prover.serial != b.serial {
		panic("safe: a bound's proof was read after the next proof")
	}
	return b.prover
}
