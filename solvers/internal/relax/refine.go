package relax

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/expr"
	"github.com/quasisep/quasisep/solvers/internal/interval"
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
	logarithms []*affine
	signs      []int8
}

func (c *compiler) keepNodeTerms() {
	if len(c.Relations) <= mostRefined && c.unboundedVariables(c.Box) > 0 {
		c.terms = &nodeTerms{c.linears, c.logarithms, c.facts.signs}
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

// Refine reports whether the box has gained signs that tame an unbounded product. If so, it returns the system
// that holds all feasible points of the box, compiled again in logarithms, or none if there provably are none.
func (s *System) Refine(box Box, stopped func() bool) ([]*System, bool) {
	if s.terms == nil || s.Open != nil || !s.gainedSigns(box) {
		return nil, false
	}
	subject := s.subject
	subject.given = s.rangesOfNodes(box)
	if classic := compileClassic(subject, stopped); classic != nil {
		if system := classic.finish(Logarithmic); system != nil {
			return []*System{system}, true
		}
	}
	return nil, true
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
	if count := s.unboundedVariables(box); count == 0 || count > mostUnbounded {
		return false
	}
	suitsLogarithms := func(r *Relation, box Box) bool {
		return signRank(r.Y.Range(box)) == 2 && signRank(r.X.Range(box))+signRank(r.Z.Range(box)) > 0
	}
	for k := range s.Relations {
		r := &s.Relations[k]
		if r.Kind == Product && !(r.X.Range(box).Bounded() && r.Z.Range(box).Bounded()) && suitsLogarithms(r, box) && !suitsLogarithms(r, s.Box) {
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
			within = within.Intersect(sum(logarithm.parts, box).Add(logarithm.offset).Exp().Scale(float64(s.terms.signs[id])))
		}
		ranges[id] = within
	}
	return ranges
}
