package relax

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// Saturating laws have factors such as 1 - exp(-t), (1 + t)^p - 1 and log(1 + t), which vanish with t by
// cancellation. In logarithms each is a convex or concave function of log t, with slope 1 where t is small.

// departure reads a node as scale*(u - 1), where u is an exponential or a constant power.
func (c *compiler) departure(id expr.ID) (scale interval.Interval, u *expr.Node, ok bool) {
	s, linear := c.opened(id)
	if !linear || len(s.nodes) != 1 || !s.constant.IsPoint() || s.constant.IsZero() || s.nodes[0].weight != s.constant.Neg() {
		return scale, nil, false
	}
	u = &c.graph.Nodes[s.nodes[0].node]
	exponent, constant := c.graph.Constant(u.Args[1])
	return s.nodes[0].weight, u, u.Op == expr.Exp || u.Op == expr.Pow && constant && exponent != 0
}

// excessOverOne reads a node as 1 + weight*t.
func (c *compiler) excessOverOne(id expr.ID) (weighted, bool) {
	s, linear := c.opened(id)
	if !linear || len(s.nodes) != 1 || s.constant != interval.One || s.nodes[0].weight.Contains(0) {
		return weighted{}, false
	}
	return s.nodes[0], true
}

// vanishesWith returns the t of a node that is one of these factors, and so is zero if t is.
func (c *compiler) vanishesWith(id expr.ID) (weighted, bool) {
	if node := &c.graph.Nodes[id]; node.Op == expr.Log {
		return c.excessOverOne(node.Args[0])
	}
	switch _, u, ok := c.departure(id); {
	case !ok:
		return weighted{}, false
	case u.Op == expr.Exp:
		return weighted{u.Args[0], interval.One}, true
	default:
		return c.excessOverOne(u.Args[0])
	}
}

// saturates reports whether the node is such a factor, of a t that has a logarithm and comes near zero.
func (c *compiler) saturates(id expr.ID, signs []int8, ranges []interval.Interval) bool {
	t, ok := c.vanishesWith(id)
	if !ok || signs[t.node] == 0 || ranges[t.node].Abs().Lo >= smallestLogged {
		return false
	}
	return c.vanishesOnlyWith(id, t, ranges)
}

// deepestDeficit is the least t for which log(1 + t) is taken in logarithms, well clear of its pole.
const deepestDeficit = -0.5

// vanishesOnlyWith reports whether such a factor rises or falls throughout the range of its t.
func (c *compiler) vanishesOnlyWith(id expr.ID, t weighted, ranges []interval.Interval) bool {
	_, u, isDeparture := c.departure(id)
	return isDeparture && u.Op == expr.Exp || ranges[t.node].Mul(t.weight).Lo >= deepestDeficit
}

func (c *compiler) isSaturation(id expr.ID) bool {
	return c.logs >= whereSigned && c.saturates(id, c.facts.signs, c.facts.ranges)
}

// logOfSaturation returns the logarithm of the size of such a factor.
func (c *compiler) logOfSaturation(id expr.ID) Affine {
	t, _ := c.vanishesWith(id)
	size, sign := c.logarithm(t.node), c.sign(t.node) // of the exponent, in the end
	size.Offset = size.Offset.Add(t.weight.Abs().Log())
	scale, u, isDeparture := c.departure(id)
	if !isDeparture || u.Op == expr.Pow {
		f, x := curve.LogSoftplus, c.term(size, id)
		if sign *= float64(weakSign(t.weight)); sign < 0 {
			f = curve.LogDeficit
			c.restrict(x, interval.AtMost(interval.Point(-deepestDeficit).Log().Hi))
		}
		if size = c.apply(f, x, id).Affine(); !isDeparture {
			return size
		}
		power := c.graph.Nodes[u.Args[1]].Value
		size.Offset, sign = size.Offset.Add(interval.Point(power).Abs().Log()), sign*power
	}
	f := curve.LogDecay
	if sign > 0 {
		f = curve.LogGrowth
	}
	result := c.apply(f, c.term(size, id), id).Affine()
	result.Offset = result.Offset.Add(scale.Abs().Log())
	return result
}
