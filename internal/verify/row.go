package verify

import (
	"slices"

	"github.com/quasisep/quasisep/internal/verify/interval"
)

// A row says that the sum of its addends lies in an interval. At each point that holds for some
// numbers within the coefficients. Its terms are defined, distinct and not constant.
type row struct {
	addends []addend
	within  span

	addendsSoFar int // of the state's rows up to this one, to count memory
}

type addend struct {
	coefficient span
	term        *term
}

func plus(t *term) addend             { return addend{interval.One, t} }
func minus(t *term) addend            { return addend{interval.Point(-1), t} }
func times(w float64, t *term) addend { return addend{interval.Point(w), t} }

// valueOf encloses an addend by the range of its term.
func (s *state) valueOf(a addend) span { return a.coefficient.Mul(s.rangeOf(a.term)) }

// newRow makes the row that the sum of some addends, whose terms are defined, lies in an interval.
func (c *checker) newRow(within span, addends ...addend) row {
	c.spend(len(addends))
	for _, a := range addends {
		if a.term.Constant {
			within = within.Sub(c.valueOf(a))
		} else {
			c.gathered.add(a)
		}
	}
	return row{addends: c.gathered.take(), within: within}
}

func (s *state) addRow(r row) {
	r.addendsSoFar = s.addendsInRows() + len(r.addends)
	s.rows = append(s.rows, r)
}

func (s *state) addendsInRows() int {
	if len(s.rows) == 0 {
		return 0
	}
	return s.rows[len(s.rows)-1].addendsSoFar
}

// divisor returns the coefficient of t in a row, which must leave out 0.
func (c *checker) divisor(r row, t *term) span {
	i := slices.IndexFunc(r.addends, func(a addend) bool { return a.term == t })
	switch {
	case i < 0:
		reject("the row does not hold %s", c.describe(t))
	case r.addends[i].coefficient.Has(0):
		reject("the coefficient of %s in the row may be zero", c.describe(t))
	}
	return r.addends[i].coefficient
}

// An affine is a sum of addends and an offset, for some numbers within the intervals.
type affine struct {
	addends []addend
	offset  span
}

// solve returns what t equals by a row.
func (c *checker) solve(r row, t *term) affine {
	c.spend(len(r.addends))
	divisor := c.divisor(r, t)
	solution := affine{addends: make([]addend, 0, len(r.addends)-1), offset: r.within.Div(divisor)}
	for _, a := range r.addends {
		if a.term != t {
			solution.addends = append(solution.addends, addend{a.coefficient.Div(divisor).Neg(), a.term})
		}
	}
	return solution
}

// A gatherer adds up the coefficients of equal terms.
type gatherer struct {
	addends []addend
	places  []int32 // by the ID of a term: its place in addends, from 1, or 0 for none
}

// coefficient returns where the coefficient of t is kept, until the next call.
func (g *gatherer) coefficient(t *term) *span {
	for len(g.places) <= t.ID {
		g.places = append(g.places, 0)
	}
	if g.places[t.ID] == 0 {
		g.addends = append(g.addends, addend{interval.Zero, t})
		g.places[t.ID] = int32(len(g.addends))
	}
	return &g.addends[g.places[t.ID]-1].coefficient
}

func (g *gatherer) add(a addend) {
	sum := g.coefficient(a.term)
	*sum = sum.Add(a.coefficient)
}

// take returns the addends whose coefficient is not exactly zero, and empties g.
func (g *gatherer) take() []addend {
	kept := g.addends[:0]
	for _, a := range g.addends {
		g.places[a.term.ID] = 0
		if a.coefficient != interval.Zero {
			kept = append(kept, a)
		}
	}
	g.addends = g.addends[:0]
	return slices.Clone(kept)
}
