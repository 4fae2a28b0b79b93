package verify

import (
	"github.com/quasisep/quasisep/internal/verify/interval"
	"github.com/quasisep/quasisep/internal/verify/problem"
)

// define defines t and its operands, and rejects the certificate unless the state shows that
// they have values. It returns t.
func (c *checker) define(t *term) *term {
	if !c.isDefined(t) {
		c.defineAll(t, true)
	}
	return t
}

// assumeDefined defines a term that has a value because the point is feasible.
func (c *checker) assumeDefined(t *term) { c.defineAll(t, false) }

// make returns the term of an operation, defined.
func (c *checker) make(op problem.Op, operands ...*term) *term {
	return c.define(c.terms.Make(op, operands...))
}

// number returns the term of a number, defined.
func (c *checker) number(x float64) *term { return c.define(c.terms.Number(x)) }

// defineAll defines operands first. It keeps a stack of its own, since terms may nest to any depth.
func (c *checker) defineAll(root *term, needsProof bool) {
	for stack := []*term{root}; len(stack) > 0; {
		height := len(stack)
		t := stack[height-1]
		if c.isDefined(t) {
			stack = stack[:height-1]
			continue
		}
		for _, operand := range neededOperands(t) {
			if !c.isDefined(operand) {
				stack = append(stack, operand)
			}
		}
		if len(stack) > height {
			continue
		}
		if needsProof && !c.hasValue(t) {
			reject("nothing shows that %s has a value", c.describe(t))
		}
		c.record(t, fact{defined: true, within: interval.Entire})
		c.forward(t)
		c.checkMemory()
	}
}

// neededOperands are those that have a value wherever t has one.
func neededOperands(t *term) []*term {
	if t.Op == problem.If {
		return t.Operands[:2]
	}
	return t.Operands
}

// hasValue reports whether the state shows that t has a value, given that its operands do.
func (c *checker) hasValue(t *term) bool {
	a, b := operandsOf(t)
	switch t.Op {
	case problem.Div:
		return c.isNonzero(b)
	case problem.LogAbs:
		return c.isNonzero(a)
	case problem.Log, problem.XLogX, problem.Softminus:
		return c.isPositive(a)
	case problem.Sqrt:
		return c.rangeOf(a).Lo >= 0
	case problem.Pow:
		base, exponent := c.rangeOf(a), c.rangeOf(b)
		return c.isPositive(a) ||
			base.Lo >= 0 && exponent.Lo >= 0 ||
			exponent.IsWholeNumber() && (exponent.Lo >= 0 || c.isNonzero(a))
	case problem.If:
		return false
	}
	return true
}

// operandsOf returns the first two operands, and nil for each that t lacks.
func operandsOf(t *term) (a, b *term) {
	switch len(t.Operands) {
	case 0:
		return nil, nil
	case 1:
		return t.Operands[0], nil
	}
	return t.Operands[0], t.Operands[1]
}
