package verify

import (
	"github.com/quasisep/quasisep/internal/verify/interval"
	"github.com/quasisep/quasisep/internal/verify/problem"
)

// identity returns the row that a defined term stands for.
func (c *checker) identity(t *term) row {
	right, ok := c.rightSide(t)
	if !ok {
		reject("no identity fits %s", c.describe(t))
	}
	addends := append(make([]addend, 0, 1+len(right.addends)), plus(t))
	for _, a := range right.addends {
		addends = append(addends, addend{a.coefficient.Neg(), a.term})
	}
	return c.newRow(right.offset, addends...)
}

// equals is a right side without an offset.
func equals(addends ...addend) (affine, bool) { return affine{addends, interval.Zero}, true }

// rightSide returns what t equals by the first identity that fits.
func (c *checker) rightSide(t *term) (affine, bool) {
	a, b := operandsOf(t)
	switch t.Op {
	case problem.Neg, problem.Add, problem.Sub, problem.Linear:
		return equals(addendsOf(t)...)
	case problem.Mul:
		return c.productIdentity(a, b)
	case problem.Div:
		if b.Constant && c.rangeOf(b) != interval.Zero {
			return equals(addend{interval.One.Div(c.rangeOf(b)), a})
		}
		return equals(plus(c.make(problem.Mul, a, c.make(problem.Pow, b, c.number(-1)))))
	case problem.Pow:
		return c.powerIdentity(a, b)
	case problem.Floor:
		return affine{[]addend{plus(a)}, interval.Unit.Neg()}, true
	case problem.Max:
		return equals(plus(b), plus(c.make(problem.Ramp, c.make(problem.Sub, a, b))))
	case problem.Min:
		return equals(plus(a), minus(c.make(problem.Ramp, c.make(problem.Sub, a, b))))
	case problem.If:
		return c.sideTaken(t)
	case problem.Exp:
		return c.exponentialIdentity(a)
	case problem.Softminus:
		if a.Op == problem.Softplus {
			return equals(plus(a.Operands[0]))
		}
	case problem.Log:
		if a.Op == problem.Exp {
			return equals(plus(a.Operands[0]))
		}
		return equals(plus(c.logAbs(a)))
	case problem.LogAbs:
		return c.logarithmIdentity(a)
	}
	return affine{}, false
}

// addendsOf returns the sum that a neg, add, sub or linear is.
func addendsOf(t *term) []addend {
	a, b := operandsOf(t)
	switch t.Op {
	case problem.Neg:
		return []addend{minus(a)}
	case problem.Add:
		return []addend{plus(a), plus(b)}
	case problem.Sub:
		return []addend{plus(a), minus(b)}
	}
	addends := make([]addend, len(t.Operands))
	for i, operand := range t.Operands {
		addends[i] = times(t.Weights[i], operand)
	}
	return addends
}

func (c *checker) logAbs(a *term) *term { return c.make(problem.LogAbs, a) }
func (c *checker) square(a *term) *term { return c.make(problem.Pow, a, c.number(2)) }

// productIdentity is the right side of a·b. Each line is tried with the factors in both orders.
func (c *checker) productIdentity(a, b *term) (affine, bool) {
	baseA, m := asPower(a)
	baseB, n := asPower(b)
	switch {
	case a.Constant:
		return equals(addend{c.rangeOf(a), b})
	case b.Constant:
		return equals(addend{c.rangeOf(b), a})
	case a == b:
		return equals(plus(c.square(a)))
	case baseA != nil && baseA == baseB:
		return equals(plus(c.make(problem.Pow, baseA, c.number(m+n))))
	case baseA == b:
		return equals(plus(c.make(problem.Pow, b, c.number(m+1))))
	case baseB == a:
		return equals(plus(c.make(problem.Pow, a, c.number(n+1))))
	case a.Op == problem.Div && a.Operands[1] == b:
		return equals(plus(a.Operands[0]))
	case b.Op == problem.Div && b.Operands[1] == a:
		return equals(plus(b.Operands[0]))
	case b.Op == problem.Log && b.Operands[0] == a:
		return equals(plus(c.make(problem.XLogX, a)))
	case a.Op == problem.Log && a.Operands[0] == b:
		return equals(plus(c.make(problem.XLogX, b)))
	}
	return affine{}, false
}

