package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// The envelope of a relation over a box is made of linear cuts.
//
// A product Y = X*Z lies between McCormick's (1976) four planes. For ends x and z of the ranges of X and Z, the sign of
// (X - x)*(Z - z) = Y - z*X - x*Z + x*z is known, and the right side is linear.
//
// A convex curve lies above its tangents and below the secant through the ends of its range, and a concave one the other
// way round. Where the curvature changes sign, package curve finds a supporting line.

// Cut names a linear inequality on a relation. Its numbers follow from the box, so a cut
// that was useful in a box is useful, and tighter, in a part of it.
type Cut struct {
	Relation int32
	Shape    Shape
	Side     curve.Side // where the cut lies relative to Y
	Point    float64    // of a Tangent cut, the value of X
}

// Shape is the way a cut is made.
type Shape uint8

// The shapes.
const (
	Secant     Shape = iota // a curve's secant
	LowCorner               // McCormick's plane through the lower end of X
	HighCorner              // and through its upper end
	Tangent                 // a curve's tangent, or a line near its envelope where its curvature changes
)

// SecantAndMcCormickCuts appends the cuts of a relation that depend on the box alone.
func (s *System) SecantAndMcCormickCuts(cuts []Cut, relation int32, box Box) []Cut {
	switch r := &s.Relations[relation]; {
	case r.Role == Derived:
	case r.Kind == Product:
		for _, side := range [...]curve.Side{curve.Below, curve.Above} {
			if r.needs(side) {
				cuts = append(cuts, Cut{Relation: relation, Shape: LowCorner, Side: side}, Cut{Relation: relation, Shape: HighCorner, Side: side})
			}
		}
	case r.Kind == Curved:
		if side := curve.TangentSide(r.Curve, r.Argument(box)); side != 0 && r.needs(-side) {
			cuts = append(cuts, Cut{Relation: relation, Shape: Secant, Side: -side})
		}
	}
	return cuts
}

// InitialTangents appends the tangents with which an LP starts on a relation: at the ends of its argument,
// and at the hint, which gives a value to each auxiliary variable, or else in the middle. The hint may be nil.
func (s *System) InitialTangents(cuts []Cut, relation int32, box Box, hint []float64) []Cut {
	r := &s.Relations[relation]
	if r.Kind != Curved {
		return cuts
	}
	x := r.Argument(box)
	side := curve.TangentSide(r.Curve, x)
	if side == 0 || !r.needs(side) {
		return cuts
	}
	inner := x.Mid()
	if hint != nil && x.Contains(r.ArgumentAt(hint)) {
		inner = r.ArgumentAt(hint)
	}
	for _, point := range [...]float64{x.Lo, inner, x.Hi} {
		if !math.IsInf(point, 0) && (!r.IsPerspective() || math.Abs(point) <= steepestInitialRatio) {
			cuts = append(cuts, Cut{Relation: relation, Shape: Tangent, Side: side, Point: point})
		}
	}
	return cuts
}

// CutRow is a cut in columns.
type CutRow struct {
	Inequality
	// IsLine says that the row is Line, which bounds the relation's curve on the whole range of its argument.
	IsLine bool
	Line   curve.Line
}

// Row works out a cut, and appends its coefficients to entries. It reports false if the box gives no such cut.
func (s *System) Row(entries []lp.Entry, cut Cut, box Box) (CutRow, bool) {
	r := &s.Relations[cut.Relation]
	plane, ok := r.plane(cut, box)
	if !ok {
		return CutRow{Inequality: Inequality{entries, interval.Entire}}, false
	}
	// Y - slopeX*X - slopeZ*Z lies on one side of the intercept.
	entries, intercept := s.AppendTerm(entries, plane.intercept, &r.Y, 1)
	entries, intercept = s.AppendTerm(entries, intercept, plane.x, -plane.slopeX)
	entries, intercept = s.AppendTerm(entries, intercept, plane.z, -plane.slopeZ)
	within := interval.AtMost(intercept.Hi)
	if cut.Side == curve.Below {
		within = interval.AtLeast(intercept.Lo)
	}
	return CutRow{Inequality{entries, within}, plane.isLine, curve.Line{Slope: plane.slopeX, Intercept: plane.intercept.Lo}}, intercept.Bounded()
}

// plane is slopeX*x + slopeZ*z + intercept, for some one intercept in the interval.
type plane struct {
	x, z           *Term
	slopeX, slopeZ float64
	intercept      interval.Interval
	isLine         bool // see CutRow
}

