// Package relax rewrites a block as linear forms tied by a few nonlinear relations, and derives
// from that what a search needs: narrower ranges (propagate.go) and linear cuts (cuts.go).
//
// The guarantee: every feasible point of the block gives a value to each quantity, and these
// values lie in the box, meet every relation exactly, and so meet every cut. A coefficient that
// is not a float64 is carried as an interval around it.
package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Box is a range for each quantity of a system.
type Box []interval.Interval

// System is a block in one case of its switches. It never changes once compiled.
type System struct {
	Quantities []Auxiliary // each after those that it is made of
	Columns    []int32     // the quantities that are not forms
	Relations  []Relation
	Sheaves    []TermGroup
	Box        Box
	Outputs    []Term   // one for each Output asked for
	Open       *Test    // a switch that is still undecided, if any
	Switches   []Switch // the undecided ifs, unless the style is Classic
	Effort     int64    // of compiling it, in the units of work.Run.Spend

	// Products lists, for each auxiliary variable, its products with others that the relations give.
	// It is nil for a system in the classic style.
	Products [][]KnownProduct

	Reformulated bool // false for a system in the classic style, which gets no cuts beyond its envelopes

	subject
	partial       bool    // compiling was stopped before the last constraint
	openLogs      []int32 // the logarithms of variables that have no bounded range
	completion    *completion
	multiplied    []int32 // the relations that are rows times variables
	cliqueEffort  int64
	cliques       []clique
	productGraph  *productGraph
	terms         *nodeTerms
	style         Style
	costIsLowered bool // the first output may stand for its limit: see costLimitedBy
	variables     []variable
	nonzero       []Term    // must not be zero, which a closed range cannot say
	steps         []Cause   // of propagation, in forward order
	readers       [][]int32 // quantity -> steps
}

// Quantity is a column of the LP, or a linear form of earlier quantities. Quantity 0 is the empty form.
type Auxiliary struct {
	Column  int32      // -1 for a form
	Entries []lp.Entry // the quantity in columns
	Integer bool
	Node    expr.ID // the expression that it stands for or serves

	Parts       []Part
	source      source
	neverZero   bool            // as an exponential is, which a closed range cannot say
	wholeValued bool            // at every feasible point, though it need not be split for that
	discrete    *model.Variable // the variable of a column that takes only separate values
}

// source says how a column's value follows from a design.
type source struct {
	kind     sourceKind
	relation int32
}

type sourceKind uint8

const (
	nodeValue sourceKind = iota
	nodeLogarithm
	curveValue
	productValue
	quotientValue // the X of a product
)

type Part struct {
	Aux    int32
	Factor interval.Interval
}

// Term is Scale*quantity + Offset, for some one number in each of the two intervals.
type Term struct {
	Quantity      int32
	Scale, Offset interval.Interval
}

// variable holds the terms that a block's variable has.
type variable struct {
	linear, logarithm *Term
	sign              float64
	loose             bool // the linear term may stray from the logarithm's, to the side where nothing gains
	domain            interval.Interval
	fallback          float64 // its value in a design if it has no term
}

func constantTerm(value interval.Interval) Term { return Term{Scale: interval.One, Offset: value} }

// IsConstant reports whether the term depends on no column.
func (t Term) IsConstant() bool { return t.Quantity == 0 }

// exact reports whether the term is known by its numbers. Two inexact terms may look alike and differ.
func (t Term) exact() bool { return t.Scale.IsPoint() && t.Offset.IsPoint() }

// Range encloses the term over the box.
func (t *Term) Range(box Box) interval.Interval {
	value := box[t.Quantity].Mul(t.Scale)
	if t.Offset.IsZero() {
		return value
	}
	return value.Add(t.Offset)
}

// At is the term at the quantities' values, with the middle of each coefficient, rounded anyhow.
func (t *Term) At(values []float64) float64 {
	return (t.Scale.Lo/2+t.Scale.Hi/2)*values[t.Quantity] + (t.Offset.Lo/2 + t.Offset.Hi/2)
}

// Preimage is the part of the quantity's range that puts the term within the interval.
func (t *Term) Preimage(box Box, within interval.Interval) interval.Interval {
	if !t.Offset.IsZero() {
		within = within.Sub(t.Offset)
	}
	return box[t.Quantity].Factor(within, t.Scale)
}

// Expand sets the value of every quantity from those of the columns.
func (s *System) Expand(columns, values []float64) {
	for q := range s.Quantities {
		values[q] = lp.Dot(s.Quantities[q].Entries, columns)
	}
}

// Lift sets the value of every quantity from those of the block's nodes; NaN where there is none.
func (s *System) Lift(nodes, values []float64) {
	for q := range s.Quantities {
		switch quantity := &s.Quantities[q]; {
		case quantity.Column < 0:
			values[q] = 0
			for _, p := range quantity.Parts {
				values[q] += p.Factor.Mid() * values[p.Aux] // what is left of factors that cancel lies around zero
			}
		case quantity.source.kind == curveValue:
			values[q] = s.Relations[quantity.source.relation].value(values)
		case quantity.source.kind == productValue:
			relation := &s.Relations[quantity.source.relation]
			values[q] = relation.X.At(values) * relation.Z.At(values)
		case quantity.source.kind == nodeLogarithm:
			values[q] = math.Log(math.Abs(nodes[quantity.Node]))
		default:
			values[q] = nodes[quantity.Node]
		}
	}
}

// Design sets x to the block's variables at the quantities' values, each within its domain.
func (s *System) Design(values, x []float64) {
	for i, v := range s.variables {
		switch {
		case v.linear != nil && !v.loose:
			x[i] = v.linear.At(values)
		case v.logarithm != nil:
			x[i] = v.sign * math.Exp(v.logarithm.At(values))
		default:
			x[i] = v.fallback
		}
		if x[i] = v.domain.Clamp(x[i]); s.block.Variables[i].Discrete() {
			x[i] = s.block.Variables[i].Nearest(x[i])
		}
	}
	if s.completion != nil {
		s.complete(x)
	}
}

// Variable returns the term of a block's variable, or else that of the logarithm of its absolute value.
// It reports false for a variable that has neither: one that is fixed, or that this case does not read.
func (s *System) Variable(index int) (term Term, isLog, ok bool) {
	switch v := &s.variables[index]; {
	case v.linear != nil:
		return *v.linear, false, true
	case v.logarithm != nil:
		return *v.logarithm, true, true
	}
	return Term{}, false, false
}

// Domain returns the variable of a column that takes only whole numbers, a catalogue's values or steps.
func (s *System) Domain(q int32) (model.Variable, bool) {
	if v := s.Quantities[q].discrete; v != nil {
		return *v, true
	}
	return model.Variable{}, false
}

// Settled reports whether the box leaves one value to each variable that matters.
func (s *System) Settled(box Box) bool {
	for _, v := range s.variables {
		if v.linear == nil && v.logarithm != nil || v.linear != nil && !v.linear.Range(box).IsPoint() {
			return false
		}
	}
	return s.Open == nil && !s.partial
}
