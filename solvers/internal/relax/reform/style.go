package reform

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// Every formulation is valid, so the choice among them is only one of speed. A convex one needs no splits and wins
// at once. Otherwise the fewer arguments the nonconvex relations have, the fewer ranges a search must narrow.

// Style is how products, quotients and powers are relaxed.
type Style uint8

// The styles.
const (
	Auto        Style = iota // a convex form if there is one, and else the form that leaves fewer ranges to split
	Logarithmic              // in logarithms wherever the operands keep their sign
	Classic                  // each operation by its own envelope
)

// finish returns the case of a classic compilation in the style, or nil if it is provably infeasible.
func finish(first *compiler, style Style) *Case {
	chosen := first
	if style != Classic {
		options := options{first: first, facts: gatherFacts(first)}
		if chosen = options.choose(style); chosen == nil {
			return nil
		}
		if chosen.result.partial { // the classic system may be whole
			chosen = first
		}
		chosen.Effort = first.Effort + options.effort
	}
	if !chosen.run(chosen.rules.strengthenings) {
		return nil
	}
	chosen.Reformulated = chosen != first
	chosen.Finish()
	chosen.result.style = style
	return chosen.result
}

// options compiles the formulations of one case that a style chooses among.
type options struct {
	first  *compiler // the classic one
	facts  *facts
	effort int64 // of all the others
}

// compile returns nil if the formulation proves the case infeasible.
func (o *options) compile(f formulation) *compiler {
	r := o.first.knowing(o.facts, f)
	if cost, ok := r.costVariable(); ok && f == logarithmic { // without a logarithm, its row is compiled as the objective itself would be
		r.signs = slices.Clone(r.signs)
		r.signs[cost] = 0
	}
	c := compile(r, f, o.first.stopped)
	if c != nil {
		o.effort += c.Effort
	}
	return c
}

// costVariable returns the objective if it is a variable that an equation or a limit defines, and that nothing else reads.
func (r *reader) costVariable() (expr.ID, bool) {
	cost := r.block.Objective
	return cost, r.facts.ofVariable[cost] != nil && r.uses[cost] == 2
}

// smallSystem is the most relations of a block that is compiled so often that a formulation with little promise is not worth its time.
const smallSystem = 100

// choose returns the best formulation for the style; nil if one proves the case infeasible.
func (o *options) choose(style Style) *compiler {
	if style == Auto && !o.facts.vanishingRatio && o.logarithmsHide() {
		return o.compile(convex)
	}
	var asWritten *compiler
	if style == Auto && !o.facts.vanishingRatio && (!o.facts.nonlinearEquation || len(o.first.Relations) > smallSystem) {
		if asWritten = o.compile(convex); asWritten == nil || isConvex(asWritten.System) || !o.facts.signedVariable || o.first.stopped() {
			return asWritten
		}
	}
	if isGeometric(o.first, o.facts) {
		return o.compile(geometric)
	}
	logged := o.compile(logarithmic)
	if logged == nil || style == Logarithmic || o.facts.vanishingRatio {
		return logged
	}
	logarithmsBeat := func(other *compiler) bool {
		return arguments(logged.System) < arguments(other.System) && !hasPole(logged.System)
	}
	if asWritten == nil {
		if logarithmsBeat(o.first) {
			return logged
		}
		if asWritten = o.compile(convex); asWritten == nil {
			return nil
		}
	}
	if logarithmsBeat(asWritten) {
		return logged
	}
	return asWritten
}

// logarithmsHide reports whether logarithms would hide more than they straighten, however few arguments they leave: the squares
// that polar cuts need, or the equations of a flowsheet that has been restarted and has flows which may be zero.
func (o *options) logarithmsHide() bool {
	restarted := o.first.given != nil
	return o.facts.polar || restarted && slices.ContainsFunc(o.first.nonlinearVariables(), func(id expr.ID) bool {
		return o.facts.signs[id] == 0 && !isFixed(o.facts.ranges[id])
	})
}

// hasPole reports whether a quotient of bounded terms is unbounded both ways. Then often only the LP keeps its divisor from zero, as
// lam <= 0.95*n*mu does for lam/(n*mu - lam). The LP can do that only as written, where both read one column for n*mu.
func hasPole(s *relax.System) bool {
	return slices.ContainsFunc(s.Columns, func(q int32) bool {
		source := s.Auxiliaries[q].Source
		if source.Kind != relax.QuotientValue || s.Box[q] != interval.Entire {
			return false
		}
		quotient := &s.Relations[source.Relation]
		return quotient.Y.Range(s.Box).Bounded() && quotient.Z.Range(s.Box).Bounded()
	})
}

// arguments counts the ranges that a search must narrow to make the relations hold. A product has two.
func arguments(s *relax.System) int {
	count := 0
	for k := range s.Relations {
		switch r := &s.Relations[k]; {
		case r.Unlocked == relax.BothLocks || r.Role == relax.Derived:
		case r.Kind == relax.Curved:
			count++
		default:
			count += 2
		}
	}
	return count
}

// isConvex reports whether tangents alone close the system, whole numbers aside.
func isConvex(s *relax.System) bool {
	for k := range s.Relations {
		if r := &s.Relations[k]; r.Unlocked != relax.BothLocks && !r.IsConvex(s.Box) {
			return false
		}
	}
	return true
}
