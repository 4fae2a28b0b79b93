package model

import (
	"cmp"
	"math"

	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Tolerance is by how much a design may miss a constraint, relative to the constraint's scale, unless the user asks for another.
//
// The scale is max(1, |left|, |right|) for a constraint of ordinary numbers. For one of small numbers, such as
// a failure rate of at most 1e-9, the 1 gives way to the size of its own numbers, which smallScale works out.
const Tolerance = 1e-6

// WithTolerance returns the problem with another feasibility tolerance. The two share their expressions.
func (p *Problem) WithTolerance(tolerance float64) *Problem {
	if tolerance == p.Tolerance() {
		return p
	}
	changed := *p
	changed.Blocks = make([]*Block, len(p.Blocks))
	for b, block := range p.Blocks {
		own := *block
		own.OwnTolerance, changed.Blocks[b] = tolerance, &own
	}
	return &changed
}

// Tolerance is the problem's feasibility tolerance.
func (p *Problem) Tolerance() float64 {
	if len(p.Blocks) == 0 {
		return Tolerance
	}
	return p.Blocks[0].Tolerance()
}

// Tolerance is the block's feasibility tolerance.
func (b *Block) Tolerance() float64 { return cmp.Or(b.OwnTolerance, Tolerance) }

const (
	// negligibleMiss is below every tolerance that a caller uses, so a smaller miss needs no exact scale.
	negligibleMiss = 1e-10
	// vanishing is the share of their usual size at which terms count as zero. In x <= 100*open both sides
	// vanish at open = 0, and x must not be held to a scale of nothing.
	vanishing = 1e-2
	// cancelling is the share of its terms' size to which a small side of an inequality is held, as in
	// 1 - (1-p)^n <= 1e-9. Times Tolerance, it leaves room for rounding and little else.
	cancelling = 1e-6
)

// terms is the size of the largest term that a sum adds, and of the largest that it subtracts.
type terms struct{ added, subtracted float64 }

func (t terms) plus(other terms) terms {
	return terms{max(t.added, other.added), max(t.subtracted, other.subtracted)}
}

func (t terms) times(factor float64) terms {
	if factor < 0 {
		return terms{-factor * t.subtracted, -factor * t.added}
	}
	return terms{factor * t.added, factor * t.subtracted}
}

func (t terms) largest() float64 { return max(t.added, t.subtracted) }

// sizes are the terms of an expression at one design, and the largest that they are at usual values of the variables.
type sizes struct{ here, usual terms }

func (s sizes) plus(other sizes) sizes {
	return sizes{s.here.plus(other.here), s.usual.plus(other.usual)}
}

func constantSizes(value float64) sizes {
	size := terms{added: 1}.times(value)
	return sizes{size, size}
}

// violation is by how much the sides miss their relation, on Tolerance's scale; +Inf if one is undefined.
// It asks for the sides' sizes only where they decide whether the miss is within the tolerance.
func violation(left, right float64, equal bool, tolerance float64, measure func() (left, right sizes)) float64 {
	excess := excessOf(left, right, equal)
	if math.IsNaN(excess) {
		return math.Inf(1)
	}
	scale := max(math.Abs(left), math.Abs(right))
	switch {
	case excess <= 0:
		return 0
	case scale >= 1 || excess <= negligibleMiss*scale:
		return excess / scale
	case excess > tolerance:
		return excess
	}
	leftSizes, rightSizes := measure()
	return excess / max(scale, smallScale(leftSizes, rightSizes, equal))
}

func excessOf(left, right float64, equal bool) float64 {
	if equal {
		return math.Abs(left - right)
	}
	return left - right
}

// smallScale is the least scale of a constraint, at most 1, however small its sides are at the design.
func smallScale(left, right sizes, equal bool) float64 {
	here := max(left.here.largest(), right.here.largest())
	first, second := left.usual.largest(), right.usual.largest()
	if first == 0 || second == 0 { // one side is the number 0, so the other's added and subtracted terms face each other
		both := left.usual.plus(right.usual)
		first, second = both.added, both.subtracted
	} else if !equal {
		here *= cancelling
	}
	usual := min(first, second)
	if usual == 0 {
		usual = max(first, second)
	}
	if usual == 0 {
		return 1
	}
	return min(1, max(here, vanishing*usual))
}

// gauge measures the expressions of a block at one design. It does no work until it is asked.
type gauge struct {
	block       *Block
	values      []float64 // of the block's nodes
	here, usual []terms
}

func (g *gauge) sizes(id expr.ID) sizes {
	if g.here == nil {
		g.here = termsOf(g.block.Graph, g.values)
	}
	return sizes{g.here[id], g.usualTerms(id)}
}

func (g *gauge) usualTerms(id expr.ID) terms {
	if g.usual == nil {
		g.usual = g.block.usualTerms()
	}
	return g.usual[id]
}

func (g *gauge) violation(c Constraint) float64 {
	return violation(g.values[c.Left], g.values[c.Right], c.Equal, g.block.Tolerance(), func() (sizes, sizes) { return g.sizes(c.Left), g.sizes(c.Right) })
}

// usualTerms returns each node's largest terms at the low end, the middle and the high end of the variables' bounds.
func (b *Block) usualTerms() []terms {
	usual := make([]terms, len(b.Graph.Nodes))
	var values []float64
	for _, share := range [...]float64{0, 0.5, 1} {
		values = b.Graph.Eval(b.usualPoint(share), values)
		for id, size := range termsOf(b.Graph, values) {
			usual[id] = usual[id].plus(size)
		}
	}
	return usual
}

// usualPoint lies that share of the way from the lower bounds to the upper. A missing bound is taken to lie one unit, or as far again, from the other.
func (b *Block) usualPoint(share float64) []float64 {
	x := make([]float64, len(b.Variables))
	for i, v := range b.Variables {
		near := min(max(0, v.Lower), v.Upper)
		lower, upper, reach := v.Lower, v.Upper, max(1, math.Abs(near))
		if math.IsInf(lower, 0) {
			lower = near - reach
		}
		if math.IsInf(upper, 0) {
			upper = near + reach
		}
		x[i] = (1-share)*lower + share*upper
	}
	return x
}

// termsOf looks through sums, differences and constant factors. An undefined term has no size.
func termsOf(graph *expr.Graph, values []float64) []terms {
	all := make([]terms, len(graph.Nodes))
	for id, node := range graph.Nodes {
		a, b := node.Args[0], node.Args[1]
		switch {
		case node.Op == expr.Const:
			all[id] = constantSizes(node.Value).here
		case node.Op == expr.Neg:
			all[id] = all[a].times(-1)
		case node.Op == expr.Add:
			all[id] = all[a].plus(all[b])
		case node.Op == expr.Sub:
			all[id] = all[a].plus(all[b].times(-1))
		case node.Op == expr.Mul && graph.Nodes[a].Op == expr.Const:
			all[id] = all[b].times(values[a])
		case node.Op == expr.Mul && graph.Nodes[b].Op == expr.Const:
			all[id] = all[a].times(values[b])
		case node.Op == expr.Div && graph.Nodes[b].Op == expr.Const && values[b] != 0:
			all[id] = all[a].times(1 / values[b])
		case !math.IsNaN(values[id]):
			all[id] = terms{added: math.Abs(values[id])}
		}
		if math.IsNaN(all[id].largest()) {
			all[id] = terms{}
		}
	}
	return all
}
