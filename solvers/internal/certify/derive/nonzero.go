package derive

import (
	"maps"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A closed range cannot say that x > 0, which is all that a geometric program knows of its variables. The checker has a mark for that,
// which narrow passes between a term and its operands. A constraint passes it on by a supposition: if what exceeds
// a positive term were zero, so would that term be.

// marker finds the terms that are not zero, and the steps that mark them.
type marker struct {
	facts   *Facts
	steps   *script.Script
	changed bool
}

// markingRounds limits the chains of constraints that are followed.
const markingRounds = 10

// findNonzero adds to the facts which terms are not zero although their ranges reach zero.
func (c *compiler) findNonzero(facts *Facts) {
	if facts.nonzero = maps.Clone(c.facts.nonzero); facts.nonzero == nil {
		facts.nonzero = map[*script.Term]bool{}
	}
	m := marker{facts: facts, steps: c.steps, changed: true}
	for round := 0; m.changed && round < markingRounds; round++ {
		m.changed = false
		for _, t := range slices.Backward(c.reached) {
			m.backward(t)
		}
		for _, t := range c.reached {
			if !m.isNonzero(t) && m.follows(t) && m.mark(t) {
				m.steps.Narrow(script.Identity(t))
			}
		}
		for _, constraint := range c.block.Constraints {
			if m.exceed(constraint, constraint.Left, constraint.Right); constraint.Equal {
				m.exceed(constraint, constraint.Right, constraint.Left)
			}
		}
	}
}

func (m *marker) isNonzero(t *script.Term) bool {
	return m.facts.nonzero[t] || signOf(m.facts.Range(t)) != 0
}

func (m *marker) weakSign(t *script.Term) int8 { return relax.WeakSign(m.facts.Range(t)) }

// mark reports whether the mark is news, and of use for a sign.
func (m *marker) mark(t *script.Term) bool {
	if m.isNonzero(t) || m.weakSign(t) == 0 {
		return false
	}
	m.facts.nonzero[t], m.changed = true, true
	return true
}

// backward marks the operands that a term's value, or its being nonzero, keeps from zero.
func (m *marker) backward(t *script.Term) {
	var operands []*script.Term
	switch nonzero := m.isNonzero(t); {
	case t.Op == script.Div && !nonzero:
		operands = t.Args[1:]
	case t.Op == script.Log, t.Op == script.Pow && (m.facts.Range(t.Args[1]).Hi < 0 || nonzero && m.facts.Range(t.Args[1]).Lo > 0):
		operands = t.Args[:1]
	case nonzero && slices.Contains([]script.Op{script.Neg, script.Abs, script.Sqrt, script.Mul, script.Div}, t.Op):
		operands = t.Args
	}
	for _, operand := range operands {
		if m.mark(operand) {
			m.steps.Narrow(script.Identity(t))
		}
	}
}

// follows reports whether a term's operands keep it from zero.
func (m *marker) follows(t *script.Term) bool {
	switch t.Op {
	case script.Exp:
		return true
	case script.Neg, script.Abs, script.Sqrt, script.Div, script.Pow:
		return m.isNonzero(t.Args[0])
	case script.Mul:
		return m.isNonzero(t.Args[0]) && m.isNonzero(t.Args[1])
	case script.Add:
		return m.weakSign(t.Args[0])*m.weakSign(t.Args[1]) > 0 && (m.isNonzero(t.Args[0]) || m.isNonzero(t.Args[1]))
	}
	return false
}

// exceed marks the side of a constraint that is at least a positive one.
func (m *marker) exceed(constraint Constraint, lesser, greater *script.Term) {
	if m.weakSign(lesser) > 0 && m.isNonzero(lesser) && m.weakSign(greater) > 0 && m.mark(greater) {
		var refutation script.Script
		refutation.Narrow(refutation.Given(constraint.Left, constraint.Right))
		m.steps.Above(greater, 0, &refutation)
	}
}

// sign is +1 or -1 for a term that has a useful logarithm, and else 0. A difference that comes near zero has none.
func (f Facts) sign(t *script.Term) float64 {
	within := f.Range(t)
	if sign := signOf(within); sign != 0 || !f.nonzero[t] {
		return sign
	}
	switch t.Op {
	case script.Variable, script.Exp, script.Mul, script.Div, script.Pow, script.Sqrt, script.Neg:
	case script.Add:
		if relax.WeakSign(f.Range(t.Args[0]))*relax.WeakSign(f.Range(t.Args[1])) <= 0 {
			return 0
		}
	default:
		return 0
	}
	return float64(relax.WeakSign(within))
}
