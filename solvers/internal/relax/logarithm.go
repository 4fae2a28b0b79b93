package relax

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// In logarithms, products, quotients and powers are linear, and a sum of two positive terms is
// log(a + b) = log a + softplus(log b - log a): one convex function of one argument.

// logUse says where a pass works in logarithms.
type logUse uint8

const (
	nowhere        logUse = iota
	ofExponentials        // only on what is made of exponentials, as in log-sum-exp
	whereSigned           // on products, quotients and powers of known sign, and on the sums that they need
	everywhere            // on linear constraints, long sums and maxima too: the convex form of a geometric program
)

// longestChain is the most terms that are summed in logarithms one after another, one relation each.
const longestChain = 16

// sign is +1 or -1 for a node that may have a logarithm, and else 0.
func (c *compiler) sign(id expr.ID) float64 {
	if c.logs == nowhere || c.logs == ofExponentials && !c.facts.exponential[id] {
		return 0
	}
	return float64(c.facts.signs[id])
}

// exponents returns the powers in which a node holds its operands, and how many operands that is.
func (c *compiler) exponents(id expr.ID) (factors [2]weighted, count int) {
	node := &c.graph.Nodes[id]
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
		if p, constant := c.constant(b); constant && (c.sign(a) > 0 || p.IsPoint() && p == p.Whole()) {
			return [2]weighted{{a, p}}, 1
		}
	}
	return factors, 0
}

// isMonomial reports whether the node's logarithm is linear in those of its operands.
func (c *compiler) isMonomial(id expr.ID) bool {
	factors, count := c.exponents(id)
	for _, factor := range factors[:count] {
		if c.sign(factor.node) == 0 {
			return false
		}
	}
	return count > 0 && c.sign(id) != 0
}

// suitsLogarithm reports whether the node has a logarithm that need not go through its value.
func (c *compiler) suitsLogarithm(id expr.ID) bool {
	op := c.graph.Nodes[id].Op
	_, count := c.linearOperands(id)
	return c.sign(id) != 0 && (op == expr.Var || op == expr.Exp || op == expr.If || count > 0 || c.isMonomial(id) || c.isExponential(id) || c.isLoggedExtreme(id) || c.isSaturation(id))
}

// isExponential reports whether the node raises a positive base to a variable power.
func (c *compiler) isExponential(id expr.ID) bool {
	node := &c.graph.Nodes[id]
	_, constant := c.constant(node.Args[1])
	return node.Op == expr.Pow && !constant && c.sign(node.Args[0]) > 0
}

// isLoggedExtreme reports whether the node is a Max or Min of positive operands, taken in logarithms.
func (c *compiler) isLoggedExtreme(id expr.ID) bool {
	node := &c.graph.Nodes[id]
	return c.logs == everywhere && (node.Op == expr.Max || node.Op == expr.Min) && c.sign(node.Args[0]) > 0 && c.sign(node.Args[1]) > 0
}

func (c *compiler) sumsInLogarithms(s summands) bool {
	for _, w := range s.nodes {
		if w.weight.Contains(0) || !c.suitsLogarithm(w.node) {
			return false
		}
	}
	return len(s.nodes) > 0 && (len(s.nodes) <= longestChain || c.logs != whereSigned) && (s.constant.IsZero() || !s.constant.Contains(0))
}

// comparesInLogarithms reports whether the sum's sign is better told by comparing the logarithms of its
// positive and negative parts: not if its terms are there already, nor for a longer linear constraint.
func (c *compiler) comparesInLogarithms(s summands) bool {
	if c.logs < whereSigned || !c.sumsInLogarithms(s) {
		return false
	}
	ready, plain := true, true
	above, below := s.constant.Lo > 0, s.constant.Hi < 0
	for _, w := range s.nodes {
		node := &c.graph.Nodes[w.node]
		present := c.linears[w.node] != nil || node.Op == expr.Var && c.block.Variables[node.Variable].Discrete()
		ready, plain = ready && present, plain && (present || node.Op == expr.Var)
		positive := w.weight.Lo*c.sign(w.node) > 0
		above, below = above || positive, below || !positive
	}
	if c.logs == everywhere {
		return above && below && !c.allDiscrete(s)
	}
	return above && below && !ready && (!plain || len(s.nodes) == 1)
}

func (c *compiler) allDiscrete(s summands) bool {
	return !slices.ContainsFunc(s.nodes, func(w weighted) bool {
		node := &c.graph.Nodes[w.node]
		return node.Op != expr.Var || !c.block.Variables[node.Variable].Discrete()
	})
}

// logOf returns a term for the logarithm of a node that must be positive.
func (c *compiler) logOf(id expr.ID) Term {
	if value, constant := c.constant(id); constant && value.Lo > 0 {
		return constantTerm(value.Log())
	}
	if c.sign(id) > 0 && c.suitsLogarithm(id) {
		return c.term(c.logarithm(id), id)
	}
	return c.apply(curve.Log{}, c.linear(id), id)
}

// logarithm returns the logarithm of the absolute value of a node that has a sign.
func (c *compiler) logarithm(id expr.ID) Affine {
	if value, constant := c.constant(id); constant && !value.Contains(0) {
		return Affine{Offset: value.Abs().Log()}
	}
	if c.logarithms[id] == nil {
		logarithm := c.defineLogarithm(id)
		c.logarithms[id] = &logarithm
	}
	return *c.logarithms[id]
}