// plane returns the plane that bounds Y from the cut's side, if the box gives one.
func (r *Relation) plane(cut Cut, box Box) (plane, bool) {
	if r.Kind == Product {
		return r.corner(cut, box)
	}
	if r.discrete != nil && cut.Shape == Tangent {
		if plane, ok := r.discreteSecant(cut, box); ok {
			return plane, true
		}
	}
	line, ok := cut.line(r.Curve, r.Argument(box))
	switch {
	case r.IsPerspective(): // the line holds for X/Z and Y/Z, and Z is not negative
		return plane{x: &r.X, z: &r.Z, slopeX: line.Slope, slopeZ: line.Intercept}, ok
	case ok && r.onOff != nil && cut.Shape == Tangent:
		return r.lifted(line, cut.Side), true
	}
	return plane{x: &r.X, slopeX: line.Slope, intercept: interval.Point(line.Intercept), isLine: true}, ok
}

// corner returns McCormick's plane of a product.
func (r *Relation) corner(cut Cut, box Box) (plane, bool) {
	x, z := r.X.Range(box), r.Z.Range(box)
	slopeZ, slopeX := x.Lo, z.Lo
	if cut.Shape == HighCorner {
		slopeZ = x.Hi
	}
	if (cut.Shape == HighCorner) == (cut.Side == curve.Below) {
		slopeX = z.Hi
	}
	if !(math.Abs(slopeX) < LargestCoefficient && math.Abs(slopeZ) < LargestCoefficient) {
		return plane{}, false
	}
	return plane{x: &r.X, z: &r.Z, slopeX: slopeX, slopeZ: slopeZ, intercept: interval.Point(-slopeX).Scale(slopeZ)}, true
}

func (cut Cut) line(c curve.Curve, x interval.Interval) (curve.Line, bool) {
	if polyline, ok := c.(curve.Polyline); ok {
		return polyline.Envelope(x, cut.Side, cut.Point)
	}
	switch side := curve.TangentSide(c, x); {
	case cut.Shape == Secant && side == -cut.Side:
		if !x.Bounded() {
			return asymptote(c, x, cut.Side)
		}
		return curve.Secant(c, x, cut.Side)
	case cut.Shape == Tangent && side == cut.Side:
		return tangent(c, x, side, cut.Point)
	case cut.Shape == Tangent && side == 0:
		return curve.Support(c, x, cut.Side, cut.Point)
	}
	return curve.Line{}, false
}

// asymptote is the limit of the secants on a range with one end, for the curves whose slope tends to 1 or -1 at the other.
func asymptote(c curve.Curve, x interval.Interval, side curve.Side) (curve.Line, bool) {
	end, rightward := x.Lo, x.Lo > math.Inf(-1)
	if !rightward {
		end = x.Hi
	}
	slope, ok := curve.AsymptoticSlope(c, rightward)
	if !ok || !(math.Abs(end) < LargestCoefficient) {
		return curve.Line{}, false
	}
	intercept := c.Image(interval.Point(end)).Sub(interval.Point(slope*end)).Scale(float64(side)).Lo * float64(side)
	return curve.Line{Slope: slope, Intercept: intercept}, math.Abs(intercept) < LargestCoefficient
}

// tangent is curve.Tangent, on ranges of any width. A rounded slope costs its error times the width. So on a
// wide range the line is proved near the point, and beyond that by the curve's slopes, which lead away from it.
func tangent(c curve.Curve, x interval.Interval, side curve.Side, point float64) (curve.Line, bool) {
	const wide = 1e4 // in units of the distance at which the slopes are taken
	point = x.Clamp(point)
	if reach := max(1, math.Abs(point)/2); !(x.Width() < wide*reach) {
		near := x.Intersect(interval.New(point-reach, point+reach))
		line, ok := curve.Tangent(c, near, side, point)
		leadsAway := func(end, outward float64) bool {
			_, slope := c.Tangent(end)
			return !slope.IsEmpty() && slope.Sub(interval.Point(line.Slope)).Scale(float64(side)*outward).Lo >= 0
		}
		if ok && (near.Lo == x.Lo || leadsAway(near.Lo, -1)) && (near.Hi == x.Hi || leadsAway(near.Hi, 1)) {
			return line, true
		}
	}
	return curve.Tangent(c, x, side, point)
}

func (p *plane) at(values []float64) float64 {
	value := p.intercept.Lo + p.slopeX*p.x.At(values)
	if p.z != nil {
		value += p.slopeZ * p.z.At(values)
	}
	return value
}
