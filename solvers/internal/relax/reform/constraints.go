package reform

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// pollRows is how many constraints are compiled between two looks at the stop signal.
const pollRows = 256

// compileConstraints leaves out the remaining constraints once it is stopped, which can only lower a bound.
func compileConstraints(c *compiler) {
	for i := range c.block.Constraints {
		if i%pollRows == pollRows-1 && c.stopped() {
			c.result.partial = true
			return
		}
		compileConstraint(c, i)
	}
}

func compileConstraint(c *compiler, index int) {
	for handle := range c.rules.constraints.of(c.formulation) {
		if handle(c, index) {
			return
		}
	}
	limitConstraint(c, index)
}

// pinningEquation compiles "expression == number". Everywhere else the expression is read as that number, but not here.
func pinningEquation(c *compiler, index int) bool {
	node, _, ok := c.pin(c.block.Constraints[index])
	if ok {
		stating := *c
		stating.stating = node
		limitConstraint(&stating, index)
	}
	return ok
}

func limitConstraint(c *compiler, index int) {
	constraint := c.block.Constraints[index]
	limit(c, constraint.Left, constraint.Right, constraint.Equal, c.facts.rowLocks(index, constraint.Equal))
}

// limit keeps left - right at most zero, or equal to it, up to their rounding.
func limit(c *compiler, left, right expr.ID, equal bool, locks relax.Locks) {
	s := c.subtract(left, right)
	c.rows = append(c.rows, row{s, equal})
	s.constant = widen(s.constant, s.constantSize)
	within := interval.NonPositive
	if equal {
		within = interval.Point(0)
	}
	if excess, ok := compare(c, s, left); ok {
		c.Require(excess, widen(within, 1+roundingSize(c.System, excess)))
		c.Lock(excess, locks)
		return
	}
	total := limitedSum(c, s, locks, left)
	loosenRepeats(total.Parts)
	total.Parts = groupPolynomials(c, relax.Gather(total.Parts), left)
	within = widen(within, total.OffsetSize+allowRounding(c, total))
	if !equal {
		for pass := range c.rules.rowPasses.of(c.formulation) {
			pass(c.System, &total, within.Hi)
		}
	}
	excess := c.Form(total, left)
	if equal {
		c.equations[excess.Aux] = true
	}
	c.Require(excess, within)
	c.Lock(excess, locks)
}

// compare returns a term with the sign of the sum, if a handler has one that needs no value for the sum.
func compare(c *compiler, s summands, id expr.ID) (relax.Term, bool) {
	for handle := range c.rules.comparisons.of(c.formulation) {
		if excess, ok := handle(c, s, id); ok {
			return excess, true
		}
	}
	return relax.Term{}, false
}

// limitedSum returns the terms of a sum that is compared with zero, not yet gathered.
func limitedSum(c *compiler, s summands, locks relax.Locks, id expr.ID) relax.Affine {
	for handle := range c.rules.limits.of(c.formulation) {
		if total, ok := handle(c, s, locks, id); ok {
			return total
		}
	}
	return c.addUp(s, locks, id)
}
