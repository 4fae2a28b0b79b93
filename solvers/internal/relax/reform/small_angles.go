package reform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// In sin(t)/t, (1 - cos(t))/t² and (1 + t)^(1/t), two things vanish together. Separate envelopes of the two say
// nothing of their ratio near zero, however narrow the range. In logarithms the ratio is a difference, and nearly constant.

// smallAngle is a node of the form scale·f(factor·t)^power, for an odd f.
type smallAngle struct {
	op            expr.Op
	t             expr.ID
	factor, power float64
	scale         interval.Interval
}

// asSmallAngle reads a function of one operand so, and a multiple of 1 - cos(t) = 2·sin²(t/2) or cosh(t) - 1 = 2·sinh²(t/2).
func (r *reader) asSmallAngle(id expr.ID) (smallAngle, bool) {
	node := &r.graph.Nodes[id]
	if _, isOdd := curve.LogOddOf(node.Op, math.SmallestNonzeroFloat64); isOdd {
		return smallAngle{node.Op, node.Args[0], 1, 1, interval.One}, true
	}
	if !r.readsCosine(id, 3) { // spares nearly every sum its opening
		return smallAngle{}, false
	}
	switch scale, u := r.lessOne(id); {
	case u == nil:
	case u.Op == expr.Cos:
		return smallAngle{expr.Sin, u.Args[0], 0.5, 2, scale.Scale(-2)}, true
	case u.Op == expr.Cosh:
		return smallAngle{expr.Sinh, u.Args[0], 0.5, 2, scale.Scale(2)}, true
	}
	return smallAngle{}, false
}

// readsCosine reports whether the node is a cos or a cosh, or is at most so many sums and products away from one.
func (r *reader) readsCosine(id expr.ID, depth int) bool {
	switch node := &r.graph.Nodes[id]; node.Op {
	case expr.Cos, expr.Cosh:
		return true
	case expr.Neg, expr.Add, expr.Sub, expr.Mul, expr.Div:
		return depth > 0 && slices.ContainsFunc(node.Operands(), func(operand expr.ID) bool { return r.readsCosine(operand, depth-1) })
	}
	return false
}

// curveWithin returns its curve in logarithms, if that covers the range of t. Then it is zero only where t is.
func (a smallAngle) curveWithin(ranges []interval.Interval) (curve.LogOdd, bool) {
	return curve.LogOddOf(a.op, ranges[a.t].Scale(a.factor).Magnitude())
}

// isSmallAngle reports whether a node that has a sign is such a function, of a t that has a logarithm and comes near zero.
func (r *reader) isSmallAngle(id expr.ID, signs []int8, ranges []interval.Interval) bool {
	a, ok := r.asSmallAngle(id)
	if !ok || signs[a.t] == 0 || ranges[a.t].Abs().Lo >= nearZero {
		return false
	}
	_, ok = a.curveWithin(ranges)
	return ok
}

func (r *reader) hasSmallAngle(id expr.ID) bool {
	return r.isSmallAngle(id, r.facts.signs, r.facts.ranges)
}

func logOfSmallAngle(c *compiler, id expr.ID) (relax.Affine, bool) {
	a, _ := c.asSmallAngle(id)
	f, _ := a.curveWithin(c.facts.ranges)
	size := c.logarithm(a.t)
	size.Offset = size.Offset.Add(interval.Point(a.factor).Log())
	x := c.Form(size, id)
	c.Require(x, interval.AtMost(f.Limit()))
	result := applyNearZero(c, f, x, f.NearZero(), id).Times(interval.Point(a.power)).Affine()
	result.Offset = result.Offset.Add(a.scale.Abs().Log())
	return result, true
}

// compounds returns the t of a power (1 + t)^n in which t is positive and comes near zero, and n has a logarithm.
func (r *reader) compounds(id expr.ID, signs []int8, ranges []interval.Interval) (weighted, bool) {
	node := &r.graph.Nodes[id]
	if node.Op != expr.Pow || r.graph.Nodes[node.Args[1]].Op == expr.Const || signs[node.Args[1]] == 0 {
		return weighted{}, false
	}
	t, ok := r.excessOverOne(node.Args[0])
	return t, ok && signs[t.node]*relax.WeakSign(t.weight) > 0 && ranges[t.node].Mul(t.weight).Lo < nearZero && ranges[node.Args[1]].Magnitude() > 1/nearZero
}

// compoundExponent returns n·log(1 + t) of such a power, from the sum of the two factors' logarithms.
func compoundExponent(c *compiler, id expr.ID) (relax.Term, bool) {
	if c.formulation&inLogarithms == 0 {
		return relax.Term{}, false
	}
	t, ok := c.compounds(id, c.facts.signs, c.facts.ranges)
	if !ok {
		return relax.Term{}, false
	}
	n, size := c.graph.Nodes[id].Args[1], c.logarithm(t.node)
	size.Offset = size.Offset.Add(t.weight.Abs().Log())
	total := c.logarithm(n).Plus(applyNearZero(c, curve.LogSoftplus, c.Form(size, id), interval.Point(0), id).Affine(), interval.One)
	return c.Apply(curve.Exp{}, c.Form(total, id), id).Times(interval.Point(c.sign(n))), true
}

// findVanishingRatios notes whether the block has a ratio that only logarithms can bound.
func findVanishingRatios(c *compiler, f *facts) {
	hasFactor := make([]bool, len(f.signs)) // that saturates, or is a small angle
	vanishes := func(id expr.ID) bool { return f.signs[id] != 0 && f.ranges[id].Abs().Lo < nearZero }
	for id := range expr.ID(len(f.signs)) {
		if c.uses[id] == 0 || f.signs[id] == 0 {
			continue
		}
		node := &c.graph.Nodes[id]
		a, b := node.Args[0], node.Args[1]
		switch node.Op {
		case expr.Neg, expr.Pow, expr.Sqrt:
			hasFactor[id] = hasFactor[a]
		case expr.Mul, expr.Div:
			hasFactor[id] = hasFactor[a] || hasFactor[b]
		}
		hasFactor[id] = hasFactor[id] || vanishes(id) && (c.saturates(id, f.signs, f.ranges) || c.isSmallAngle(id, f.signs, f.ranges))
		if _, compounds := c.compounds(id, f.signs, f.ranges); compounds || node.Op == expr.Div && hasFactor[id] && vanishes(a) && vanishes(b) {
			f.vanishingRatio = true
			return
		}
	}
}
