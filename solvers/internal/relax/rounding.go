package relax

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// A limit may be missed by the rounding of its numbers: 0.1 + 0.2 == 0.3 is meant to hold, and exact
// arithmetic would drop the corner or the whole number that just meets it. Slack can only lower a bound.

const (
	roundingSlack = model.RoundingSlack
	// ordinarySize is the largest term whose slack is one number for its whole range. A wider term's slack
	// is in proportion to its value, so that it neither blurs a limit of 1e-9 nor loses one of 1e9.
	ordinarySize = model.OrdinarySize
	// largestWhole caps the slack of a bounded whole number, where the slack must be one number.
	largestWhole = 1e9
)

// widen adds the slack of numbers of that size.
func widen(x interval.Interval, size float64) interval.Interval {
	slack := min(size, math.MaxFloat64) * roundingSlack
	return x.Widen(slack)
}

// isShort reports whether a number is whole or has few binary digits, and so was not rounded when it was read.
func isShort(x float64) bool {
	const trailingZeros = 1<<24 - 1
	return math.Float64bits(x)&trailingZeros == 0 || x == math.Trunc(x) && math.Abs(x) < 1<<53
}

func isExact(factor interval.Interval) bool { return factor.IsPoint() && isShort(factor.Lo) }

// loosened widens a factor by its rounding, if it can have any.
func loosened(factor interval.Interval) interval.Interval {
	if isExact(factor) {
		return factor
	}
	return widen(factor, factor.Magnitude())
}

// loosenRepeats sorts the parts, and widens the factors that will be added to another, since they may cancel.
func loosenRepeats(parts []Part) {
	slices.SortStableFunc(parts, func(a, b Part) int { return cmp.Compare(a.Aux, b.Aux) })
	for i := range parts {
		if q := parts[i].Aux; i > 0 && parts[i-1].Aux == q || i+1 < len(parts) && parts[i+1].Aux == q {
			parts[i].Factor = loosened(parts[i].Factor)
		}
	}
}

// allowRounding prepares a sum to be compared with zero. It widens the factors of wide parts in place,
// and returns the size of the numbers whose slack the limit itself must take.
func (c *compiler) allowRounding(a Affine) float64 {
	reach := c.cancellation(a)
	ordinary := reach <= max(ordinarySize, 2*a.Offset.Magnitude())
	var outer, inner float64
	for i := range a.Parts {
		p := &a.Parts[i]
		quantity, factor := &c.Quantities[p.Aux], p.Factor.Magnitude()
		if quantity.Column < 0 && !quantity.Integer {
			inner += factor * min(c.size(Term{Quantity: p.Aux, Scale: interval.One}), 2*c.cancellation(Affine{Parts: quantity.Parts}))
		}
		bound, isVariable := c.roundedBound(p.Aux)
		switch size := factor * c.Box[p.Aux].Magnitude(); {
		case isExact(p.Factor) && isVariable:
			outer += factor * bound
		case ordinary || size <= ordinarySize:
			outer += size
		default:
			p.Factor = widen(p.Factor, factor)
		}
	}
	return inner + min(outer, 2*reach)
}

// cancellation is the most that the positive terms of a sum can cancel of the negative ones.
func (c *compiler) cancellation(a Affine) float64 {
	positive, negative := max(0, a.Offset.Hi), max(0, -a.Offset.Lo)
	for _, p := range a.Parts {
		term := c.Box[p.Aux].Mul(p.Factor)
		positive, negative = positive+max(0, term.Hi), negative+max(0, -term.Lo)
	}
	return min(positive, negative)
}

// roundedBound returns the size of the rounded numbers among the bounds of a whole number or a continuous
// variable. They have no slack of their own, unlike whatever else limits it. It reports false for other quantities.
func (c *compiler) roundedBound(q int32) (float64, bool) {
	quantity := &c.Quantities[q]
	if quantity.Integer {
		return 0, true
	}
	if quantity.Column < 0 || quantity.source.kind != nodeValue {
		return 0, false
	}
	return c.roundedBoundOfNode(quantity.Node)
}

func (c *compiler) roundedBoundOfNode(id expr.ID) (float64, bool) {
	node := &c.graph.Nodes[id]
	if node.Op != expr.Var {
		return 0, false
	}
	if v := &c.block.Variables[node.Variable]; v.Discrete() {
		return 0, v.Integer
	}
	size, domain := 0.0, c.variables[node.Variable].domain
	for _, bound := range [...]float64{domain.Lo, domain.Hi} {
		if !isShort(bound) {
			size = max(size, math.Abs(bound))
		}
	}
	return size, true
}

// size is how large the numbers are that a term adds up where it meets a limit exactly: at the near
// end of a range, or at any whole number. The far end of a wide range would only blur the limit.
func (c *compiler) size(t Term) float64 {
	of := func(q int32) float64 {
		far := ordinarySize
		if c.Quantities[q].Integer && c.Box[q].Bounded() {
			far = largestWhole
		}
		return max(math.Abs(c.Box[q].Clamp(0)), min(c.Box[q].Magnitude(), far))
	}
	total := 0.0
	for _, p := range c.Quantities[t.Quantity].Parts {
		total += p.Factor.Magnitude() * of(p.Aux)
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
	size := s.constantSize + c.size(term)
	for _, w := range s.nodes {
		if summand := c.linears[w.node]; summand != nil { // it may hold a constant, such as a product of fixed variables
			size += summand.Offset.Mul(w.weight).Magnitude()
		}
	}
	term.Offset = widen(term.Offset, size)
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
