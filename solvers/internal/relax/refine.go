package relax

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// A fit such as a*exp(b*t) has parameters of any sign and size, and no split ever makes a product with an unbounded
// factor linear. But a cutoff keeps each fitted value near its datum, and a split at zero gives the factors their signs.
// Compiled again with those signs, the products are sums of logarithms, whatever their size.

const (
	// mostRefined is the most relations of a system that is compiled again during a search.
	mostRefined = 5000
	// mostUnbounded is the most variables without a range for which that pays: each may double the cases.
	mostUnbounded = 6
)

// nodeTerms says what a system's quantities make of each node. Only a system that may be refined keeps it.
type nodeTerms struct {
	linears    []*Term
	logarithms []*Affine
	signs      []int8
	unsigned   []expr.ID // the continuous variables without a logarithm that something nonlinear reads
}

func (c *compiler) keepNodeTerms() {
	if len(c.Relations) <= mostRefined && c.lacksRanges(c.Box) {
		c.terms = &nodeTerms{c.linears, c.logarithms, c.facts.signs, c.unsignedVariables()}
	}
}

func (s *System) unboundedVariables(box Box) int {
	count := 0
	for _, v := range s.variables {
		if v.linear != nil && !v.linear.Range(box).Bounded() {
			count++
		}
	}
	return count
}

// Refine reports whether signs can tame the box's unbounded products. If so, it returns systems in logarithms
// that together hold all feasible points of the box, without those that provably hold none.
func (s *System) Refine(box Box, stopped func() bool) ([]*System, bool) {
	if s.terms == nil || s.Open != nil {
		return nil, false
	}
	unbounded := s.unboundedVariables(box)
	if unbounded > mostUnbounded || !s.lacksRanges(box) {
		return nil, false
	}
	if unbounded == 0 && s.hasPole() { // logarithms would only hide it from the LP
		return nil, false
	}
	subjects := []subject{s.subject}
	if !s.gainedSigns(box) {
		variable, found := s.mayVanish(box)
		if !found {
			return nil, false
		}
		subjects = s.zeroOrNot(variable)
	}
	var systems []*System
	given := s.rangesOfNodes(box)
	for _, subject := range subjects {
		subject.given = given
		if classic := compileClassic(subject, stopped); classic != nil {
			if system := classic.finish(Logarithmic); system != nil {
				systems = append(systems, system)
			}
		}
	}
	return systems, true
}

// lacksRanges reports whether a relation that tangents alone do not hold has an unbounded argument.
func (s *System) lacksRanges(box Box) bool {
	for k := range s.Relations {
		r := &s.Relations[k]
		if !r.hasBoundedArguments(box) && r.spare != bothWays && r.role != derived && !s.isConvexRelation(r) {
			return true
		}
	}
	return false
}

// signRank orders ranges by what they say of a sign: nothing, all but zero, or all.
func signRank(within interval.Interval) int {
	switch {
	case weakSign(within) == 0:
		return 0
	case within.Abs().Lo < smallestLogged:
		return 1
	}
	return 2
}

func (s *System) gainedSigns(box Box) bool {
	if s.unboundedVariables(box) == 0 {
		return false
	}
	suitsLogarithms := func(r *Relation, box Box) bool {
		return signRank(r.Y.Range(box)) == 2 && signRank(r.X.Range(box))+signRank(r.Z.Range(box)) > 0
	}
	for k := range s.Relations {
		r := &s.Relations[k]
		if r.Kind == Product && !r.hasBoundedArguments(box) && suitsLogarithms(r, box) && !suitsLogarithms(r, s.Box) {
			return true
		}
	}
	return s.given != nil && slices.ContainsFunc(s.variables, func(v variable) bool {
		return v.linear != nil && !v.linear.Range(box).Bounded() && signRank(v.linear.Range(box)) > signRank(v.linear.Range(s.Box))
	})
}

// rangesOfNodes encloses each node over the feasible points of the box.
func (s *System) rangesOfNodes(box Box) []interval.Interval {
	ranges := make([]interval.Interval, len(s.uses))
	for id := range expr.ID(len(ranges)) {
		within := interval.Entire
		if s.given != nil {
			within = s.given[id]
		}
		if term := s.terms.linears[id]; term != nil {
			within = within.Intersect(term.Range(box))
		}
		if logarithm := s.terms.logarithms[id]; logarithm != nil {
			within = within.Intersect(sum(logarithm.Parts, box).Add(logarithm.Offset).Exp().Scale(float64(s.terms.signs[id])))
		}
		ranges[id] = within
	}
	return ranges
}

// limitOutputsInLogarithms states a known limit on an output once more, as a comparison of logarithms, where the output
// is a difference of unbounded terms. That revenue must exceed the costs then bounds them all, as in a geometric program.
func (c *compiler) limitOutputsInLogarithms() {
	if c.logs < whereSigned || c.given == nil {
		return
	}
	for k, output := range c.outputs {
		within := c.known(output.Expr)
		if output.Log || c.Outputs[k].Range(c.Box).Bounded() {
			continue
		}
		sign, limit := 1.0, within.Hi
		if math.IsInf(limit, 1) {
			sign, limit = -1, -within.Lo
		}
		s := summands{constant: interval.Point(-limit)}
		if c.collect(&s, output.Expr, interval.Point(sign), true); !s.constant.Bounded() || !c.sumsInLogarithms(s) {
			continue
		}
		if above, below := c.logarithmsBySign(s); len(above) > 0 && len(below) > 0 {
			excess := c.term(c.logSum(above, output.Expr).Plus(c.logSum(below, output.Expr), minusOne), output.Expr)
			c.restrict(excess, interval.NonPositive)
			c.pull(excess, downward)
		}
	}
}

func (r *Relation) hasBoundedArguments(box []interval.Interval) bool {
	return r.X.Range(box).Bounded() && r.Z.Range(box).Bounded()
}
