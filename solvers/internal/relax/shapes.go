package relax

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// convexShape returns the term of a node that is convex or concave as a whole, in the way that it is
// pulled, although its operations one by one are not.
func (c *compiler) convexShape(id expr.ID) (Term, bool) {
	if !c.seesShapes() {
		return Term{}, false
	}
	node, way := &c.graph.Nodes[id], c.pullOn(id)
	a, b := node.Args[0], node.Args[1]
	switch exponent, _ := c.graph.Constant(b); {
	case node.Op == expr.Mul:
		for _, pair := range [...][2]expr.ID{{a, b}, {b, a}} {
			if term, ok := c.timesOwnDivisor(pair[0], pair[1], id); ok {
				return term, true
			}
		}
	case way != downward:
	case c.facts.inMinimum[id]: // a cone's value has no upper end that narrows with the box
	case node.Op == expr.Sqrt || node.Op == expr.Pow && exponent == 0.5:
		if squares, ok := c.nodeAsSquares(a); ok {
			return c.norm(squares, id), true
		}
	case node.Op == expr.Div && c.known(b).Lo >= 0:
		if squares, ok := c.nodeAsSquares(a); ok && !c.linear(b).IsConstant() {
			return c.term(c.squaresOver(squares, c.linear(b), interval.NonNegative, id), id), true
		}
	}
	return c.convexMonomial(id, way)
}

// timesOwnDivisor multiplies a sum by a positive factor that its terms are divided by, as in z*(log(1 + x/z) - y/z),
// or whose ratio they take the logarithm of, as in z*log(z/y).
func (c *compiler) timesOwnDivisor(sum, factor, id expr.ID) (Term, bool) {
	z := c.stripped(weighted{factor, interval.One})
	if !c.facts.inQuotient[z.node] || c.known(z.node).Lo < 0 {
		return Term{}, false
	}
	s := c.expanded(sum, false)
	makers := make([]func() Term, len(s.nodes))
	for i, w := range s.nodes {
		makers[i] = c.cancelling(w.node, z.node, id)
	}
	if !slices.ContainsFunc(makers, func(maker func() Term) bool { return maker != nil }) || c.linear(z.node).IsConstant() {
		return Term{}, false
	}
	var total Affine
	total.Add(c.linear(z.node), s.constant)
	for i, w := range s.nodes {
		if makers[i] != nil {
			total.Add(makers[i](), w.weight)
		} else {
			total.Add(c.product(c.linear(w.node), c.linear(z.node), id), w.weight)
		}
	}
	return c.term(total, id).Times(z.weight), true
}

// cancelling returns what makes the term of z times a node, if that is a numerator or a perspective; and else nil.
func (c *compiler) cancelling(summand, z, id expr.ID) func() Term {
	isRatio := func(ratio expr.ID) bool {
		return c.graph.Nodes[ratio].Op == expr.Div && c.graph.Nodes[ratio].Args[1] == z
	}
	node := &c.graph.Nodes[summand]
	if isRatio(summand) {
		return func() Term { return c.linear(node.Args[0]) }
	}
	f, argument, within := c.curveOf(node), node.Args[0], c.known(node.Args[0])
	if f == nil || curve.TangentSide(f, within) == 0 {
		return nil
	}
	if ratio := &c.graph.Nodes[argument]; node.Op == expr.Log && ratio.Op == expr.Div && ratio.Args[0] == z && c.known(ratio.Args[1]).Lo >= 0 {
		if y := c.linear(ratio.Args[1]); !y.IsConstant() {
			return func() Term { return c.perspective(curve.XLogX{}, c.linear(z), y, within, id) }
		}
	}
	s := c.expanded(argument, false)
	if len(s.nodes) == 0 || slices.ContainsFunc(s.nodes, func(w weighted) bool { return !isRatio(w.node) }) {
		return nil
	}
	return func() Term {
		var x Affine
		x.Add(c.linear(z), s.constant)
		for _, w := range s.nodes {
			x.Add(c.linear(c.graph.Nodes[w.node].Args[0]), w.weight)
		}
		return c.perspective(f, c.term(x, id), c.linear(z), within, id)
	}
}

// curveOf returns the curve that a node applies to its first operand, or nil.
// A root whose operand may miss zero by its rounding has none, since only base gives it that slack.
func (c *compiler) curveOf(node *expr.Node) curve.Curve {
	f := curve.Of(node.Op)
	if exponent, constant := c.graph.Constant(node.Args[1]); node.Op == expr.Pow && constant && exponent != 0 && exponent != 1 {
		f = curve.Power(exponent)
	} else if node.Op == expr.Mul && node.Args[0] == node.Args[1] {
		f = curve.Power(2)
	}
	if p, isPower := f.(curve.Power); isPower && float64(p) != math.Trunc(float64(p)) && c.known(node.Args[0]).Lo < 0 {
		return nil
	}
	return f
}

