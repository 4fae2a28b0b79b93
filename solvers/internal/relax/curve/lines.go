package curve

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// Side is where a line lies relative to a curve.
type Side int8

// The sides, as the sign of curve minus line.
const (
	Below Side = 1
	Above Side = -1
)

// Line is Slope*x + Intercept, exactly.
type Line struct{ Slope, Intercept float64 }

// TangentSide returns the side on which tangents bound the curve on x, or 0 if its curvature changes sign.
func TangentSide(c Curve, x interval.Interval) Side {
	switch curvature := c.Curvature(x); {
	case curvature.Lo >= 0:
		return Below
	case curvature.Hi <= 0:
		return Above
	}
	return 0
}

// Tangent returns a line that bounds the curve on all of x, from the curve's TangentSide,
// and touches it at the point. It reports false where there is none of a usable size.
func Tangent(c Curve, x interval.Interval, side Side, point float64) (Line, bool) {
	point = x.Clamp(point)
	value, slope := c.Tangent(point)
	if value.IsEmpty() || slope.IsEmpty() || !slope.Bounded() {
		return Line{}, false
	}
	value, slope = value.Scale(float64(side)), slope.Scale(float64(side))
	// The true slope is not a float64. Err to the side on which x is unbounded, and pay on the other.
	chosen := slope.Lo
	if math.IsInf(x.Lo, -1) {
		chosen = slope.Hi
	}
	payment := slope.Sub(interval.Point(chosen)).Mul(x.Sub(interval.Point(point))).Lo
	return finish(side, chosen, interval.AddDown(interval.AddDown(value.Lo, payment), interval.MulDown(-chosen, point)))
}

// Secant returns the line through the ends of x, which bounds the curve from the side opposite its TangentSide.
func Secant(c Curve, x interval.Interval, side Side) (Line, bool) {
	if !x.Bounded() || x.IsPoint() {
		return Line{}, false
	}
	left, right := height(c, side, x.Lo), height(c, side, x.Hi)
	slope := (right - left) / x.Width()
	if !usable(slope) {
		return Line{}, false
	}
	return finish(side, slope, min(offset(left, slope, x.Lo), offset(right, slope, x.Hi)))
}

// Support returns a line that bounds a curve of any shape on x, near its envelope at the point.
func Support(c Curve, x interval.Interval, side Side, point float64) (Line, bool) {
	const pieces = 24
	if !x.Bounded() || !(x.Width() > 1e-9*x.Magnitude()) {
		return Line{}, false
	}
	if _, inflects := c.(interface{ inflectsAtZero() }); inflects && x.Lo < 0 && x.Hi > 0 {
		return supportAcrossInflection(c, x, side, point)
	}
	var xs, ys [pieces + 1]float64
	for i := range xs {
		xs[i] = x.Clamp(x.Lo + x.Width()*float64(i)/pieces)
	}
	xs[pieces] = x.Hi
	for i := range ys {
		ys[i] = height(c, side, xs[i])
	}
	slope := hullSlope(xs[:], ys[:], point)
	if !usable(slope) {
		return Line{}, false
	}
	// Between two samples, a function sags below its chord by at most curvature*width²/8.
	intercept := math.Inf(1)
	for i := range pieces {
		curvature := max(0, c.Curvature(interval.New(xs[i], xs[i+1])).Scale(float64(side)).Hi)
		if power, ok := c.(Power); ok && math.IsInf(curvature, 1) && power > 2 {
			curvature = interval.New(xs[i], xs[i+1]).Abs().Pow(float64(power) - 2).Scale(float64(power)).Scale(float64(power)).Hi
		}
		width := interval.AddUp(xs[i+1], -xs[i])
		sag := interval.MulUp(interval.MulUp(curvature, 0.125), interval.MulUp(width, width))
		ends := min(offset(ys[i], slope, xs[i]), offset(ys[i+1], slope, xs[i+1]))
		intercept = min(intercept, interval.AddDown(ends, -sag))
	}
	return finish(side, slope, intercept)
}

// hullSlope is the slope of the samples' lower convex hull at the point.
func hullSlope(xs, ys []float64, point float64) float64 {
	for from := 0; ; {
		to, least := from+1, math.Inf(1)
		for i := from + 1; i < len(xs); i++ {
			if slope := (ys[i] - ys[from]) / (xs[i] - xs[from]); slope <= least {
				to, least = i, slope
			}
		}
		if xs[to] >= point || to == len(xs)-1 {
			return least
		}
		from = to
	}
}

// height is at most side*c(x); -Inf where c is undefined.
func height(c Curve, side Side, x float64) float64 {
	value := c.Image(interval.Point(x))
	if value.IsEmpty() {
		return math.Inf(-1)
	}
	return value.Scale(float64(side)).Lo
}

// offset is at most y - slope*x.
func offset(y, slope, x float64) float64 { return interval.AddDown(y, interval.MulDown(-slope, x)) }

// finish turns a line below side*c into a line beside c.
func finish(side Side, slope, intercept float64) (Line, bool) {
	return Line{float64(side) * slope, float64(side) * intercept}, usable(slope) && usable(intercept)
}

// usable keeps numbers out of the LP that would only spoil its arithmetic.
func usable(x float64) bool { return math.Abs(x) < 1e18 }
