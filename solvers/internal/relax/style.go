package relax

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Style is how products, quotients and powers are relaxed.
type Style uint8

// The styles.
const (
	Auto        Style = iota // a convex form if there is one, and else the form that leaves fewer ranges to split
	Logarithmic              // in logarithms wherever the operands keep their sign
	Classic                  // each operation by its own envelope
)

// finish returns the first pass's case in the style, or nil if it is provably infeasible.
func (c *compiler) finish(style Style) *System {
	chosen := c
	if style != Classic {
		if chosen = c.choose(style, c.gatherFacts()); chosen == nil {
			return nil
		}
		if chosen.partial { // the first pass may be whole
			chosen = c
		} else if !chosen.strengthen() {
			return nil
		}
	}
	chosen.style = style
	if chosen != c {
		chosen.Effort += c.Effort
	}
	chosen.spell()
	if style != Classic {
		chosen.Reformulated = true
		chosen.findSheaves()
	}
	return chosen.System
}

// smallSystem is the most relations of a block that is compiled so often that a pass with little promise is not worth its time.
const smallSystem = 100

// choose makes the later passes that the style asks for, and returns the best; nil if one proves the case infeasible.
func (c *compiler) choose(style Style, facts *facts) *compiler {
	var passes []*compiler
	pass := func(logs logUse) *compiler {
		next := c.nextPass(facts, logs)
		if passes = append(passes, next); !next.compile() {
			return nil
		}
		next.findSpareSides()
		return next
	}
	defer func() {
		for _, pass := range passes {
			c.Effort, pass.Effort = c.Effort+pass.Effort, 0
		}
	}()
	var asWritten *compiler
	if style == Auto && (!facts.equation || len(c.Relations) > smallSystem) {
		if asWritten = pass(ofExponentials); asWritten == nil || asWritten.isConvex() || !facts.signedVariable || c.stopped() {
			return asWritten
		}
	}
	if c.isGeometric(facts) {
		return pass(everywhere)
	}
	logarithmic := pass(whereSigned)
	if logarithmic == nil || style == Logarithmic {
		return logarithmic
	}
	logarithmsBeat := func(other *compiler) bool {
		return logarithmic.arguments() < other.arguments() && !logarithmic.hasPole()
	}
	if asWritten == nil {
		if logarithmsBeat(c) {
			return logarithmic
		}
		if asWritten = pass(ofExponentials); asWritten == nil {
			return nil
		}
	}
	if logarithmsBeat(asWritten) {
		return logarithmic
	}
	return asWritten
}

// hasPole reports whether a quotient of bounded terms is unbounded both ways. Then often only the LP keeps its divisor from zero, as
// lam <= 0.95*n*mu does for lam/(n*mu - lam). The LP can do that only as written, where both read one column for n*mu.
func (s *System) hasPole() bool {
	return slices.ContainsFunc(s.Columns, func(q int32) bool {
		source := s.Quantities[q].source
		if source.kind != quotientValue || s.Box[q] != interval.Entire {
			return false
		}
		quotient := &s.Relations[source.relation]
		return quotient.Y.Range(s.Box).Bounded() && quotient.Z.Range(s.Box).Bounded()
	})
}

func (c *compiler) nextPass(facts *facts, logs logUse) *compiler {
	next := newCompiler(c.subject, c.stopped)
	next.facts, next.logs = facts, logs
	for id, within := range facts.ranges {
		if node := &c.graph.Nodes[id]; node.Op == expr.Var && isFixed(within) {
			next.variables[node.Variable].fallback = within.Mid()
		}
	}
	return next
}

// seesShapes reports whether the pass looks for convex functions of several variables.
func (c *compiler) seesShapes() bool { return c.logs == ofExponentials }

// strengthen adds what follows from the system as a whole, and reports whether any of it is left.
func (c *compiler) strengthen() bool {
	c.keepNodeTerms()
	c.keepCompletion()
	steps, known := len(c.steps), c.knownProducts()
	c.Products = known
	c.findProductGraph(known)
	c.findCliques(known)
	if c.multiplyRows(known); len(c.steps) > steps && !c.propagate() {
		return false
	}
	c.findWholeValues()
	c.findSteps()
	c.findOnOff()
	return true
}

// arguments counts the ranges that a search must narrow to make the relations hold. A product has two.
func (s *System) arguments() int {
	count := 0
	for k := range s.Relations {
		switch r := &s.Relations[k]; {
		case r.spare == bothWays || r.role == derived:
		case r.Kind == Curved:
			count++
		default:
			count += 2
		}
	}
	return count
}
