package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// The perspective Z*f(X/Z) of a convex curve is convex in X and Z together (Boyd and Vandenberghe, 2004, section 3.2.6).
// Any line that bounds f on the range
// of X/Z gives a plane that bounds it, and needs no range for Z. Cones, norms, a square over a linear term,
// geometric means, relative entropy and the hull of a disjunction are all made of perspectives.
//
// Z is never negative. It may be zero only under a positive power, and then Y is zero, and so is X if the power exceeds 1.

const (
	// steepestInitialRatio is the largest ratio at which a first tangent is laid; a range of ratios is often far wider than any design's.
	steepestInitialRatio = 1e3
	// steepestRatio stands in for the ratio at a point with Z = 0.
	steepestRatio = 1e6
)

// ratioRange encloses X/Z where Z is not zero. Where it is, the range has no end on the side of X's sign.
func (r *Relation) ratioRange(box Box) interval.Interval {
	z := r.Z.Range(box).Intersect(interval.NonNegative)
	if !(z.Hi > 0) {
		return r.ratio
	}
	if within := r.X.Range(box).Div(z).Intersect(r.ratio); !within.IsEmpty() {
		return within
	}
	return r.ratio
}

func (r *Relation) perspectiveImage(box Box) interval.Interval {
	z, image := r.Z.Range(box).Intersect(interval.NonNegative), r.Curve.Image(r.ratioRange(box))
	switch {
	case z.IsEmpty():
		return z
	case image.IsEmpty() && z.Lo == 0:
		return interval.Point(0)
	case image.IsEmpty():
		return image
	}
	return z.Mul(image)
}

func ratioAt(x, z float64) float64 {
	switch {
	case math.Abs(x) < steepestRatio*z:
		return x / z
	case x == 0:
		return 1 // every plane passes through the origin
	}
	return math.Copysign(steepestRatio, x)
}

// perspectiveTarget is the height of the tangent plane, which unlike the perspective itself is finite at every point of an LP.
func (r *Relation) perspectiveTarget(box Box, values []float64) float64 {
	x, z := r.X.At(values), max(0, r.Z.At(values))
	ratio := r.ratioRange(box).Clamp(ratioAt(x, z))
	target := z * r.Curve.At(ratio)
	if rest := x - ratio*z; math.Abs(rest) > 1e-12*math.Abs(x) {
		if _, slope := r.Curve.Tangent(ratio); !slope.IsEmpty() && slope.Bounded() {
			target += slope.Lo * rest
		}
	}
	return target
}

// divisorSlope has the signs of Y's slopes in Z.
func (r *Relation) divisorSlope() interval.Interval {
	if p, isPower := r.Curve.(curve.Power); isPower && (r.ratio.Lo >= 0 || p == 2) {
		return interval.Point(1 - float64(p))
	}
	return interval.Entire
}

func (p *Propagator) revisePerspective(r *Relation) bool {
	if !p.restrict(&r.Z, interval.NonNegative) || !p.restrict(&r.Y, r.perspectiveImage(p.box)) {
		return false
	}
	x, y, z := r.X.Range(p.box), r.Y.Range(p.box), r.Z.Range(p.box).Intersect(interval.NonNegative)
	if z.IsEmpty() {
		return false
	}
	if power, isPower := r.Curve.(curve.Power); isPower && power > 0 {
		return p.revisePowerCone(r, power, x, y, z)
	}
	if z.IsZero() {
		return false
	}
	ratio := r.Curve.Preimage(y.Div(z), r.ratioRange(p.box))
	return !ratio.IsEmpty() && p.restrict(&r.X, ratio.Mul(z)) && p.restrict(&r.Z, z.Factor(x, ratio))
}

// revisePowerCone reads the perspective of a power as Y = X^p * Z^(1-p) below 1, and as X^p = Y * Z^(p-1) above. Both hold at Z = 0.
func (p *Propagator) revisePowerCone(r *Relation, power curve.Power, x, y, z interval.Interval) bool {
	exponent := interval.Point(float64(power)).Sub(interval.One).Abs()
	xPower, zPower := power.Image(x), z
	if exponent != interval.One {
		zPower = z.PowPositive(exponent)
	}
	if xPower.IsEmpty() {
		return false
	}
	if power < 1 {
		y, xPower, zPower = xPower.Mul(zPower), xPower.Factor(y, zPower), zPower.Factor(y, xPower)
	} else {
		y, xPower, zPower = y.Factor(xPower, zPower), y.Mul(zPower), zPower.Factor(xPower, y)
	}
	if xPower.IsEmpty() || zPower.IsEmpty() {
		return false
	}
	if exponent != interval.One {
		zPower = zPower.PowPositive(interval.One.Div(exponent))
	}
	return p.restrict(&r.Y, y) && p.restrict(&r.X, power.Preimage(xPower, x)) && p.restrict(&r.Z, zPower)
}
