package reform

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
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
func loosenRepeats(parts []relax.Part) {
	slices.SortStableFunc(parts, func(a, b relax.Part) int { return cmp.Compare(a.Aux, b.Aux) })
	for i := range parts {
		if q := parts[i].Aux; i > 0 && parts[i-1].Aux == q || i+1 < len(parts) && parts[i+1].Aux == q {
			parts[i].Factor = loosened(parts[i].Factor)
		}
	}
}

// allowRounding prepares a sum to be compared with zero. It widens the factors of wide parts in place,
// and returns the size of the numbers whose slack the limit itself must take.
func allowRounding(c *compiler, a relax.Affine) float64 {
	reach := cancellation(c.Box, a)
	ordinary := reach <= max(ordinarySize, 2*a.Offset.Magnitude())
	var outer, inner float64
	for i := range a.Parts {
		p := &a.Parts[i]
		aux, factor := &c.Auxiliaries[p.Aux], p.Factor.Magnitude()
		if aux.Column < 0 && !aux.Integer {
			inner += factor * min(roundingSize(c.System, relax.Term{Aux: p.Aux, Scale: interval.One}), 2*cancellation(c.Box, relax.Affine{Parts: aux.Parts}))
		}
		bound, isVariable := roundedBound(c, p.Aux)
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
func cancellation(box relax.Box, a relax.Affine) float64 {
	positive, negative := max(0, a.Offset.Hi), max(0, -a.Offset.Lo)
	for _, p := range a.Parts {
		term := box[p.Aux].Mul(p.Factor)
		positive, negative = positive+max(0, term.Hi), negative+max(0, -term.Lo)
	}
	return min(positive, negative)
}

// roundedBound returns the size of the rounded numbers among the bounds of a whole number or a continuous
// variable. They have no slack of their own, unlike whatever else limits it. It reports false for other auxiliary variables.
func roundedBound(c *compiler, q int32) (float64, bool) {
	aux := &c.Auxiliaries[q]
	if aux.Integer {
		return 0, true
	}
	if aux.Column < 0 || aux.Source.Kind != relax.NodeValue {
		return 0, false
	}
	return c.roundedBoundOfNode(aux.Node)
}

func (r *reader) roundedBoundOfNode(id expr.ID) (float64, bool) {
	node := &r.graph.Nodes[id]
	if node.Op != expr.Var {
		return 0, false
	}
	if v := &r.block.Variables[node.Variable]; v.Discrete() {
		return 0, v.Integer
	}
	size, domain := 0.0, r.domains[node.Variable]
	for _, bound := range [...]float64{domain.Lo, domain.Hi} {
		if !isShort(bound) {
			size = max(size, math.Abs(bound))
		}
	}
	return size, true
}

// roundingSize is how large the numbers are that a term adds up where it meets a limit exactly: at the near
// end of a range, or at any whole number. The far end of a wide range would only blur the limit.
func roundingSize(s *relax.System, t relax.Term) float64 {
	of := func(q int32) float64 {
		far := ordinarySize
		if s.Auxiliaries[q].Integer && s.Box[q].Bounded() {
			far = largestWhole
		}
		return max(math.Abs(s.Box[q].Clamp(0)), min(s.Box[q].Magnitude(), far))
	}
	total := 0.0
	for _, p := range s.Auxiliaries[t.Aux].Parts {
		total += p.Factor.Magnitude() * of(p.Aux)
	}
	if s.Auxiliaries[t.Aux].Column >= 0 {
		total = math.Abs(s.Box[t.Aux].Clamp(0))
	}
	return t.Scale.Magnitude()*total + t.Offset.Magnitude()
}

// rounded returns the node's term, widened by what its float64 value may be off.
func rounded(c *compiler, id expr.ID) relax.Term {
	term := c.value(id)
	s, _ := c.opened(id)
	size := s.constantSize + roundingSize(c.System, term)
	for _, w := range s.nodes {
		if summand := c.values[w.node]; summand != nil { // it may hold a constant, such as a product of fixed variables
			size += summand.Offset.Mul(w.weight).Magnitude()
		}
	}
	term.Offset = widen(term.Offset, size)
	return term
}

// base returns the term of what is raised to a power. A sum under a root may miss zero by its rounding.
func base(c *compiler, id expr.ID, power float64) relax.Term {
	term := c.value(id)
	if _, count := c.linearOperands(id); count == 2 && power > 0 && power != math.Trunc(power) && term.Range(c.Box).Lo < 0 {
		term.Offset.Hi = rounded(c, id).Offset.Hi
	}
	return term
}
