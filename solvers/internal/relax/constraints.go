package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/expr"
	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// A limit may be missed by the rounding of its numbers: 0.1 + 0.2 == 0.3 is meant to hold, and exact
// arithmetic would drop the corner or the whole number that just meets it. Slack can only lower a bound.

// widen adds the slack of numbers of that size.
func widen(x interval.Interval, size float64) interval.Interval {
	slack := min(size, math.MaxFloat64) * 1e-14
	return x.Add(interval.New(-slack, slack))
}

// size is how large the numbers are that a term adds up where it meets a limit exactly: at the near
// end of a range, or at any whole number. The far end of a wide range would only blur the limit.
func (c *compiler) size(t Term) float64 {
	of := func(q int32) float64 {
		far := 1e3
		if c.Quantities[q].Integer && c.Box[q].Bounded() {
			far = 1e9
		}
		return max(math.Abs(c.Box[q].Clamp(0)), min(c.Box[q].Magnitude(), far))
	}
	total := 0.0
	for _, p := range c.Quantities[t.Quantity].parts {
		total += p.factor.Magnitude() * of(p.quantity)
	}
	if c.Quantities[t.Quantity].Column >= 0 {
		total = math.Abs(c.Box[t.Quantity].Clamp(0))
	}
	return t.Scale.Magnitude()*total + t.Offset.Magnitude()
}

// rounded returns the node's term, widened by what its float64 value may be off.
func (c *compiler) rounded(id expr.ID) Term {
	term := c.linear(id)
	s, _ := c.opened(id)
	term.Offset = widen(term.Offset, s.constantSize+c.offsetSize(s)+c.size(term))
	return term
}

// base returns the term of what is raised to a power. A sum under a root may miss zero by its rounding.
func (c *compiler) base(id expr.ID, power float64) Term {
	term := c.linear(id)
	if _, count := c.linearOperands(id); count == 2 && power > 0 && power != math.Trunc(power) && term.Range(c.Box).Lo < 0 {
		term.Offset.Hi = c.rounded(id).Offset.Hi
	}
	return term
}

// pin recognises "expression == number". Every other use of the expression may then read the number.
func (c *compiler) pin(constraint model.Constraint) (expr.ID, interval.Interval, bool) {
	node, other := constraint.Left, constraint.Right
	if c.graph.Nodes[node].Op == expr.Const {
		node, other = other, node
	}
	value, constant := c.graph.Constant(other)
	return node, widen(interval.Point(value), math.Abs(value)), constraint.Equal && constant && c.graph.Nodes[node].Op > expr.Var
}

func (c *compiler) require(constraint model.Constraint) {
	if node, _, ok := c.pin(constraint); ok {
		defer func(value interval.Interval) { c.pinned[node] = value }(c.pinned[node])
		delete(c.pinned, node) // this constraint is about the expression itself
	}
	within := interval.NonPositive
	if constraint.Equal {
		within = interval.Point(0)
	}
	c.limit(constraint.Left, constraint.Right, within)
}

// limit keeps left - right within the interval, which has an end at zero, up to their rounding.
func (c *compiler) limit(left, right expr.ID, within interval.Interval) {
	s := c.subtract(left, right)
	s.constant = widen(s.constant, s.constantSize)
	excess, size := c.excess(s, left)
	c.restrict(excess, widen(within, size+c.size(excess)))
}

func (c *compiler) subtract(left, right expr.ID) summands {
	var s summands
	c.collect(&s, left, interval.One, false)
	if right != zero {
		c.collect(&s, right, minusOne, false)
	}
	return s
}

// excess returns a term with the sign of the sum, and the size, in its units, of the numbers that may cancel in it.
func (c *compiler) excess(s summands, id expr.ID) (term Term, size float64) {
	if c.comparesInLogarithms(s) {
		above, below := c.logarithmsBySign(s)
		return c.term(c.logSum(above, id).plus(c.logSum(below, id), minusOne), id), 1
	}
	return c.linearSum(s, id), c.offsetSize(s)
}

// offsetSize adds up the constants in the summands' own terms, such as a product of fixed variables.
func (c *compiler) offsetSize(s summands) float64 {
	size := 0.0
	for _, w := range s.nodes {
		size += c.linear(w.node).Offset.Mul(w.weight).Magnitude()
	}
	return size
}
