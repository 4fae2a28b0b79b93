package nodelp

import (
	"iter"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// measureEffort is the effort of measuring one relation at the LP's point.
const measureEffort = 60

// Violation is how the LP's point fails a relation.
type Violation struct {
	Size     float64
	Side     curve.Side // of the cut that would remove the point
	Cuttable bool       // a tangent can remove it; otherwise only a narrower box can
	duals    [2]float64 // the sizes of the multipliers of the relation's cuts, by side
}

// Worth estimates what the bound would gain if the relation held.
func (v *Violation) Worth() float64 { return v.Size * v.duals[(v.Side+1)/2] }

// Shortfall is what the bound would gain if an active Renewable cut were as tight at the LP's point as a narrower range can make it.
type Shortfall struct {
	Argument int32
	Worth    float64
}

// Measure finds how the LP's point violates each relation, and what that is worth.
func (r *Relaxation) Measure() {
	const rounding = 1e-11 // of a relation's value
	n := r.node
	r.meter.Spend(measureEffort * int64(len(n.Relations)))
	r.violations, r.shortfalls = scratch.Resize(r.violations, len(n.Relations)), r.shortfalls[:0]
	for k := range n.Relations {
		relation := &n.Relations[k]
		v := Violation{Size: n.Residual(relation, r.values), Side: curve.Above}
		if v.Size < 0 {
			v.Size, v.Side = -v.Size, curve.Below
		}
		if y := math.Abs(relation.Y.At(r.values)); !(v.Size < math.Inf(1)) {
			v.Size = 1 + y
		} else if v.Size < rounding*y {
			v.Size = 0
		}
		v.Cuttable = relation.Kind == relax.Curved && curve.TangentSide(relation.Curve, n.ArgumentRange(relation)) == v.Side
		r.violations[k] = v
	}
	for i := range r.rows {
		switch row, index := &r.rows[i], len(r.bounds)+i; {
		case row.form != 0 || r.lp.Side(index) == lp.Inactive:
		case row.fixed == nil:
			r.violations[row.Relation].duals[(row.Side+1)/2] += math.Abs(r.lp.Dual(index))
		case row.fixed.renewable != nil:
			if worth := r.lp.Dual(index) * row.fixed.renewable.Shortfall(r.View()); worth > 0 {
				r.shortfalls = append(r.shortfalls, Shortfall{row.fixed.renewable.Argument(), worth})
			}
		}
	}
}

// Violation is how the LP's point failed a relation when it was last measured.
func (v View) Violation(relation int) Violation { return v.r.violations[relation] }

// ViolatedShare is a relation's violation as a share of the range that its value had at the root.
func (v View) ViolatedShare(relation int) float64 {
	y, size := &v.Relations[relation].Y, v.r.violations[relation].Size
	return min(1, size/(y.Scale.Magnitude()*v.RootWidth(y.Aux)+size+1e-300))
}

// Shortfalls yields those of the active Renewable cuts.
func (v View) Shortfalls() iter.Seq[Shortfall] { return slices.Values(v.r.shortfalls) }

// TotalShortfall is the sum of the shortfalls' worth.
func (v View) TotalShortfall() (total float64) {
	for _, shortfall := range v.r.shortfalls {
		total += shortfall.Worth
	}
	return total
}