// monomial is scale times a product of powers of nodes that are not negative. The exponents are rounded.
type monomial struct {
	scale   interval.Interval
	factors []power
	visits  int
}

type power struct {
	base     expr.ID
	exponent float64
}

const (
	// mostFactors is how many nodes are visited to take a monomial apart.
	mostFactors = 200
	// exponentSlack is what the rounding of an exponent of size 1 can change of a power: a few
	// roundings, times the largest logarithm of a float64.
	exponentSlack = 1e-15 * 745
)

// takeApart adds the factors of a node to that power.
func (c *compiler) takeApart(m *monomial, id expr.ID, exponent float64) {
	m.visits++
	if value, constant := c.constant(id); constant && value.Lo > 0 {
		m.scale = m.scale.Mul(value.Pow(exponent))
		return
	}
	factors, count := c.exponents(id)
	if node := &c.graph.Nodes[id]; node.Op == expr.Pow {
		if p, constant := c.graph.Constant(node.Args[1]); constant && p != 0 {
			factors, count = [2]weighted{{node.Args[0], interval.Point(p)}}, 1
		}
	}
	closed := func(w weighted) bool {
		return weakSign(c.known(w.node)) <= 0 || !w.weight.IsPoint() || w.weight.IsZero()
	}
	if count > 0 && m.visits < mostFactors && !slices.ContainsFunc(factors[:count], closed) {
		for _, w := range factors[:count] {
			c.takeApart(m, w.node, exponent*w.weight.Lo)
		}
		return
	}
	if k := slices.IndexFunc(m.factors, func(p power) bool { return p.base == id && p.exponent*exponent > 0 }); k >= 0 {
		m.factors[k].exponent += exponent
	} else {
		m.factors = append(m.factors, power{id, exponent})
	}
}

// convexMonomial returns the term of a product of powers that is concave, with positive exponents that add up to at most 1,
// or convex, with negative exponents and at most one positive one that exceeds them all by 1 (Maranas and Floudas, 1995).
func (c *compiler) convexMonomial(id expr.ID, way pull) (Term, bool) {
	if op := c.graph.Nodes[id].Op; way == bothWays || op != expr.Mul && op != expr.Div && op != expr.Pow && op != expr.Sqrt {
		return Term{}, false
	}
	m := monomial{scale: interval.One}
	if c.takeApart(&m, id, 1); len(m.factors) < 2 || !m.scale.Bounded() {
		return Term{}, false
	}
	var above, below []power
	for _, p := range m.factors {
		if p.exponent > 0 {
			above = append(above, p)
		} else {
			below = append(below, power{p.base, -p.exponent})
		}
	}
	up, down := degree(above), degree(below)
	concave, convex := way == upward && len(below) == 0 && snapToOne(up) <= 1, way == downward && (len(above) == 0 || len(above) == 1 && snapToOne(up/(1+down)) >= 1)
	if !concave && !convex || !(up+down < highestDegree) || slices.ContainsFunc(m.factors, func(p power) bool {
		return math.Abs(p.exponent) < smallestExponent || c.linear(p.base).IsConstant()
	}) {
		return Term{}, false
	}
	raised := func(x Term, p float64) Term {
		if snapToOne(p) == 1 {
			return x
		}
		return c.apply(curve.Power(p), x, id)
	}
	var term Term
	switch {
	case concave:
		term = raised(c.geometricMean(above, id), up)
	case len(above) == 0:
		var logarithm Affine
		for _, p := range below {
			logarithm.Add(c.apply(curve.Log{}, c.linear(p.base), id), interval.Point(-p.exponent))
		}
		term = c.apply(curve.Exp{}, c.term(logarithm, id), id)
	default:
		term = c.perspective(curve.Power(1+down), raised(c.linear(above[0].base), up/(1+down)), c.geometricMean(below, id), interval.NonNegative, id)
	}
	slack := exponentSlack * float64(m.visits) * (1 + up + down)
	return term.Times(m.scale.Mul(interval.New(1-slack, 1+slack))), true
}

// smallestExponent keeps the weights of a geometric mean apart from 0 and 1.
const smallestExponent = 1e-6

// snapToOne returns 1 for an exponent that is 1 but for its rounding.
func snapToOne(exponent float64) float64 {
	if math.Abs(exponent-1) < 1e-15 {
		return 1
	}
	return exponent
}

func degree(powers []power) float64 {
	total := 0.0
	for _, p := range powers {
		total += p.exponent
	}
	return total
}

// geometricMean returns the product of the powers, with the exponents scaled to add up to 1, as a tree of perspectives.
func (c *compiler) geometricMean(powers []power, id expr.ID) Term {
	if len(powers) == 1 {
		return c.linear(powers[0].base)
	}
	first, second := powers[:len(powers)/2], powers[len(powers)/2:]
	share := curve.Power(degree(first) / degree(powers))
	return c.perspective(share, c.geometricMean(first, id), c.geometricMean(second, id), interval.NonNegative, id)
}
