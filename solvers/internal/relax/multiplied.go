package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// leastRowViolation is the share of a multiplied row's range by which a point must miss it, to be worth a cut.
const leastRowViolation = 1e-2

// MultipliedRows appends the planes of the multiplied inequalities that the auxiliary variables' values
// violate. They are many and seldom bind, so an LP starts without them.
func (s *System) MultipliedRows(cuts []Cut, box Box, values []float64) []Cut {
	for k := range int32(len(s.Relations)) {
		r := &s.Relations[k]
		if !r.IsDerived() {
			continue
		}
		y := r.Y.At(values)
		side, least := curve.Below, leastRowViolation*min(r.X.Range(box).Width()*r.Z.Range(box).Width(), 1+math.Abs(y))
		if y > r.X.At(values)*r.Z.At(values) {
			side = curve.Above
		}
		for _, shape := range [...]Shape{LowCorner, HighCorner} {
			cut := Cut{Relation: k, Shape: shape, Side: side}
			if plane, ok := r.corner(cut, box); ok && float64(side)*(plane.at(values)-y) > least+1e-8*(1+math.Abs(y)) {
				cuts = append(cuts, cut)
			}
		}
	}
	return cuts
}
