package nodelp

import (
	"iter"
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
)

// View reads a node and the last solution of its LP, and cannot change either. Nothing that it says of the LP's point is proved.
type View struct {
	node.View
	r *Relaxation
}

// View returns the view of the node that is loaded.
func (r *Relaxation) View() View { return View{r.node.View(), r} }

// Blind reports whether the last solve of the node's cost proved no bound at all, as happens with unbounded columns.
func (v View) Blind() bool { return v.r.blind }

// Lazy reports whether some secants or McCormick planes are missing from the LP, or were made for a wider box.
func (v View) Lazy() bool { return v.r.lazy }

// Value is an auxiliary variable at the LP's point.
func (v View) Value(aux int32) float64 { return v.r.values[aux] }

// TermValue is a term at the LP's point.
func (v View) TermValue(t *relax.Term) float64 { return t.At(v.r.values) }

// SumValue is a sum of auxiliary variables at the LP's point.
func (v View) SumValue(sum *relax.Affine) float64 { return sum.At(v.r.values) }

// ArgumentValue is the argument of a relation's curve at the LP's point.
func (v View) ArgumentValue(r *relax.Relation) float64 { return r.ArgumentAt(v.r.values) }

// CutValue is the value that a relation's cut asks of its Y at the LP's point. It reports false if the box gives no such cut.
func (v View) CutValue(cut relax.Cut) (float64, bool) { return v.CutHeight(cut, v.r.values) }

// X returns the block's variables at the LP's point, each rounded into its domain, in memory that the next call reuses.
func (v View) X() []float64 {
	v.r.design = scratch.Resize(v.r.design, len(v.Block().Variables))
	v.Design(v.r.values, v.r.design)
	return v.r.design
}

// AtIncumbent returns the auxiliary variables at the search's best design, in memory that the next call reuses; or nil without one.
func (v View) AtIncumbent() []float64 {
	r := v.r
	if r.incumbent.X == nil {
		return nil
	}
	r.hint, r.nodes = scratch.Resize(r.hint, len(v.Auxiliaries)), v.Block().Graph.Eval(r.incumbent.X, r.nodes)
	v.Lift(r.nodes, r.hint)
	return r.hint
}

// ActiveCut is a cut in the LP's basis: either a line beside a relation's curve, or a Renewable.
type ActiveCut struct {
	Dual      float64
	Renewable Renewable // nil for a line
	Relation  int32     // of a line
	Slope     float64   // of a line
}

// ActiveCuts yields the lines and the Renewable cuts in the basis.
func (v View) ActiveCuts() iter.Seq[ActiveCut] {
	return func(yield func(ActiveCut) bool) {
		r := v.r
		for i := range r.rows {
			row, index := &r.rows[i], len(r.bounds)+i
			if r.lp.Side(index) == lp.Inactive {
				continue
			}
			active := ActiveCut{Relation: row.Relation, Slope: row.line.Slope}
			if row.fixed != nil {
				active.Renewable = row.fixed.renewable
			}
			if row.isLine || active.Renewable != nil {
				if active.Dual = r.lp.Dual(index); !yield(active) {
					return
				}
			}
		}
	}
}

// ColumnPrices returns, by column, the total size of its coefficients in the active rows and bounds, each times its multiplier.
func (v View) ColumnPrices() []float64 {
	program, prices := &v.r.lp, make([]float64, len(v.Columns))
	for index := range program.Columns() + program.Rows() {
		if program.Side(index) != lp.Inactive {
			for _, e := range program.Row(index) {
				prices[e.Column] += math.Abs(program.Dual(index) * e.Value)
			}
		}
	}
	return prices
}

// IntegralityTolerance is the share of the way to the next value within which the LP's point counts as on a value.
const IntegralityTolerance = 1e-7

// Fractional is a discrete variable that the LP's point puts between two of its values, at the distances Down and Up.
type Fractional struct {
	Aux             int32
	Value, Down, Up float64
	Score           float64 // for the caller
}

// Fractionals returns the fractional variables, in memory that the next call reuses.
func (v View) Fractionals() []Fractional {
	found := v.r.fractional[:0]
	for i := range v.Discrete {
		if f, ok := v.fractional(&v.Discrete[i]); ok {
			found = append(found, f)
		}
	}
	v.r.fractional = found
	return found
}

// Integral reports whether the LP's point gives every discrete variable one of its values.
func (v View) Integral() bool {
	for i := range v.Discrete {
		if _, ok := v.fractional(&v.Discrete[i]); ok {
			return false
		}
	}
	return true
}

func (v View) fractional(d *node.Discrete) (Fractional, bool) {
	within := v.Range(d.Aux)
	if within.IsPoint() {
		return Fractional{}, false
	}
	value := within.Clamp(v.r.values[d.Aux])
	down, up := value-d.Floor(value), d.Ceil(value)-value
	return Fractional{Aux: d.Aux, Value: value, Down: down, Up: up}, min(down, up) > IntegralityTolerance*(down+up)
}
