package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// pin recognises "expression == number". Every other use of the expression may then read the number.
func (c *compiler) pin(constraint model.Constraint) (expr.ID, interval.Interval, bool) {
	node, other := constraint.Left, constraint.Right
	if c.graph.Nodes[node].Op == expr.Const {
		node, other = other, node
	}
	value, constant := c.graph.Constant(other)
	return node, widen(interval.Point(value), math.Abs(value)), constraint.Equal && constant && c.graph.Nodes[node].Op > expr.Var
}

// pinning is a node with the number that a constraint sets it to.
type pinning struct {
	node  expr.ID
	value interval.Interval
}

func (c *compiler) require(i int, constraint model.Constraint) {
	if c.facts != nil && c.substitute(c.facts.ofRow[i]) != nil {
		c.costIsLowered = c.costIsLowered || !constraint.Equal
		c.linear(c.facts.ofRow[i].variable) // for its bounds
		return
	}
	if node, _, ok := c.pin(constraint); ok {
		c.equated = &pinning{node, c.pinned[node]}
		defer func() { c.pinned[node], c.equated = c.equated.value, nil }()
		delete(c.pinned, node) // this constraint is about the expression itself
	}
	c.limit(constraint.Left, constraint.Right, constraint.Equal, c.facts.rowPull(i, constraint.Equal))
}

// limit keeps left - right at most zero, or equal to it, up to their rounding.
func (c *compiler) limit(left, right expr.ID, equal bool, way pull) {
	s := c.subtract(left, right)
	c.rows = append(c.rows, row{s, equal})
	s.constant = widen(s.constant, s.constantSize)
	within := interval.NonPositive
	if equal {
		within = interval.Point(0)
	}
	if c.comparesInLogarithms(s) {
		excess := c.excess(s, left)
		c.restrict(excess, widen(within, 1+c.size(excess)))
		c.pull(excess, way)
		return
	}
	total, isCone := c.cone(s, way, left)
	if !isCone {
		total = c.addUp(s, way, left)
	}
	loosenRepeats(total.Parts)
	total.Parts = c.groupPolynomials(gather(total.Parts), left)
	within = widen(within, total.OffsetSize+c.allowRounding(total))
	if c.facts != nil && !equal {
		c.tightenBigM(&total, within.Hi)
	}
	excess := c.term(total, left)
	if equal {
		c.equations[excess.Quantity] = true
	}
	c.restrict(excess, within)
	c.pull(excess, way)
}

func (c *compiler) subtract(left, right expr.ID) summands {
	var s summands
	c.collect(&s, left, interval.One, false)
	if right != zero {
		c.collect(&s, right, minusOne, false)
	}
	return s
}

// excess returns a term with the sign of the sum.
func (c *compiler) excess(s summands, id expr.ID) Term {
	if c.comparesInLogarithms(s) {
		above, below := c.logarithmsBySign(s)
		return c.term(c.logSum(above, id).Plus(c.logSum(below, id), minusOne), id)
	}
	return c.linearSum(s, bothWays, id)
}
