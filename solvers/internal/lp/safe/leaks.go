package safe

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
)

// Bounds over unbounded columns, by enclosing the multipliers (after Jansson, "Rigorous lower and upper bounds in linear programming", 2004).
//
// A column leaks if its reduced cost, however tiny, may point towards an infinite end: the bound is then -Inf.
// But a proof needs only that good multipliers exist, not their digits. Corrections δ to the multipliers cancel the
// leaking columns' reduced costs d exactly if Σ δ[i]·A[i][j] = d[j] for each of them. Gaussian elimination in interval
// arithmetic, with no pivot that holds zero, proves that such δ exist and encloses them. The proof goes on with the
// enclosed multipliers, and with reduced costs of exactly zero in those columns.

const (
	// cancelRounds is how often the set of columns may grow, since a correction can make others leak.
	cancelRounds = 4
	// noiseShare is the part of all multipliers' worth below which one is taken for a rounding error.
	noiseShare = 1e-13
	// leakShare is the part of that worth above which a leak is no rounding error, and the program is probably unbounded.
	leakShare = 1e-5
	// cancelWork limits the interval operations of an elimination, for each entry of the program.
	cancelWork = 40
	// cancelThreshold is the least share of the best pivot's worth that a sparser pivot must have.
	cancelThreshold = 0.01
	// intervalEffort is the effort of a product and a difference of intervals.
	intervalEffort = 25
)

// cancellation is the scratch memory of an elimination. It has an equation for each column to cancel, and an unknown for each multiplier.
type cancellation struct {
	columns     []int32
	equationOf  []int32 // by column, or -1
	equations   []equation
	uses        [][]int32 // by unknown: the equations that have it
	place       []int32   // by unknown: 1 + its place in the equation being changed, or 0
	corrections []interval.Interval
	order       []int32 // of the equations, as they were eliminated
	original    []enclosedMultiplier
}

// equation is Σ terms = right. Once it is done, its first term is the pivot.
type equation struct {
	terms []term
	right interval.Interval
	done  bool
}

type term struct {
	unknown int32
	factor  interval.Interval
}

func (p *Prover) leaks(column int) bool {
	return !p.box[column].Bounded() && leastProduct(p.reducedCost(column), p.box[column]) == math.Inf(-1)
}

// cancelLeaks corrects the proof so that no column leaks, or else leaves it with uncorrected multipliers.
func (p *Prover) cancelLeaks(cost []Entry) {
	c := &p.cancellation
	worth := p.dropNoise(cost)
	c.original, c.columns, c.equationOf = append(c.original[:0], p.rows...), c.columns[:0], scratch.Resize(c.equationOf, len(p.box))
	for j := range c.equationOf {
		c.equationOf[j] = -1
	}
	for round := 0; ; round++ {
		before, hopeless := len(c.columns), round == cancelRounds
		for j := range p.box {
			if p.leaks(j) {
				c.equationOf[j], c.columns = int32(len(c.columns)), append(c.columns, int32(j))
				hopeless = hopeless || !(math.Abs(p.reduced[j])*p.program.Reach(j) <= leakShare*worth)
			}
		}
		if len(c.columns) == before {
			return
		}
		copy(p.rows, c.original)
		if hopeless || !p.encloseCorrections(cost) {
			p.reduce(cost)
			return
		}
		for i, correction := range c.corrections {
			if !correction.IsZero() {
				y := correction.Add(interval.Point(p.rows[i].Value))
				p.rows[i].Value, p.rows[i].radius = y.Lo, interval.AddUp(y.Hi, -y.Lo)
			}
		}
		p.reduce(cost)
		for _, j := range c.columns {
			p.reduced[j], p.radius[j] = 0, 0
		}
	}
}

// dropNoise removes the multipliers that are probably zero in exact arithmetic, and returns the worth of all.
func (p *Prover) dropNoise(cost []Entry) float64 {
	worth := 0.0
	worthOf := func(m enclosedMultiplier) float64 { return math.Abs(m.Value) * p.program.Reach(int(m.Row)) }
	for _, m := range p.rows {
		worth += worthOf(m)
	}
	before := len(p.rows)
	if p.rows = slices.DeleteFunc(p.rows, func(m enclosedMultiplier) bool { return worthOf(m) < noiseShare*worth }); len(p.rows) < before {
		p.reduce(cost)
	}
	return worth
}

