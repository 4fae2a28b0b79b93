package verify

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/internal/verify/interval"
	"github.com/quasisep/quasisep/internal/verify/problem"
)

// narrow takes one step of interval propagation for each row or term of the line.
func (c *checker) narrow() {
	for c.file.more() && !c.contradictory {
		if c.file.atTerm() {
			t := c.readTerm()
			c.forward(t)
			c.backward(t)
			c.markOperands(t)
		} else {
			r := c.readRow()
			c.narrowAddends(r.addends, r.within)
		}
		c.checkMemory()
	}
}

// narrowAddends narrows the terms of a sum that lies in an interval, each to what the others leave.
// The others are those before it and those after it, so no infinite end is ever taken away again.
func (c *checker) narrowAddends(addends []addend, within span) {
	c.spend(len(addends))
	tails := slices.Grow(c.tails[:0], len(addends)+1)[:len(addends)+1] // tails[i] sums addends[i:]
	c.tails, tails[len(addends)] = tails, interval.Zero
	for i, a := range slices.Backward(addends) {
		tails[i] = tails[i+1].Add(c.valueOf(a))
	}
	if tails[0].Meet(within).IsEmpty() {
		c.contradictory = true
		return
	}
	head := interval.Zero
	for i, a := range addends {
		value, left := c.valueOf(a), within.Sub(head.Add(tails[i+1]))
		head = head.Add(value)
		if left.Lo > value.Lo || left.Hi < value.Hi {
			c.narrowFactor(a.term, a.coefficient, left)
		}
	}
}

// narrowFactor narrows t, given that t times some number in other lies in product.
func (c *checker) narrowFactor(t *term, other, product span) {
	switch {
	case !other.Has(0):
		c.narrowTo(t, product.Div(other))
	case !product.Has(0):
		c.narrowToEither(t, product.Div(other.Meet(interval.NonPositive)), product.Div(other.Meet(interval.NonNegative)))
	}
}

// narrowToEither notes that t lies in one of two intervals.
func (c *checker) narrowToEither(t *term, first, second span) {
	r := c.rangeOf(t)
	c.narrowTo(t, r.Meet(first).Hull(r.Meet(second)))
}

// forward narrows and marks t by its operands.
func (c *checker) forward(t *term) {
	c.spend(functionWork + len(t.Weights))
	c.narrowTo(t, t.Enclose(c.rangeOf))
	if c.isNonzeroByOperands(t) {
		c.mark(t)
	}
}

func (c *checker) isNonzeroByOperands(t *term) bool {
	a, b := operandsOf(t)
	switch t.Op {
	case problem.Exp, problem.Softplus:
		return true
	case problem.Neg, problem.Abs, problem.Sqrt, problem.Div, problem.Pow:
		return c.isNonzero(a)
	case problem.Mul:
		return c.isNonzero(a) && c.isNonzero(b)
	case problem.Add, problem.Linear:
		all, oneIsNonzero := interval.Empty, false
		for _, a := range addendsOf(t) {
			all = all.Hull(c.valueOf(a))
			oneIsNonzero = oneIsNonzero || !a.coefficient.Has(0) && c.isNonzero(a.term)
		}
		return oneIsNonzero && (all.Lo >= 0 || all.Hi <= 0)
	}
	return false
}

// backward narrows the operands of t to where t has a value in its range.
func (c *checker) backward(t *term) {
	if c.contradictory {
		return // forward has not narrowed t to the values of its operation, as the cases below assume
	}
	a, b := operandsOf(t)
	value := c.rangeOf(t)
	switch t.Op {
	case problem.Neg, problem.Add, problem.Sub, problem.Linear:
		c.narrowAddends(addendsOf(t), value)
	case problem.Mul:
		if a == b {
			c.narrowBase(a, interval.Point(2), value)
			return
		}
		c.narrowFactor(a, c.rangeOf(b), value)
		c.narrowFactor(b, c.rangeOf(a), value)
	case problem.Div:
		c.narrowTo(a, value.Mul(c.rangeOf(b)))
		c.narrowFactor(b, value, c.rangeOf(a))
	case problem.Pow:
		if b.Constant {
			c.narrowBase(a, c.rangeOf(b), value)
		}
	case problem.Sqrt:
		c.narrowTo(a, value.Mul(value))
	case problem.Exp:
		c.narrowTo(a, value.Log())
	case problem.Log:
		c.narrowTo(a, value.Exp())
	case problem.LogAbs:
		size := value.Exp()
		c.narrowToEither(a, size.Neg(), size)
	case problem.Abs:
		c.narrowToEither(a, value.Neg(), value)
	case problem.Floor:
		c.narrowTo(a, value.Add(interval.Unit))
	case problem.Ramp:
		if value.Has(0) {
			value = interval.AtMost(value.Hi)
		}
		c.narrowTo(a, value)
	case problem.Softplus:
		c.narrowTo(a, value.Softminus())
	case problem.Softminus:
		c.narrowTo(a, value.Softplus())
	}
}

// narrowBase narrows a, given that a to some number in exponent lies in power.
func (c *checker) narrowBase(a *term, exponent, power span) {
	var negative span // the negative bases, which need a whole exponent
	switch whole := exponent.WholeNumbers(); {
	case whole.IsEmpty() || c.rangeOf(a).Lo >= 0:
		negative = interval.Empty
	case !whole.IsPoint():
		negative = interval.NonPositive
	case math.Mod(whole.Lo, 2) == 0:
		negative = root(power, whole).Neg()
	default:
		negative = root(power.Neg(), whole).Neg()
	}
	c.narrowToEither(a, negative, root(power, exponent))
}

// root encloses the numbers x ≥ 0 for which x to some number in exponent lies in power.
func root(power, exponent span) span {
	switch power = power.Meet(interval.NonNegative); {
	case power.IsEmpty():
		return interval.Empty
	case exponent.Has(0):
		return interval.NonNegative
	}
	return power.Pow(interval.One.Div(exponent))
}

// markOperands marks the operands at whose zero t would have no value, or be zero when it is not.
func (c *checker) markOperands(t *term) {
	a, b := operandsOf(t)
	switch t.Op {
	case problem.Log, problem.LogAbs, problem.XLogX, problem.Softminus:
		c.mark(a)
	case problem.Neg, problem.Abs, problem.Sqrt:
		if c.isNonzero(t) {
			c.mark(a)
		}
	case problem.Mul:
		if c.isNonzero(t) {
			c.mark(a)
			c.mark(b)
		}
	case problem.Div:
		c.mark(b)
		if c.isNonzero(t) {
			c.mark(a)
		}
	case problem.Pow:
		if c.isNegative(b) || c.isPositive(b) && c.isNonzero(t) {
			c.mark(a)
		}
	}
}
