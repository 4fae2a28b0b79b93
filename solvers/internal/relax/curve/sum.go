package curve

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// Where convex and concave curves of one argument are added, their curvatures cancel. So a line below the sum can lie far
// above the sum of lines below each (simultaneous convexification: Tawarmalani, 2010). This file finds such a line.

// Summand is Weight times the curve at Scale*x + Offset, for some one number in each of the two intervals.
type Summand struct {
	Curve         Curve
	Scale, Offset interval.Interval
	Weight        float64
}

func (s *Summand) argument(x interval.Interval) interval.Interval {
	return x.Mul(s.Scale).Add(s.Offset)
}

// Bend is Below for a summand that is convex on all of x, Above for one that is concave, and 0 for any other.
func (s *Summand) Bend(x interval.Interval) Side {
	argument := s.argument(x)
	if !argument.Bounded() || s.Weight == 0 {
		return 0
	}
	// A curve that is convex or concave on a range is defined between any two points of it at which it is defined.
	if !s.Curve.Defined(argument) && (s.Curve.Image(interval.Point(argument.Lo)).IsEmpty() || s.Curve.Image(interval.Point(argument.Hi)).IsEmpty()) {
		return 0
	}
	if s.Weight < 0 {
		return -TangentSide(s.Curve, argument)
	}
	return TangentSide(s.Curve, argument)
}

// Sum finds lines below a sum of summands, by the sandwich method (Burkard, Hamacher and Rote, 1991).
//
// It evaluates the sum at a few knots. Between two knots, the convex summands lie above their tangents at either, and with those
// tangents in their place the sum is concave on each side of the place where they cross. So the sum lies above the polygon through
// the knots and these corners, and a line that is below all of them is below the sum. Knots are added where that loses too much.
//
// The zero value is ready for Reset.
type Sum struct {
	// Evaluations counts the evaluations of a summand, over all lines.
	Evaluations int64

	x               interval.Interval
	convex, concave []Summand
	knots           []knot
}

// knot is a point at which the sum is known.
type knot struct {
	vertex
	convex, slope interval.Interval // enclose the value and the slope there of a tangent to the convex summands
	corner        vertex            // between this knot and the next
}

// vertex has a height that is at most the sum's at x.
type vertex struct{ x, height float64 }

// mostKnots lets the knots close in on one point from both sides, until the polygon's error is a millionth of the first.
const mostKnots = 24

// Reset starts an empty sum on a range.
func (s *Sum) Reset(x interval.Interval) { s.x, s.convex, s.concave = x, s.convex[:0], s.concave[:0] }

// Add adds a summand and reports true, if it is convex or concave on the whole range.
func (s *Sum) Add(summand Summand) bool {
	switch summand.Bend(s.x) {
	case Below:
		s.convex = append(s.convex, summand)
	case Above:
		s.concave = append(s.concave, summand)
	default:
		return false
	}
	return true
}

// Cancels reports whether the sum has both convex and concave summands.
func (s *Sum) Cancels() bool { return len(s.convex) > 0 && len(s.concave) > 0 }

// Below returns a line that lies below the sum on the whole range. At the point, it aims to be within the tolerance of
// the highest such line. It reports false if it finds none that is higher than least there.
func (s *Sum) Below(point, least, tolerance float64) (Line, bool) {
	if !s.x.Bounded() || !(s.x.Width() > 1e-9*s.x.Magnitude()) || math.IsNaN(point) {
		return Line{}, false
	}
	point = s.x.Clamp(point)
	s.knots = append(s.knots[:0], s.knotAt(s.x.Lo))
	if s.x.Lo < point && point < s.x.Hi {
		s.knots = append(s.knots, s.knotAt(point))
	}
	s.knots = append(s.knots, s.knotAt(s.x.Hi))
	if _, height := s.hull(point); !(height > least) {
		return Line{}, false
	}
	for i := range len(s.knots) - 1 {
		s.findCorner(i)
	}
	for {
		slope, height := s.hull(point)
		if !(height > least) || !usable(slope) {
			return Line{}, false
		}
		worst, sag := 0, math.Inf(-1)
		for i := range s.knots[:len(s.knots)-1] {
			if corner := s.knots[i].corner; height+slope*(corner.x-point)-corner.height > sag {
				worst, sag = i, height+slope*(corner.x-point)-corner.height
			}
		}
		if sag <= tolerance || len(s.knots) == mostKnots || !s.refine(worst) {
			line, ok := finish(Below, slope, s.intercept(slope))
			return line, ok && line.Slope*point+line.Intercept > least
		}
	}
}

