package reform

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A fit such as a*exp(b*t) has parameters of any sign and size, and no split ever makes a product with an unbounded
// factor linear. But a cutoff keeps each fitted value near its datum, and a split at zero gives the factors their signs.
// Compiled again with those signs, the products are sums of logarithms, whatever their size.

const (
	// mostRefined is the most relations of a system that is compiled again during a search.
	mostRefined = 5000
	// mostUnbounded is the most variables without a range for which compiling again pays: each may double the cases.
	mostUnbounded = 6
)

// nodeTerms says what a system's auxiliary variables make of each node. Only a system that may be refined keeps it.
type nodeTerms struct {
	values     []*relax.Term
	logarithms []*relax.Affine
	signs      []int8
	unsigned   []expr.ID // the continuous variables without a logarithm that something nonlinear reads
}

func keepNodeTerms(c *compiler) {
	if len(c.Relations) <= mostRefined && c.result.lacksRanges(c.Box) {
		c.result.terms = &nodeTerms{c.values, c.logarithms, c.facts.signs, c.unsignedVariables()}
	}
}

func (c *Case) unboundedVariables(box relax.Box) int {
	count := 0
	for _, v := range c.variables {
		if v.linear != nil && !v.linear.Range(box).Bounded() {
			count++
		}
	}
	return count
}

// Refine reports whether known signs would let logarithms make the box's unbounded products linear.
// If so, it returns cases in logarithms
// that together hold all feasible points of the box, without those that provably hold none.
func (c *Case) Refine(box relax.Box, stopped func() bool) ([]*Case, bool) {
	if c.terms == nil || c.Open != nil {
		return nil, false
	}
	unbounded := c.unboundedVariables(box)
	if unbounded > mostUnbounded || !c.lacksRanges(box) {
		return nil, false
	}
	if unbounded == 0 && hasPole(c.System) { // logarithms would only hide it from the LP
		return nil, false
	}
	subjects := []subject{c.subject}
	if !c.gainedSigns(box) {
		variable, found := c.mayVanish(box)
		if !found {
			return nil, false
		}
		subjects = c.zeroOrNot(variable)
	}
	given := c.terms.ranges(c.given, box)
	for i := range subjects {
		subjects[i].given = given
	}
	return compileEach(subjects, Logarithmic, stopped), true
}

// lacksRanges reports whether a relation that tangents alone do not hold has an unbounded argument.
func (c *Case) lacksRanges(box relax.Box) bool {
	for k := range c.Relations {
		r := &c.Relations[k]
		if !hasBoundedArguments(r, box) && r.Unlocked != relax.BothLocks && r.Role != relax.Derived && !r.IsConvex(c.Box) {
			return true
		}
	}
	return false
}

// signRank orders ranges by what they say of a sign: nothing, all but zero, or all.
func signRank(within interval.Interval) int {
	switch {
	case relax.WeakSign(within) == 0:
		return 0
	case within.Abs().Lo < smallestLogged:
		return 1
	}
	return 2
}

// gainedSigns reports whether the box gives an unbounded product or variable a sign that it lacked when the case was compiled.
func (c *Case) gainedSigns(box relax.Box) bool {
	if c.unboundedVariables(box) == 0 {
		return false
	}
	suitsLogarithms := func(r *relax.Relation, box relax.Box) bool {
		return signRank(r.Y.Range(box)) == 2 && signRank(r.X.Range(box))+signRank(r.Z.Range(box)) > 0
	}
	for k := range c.Relations {
		r := &c.Relations[k]
		if r.Kind == relax.Product && !hasBoundedArguments(r, box) && suitsLogarithms(r, box) && !suitsLogarithms(r, c.Box) {
			return true
		}
	}
	return c.given != nil && slices.ContainsFunc(c.variables, func(v variable) bool {
		return v.linear != nil && !v.linear.Range(box).Bounded() && signRank(v.linear.Range(box)) > signRank(v.linear.Range(c.Box))
	})
}

// ranges encloses each node over the feasible points of the box, within the given ranges if there are any.
func (t *nodeTerms) ranges(given []interval.Interval, box relax.Box) []interval.Interval {
	ranges := make([]interval.Interval, len(t.values))
	for id := range expr.ID(len(ranges)) {
		within := interval.Entire
		if given != nil {
			within = given[id]
		}
		if term := t.values[id]; term != nil {
			within = within.Intersect(term.Range(box))
		}
		if logarithm := t.logarithms[id]; logarithm != nil {
			within = within.Intersect(relax.RangeOf(logarithm.Parts, box).Add(logarithm.Offset).Exp().Scale(float64(t.signs[id])))
		}
		ranges[id] = within
	}
	return ranges
}

func hasBoundedArguments(r *relax.Relation, box relax.Box) bool {
	return r.X.Range(box).Bounded() && r.Z.Range(box).Bounded()
}
