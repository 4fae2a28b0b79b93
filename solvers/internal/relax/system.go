// Package relax holds the factorable relaxation of a block (McCormick, 1976; Smith and Pantelides, 1999): auxiliary
// variables, which are columns of an LP or linear forms of them, tied by a few nonlinear relations. From such a System
// it derives what a search needs: narrower ranges by FBBT (fbbt.go) and linear cuts (envelopes.go).
// Package reform compiles a block into one, through a Builder.
//
// The guarantee: every feasible point of the block gives a value to each auxiliary variable, and these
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

// Box is a range for each auxiliary variable of a system.
type Box []interval.Interval

// System is a block as auxiliary variables and relations. It never changes once its Builder has finished.
type System struct {
	Auxiliaries []Auxiliary // each after those that it is made of
	Columns     []int32     // the auxiliary variables that are not forms
	Relations   []Relation
	Box         Box    // holds every feasible point
	Outputs     []Term // one for each model.Output asked for
	Effort      int64  // of compiling it, in the units of work.Run.Spend

	// Reformulated is false for a system in the classic style, which gets no cuts beyond its envelopes.
	Reformulated bool
	// Products lists, for each auxiliary variable, its products with others that the relations give.
	// It is nil unless the system is Reformulated.
	Products [][]KnownProduct
	// Catalogues has a table for each variable that chooses a row.
	Catalogues []Catalogue
	// Implications lists what probing found: the ranges that each value of a binary leaves.
	Implications []Implication

	variableCount int       // of the block
	loweredSense  float64   // see Builder.LowerCost; 0 unless that was called
	openLogs      []int32   // the logarithms of variables that have no bounded range
	nonzero       []Term    // must not be zero, which a closed range cannot say
	steps         []Cause   // the forms and relations that FBBT revises, in forward order
	readers       [][]int32 // auxiliary variable -> steps
}

// Auxiliary is an auxiliary variable: a column of the LP, or a linear form of earlier ones. Number 0 is the empty form.
type Auxiliary struct {
	Column  int32      // -1 for a form
	Entries []lp.Entry // its value in columns
	Integer bool
	Node    expr.ID // the expression that it stands for or serves
	Parts   []Part  // of a form
	Source  Source  // of a column

	neverZero      bool            // as an exponential is, which a closed range cannot say
	impliedInteger bool            // whole at every feasible point, though it need not be split for that
	discrete       *model.Variable // the variable of a column that takes only separate values
}

// Source says how a column's value follows from a design.
type Source struct {
	Kind     SourceKind
	Relation int32 // unless the column is a node's value or logarithm
}

// SourceKind is what a column stands for.
type SourceKind uint8

// The kinds of columns.
const (
	NodeValue     SourceKind = iota // the value of its node
	NodeLogarithm                   // the logarithm of its node's absolute value
	CurveValue                      // the Y of a curve
	ProductValue                    // the Y of a product
	QuotientValue                   // the X of a product
)

// Expand sets the value of every auxiliary variable from those of the columns.
func (s *System) Expand(columns, values []float64) {
	for q := range s.Auxiliaries {
		values[q] = lp.Dot(s.Auxiliaries[q].Entries, columns)
	}
}

// Lift sets the value of every auxiliary variable from those of the block's nodes; NaN where there is none.
func (s *System) Lift(nodes, values []float64) {
	for q := range s.Auxiliaries {
		switch aux := &s.Auxiliaries[q]; {
		case aux.Column < 0:
			values[q] = 0
			for _, p := range aux.Parts {
				values[q] += p.Factor.Mid() * values[p.Aux] // what is left of factors that cancel lies around zero
			}
		case aux.Source.Kind == CurveValue:
			values[q] = s.Relations[aux.Source.Relation].value(values)
		case aux.Source.Kind == ProductValue:
			relation := &s.Relations[aux.Source.Relation]
			values[q] = relation.X.At(values) * relation.Z.At(values)
		case aux.Source.Kind == NodeLogarithm:
			values[q] = math.Log(math.Abs(nodes[aux.Node]))
		default:
			values[q] = nodes[aux.Node]
		}
	}
}

// Domain returns the variable of a column that takes only whole numbers, a catalogue's values or steps.
func (s *System) Domain(q int32) (model.Variable, bool) {
	if v := s.Auxiliaries[q].discrete; v != nil {
		return *v, true
	}
	return model.Variable{}, false
}

// Restrict narrows the box so that the term lies within a nonempty interval, and reports whether any of it is left.
func (s *System) Restrict(box Box, t Term, within interval.Interval) bool {
	return s.Narrow(box, t.Aux, t.Preimage(box, within))
}

// Narrow intersects an auxiliary variable's range with the interval and rounds it inward to the values that the
// auxiliary variable can take, unless that leaves nothing, which it reports as false.
func (s *System) Narrow(box Box, q int32, within interval.Interval) bool {
	within = box[q].Intersect(within)
	switch aux := &s.Auxiliaries[q]; {
	case aux.discrete != nil && (aux.discrete.Values != nil || aux.discrete.Step > 0):
		within = aux.discrete.Narrow(within)
	case aux.Integer:
		within = within.Whole()
	}
	if within.IsEmpty() {
		return false
	}
	box[q] = within
	return true
}

// IsBinary reports whether an auxiliary variable is whole and has the range [0, 1].
func (s *System) IsBinary(q int32) bool {
	return s.Auxiliaries[q].Integer && s.Box[q] == interval.New(0, 1)
}

func (s *System) isNeverZero(t *Term) bool {
	return s.Auxiliaries[t.Aux].neverZero && t.Offset.IsZero() && !t.Scale.Contains(0)
}
