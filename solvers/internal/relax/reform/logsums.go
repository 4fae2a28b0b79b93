package reform

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// With softplus(t) = log(1 + e^t), a sum of positive terms has log(a + b) = log a + softplus(log b - log a).
// A longer sum is a chain of these. A difference of known sign is read backwards, and a comparison of two sums is one of their logarithms.

// longestChain is the most terms that are summed in logarithms one after another, one relation each.
const longestChain = 16

// sumsInLogarithms reports whether each term of a sum has a sign and suits a logarithm. The logarithmic formulation
// leaves a long sum as it is, since one linear row is then better than a relation for each term.
func sumsInLogarithms(c *compiler, s summands) bool {
	for _, w := range s.nodes {
		if w.weight.Contains(0) || !c.suitsLogarithm(w.node) {
			return false
		}
	}
	return len(s.nodes) > 0 && (len(s.nodes) <= longestChain || c.formulation != logarithmic) && (s.constant.IsZero() || !s.constant.Contains(0))
}

// allDiscrete reports whether each term of a sum is a discrete variable.
func (r *reader) allDiscrete(s summands) bool {
	return !slices.ContainsFunc(s.nodes, func(w weighted) bool {
		node := &r.graph.Nodes[w.node]
		return node.Op != expr.Var || !r.block.Variables[node.Variable].Discrete()
	})
}

// compareNonlinearInLogarithms leaves out a sum whose terms have values already, and a linear one of several variables.
func compareNonlinearInLogarithms(c *compiler, s summands, id expr.ID) (relax.Term, bool) {
	if !hasTwoSides(c, s) {
		return relax.Term{}, false
	}
	ready, plain := true, true
	for _, w := range s.nodes {
		node := &c.graph.Nodes[w.node]
		present := c.values[w.node] != nil || node.Op == expr.Var && c.block.Variables[node.Variable].Discrete()
		ready, plain = ready && present, plain && (present || node.Op == expr.Var)
	}
	if ready || plain && len(s.nodes) > 1 {
		return relax.Term{}, false
	}
	return logRatio(c, s, id), true
}

// compareAnyInLogarithms leaves out only a sum of discrete variables.
func compareAnyInLogarithms(c *compiler, s summands, id expr.ID) (relax.Term, bool) {
	if !hasTwoSides(c, s) || c.allDiscrete(s) {
		return relax.Term{}, false
	}
	return logRatio(c, s, id), true
}

// hasTwoSides reports whether a sum suits logarithms, and has both positive and negative terms.
func hasTwoSides(c *compiler, s summands) bool {
	if !sumsInLogarithms(c, s) {
		return false
	}
	above, below := s.constant.Lo > 0, s.constant.Hi < 0
	for _, w := range s.nodes {
		positive := w.weight.Lo*c.sign(w.node) > 0
		above, below = above || positive, below || !positive
	}
	return above && below
}

// logRatio returns the logarithm of a sum's positive terms less that of its negative ones, which has the sign of the sum.
func logRatio(c *compiler, s summands, id expr.ID) relax.Term {
	above, below := logarithmsBySign(c, s)
	return c.Form(logSum(c, above, id).Plus(logSum(c, below, id), minusOne), id)
}

// logOfSum reads a difference backwards: r = p - n becomes r + n = p.
func logOfSum(c *compiler, id expr.ID) (relax.Affine, bool) {
	s, _ := c.opened(id)
	if !sumsInLogarithms(c, s) {
		return relax.Affine{}, false
	}
	with, against := logarithmsBySign(c, s)
	if c.sign(id) < 0 {
		with, against = against, with
	}
	if len(with) == 0 {
		c.Refute()
		return relax.Affine{}, true
	}
	total := logSum(c, with, id)
	if len(against) == 0 {
		return total, true
	}
	// The sum is taken relative to either of its terms. A known one leaves the other two logarithms as the relation's own terms.
	result, known := equatedLogarithm(c, id, total)
	if !known {
		result = logColumn(c, id).Affine()
	}
	unit, other := logSum(c, against, id), result
	if known {
		unit, other = other, unit
	}
	c.Relate(relax.Relation{
		Kind: relax.Curved, Curve: curve.Softplus{}, Node: id,
		X: c.Form(other.Plus(unit, minusOne), id), Y: c.Form(total.Plus(unit, minusOne), id),
	})
	return result, true
}

// mostCancellation is the logarithm of how many times a difference its terms may be, for it to serve as their unit.
// Far beyond that, softplus equals its argument to within the LP's tolerance, and the LP's points would ignore the difference.
const mostCancellation = 7

// equatedLogarithm returns the logarithm of the number that the present constraint sets a difference to, if it does, and if
// that is not tiny beside the total from which the rest is taken. It has the slack for rounding of a comparison of logarithms.
func equatedLogarithm(c *compiler, id expr.ID, total relax.Affine) (relax.Affine, bool) {
	if number := c.pinned[id]; c.stating != id || !number.Bounded() || !(number.Scale(c.sign(id)).Lo > 0) {
		return relax.Affine{}, false
	}
	logarithm := c.pinned[id].Abs().Log()
	cancellation := relax.RangeOf(total.Parts, c.Box).Add(total.Offset).Sub(logarithm)
	return relax.Affine{Offset: widen(logarithm, 1+2*logarithm.Magnitude())}, cancellation.Hi <= mostCancellation
}

// logarithmsBySign returns the logarithms of a sum's positive terms, and those of its negative ones.
func logarithmsBySign(c *compiler, s summands) (above, below []relax.Affine) {
	sort := func(logarithm relax.Affine, positive bool) {
		if positive {
			above = append(above, logarithm)
		} else {
			below = append(below, logarithm)
		}
	}
	for _, w := range s.nodes {
		logarithm := c.logarithm(w.node)
		logarithm.Offset = logarithm.Offset.Add(w.weight.Abs().Log())
		sort(logarithm, w.weight.Lo*c.sign(w.node) > 0)
	}
	if !s.constant.IsZero() {
		sort(relax.Affine{Offset: s.constant.Abs().Log()}, s.constant.Lo > 0)
	}
	return above, below
}

// logSum returns the logarithm of the sum of terms given by their logarithms.
func logSum(c *compiler, terms []relax.Affine, id expr.ID) relax.Affine {
	if half := len(terms) / 2; len(terms) > longestChain { // a tree keeps the forms short
		terms = []relax.Affine{logSum(c, terms[:half], id), logSum(c, terms[half:], id)}
	}
	total := terms[0]
	for _, next := range terms[1:] {
		ratio := c.Form(next.Plus(total, minusOne), id)
		gain := c.Apply(curve.Softplus{}, ratio, id)
		if ratio.Range(c.Box).Hi == math.Inf(1) { // the asymptote, which no tangent reaches
			c.Require(c.Difference(gain, ratio, id), interval.NonNegative)
		}
		total = total.Plus(gain.Affine(), interval.One)
	}
	return total
}
