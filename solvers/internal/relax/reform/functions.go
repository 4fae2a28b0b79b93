package reform

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// The functions that are more than one curve of one operand. Each is written by an identity of real
// arithmetic, which the system encloses, and is also held to its own enclosure, which is often exact.

// log10FromLogarithm uses an operand's logarithm where that need not go through its value.
// A discrete variable keeps the exact curve, since floor(log10(n)) needs its last digit.
func log10FromLogarithm(c *compiler, id expr.ID) (relax.Term, bool) {
	operand := c.graph.Nodes[id].Args[0]
	node := &c.graph.Nodes[operand]
	if c.sign(operand) <= 0 || !c.suitsLogarithm(operand) || node.Op == expr.Var && c.block.Variables[node.Variable].Discrete() {
		return relax.Term{}, false
	}
	return c.logOf(operand).Times(interval.One.Div(interval.Ln10)), true
}

func roundingValue(c *compiler, id expr.ID) (relax.Term, bool) {
	node := &c.graph.Nodes[id]
	digits, isConstant := c.graph.Constant(node.Args[1])
	if !isConstant {
		return relax.Term{}, false
	}
	return c.Apply(curve.Rounding{Op: node.Op, Digits: digits}, c.value(node.Args[0]), id), true
}

// remainderValue is a - b*trunc(a/b).
func remainderValue(c *compiler, id expr.ID) (relax.Term, bool) {
	a, b := c.operands(id)
	within := a.Range(c.Box).Mod(b.Range(c.Box))
	if c.isWhole(a) && c.isWhole(b) {
		most := interval.AddUp(b.Range(c.Box).Magnitude(), -1)
		within = within.Intersect(interval.New(-most, most))
	}
	multiples := c.Apply(curve.Rounding{Op: expr.Trunc}, c.timesInverse(a, b, id), id)
	rest := c.Difference(a, c.product(b, multiples, id), id)
	c.Require(rest, within)
	return rest, true
}

// isWhole reports whether a term is a whole number, or a whole multiple of an integer plus one.
func (c *compiler) isWhole(t relax.Term) bool {
	whole := func(x interval.Interval) bool { return x.IsPoint() && x == x.Whole() }
	return whole(t.Offset) && (t.IsConstant() || whole(t.Scale) && c.Auxiliaries[t.Aux].Integer)
}

// angleValue is an arctangent where the box keeps to one side of an axis. Elsewhere it is the angle of
// polar coordinates, x = r*cos(angle) and y = r*sin(angle), which also holds at the origin.
func angleValue(c *compiler, id expr.ID) (relax.Term, bool) {
	y, x := c.operands(id)
	height, width := y.Range(c.Box), x.Range(c.Box)
	switch {
	case width.Lo > 0:
		return c.Apply(curve.Atan{}, c.timesInverse(y, x, id), id), true
	case !height.Contains(0):
		angle := c.Apply(curve.Atan{}, c.timesInverse(x, y, id), id).Times(minusOne)
		angle.Offset = angle.Offset.Add(interval.Pi.Scale(0.5 * float64(relax.WeakSign(height))))
		return angle, true
	}
	angle := c.Column(id, relax.NodeValue, height.Atan2(width))
	radius := c.Apply(curve.Power(0.5), c.Form(c.squared(x, id).Affine().Plus(c.squared(y, id).Affine(), interval.One), id), id)
	for i, wave := range [...]curve.Curve{curve.Cos{}, curve.Sin{}} {
		miss := c.Difference([...]relax.Term{x, y}[i], c.product(radius, c.Apply(wave, angle, id), id), id)
		c.Require(miss, interval.Point(0))
		c.Lock(miss, relax.BothLocks)
	}
	return angle, true
}
