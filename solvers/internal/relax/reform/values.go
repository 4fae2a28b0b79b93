package reform

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// A factorable reformulation (McCormick, 1976; Smith and Pantelides, 1999) gives each nonlinear operation an auxiliary
// variable, and a relation with the terms of its operands. These are the handlers of the single operations.

func sumValue(c *compiler, id expr.ID) (relax.Term, bool) {
	s, linear := c.opened(id)
	if !linear {
		return relax.Term{}, false
	}
	return c.sum(s, c.locks(id), id), true
}

// curveValue accepts each operation that package curve has a curve for.
func curveValue(c *compiler, id expr.ID) (relax.Term, bool) {
	node := &c.graph.Nodes[id]
	f := curve.Of(node.Op)
	if f == nil {
		return relax.Term{}, false
	}
	return c.Apply(f, c.value(node.Args[0]), id), true
}

func logValue(c *compiler, id expr.ID) (relax.Term, bool) {
	return c.logOf(c.graph.Nodes[id].Args[0]), true
}

func rootValue(c *compiler, id expr.ID) (relax.Term, bool) {
	return c.Apply(curve.Power(0.5), base(c, c.graph.Nodes[id].Args[0], 0.5), id), true
}

func extremeValue(c *compiler, id expr.ID) (relax.Term, bool) {
	a, b := c.operands(id)
	return extreme(c, a, b, relax.NodeValue, id), true
}

// operands returns the terms of a node's two operands.
func (c *compiler) operands(id expr.ID) (a, b relax.Term) {
	node := &c.graph.Nodes[id]
	return c.value(node.Args[0]), c.value(node.Args[1])
}

func variableValue(c *compiler, id expr.ID) (relax.Term, bool) {
	index := c.graph.Nodes[id].Variable
	term := c.VariableColumn(id, &c.block.Variables[index], c.domains[index])
	v := &c.result.variables[index]
	v.linear = &term
	joinVariable(c, v, id)
	return term, true
}

// joinVariable ties a variable's two columns once it has both.
func joinVariable(c *compiler, v *variable, id expr.ID) {
	if v.linear == nil || v.logarithm == nil {
		return
	}
	size := v.linear.Times(interval.Point(v.sign))
	if _, discrete := c.Domain(size.Aux); discrete { // as the argument, its separate values give cuts and splits
		c.Relate(relax.Relation{Kind: relax.Curved, Curve: curve.Log{}, X: size, Y: *v.logarithm, Node: id})
	} else {
		c.Relate(relax.Relation{Kind: relax.Curved, Curve: curve.Exp{}, X: *v.logarithm, Y: size, Node: id, Role: relax.Implied})
	}
}

// extreme returns the value of a Max or Min node from those of its operands, or its logarithm from theirs,
// by max(a, b) = b + ramp(a - b).
func extreme(c *compiler, a, b relax.Term, kind relax.SourceKind, id expr.ID) relax.Term {
	sign, locks := interval.One, c.locks(id)
	if c.graph.Nodes[id].Op == expr.Min {
		sign, locks = minusOne, locks.Reversed()
	}
	a, b = a.Times(sign), b.Times(sign)
	if a.IsConstant() {
		a, b = b, a
	}
	y := c.Column(id, kind, a.Range(c.Box).Max(b.Range(c.Box)).Mul(sign))
	larger := y.Times(sign)
	relation := relax.Relation{Kind: relax.Curved, Curve: curve.Ramp{}, X: c.Difference(a, b, id), Y: c.Difference(larger, b, id), Node: id}
	if locks == relax.UpLock {
		relation.Role, relation.Unlocked = relax.Preset, relax.DownLock
		c.Lock(a, locks)
		c.Lock(b, locks)
	}
	c.Relate(relation)
	c.Require(c.Difference(larger, a, id), interval.NonNegative)
	return y
}
