package reform

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// In logarithms, products, quotients and powers are linear, and a sum of two positive terms is
// log(a + b) = log a + softplus(log b - log a): one convex function of one argument. This is the change of variables
// of geometric programming (Boyd, Kim, Vandenberghe and Hassibi, 2007), and it is exact for any block whose nodes keep their signs.

// exponents returns the powers in which a node holds its operands, and how many operands that is.
func (r *reader) exponents(id expr.ID) (factors [2]weighted, count int) {
	node := &r.graph.Nodes[id]
	a, b := node.Args[0], node.Args[1]
	switch node.Op {
	case expr.Mul:
		return [2]weighted{{a, interval.One}, {b, interval.One}}, 2
	case expr.Div:
		return [2]weighted{{a, interval.One}, {b, minusOne}}, 2
	case expr.Sqrt:
		return [2]weighted{{a, interval.Point(0.5)}}, 1
	case expr.Pow:
		// A negative base has a real power only at a whole exponent.
		if p, constant := r.constant(b); constant && (r.sign(a) > 0 || p.IsPoint() && p == p.Whole()) {
			return [2]weighted{{a, p}}, 1
		}
	}
	return factors, 0
}

// isMonomial reports whether the node's logarithm is linear in those of its operands.
func (r *reader) isMonomial(id expr.ID) bool {
	factors, count := r.exponents(id)
	for _, factor := range factors[:count] {
		if r.sign(factor.node) == 0 {
			return false
		}
	}
	return count > 0 && r.sign(id) != 0
}

// isVariablePower reports whether the node raises a positive base to a variable power.
func (r *reader) isVariablePower(id expr.ID) bool {
	node := &r.graph.Nodes[id]
	_, constant := r.constant(node.Args[1])
	return node.Op == expr.Pow && !constant && r.sign(node.Args[0]) > 0
}

// isPositiveExtreme reports whether the node is a Max or Min of positive operands.
func (r *reader) isPositiveExtreme(id expr.ID) bool {
	node := &r.graph.Nodes[id]
	return (node.Op == expr.Max || node.Op == expr.Min) && r.sign(node.Args[0]) > 0 && r.sign(node.Args[1]) > 0
}

// logOf returns a term for the logarithm of a node that must be positive.
func (c *compiler) logOf(id expr.ID) relax.Term {
	if value, constant := c.constant(id); constant && value.Lo > 0 {
		return relax.Constant(value.Log())
	}
	if c.sign(id) > 0 && c.suitsLogarithm(id) {
		return c.Form(c.logarithm(id), id)
	}
	return c.Apply(curve.Log{}, c.value(id), id)
}

// monomialFromLogarithm is the exponential of a logarithm that is linear in those of the factors.
// A formulation that uses it must use logOfMonomial too, or each would ask the other.
func monomialFromLogarithm(c *compiler, id expr.ID) (relax.Term, bool) {
	if !c.isMonomial(id) {
		return relax.Term{}, false
	}
	return c.Apply(curve.Exp{}, c.Form(c.logarithm(id), id), id).Times(interval.Point(c.sign(id))), true
}

func logOfMonomial(c *compiler, id expr.ID) (total relax.Affine, ok bool) {
	if c.isSum(id) { // a number times a node
		return total, false
	}
	factors, count := c.exponents(id)
	for _, factor := range factors[:count] {
		total = total.Plus(c.logarithm(factor.node), factor.weight)
	}
	return total, true
}

func logOfExponential(c *compiler, id expr.ID) (relax.Affine, bool) {
	return c.value(c.graph.Nodes[id].Args[0]).Affine(), true
}

func logOfExtreme(c *compiler, id expr.ID) (relax.Affine, bool) {
	node := &c.graph.Nodes[id]
	return extreme(c, c.Form(c.logarithm(node.Args[0]), id), c.Form(c.logarithm(node.Args[1]), id), relax.NodeLogarithm, id).Affine(), true
}

func logOfVariable(c *compiler, id expr.ID) (relax.Affine, bool) {
	index := c.graph.Nodes[id].Variable
	w := c.VariableLogarithm(id, c.known(id).Abs().Log())
	v := &c.result.variables[index]
	v.logarithm, v.sign = &w, c.sign(id)
	joinVariable(c, v, id)
	if c.block.Variables[index].Discrete() { // only its value can be kept to the admitted ones
		c.value(id)
	}
	return w.Affine(), true
}

func logOfVariablePower(c *compiler, id expr.ID) (relax.Affine, bool) {
	return exponentTimesLogarithm(c, id).Affine(), true
}

func exponentTimesLogarithm(c *compiler, power expr.ID) relax.Term {
	if exponent, ok := compoundExponent(c, power); ok {
		return exponent
	}
	node := &c.graph.Nodes[power]
	return c.product(c.value(node.Args[1]), c.logOf(node.Args[0]), power)
}

// exactLogOfVariablePower gives the logarithm a column if its term is unbounded and rounded. Otherwise
// it would not cancel in 2^n/(1 + 2^n), where any error in a factor of n is an unbounded one.
func exactLogOfVariablePower(c *compiler, id expr.ID) (relax.Affine, bool) {
	logarithm := exponentTimesLogarithm(c, id)
	if logarithm.Scale.IsPoint() || logarithm.Range(c.Box).Bounded() {
		return logarithm.Affine(), true
	}
	column := logColumn(c, id)
	difference := c.Difference(column, logarithm, id)
	c.Require(difference, interval.Point(0))
	c.Lock(difference, relax.BothLocks)
	return column.Affine(), true
}

func logColumn(c *compiler, id expr.ID) relax.Term {
	return c.Column(id, relax.NodeLogarithm, c.known(id).Abs().Log())
}
