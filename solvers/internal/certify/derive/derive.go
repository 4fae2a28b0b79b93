// Package derive compiles a block's terms into a relax.System, together with the steps that show the checker as much.
//
// It is package reform cut down to the rules that a certificate can state, and it works on the certificate's terms in place of
// the solver's graph. Each auxiliary variable *means* a term. Each term that is compiled has a *link*: a row of the certificate
// which says that the term is a multiple of one auxiliary variable's meaning, plus a number. Each range that the system
// has is one that the steps have given the checker. So every later step of a search can be restated by links.
//
// Nothing here is trusted. A mistake gives a certificate that the checker rejects.
package derive

import (
	"maps"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/certify/script"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// Block is a part of a problem.
type Block struct {
	Outputs     []Output
	Constraints []Constraint
	Required    []*script.Term // must have a value
}

// Output is a term that may be priced, with the locks of its usual price.
type Output struct {
	Term  *script.Term
	Locks relax.Locks
}

// Constraint is Left <= Right, or Left == Right, as the problem states it.
type Constraint struct {
	Left, Right *script.Term
	Equal       bool
}

// Facts are what the checker knows at a place of the certificate. The zero value knows nothing.
type Facts struct {
	ranges    map[*script.Term]interval.Interval
	nonzero   map[*script.Term]bool // though their ranges reach zero, or all but do
	decisions []decision
}

// decision says on which side of zero the test of an if lies.
type decision struct {
	test  *script.Term
	above bool
}

// Range is the range that is known of a term.
func (f Facts) Range(t *script.Term) interval.Interval {
	if t.Constant {
		return t.Value
	}
	if within, known := f.ranges[t]; known {
		return within
	}
	if t.Op == script.Variable {
		return t.Domain.Range()
	}
	return interval.Entire
}

// With returns the facts where a term is known to lie in a range as well.
func (f Facts) With(t *script.Term, within interval.Interval) Facts {
	within = within.Intersect(f.Range(t))
	if f.ranges = maps.Clone(f.ranges); f.ranges == nil {
		f.ranges = map[*script.Term]interval.Interval{}
	}
	f.ranges[t] = within
	return f
}

// Deciding returns the facts where a test is above zero, or is not.
func (f Facts) Deciding(test *script.Term, above bool) Facts {
	f.decisions = append(f.decisions[:len(f.decisions):len(f.decisions)], decision{test, above})
	if above {
		return f.With(test, interval.NonNegative)
	}
	return f.With(test, interval.NonPositive)
}

// System is a compiled block. It holds wherever the checker knows the facts that it was compiled from, and has taken its steps.
type System struct {
	*relax.System
	Steps script.Script
	// Infeasible says that the steps end in a contradiction. Nothing else is then of use.
	Infeasible bool
	// Open is the test of an if that is not decided, or nil. It is the if's first operand less its second.
	Open *script.Term
	// Unrelaxed is a term that no rule could tie to its operands, or nil.
	Unrelaxed *script.Term

	Meanings    []*script.Term // by auxiliary variable
	Definitions []script.Row   // by form: its meaning less its parts is zero
	Operations  []Operation    // by relation
	Priced      []Linked       // by output
}

// Linked says that a term equals Term, by the row Link, in which its coefficient is 1. The link is None if the term is constant,
// or if it is the auxiliary variable's meaning.
type Linked struct {
	relax.Term
	Of   *script.Term
	Link script.Row
}

// Operation is what a relation means: Y.Of is a function of X.Of, or the product of X.Of and Z.Of.
type Operation struct{ X, Y, Z Linked }

// Analyse compiles a block with an envelope for each operation, and returns the facts that propagation finds.
func Analyse(terms *script.Terms, block *Block, facts Facts) (*System, Facts) {
	c := compile(terms, block, facts, classic)
	if c.result.Infeasible {
		return c.result, facts
	}
	return c.result, c.gatherFacts()
}

// Formulations returns the systems that are worth searching, the most promising first. The facts must come from Analyse.
// The choice is that of reform's style Auto.
func Formulations(terms *script.Terms, block *Block, facts Facts) []*System {
	written := compile(terms, block, facts, asWritten)
	if written.result.Infeasible || written.convex() || !written.hasSignedVariable() {
		return []*System{written.result}
	}
	logged := compile(terms, block, facts, logarithmic)
	if !logged.signomial {
		whole := compile(terms, block, facts, geometric)
		if whole.result.Infeasible || whole.convex() || !whole.signomial && whole.arguments() < min(logged.arguments(), written.arguments()) {
			return []*System{whole.result, written.result}
		}
	}
	if logged.result.Infeasible || logged.arguments() < written.arguments() {
		return []*System{logged.result, written.result}
	}
	return []*System{written.result, logged.result}
}

// arguments counts the ranges that a search must narrow to make the relations hold. A product has two.
func (c *compiler) arguments() (count int) {
	for k := range c.Relations {
		switch r := &c.Relations[k]; {
		case r.Unlocked == relax.BothLocks || r.IsDerived():
		case r.Kind == relax.Curved:
			count++
		default:
			count += 2
		}
	}
	return count
}

// convex reports whether tangents alone close the system, whole numbers aside.
func (c *compiler) convex() bool {
	for k := range c.Relations {
		r := &c.Relations[k]
		if c.result.Operations[k].Y.Of.Op == script.Softplus && !c.signomial { // a chain of these is convex as a whole
			continue
		}
		if _, discrete := c.Domain(r.X.Aux); r.Unlocked != relax.BothLocks && !r.IsConvex(c.Box) && (!discrete || c.style != geometric) {
			return false
		}
	}
	return true
}

func (c *compiler) hasSignedVariable() bool {
	for _, t := range c.reached {
		if t.Op == script.Variable && !c.isFixed(t) && c.facts.sign(t) != 0 {
			return true
		}
	}
	return false
}