// asPower returns the base and the exponent of a power to a whole number from 1 to 64, or else nil.
func asPower(t *term) (base *term, exponent float64) {
	a, b := operandsOf(t)
	if t.Op == problem.Pow && b.Op == problem.Number && b.Whole && 1 <= b.Number && b.Number <= 64 {
		return a, b.Number
	}
	return nil, 0
}

// powerIdentity is the right side of a^b.
func (c *checker) powerIdentity(a, b *term) (affine, bool) {
	isBinary := a.Whole && c.rangeOf(a).Lo >= 0 && c.rangeOf(a).Hi <= 1
	switch {
	case b.Constant && c.rangeOf(b) == interval.Zero:
		return affine{offset: interval.One}, true
	case b.Constant && c.rangeOf(b) == interval.One, b.Constant && c.isPositive(b) && isBinary:
		return equals(plus(a))
	case c.isPositive(a):
		return equals(plus(c.make(problem.Exp, c.make(problem.Mul, b, c.logAbs(a)))))
	}
	return affine{}, false
}

// sideTaken is the right side of an if whose condition is decided.
// The if has a value, so that side has one.
func (c *checker) sideTaken(t *term) (affine, bool) {
	var side *term
	switch difference := c.make(problem.Sub, t.Operands[0], t.Operands[1]); {
	case c.rangeOf(difference).Hi <= 0:
		side = t.Operands[2]
	case c.isPositive(difference):
		side = t.Operands[3]
	default:
		return affine{}, false
	}
	c.assumeDefined(side)
	return equals(plus(side))
}

// exponentialIdentity is the right side of exp x.
func (c *checker) exponentialIdentity(x *term) (affine, bool) {
	switch a, _ := operandsOf(x); {
	case x.Op == problem.Log, x.Op == problem.LogAbs && c.rangeOf(a).Lo >= 0:
		return equals(plus(a))
	case x.Op == problem.LogAbs && c.rangeOf(a).Hi <= 0:
		return equals(minus(a))
	}
	return affine{}, false
}

// logarithmIdentity is the right side of ln |x|.
func (c *checker) logarithmIdentity(x *term) (affine, bool) {
	switch a, b := operandsOf(x); {
	case x.Op == problem.Exp:
		return equals(plus(a))
	case x.Op == problem.Neg, x.Op == problem.Abs:
		return equals(plus(c.logAbs(a)))
	case x.Op == problem.Linear && b == nil && x.Weights[0] != 0:
		return affine{[]addend{plus(c.logAbs(a))}, interval.Point(x.Weights[0]).Abs().Log()}, true
	case x.Op == problem.Mul:
		return equals(plus(c.logAbs(a)), plus(c.logAbs(b)))
	case x.Op == problem.Div:
		return equals(plus(c.logAbs(a)), minus(c.logAbs(b)))
	case x.Op == problem.Sqrt:
		return equals(times(0.5, c.logAbs(a)))
	case x.Op == problem.Pow && b.Constant:
		return equals(addend{c.rangeOf(b), c.logAbs(a)})
	case x.Op == problem.Pow && c.isPositive(a):
		return equals(plus(c.make(problem.Mul, b, c.logAbs(a))))
	case x.Op == problem.Add && c.isPositive(a) && c.isPositive(b):
		logRatio := c.make(problem.Sub, c.logAbs(b), c.logAbs(a))
		return equals(plus(c.logAbs(a)), plus(c.make(problem.Softplus, logRatio)))
	}
	return affine{}, false
}
