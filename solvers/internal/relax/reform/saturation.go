package reform

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// Saturating laws have factors such as 1 - exp(-t), (1 + t)^p - 1 and log(1 + t), which vanish with t by
// cancellation. In logarithms each is a convex or concave function of log t, with slope 1 where t is small.

// nearZero is the size below which a t makes such a factor worth its logarithm.
const nearZero = 1e-4

// lessOne reads a node as scale*(u - 1). Else u is nil.
func (r *reader) lessOne(id expr.ID) (scale interval.Interval, u *expr.Node) {
	s, linear := r.opened(id)
	if !linear || len(s.nodes) != 1 || !s.constant.IsPoint() || s.constant.IsZero() || s.nodes[0].weight != s.constant.Neg() {
		return scale, nil
	}
	return s.nodes[0].weight, &r.graph.Nodes[s.nodes[0].node]
}

// departure is lessOne, where u is an exponential or a constant power.
func (r *reader) departure(id expr.ID) (scale interval.Interval, u *expr.Node, ok bool) {
	scale, u = r.lessOne(id)
	return scale, u, u != nil && (u.Op == expr.Exp || r.constantExponent(u) != 0)
}

// constantExponent is that of a square root or of a power to a number, and else 0.
func (r *reader) constantExponent(u *expr.Node) float64 {
	if u.Op == expr.Sqrt {
		return 0.5
	}
	if exponent, constant := r.graph.Constant(u.Args[1]); constant && u.Op == expr.Pow {
		return exponent
	}
	return 0
}

// excessOverOne reads a node as 1 + weight*t.
func (r *reader) excessOverOne(id expr.ID) (weighted, bool) {
	s, linear := r.opened(id)
	if !linear || len(s.nodes) != 1 || s.constant != interval.One || s.nodes[0].weight.Contains(0) {
		return weighted{}, false
	}
	return s.nodes[0], true
}

// vanishesWith returns the t of a node that is one of these factors, and so is zero if t is.
func (r *reader) vanishesWith(id expr.ID) (weighted, bool) {
	if node := &r.graph.Nodes[id]; node.Op == expr.Log {
		return r.excessOverOne(node.Args[0])
	}
	switch _, u, ok := r.departure(id); {
	case !ok:
		return weighted{}, false
	case u.Op == expr.Exp:
		return weighted{u.Args[0], interval.One}, true
	default:
		return r.excessOverOne(u.Args[0])
	}
}

// saturates reports whether the node is such a factor, of a t that has a logarithm and comes near zero.
func (r *reader) saturates(id expr.ID, signs []int8, ranges []interval.Interval) bool {
	t, ok := r.vanishesWith(id)
	if !ok || signs[t.node] == 0 || ranges[t.node].Abs().Lo >= smallestLogged && ranges[t.node].Mul(t.weight).Abs().Lo >= nearZero {
		return false
	}
	return r.vanishesOnlyWith(id, t, ranges)
}

// deepestDeficit is the least t for which log(1 + t) is taken in logarithms, well clear of its pole.
const deepestDeficit = -0.5

// vanishesOnlyWith reports whether such a factor rises or falls throughout the range of its t.
func (r *reader) vanishesOnlyWith(id expr.ID, t weighted, ranges []interval.Interval) bool {
	_, u, isDeparture := r.departure(id)
	return isDeparture && u.Op == expr.Exp || ranges[t.node].Mul(t.weight).Lo >= deepestDeficit
}

// isSaturation is saturates, by the facts.
func (r *reader) isSaturation(id expr.ID) bool {
	return r.saturates(id, r.facts.signs, r.facts.ranges)
}

// logOfSaturation returns the logarithm of the size of such a factor.
func logOfSaturation(c *compiler, id expr.ID) (relax.Affine, bool) {
	t, _ := c.vanishesWith(id)
	size, sign := c.logarithm(t.node), c.sign(t.node) // of the exponent, in the end
	size.Offset = size.Offset.Add(t.weight.Abs().Log())
	scale, u, isDeparture := c.departure(id)
	if !isDeparture || u.Op != expr.Exp {
		f, x := curve.LogSoftplus, c.Form(size, id)
		if sign *= float64(relax.WeakSign(t.weight)); sign < 0 {
			f = curve.LogDeficit
			c.Require(x, interval.AtMost(interval.Point(-deepestDeficit).Log().Hi))
		}
		if size = applyNearZero(c, f, x, interval.Point(0), id).Affine(); !isDeparture {
			return size, true
		}
		power := c.constantExponent(u)
		size.Offset, sign = size.Offset.Add(interval.Point(power).Abs().Log()), sign*power
	}
	f := curve.LogDecay
	if sign > 0 {
		f = curve.LogGrowth
	}
	result := applyNearZero(c, f, c.Form(size, id), interval.Point(0), id).Affine()
	result.Offset = result.Offset.Add(scale.Abs().Log())
	return result, true
}

// applyNearZero applies a convex or concave curve that tends to x + offset on the left. Where x has no end there
// it also states that asymptote, which no tangent reaches.
func applyNearZero(c *compiler, f curve.Curve, x relax.Term, offset interval.Interval, id expr.ID) relax.Term {
	y := c.Apply(f, x, id)
	if within := x.Range(c.Box); within.Lo == math.Inf(-1) && c.facts.vanishingRatio {
		c.Require(c.Difference(y, x, id), offset.Add(interval.NonNegative.Scale(float64(curve.TangentSide(f, within)))))
	}
	return y
}