// encloseCorrections reports whether it proved that corrections exist which cancel the columns' reduced costs.
func (p *Prover) encloseCorrections(cost []Entry) bool {
	c := &p.cancellation
	p.writeEquations(cost)
	p.charge()
	allowed := intervalEffort * cancelWork * int64(p.program.Nonzeros())
	c.order = c.order[:0]
	// Short equations first: they cause the least fill.
	for longest, left := 1, len(c.equations); left > 0; {
		before := left
		for e := range c.equations {
			if q := &c.equations[e]; !q.done && len(q.terms) <= longest {
				if left--; !p.eliminateWith(int32(e)) {
					return false
				}
				if allowed -= p.charge(); allowed < 0 || p.program.Stopped() {
					return false
				}
			}
		}
		if p.effort += int64(len(c.equations)); before-left <= left/8 {
			longest += 1 + longest/2
		}
	}
	// An unknown that was never a pivot stays zero.
	c.corrections = scratch.Resize(c.corrections, len(p.rows))
	clear(c.corrections)
	for _, e := range slices.Backward(c.order) {
		q := &c.equations[e]
		for _, t := range q.terms[1:] {
			q.right = q.right.Sub(t.factor.Mul(c.corrections[t.unknown]))
		}
		correction := q.right.Div(q.terms[0].factor)
		if c.corrections[q.terms[0].unknown] = correction; !correction.Bounded() {
			return false
		}
	}
	return true
}

// writeEquations computes in intervals, which keep exact results exact: a reduced cost that is zero needs no correction.
func (p *Prover) writeEquations(cost []Entry) {
	c := &p.cancellation
	c.equations, c.uses, c.place = scratch.Resize(c.equations, len(c.columns)), scratch.Resize(c.uses, len(p.rows)), scratch.Resize(c.place, len(p.rows))
	clear(c.place)
	for e := range c.equations {
		c.equations[e] = equation{terms: c.equations[e].terms[:0]}
	}
	for _, entry := range cost {
		if e := c.equationOf[entry.Column]; e >= 0 {
			c.equations[e].right = c.equations[e].right.Add(around(entry.Value, entry.Error))
		}
	}
	for i, m := range p.rows {
		c.uses[i] = c.uses[i][:0]
		entries, _ := p.program.Constraint(int(m.Row))
		for _, entry := range entries {
			e := c.equationOf[entry.Column]
			if e < 0 {
				continue
			}
			q, factor := &c.equations[e], around(entry.Value, entry.Error)
			q.right = q.right.Sub(factor.Scale(m.Value))
			if last := len(q.terms) - 1; last >= 0 && q.terms[last].unknown == int32(i) {
				q.terms[last].factor = q.terms[last].factor.Add(factor)
			} else {
				q.terms, c.uses[i] = append(q.terms, term{int32(i), factor}), append(c.uses[i], e)
			}
			p.effort += 2 * intervalEffort
		}
	}
}

// eliminateWith picks an equation's pivot and removes that unknown from the equations that are not done.
// It reports false if the equation may have no solution.
func (p *Prover) eliminateWith(e int32) bool {
	c := &p.cancellation
	q := &c.equations[e]
	q.done = true
	at := p.choosePivot(q)
	if at < 0 {
		return q.right.IsZero() && !slices.ContainsFunc(q.terms, func(t term) bool { return !t.factor.IsZero() })
	}
	q.terms[0], q.terms[at] = q.terms[at], q.terms[0]
	c.order = append(c.order, e)
	for _, other := range c.uses[q.terms[0].unknown] {
		if target := &c.equations[other]; !target.done {
			c.subtract(other, q)
			p.effort += int64(intervalEffort*(len(q.terms)+2) + 2*len(target.terms))
		}
	}
	return true
}

// choosePivot returns the place of a term whose factor cannot be zero, or -1. A correction must not change
// the sign of a one-sided row's multiplier, so it prefers terms that are a large part of their equation.
func (p *Prover) choosePivot(q *equation) int {
	c := &p.cancellation
	worth := func(t term) float64 {
		if t.factor.Contains(0) {
			return 0
		}
		return math.Abs(t.factor.Lo * p.rows[t.unknown].Value)
	}
	best, at := 0.0, -1
	for _, t := range q.terms {
		best = max(best, worth(t))
	}
	for i, t := range q.terms {
		if worth(t) > cancelThreshold*best && (at < 0 || len(c.uses[t.unknown]) < len(c.uses[q.terms[at].unknown])) {
			at = i
		}
	}
	return at
}

// subtract takes from an equation the multiple of the pivot's equation that removes the pivot's unknown.
func (c *cancellation) subtract(e int32, pivot *equation) {
	q := &c.equations[e]
	at := slices.IndexFunc(q.terms, func(t term) bool { return t.unknown == pivot.terms[0].unknown })
	ratio := q.terms[at].factor.Div(pivot.terms[0].factor)
	q.terms = slices.Delete(q.terms, at, at+1)
	q.right = q.right.Sub(ratio.Mul(pivot.right))
	for i, t := range q.terms {
		c.place[t.unknown] = int32(i + 1)
	}
	for _, t := range pivot.terms[1:] {
		if change := ratio.Mul(t.factor).Neg(); c.place[t.unknown] > 0 {
			changed := &q.terms[c.place[t.unknown]-1]
			changed.factor = changed.factor.Add(change)
		} else {
			q.terms, c.uses[t.unknown] = append(q.terms, term{t.unknown, change}), append(c.uses[t.unknown], e)
		}
	}
	for _, t := range q.terms {
		c.place[t.unknown] = 0
	}
}
