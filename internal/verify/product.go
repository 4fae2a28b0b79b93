package verify

import (
	"github.com/quasisep/quasisep/internal/verify/interval"
	"github.com/quasisep/quasisep/internal/verify/problem"
)

// plane adds a row of McCormick (1976), from a·b − q·a − p·b = (a − p)·(b − q) − p·q.
func (c *checker) plane() {
	a, b := c.readTerm(), c.readTerm()
	p, q := interval.Point(c.readAt(a)), interval.Point(c.readAt(b))
	within := c.rangeOf(a).Sub(p).Mul(c.rangeOf(b).Sub(q)).Sub(p.Mul(q))
	c.addRow(c.newRow(within, plus(c.make(problem.Mul, a, b)), addend{q.Neg(), a}, addend{p.Neg(), b}))
}

// readAt reads a number, or the name of an end of t's range.
func (c *checker) readAt(t *term) (at float64) {
	switch {
	case c.file.accept("lo"):
		at = c.rangeOf(t).Lo
	case c.file.accept("hi"):
		at = c.rangeOf(t).Hi
	default:
		at = c.file.number()
	}
	if !isFinite(at) {
		reject("that end of the range of %s is infinite", c.describe(t))
	}
	return at
}

// expand adds the row that multiplies out the product of two sums.
func (c *checker) expand() {
	a := c.readTerm()
	first := c.readSolved(a)
	b := c.readTerm()
	second := c.readSolved(b)
	c.reserve(len(first.addends) * len(second.addends))

	addends := []addend{plus(c.product(a, b))}
	for _, u := range first.addends {
		for _, v := range second.addends {
			addends = append(addends, addend{u.coefficient.Mul(v.coefficient).Neg(), c.product(u.term, v.term)})
		}
		addends = append(addends, addend{u.coefficient.Mul(second.offset).Neg(), u.term})
	}
	for _, v := range second.addends {
		addends = append(addends, addend{first.offset.Mul(v.coefficient).Neg(), v.term})
	}
	c.addRow(c.newRow(first.offset.Mul(second.offset), addends...))
}

// product is the term ⟨u, v⟩.
func (c *checker) product(u, v *term) *term {
	if u == v {
		return c.square(u)
	}
	return c.make(problem.Mul, u, v)
}