func (c *compiler) defineLogarithm(id expr.ID) Affine {
	node := &c.graph.Nodes[id]
	s, linear := c.opened(id)
	switch {
	case c.isSaturation(id):
		return c.logOfSaturation(id)
	case linear && c.sumsInLogarithms(s):
		return c.logarithmOfSum(s, id)
	case !linear && c.isMonomial(id):
		var total Affine
		factors, count := c.exponents(id)
		for _, factor := range factors[:count] {
			total = total.Plus(c.logarithm(factor.node), factor.weight)
		}
		return total
	case node.Op == expr.Exp:
		return c.linear(node.Args[0]).Affine()
	case c.isExponential(id):
		return c.exactly(c.product(c.linear(node.Args[1]), c.logOf(node.Args[0]), id), id).Affine()
	case c.isLoggedExtreme(id):
		return c.extreme(c.term(c.logarithm(node.Args[0]), id), c.term(c.logarithm(node.Args[1]), id), nodeLogarithm, id).Affine()
	}
	w := c.logColumn(id)
	if node.Op != expr.Var {
		c.relate(Relation{Kind: Curved, Curve: curve.Exp{}, X: w, Y: c.linear(id).Times(interval.Point(c.sign(id))), Node: id})
		return w.Affine()
	}
	v := &c.variables[node.Variable]
	v.logarithm, v.sign = &w, c.sign(id)
	if !c.Box[w.Quantity].Bounded() {
		c.openLogs = append(c.openLogs, w.Quantity)
	}
	c.joinVariable(v, id)
	if c.block.Variables[node.Variable].Discrete() {
		c.linear(id)
	}
	return w.Affine()
}

// exactly gives a node's logarithm a column if its term is unbounded and rounded. Otherwise
// it would not cancel in x^n/(1 + x^n), where any error in a factor of n is an unbounded one.
func (c *compiler) exactly(logarithm Term, id expr.ID) Term {
	if c.logs < whereSigned || logarithm.Scale.IsPoint() || logarithm.Range(c.Box).Bounded() {
		return logarithm
	}
	column := c.logColumn(id)
	difference := c.difference(column, logarithm, id)
	c.restrict(difference, interval.Point(0))
	c.pull(difference, bothWays)
	return column
}

func (c *compiler) logColumn(id expr.ID) Term {
	return c.column(id, nodeLogarithm, c.known(id).Abs().Log())
}

// logarithmOfSum reads a difference backwards: r = p - n becomes r + n = p.
func (c *compiler) logarithmOfSum(s summands, id expr.ID) Affine {
	with, against := c.logarithmsBySign(s)
	if c.sign(id) < 0 {
		with, against = against, with
	}
	if len(with) == 0 {
		c.infeasible = true
		return Affine{}
	}
	total := c.logSum(with, id)
	if len(against) == 0 {
		return total
	}
	// The sum is taken relative to either of its terms. A known one leaves the other two logarithms as the relation's own terms.
	result, known := c.equatedLogarithm(id, total)
	if !known {
		result = c.logColumn(id).Affine()
	}
	unit, other := c.logSum(against, id), result
	if known {
		unit, other = other, unit
	}
	c.relate(Relation{
		Kind: Curved, Curve: curve.Softplus{}, Node: id,
		X: c.term(other.Plus(unit, minusOne), id), Y: c.term(total.Plus(unit, minusOne), id),
	})
	return result
}

// mostCancellation is the logarithm of how many times a difference its terms may be, for it to serve as their unit.
// Far beyond that, softplus equals its argument to within the LP's tolerance, and the LP's points would ignore the difference.
const mostCancellation = 7

// equatedLogarithm returns the logarithm of the number that the present constraint sets a difference to, if it does, and if
// that is not tiny beside the total from which the rest is taken. It has the slack for rounding of a comparison of logarithms.
func (c *compiler) equatedLogarithm(id expr.ID, total Affine) (Affine, bool) {
	if c.equated == nil || c.equated.node != id || !c.equated.value.Bounded() || !(c.equated.value.Scale(c.sign(id)).Lo > 0) {
		return Affine{}, false
	}
	logarithm := c.equated.value.Abs().Log()
	cancellation := sum(total.Parts, c.Box).Add(total.Offset).Sub(logarithm)
	return Affine{Offset: widen(logarithm, 1+2*logarithm.Magnitude())}, cancellation.Hi <= mostCancellation
}

// logarithmsBySign returns the logarithms of a sum's positive terms, and those of its negative ones.
func (c *compiler) logarithmsBySign(s summands) (above, below []Affine) {
	sort := func(logarithm Affine, positive bool) {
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
		sort(Affine{Offset: s.constant.Abs().Log()}, s.constant.Lo > 0)
	}
	return above, below
}

// logSum returns the logarithm of the sum of terms given by their logarithms.
func (c *compiler) logSum(terms []Affine, id expr.ID) Affine {
	if half := len(terms) / 2; len(terms) > longestChain { // a tree keeps the forms short
		terms = []Affine{c.logSum(terms[:half], id), c.logSum(terms[half:], id)}
	}
	total := terms[0]
	for _, next := range terms[1:] {
		ratio := c.term(next.Plus(total, minusOne), id)
		gain := c.apply(curve.Softplus{}, ratio, id)
		if ratio.Range(c.Box).Hi == math.Inf(1) { // the asymptote, which no tangent reaches
			c.restrict(c.difference(gain, ratio, id), interval.NonNegative)
		}
		total = total.Plus(gain.Affine(), interval.One)
	}
	return total
}
