package derive

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// constrain compiles a constraint, in logarithms if the style has it so.
func (c *compiler) constrain(constraint Constraint) {
	c.stating, _ = c.pinned(constraint)
	defer func() { c.stating = nil }()
	given, locks := c.steps.Given(constraint.Left, constraint.Right), c.constraintLocks(constraint)
	if c.style >= logarithmic && c.compareInLogarithms(constraint, given, locks) {
		return
	}
	excess := c.terms.Apply(script.Sub, constraint.Left, constraint.Right)
	c.locks[excess] |= locks
	c.limit(excess, given, interval.Point(0), constraint.Equal, locks)
}

// limit keeps a difference at most zero, or equal to it, but for the doubt. The row says so of its two operands.
func (c *compiler) limit(excess *script.Term, row script.Row, doubt interval.Interval, equal bool, locks relax.Locks) {
	value := c.value(excess)
	var sum script.Sum
	sum.Add(1, script.Identity(excess))
	sum.Add(1, row)
	c.steps.Narrow(c.steps.Sum(sum))
	within := doubt.Widen(c.roundingOf(value))
	if !equal {
		within = interval.AtMost(within.Hi)
	}
	c.require(value, within)
	c.Lock(value.Term, locks)
}

// roundingOf is by how much the system may misjudge a value, since its catalogues and steps are float64 numbers and the checker's are decimals.
func (c *compiler) roundingOf(value Linked) float64 {
	parts := c.Auxiliaries[value.Aux].Parts
	if parts == nil {
		parts = []relax.Part{{Aux: value.Aux, Factor: interval.One}}
	}
	size := 0.0
	for _, part := range parts {
		if domain, discrete := c.Domain(part.Aux); discrete && !domain.Integer && c.Box[part.Aux].Bounded() {
			size += part.Factor.Magnitude() * c.Box[part.Aux].Magnitude()
		}
	}
	return slack * size * value.Scale.Magnitude()
}

// constraintLocks returns the locks of a constraint's left side less its right. An equation that only
// defines the cost, as modelling systems write one, has just the lock that the cost passes on.
func (c *compiler) constraintLocks(constraint Constraint) relax.Locks {
	if !constraint.Equal {
		return relax.UpLock
	}
	if len(c.block.Outputs) == 0 {
		return relax.BothLocks
	}
	cost, locks := c.block.Outputs[0].Term, c.block.Outputs[0].Locks
	for cost.Op != script.Variable {
		var varying []summand
		for _, operand := range c.linearOperands(cost) {
			if !operand.term.Constant {
				varying = append(varying, operand)
			}
		}
		if len(varying) != 1 {
			return relax.BothLocks
		}
		cost, locks = varying[0].term, locks.Through(varying[0].weight)
	}
	weight := c.weightIn(constraint.Left, cost).Sub(c.weightIn(constraint.Right, cost))
	if c.uses[cost] != 2 || weight.Contains(0) || cost.Domain.Discrete() {
		return relax.BothLocks
	}
	return locks.Through(weight.Neg())
}

// weightIn is the weight that a variable has in the linear part of a term.
func (c *compiler) weightIn(t, variable *script.Term) (weight interval.Interval) {
	if t == variable {
		return interval.One
	}
	if c.uses[t] <= 1 && !t.Constant {
		for _, operand := range c.linearOperands(t) {
			weight = weight.Add(c.weightIn(operand.term, variable).Mul(operand.weight))
		}
	}
	return weight
}

// assume keeps the test of a decided if on its side. A term that is compared with a number needs only its range.
func (c *compiler) assume(d decision) {
	held := d.test
	if a, b := held.Args[0], held.Args[1]; b.Constant && c.suitsLogarithm(a) {
		held = c.logOf(a)
	} else if a.Constant && c.suitsLogarithm(b) {
		held = c.logOf(b)
	}
	c.Lock(c.value(held).Term, relax.BothLocks)
}
