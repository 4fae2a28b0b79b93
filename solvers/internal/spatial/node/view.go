package node

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
)

// View reads a node, and cannot change it. The box never leaves this package but as a copy,
// so what package relax computes from a box is offered here for the node's own.
type View struct{ *state }

// state is what a Node, a View and a Part can all read.
type state struct {
	*Space
	box       relax.Box
	bound     float64
	unrounded float64
	depth     int
	changed   []int32 // the variables that were narrowed since the last FBBT
	empty     bool
}

// child returns a copy one level down.
func (s *state) child() state {
	child := *s
	child.box, child.changed, child.depth = slices.Clone(s.box), slices.Clone(s.changed), s.depth+1
	return child
}

// narrow narrows a range, unless nothing would be left of it, which it reports as false.
func (s *state) narrow(aux int32, within interval.Interval) bool {
	before := s.box[aux]
	if within.IsEmpty() || !s.Narrow(s.box, aux, within) {
		return false
	}
	if s.box[aux] != before {
		s.changed = append(s.changed, aux)
	}
	return true
}

// Bound is proved to be at most the cost of each of the node's points.
func (s *state) Bound() float64 { return s.bound }

// Unrounded is the bound before it was raised to a value that the cost can take. Gains are measured on it.
func (s *state) Unrounded() float64 { return s.unrounded }

// Empty reports whether the node is proved to hold no point within the assumed cutoffs.
func (s *state) Empty() bool { return s.empty }

// Depth is the number of splits since the root of the case.
func (s *state) Depth() int { return s.depth }

// Changes counts the ranges that were narrowed since the last FBBT.
func (s *state) Changes() int { return len(s.changed) }

// Box copies the ranges of all auxiliary variables, into the given memory if that is large enough.
func (s *state) Box(into relax.Box) relax.Box { return append(into[:0], s.box...) }

// Range is the range of an auxiliary variable.
func (s *state) Range(aux int32) interval.Interval { return s.box[aux] }

// TermRange encloses a term.
func (s *state) TermRange(t *relax.Term) interval.Interval { return t.Range(s.box) }

// ArgumentRange encloses the argument of a relation's curve.
func (s *state) ArgumentRange(r *relax.Relation) interval.Interval { return r.Argument(s.box) }

// Count is how many values a discrete column has left.
func (s *state) Count(aux int32) float64 {
	x := s.box[aux]
	switch domain, _ := s.Domain(aux); {
	case domain.Values != nil:
		first, _ := slices.BinarySearch(domain.Values, x.Lo)
		last, _ := slices.BinarySearch(domain.Values, x.Hi)
		return float64(last - first + 1)
	case domain.Step > 0:
		return x.Width()/domain.Step + 1
	}
	return x.Width() + 1
}

// Share is how much of its range at the root a variable has left: 0 if it cannot be split, and 2 if it has no end.
func (s *state) Share(aux int32) float64 {
	x := s.box[aux]
	switch {
	case !bnb.Divisible(x):
		return 0
	case !x.Bounded():
		return 2
	}
	return min(1, x.Width()/s.widths[aux])
}

// SingleDesign reports whether the box leaves one value to each variable that matters.
func (s *state) SingleDesign() bool { return s.Settled(s.box) }

// VariableRanges encloses each of the block's variables.
func (s *state) VariableRanges() []interval.Interval { return s.RangesOfVariables(s.box) }

// Recompile compiles the box again, if its signs allow a better relaxation. The cases together hold all of its feasible points.
func (s *state) Recompile(stopped func() bool) ([]*reform.Case, bool) {
	return s.Refine(s.box, stopped)
}

// CutRow works out a relation's cut for the box, and appends its coefficients to entries. It reports false if the box gives no such cut.
func (s *state) CutRow(entries []lp.Entry, cut relax.Cut) (relax.CutRow, bool) {
	return s.Row(entries, cut, s.box)
}

// CutHeight is the value that a relation's cut asks of its Y, at the auxiliary variables' values.
func (s *state) CutHeight(cut relax.Cut, values []float64) (float64, bool) {
	return s.Relations[cut.Relation].CutAt(cut, s.box, values)
}

// AppendBoxCuts appends the secants and McCormick planes of a relation, which depend on the box alone.
func (s *state) AppendBoxCuts(cuts []relax.Cut, relation int32) []relax.Cut {
	return s.SecantAndMcCormickCuts(cuts, relation, s.box)
}

// AppendInitialTangents appends the tangents with which an LP starts on a relation. The hint has the auxiliary variables' values at a design, or is nil.
func (s *state) AppendInitialTangents(cuts []relax.Cut, relation int32, hint []float64) []relax.Cut {
	return s.InitialTangents(cuts, relation, s.box, hint)
}

// Residual is by how much the auxiliary variables' values miss a relation, with the sign of its Y.
func (s *state) Residual(r *relax.Relation, values []float64) float64 { return r.Miss(s.box, values) }

// PassScoresOn moves the branching scores of auxiliary variables to those whose splits narrow them best.
func (s *state) PassScoresOn(scores []float64) { s.AttributeScores(scores, s.box, bnb.Divisible) }