// intercept is that of a line with the slope which passes below every knot and corner. The bound rests on this alone.
func (s *Sum) intercept(slope float64) float64 {
	intercept := math.Inf(1)
	for i := range s.knots {
		k := &s.knots[i]
		if intercept = min(intercept, offset(k.height, slope, k.x)); i+1 < len(s.knots) {
			intercept = min(intercept, offset(k.corner.height, slope, k.corner.x))
		}
	}
	return intercept
}

// hull returns the slope and the height at the point of the knots' lower convex hull. Where the hull bends, the slope is that of
// the parabola through the bend and its neighbours.
func (s *Sum) hull(point float64) (slope, height float64) {
	var before, width float64
	for from := 0; ; {
		start, to, least := &s.knots[from], from+1, math.Inf(1)
		for i := from + 1; i < len(s.knots); i++ {
			if rise := (s.knots[i].height - start.height) / (s.knots[i].x - start.x); rise <= least {
				to, least = i, rise
			}
		}
		next := s.knots[to].x - start.x
		switch {
		case from > 0 && start.x == point:
			return (before*next + least*width) / (width + next), start.height
		case s.knots[to].x > point || to == len(s.knots)-1:
			return least, start.height + least*(point-start.x)
		}
		from, before, width = to, least, next
	}
}

// refine adds a knot after the i-th, and reports whether there was room for one.
func (s *Sum) refine(i int) bool {
	left, right := s.knots[i].x, s.knots[i+1].x
	x := left/2 + right/2
	if !(left < x && x < right) {
		return false
	}
	s.knots = slices.Insert(s.knots, i+1, s.knotAt(x))
	s.findCorner(i)
	s.findCorner(i + 1)
	return true
}

func (s *Sum) knotAt(x float64) knot {
	k := knot{vertex: vertex{x: x}}
	s.Evaluations += int64(len(s.convex))
	for i := range s.convex {
		summand := &s.convex[i]
		argument := summand.argument(interval.Point(x))
		value, slope := summand.Curve.Tangent(argument.Lo)
		if value.IsEmpty() || slope.IsEmpty() || !slope.Bounded() { // a vertical tangent
			value, k.slope = summand.Curve.Image(argument), interval.Entire
		} else {
			value = value.Add(slope.Mul(argument.Sub(interval.Point(argument.Lo))))
			k.slope = k.slope.Add(slope.Mul(summand.Scale).Scale(summand.Weight))
		}
		if value.IsEmpty() {
			value = interval.Entire
		}
		k.convex = k.convex.Add(value.Scale(summand.Weight))
	}
	k.height = interval.AddDown(k.convex.Lo, s.concaveAt(x))
	return k
}

// concaveAt is at most the sum of the concave summands at x.
func (s *Sum) concaveAt(x float64) float64 {
	total := 0.0
	s.Evaluations += int64(len(s.concave))
	for i := range s.concave {
		summand := &s.concave[i]
		value := summand.Curve.Image(summand.argument(interval.Point(x)))
		if value.IsEmpty() {
			return math.Inf(-1)
		}
		total = interval.AddDown(total, value.Scale(summand.Weight).Lo)
	}
	return total
}

// findCorner sets the corner after the i-th knot. Any place between the knots is valid, and the crossing of the tangents is best.
func (s *Sum) findCorner(i int) {
	left, right := &s.knots[i], &s.knots[i+1]
	tangent := func(k *knot, x float64) float64 {
		if x == k.x {
			return k.convex.Lo
		}
		return k.convex.Add(k.slope.Mul(interval.Point(x).Sub(interval.Point(k.x)))).Lo
	}
	width := right.x - left.x
	x := left.x + (left.convex.Lo-right.convex.Lo+right.slope.Lo*width)/(right.slope.Lo-left.slope.Lo)
	switch {
	case !left.slope.Bounded():
		x = left.x
	case !right.slope.Bounded():
		x = right.x
	case math.IsNaN(x):
		x = left.x + width/2
	}
	x = interval.New(left.x, right.x).Clamp(x)
	left.corner = vertex{x, interval.AddDown(min(tangent(left, x), tangent(right, x)), s.concaveAt(x))}
}
