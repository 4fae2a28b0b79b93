package derive

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A term with only one value is read as a number, through the row of its range. It is a variable in a narrow range,
// a term that an equation pins to a number, or an operation on such terms.

// fixedTerm is a term that is no constant, and yet has only one value but for rounding.
type fixedTerm struct {
	value  interval.Interval
	pinned bool
	row    script.Row // None until it is needed
}

// fixedWidth is the share of its size up to which a range counts as one number.
const fixedWidth = 1e-12

// pinned returns the side of an equation that it sets to a number, if anything else reads that side.
func (c *compiler) pinned(constraint Constraint) (t *script.Term, value interval.Interval) {
	t, other := constraint.Left, constraint.Right
	if t.Constant {
		t, other = other, t
	}
	if !constraint.Equal || !other.Constant || t.Constant || t.Op == script.Variable || c.uses[t] < 2 || !other.Value.Bounded() {
		return nil, value
	}
	return t, other.Value
}

// pinTerms finds all fixed terms of the problem.
func (c *compiler) pinTerms() {
	for _, constraint := range c.block.Constraints {
		if t, value := c.pinned(constraint); t != nil {
			c.steps.Narrow(c.steps.Given(constraint.Left, constraint.Right))
			c.fixed[t] = &fixedTerm{value: value, pinned: true}
		}
	}
	for _, t := range c.reached {
		c.findFixed(t)
	}
}

// findFixed notes a term as fixed if it is a variable in a narrow range, or if all its operands are fixed.
func (c *compiler) findFixed(t *script.Term) {
	if c.fixed[t] != nil || t.Constant {
		return
	}
	within := c.facts.Range(t)
	if t.Op != script.Variable {
		for _, operand := range t.Args {
			if !c.isFixed(operand) {
				return
			}
		}
		within = t.Enclose(c.fixedValue)
	}
	if !within.IsEmpty() && within.Bounded() && (within.Width() <= fixedWidth*within.Magnitude() || t.Op != script.Variable && within.Width() <= fixedWidth) {
		c.fixed[t] = &fixedTerm{value: within}
	}
}

func (c *compiler) isFixed(t *script.Term) bool {
	return t.Constant || c.fixed[t] != nil && t != c.stating
}

func (c *compiler) fixedValue(t *script.Term) interval.Interval {
	if t.Constant {
		return t.Value
	}
	return c.fixed[t].value
}

// number returns a fixed term as a number.
func (c *compiler) number(t *script.Term) Linked {
	if t.Constant {
		if t.Value.IsEmpty() { // the checker has found that too
			c.Refute()
			return Linked{Term: relax.Constant(interval.One), Of: t}
		}
		return Linked{Term: relax.Constant(t.Value), Of: t}
	}
	fixed := c.fixed[t]
	if fixed.row.None() {
		if !fixed.pinned && t.Op != script.Variable {
			for _, operand := range t.Args {
				c.number(operand)
			}
			c.steps.Narrow(script.Identity(t))
		}
		fixed.row = c.steps.Range(t)
	}
	return Linked{Term: relax.Constant(fixed.value), Of: t, Link: fixed.row}
}
