package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/curve"
	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
)

// Cut names a linear inequality on a relation. Its numbers follow from the box, so a cut
// that was useful in a box is useful, and tighter, in a part of it.
type Cut struct {
	Relation int32
	Shape    Shape
	Side     curve.Side // where the cut lies relative to Y
	Point    float64    // of a Touching cut, the value of X
}

// Shape is the way a cut is made.
type Shape uint8

// The shapes.
const (
	Chord      Shape = iota // a curve's secant
	LowCorner               // McCormick's plane through the lower end of X
	HighCorner              // and through its upper end
	Touching                // a curve's tangent, or a line near its envelope where its curvature changes
)

// Frame appends the cuts of a relation that depend on no point.
func (s *System) Frame(cuts []Cut, relation int32, box Box) []Cut {
	switch r := &s.Relations[relation]; r.Kind {
	case Product:
		for _, side := range [...]curve.Side{curve.Below, curve.Above} {
			cuts = append(cuts, Cut{Relation: relation, Shape: LowCorner, Side: side}, Cut{Relation: relation, Shape: HighCorner, Side: side})
		}
	case Curved:
		if side := curve.TangentSide(r.Curve, r.X.Range(box)); side != 0 {
			cuts = append(cuts, Cut{Relation: relation, Shape: Chord, Side: -side})
		}
	}
	return cuts
}

// Seeds appends the tangents with which an LP starts on a relation: at the ends of its argument,
// and at the hint, which gives a value to each quantity, or else in the middle. The hint may be nil.
func (s *System) Seeds(cuts []Cut, relation int32, box Box, hint []float64) []Cut {
	r := &s.Relations[relation]
	if r.Kind != Curved {
		return cuts
	}
	x := r.Argument(box)
	side := curve.TangentSide(r.Curve, x)
	if side == 0 {
		return cuts
	}
	inner := x.Mid()
	if hint != nil && x.Contains(r.ArgumentAt(hint)) {
		inner = r.ArgumentAt(hint)
	}
	for _, point := range [...]float64{x.Lo, inner, x.Hi} {
		if !math.IsInf(point, 0) {
			cuts = append(cuts, Cut{Relation: relation, Shape: Touching, Side: side, Point: point})
		}
	}
	return cuts
}

// Row appends a cut's coefficients to entries, and returns them with the range of their sum.
// It reports false if the box gives no such cut.
func (s *System) Row(entries []lp.Entry, cut Cut, box Box) ([]lp.Entry, interval.Interval, bool) {
	r := &s.Relations[cut.Relation]
	x := r.X.Range(box)
	var slopeX, slopeZ float64
	var intercept interval.Interval
	if r.Kind == Product {
		z := r.Z.Range(box)
		slopeZ, slopeX = x.Lo, z.Lo
		if cut.Shape == HighCorner {
			slopeZ = x.Hi
		}
		if (cut.Shape == HighCorner) == (cut.Side == curve.Below) {
			slopeX = z.Hi
		}
		if !(math.Abs(slopeX) < 1e12 && math.Abs(slopeZ) < 1e12) {
			return entries, x, false
		}
		intercept = interval.Point(-slopeX).Scale(slopeZ)
	} else {
		line, ok := cut.line(r.Curve, x)
		if !ok {
			return entries, x, false
		}
		slopeX, intercept = line.Slope, interval.Point(line.Intercept)
	}
	// Y - slopeX*X - slopeZ*Z lies on one side of the intercept.
	entries, intercept = s.appendTerm(entries, intercept, &r.Y, 1)
	entries, intercept = s.appendTerm(entries, intercept, &r.X, -slopeX)
	entries, intercept = s.appendTerm(entries, intercept, &r.Z, -slopeZ)
	if cut.Side == curve.Below {
		return entries, interval.AtLeast(intercept.Lo), intercept.Bounded()
	}
	return entries, interval.AtMost(intercept.Hi), intercept.Bounded()
}

func (cut Cut) line(c curve.Curve, x interval.Interval) (curve.Line, bool) {
	switch side := curve.TangentSide(c, x); {
	case cut.Shape == Chord && side == -cut.Side:
		return curve.Secant(c, x, cut.Side)
	case cut.Shape == Touching && side == cut.Side:
		return curve.Tangent(c, x, side, cut.Point)
	case cut.Shape == Touching && side == 0:
		return curve.Support(c, x, cut.Side, cut.Point)
	}
	return curve.Line{}, false
}

// appendTerm adds factor*term to a row, moving its constant to the right-hand side.
func (s *System) appendTerm(entries []lp.Entry, right interval.Interval, t *Term, factor float64) ([]lp.Entry, interval.Interval) {
	if factor == 0 {
		return entries, right
	}
	if !t.Offset.IsZero() {
		right = right.Sub(t.Offset.Scale(factor))
	}
	return s.appendScaled(entries, t.Quantity, t.Scale.Scale(factor)), right
}

// nearUnderflow is a size below which the error of a product may itself be lost.
const nearUnderflow = 1e-280

// appendScaled adds factor*quantity to a row. An entry that is exact has no Error.
func (s *System) appendScaled(entries []lp.Entry, q int32, factor interval.Interval) []lp.Entry {
	size, doubt := math.Abs(factor.Lo), factor.Hi-factor.Lo
	for _, e := range s.Quantities[q].Entries {
		value := float64(factor.Lo * e.Value)
		// Three errors: the entry's, the factor's, and this product's, which a fused multiply-add gives exactly.
		bound := size*e.Error + doubt*(math.Abs(e.Value)+e.Error) + math.Abs(math.FMA(factor.Lo, e.Value, -value))
		if e.Error != 0 || doubt != 0 || bound != 0 || math.Abs(value) < nearUnderflow {
			bound = (bound + nearUnderflow) * (1 + 0x1p-40) // covers the rounding of the bound itself
		}
		entries = append(entries, lp.Entry{Column: e.Column, Value: value, Error: bound})
	}
	return entries
}

// Goal is a priced sum of a system's outputs: the cost of the LP, plus a constant.
type Goal struct {
	Cost   []lp.Entry
	parts  []part
	offset interval.Interval
}

// Goal returns the sum of price times output.
func (s *System) Goal(prices []float64) *Goal {
	var total affine
	for k, output := range s.Outputs {
		total.add(output, interval.Point(prices[k]))
	}
	goal := &Goal{parts: gather(total.parts), offset: total.offset}
	for _, p := range goal.parts {
		goal.Cost = s.appendScaled(goal.Cost, p.quantity, p.factor)
	}
	return goal
}

// Least is a lower bound on the goal over the box.
func (g *Goal) Least(box Box) float64 { return sum(g.parts, box).Add(g.offset).Lo }

// FromCost turns a lower bound on the cost into one on the goal.
func (g *Goal) FromCost(bound float64) float64 {
	if math.IsInf(bound, 0) {
		return bound
	}
	return interval.AddDown(bound, g.offset.Lo)
}

// ToCost returns a cost that no point exceeds whose goal is at most the cutoff.
func (g *Goal) ToCost(cutoff float64) float64 { return interval.AddUp(cutoff, -g.offset.Lo) }
