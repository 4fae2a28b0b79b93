package curve

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// On a range, the graph of a piecewise-linear function has the convex hull of its corners: the points inside the range, and the two
// ends. So a line that is below all corners is below the function, and the edges of their hull are its envelopes.
// The edge at a place is found as in quickhull (Eddy, 1977): the corner furthest below a chord takes the place of one of its ends.

// Polyline is a function given by points.
type Polyline struct{ *expr.Points }

// Defined implements Curve.
func (f Polyline) Defined(x interval.Interval) bool { return x.Intersect(f.Domain()) == x }

// Preimage implements Curve.
func (f Polyline) Preimage(y, x interval.Interval) interval.Interval {
	if x = x.Intersect(f.Domain()); x.IsEmpty() {
		return interval.Empty
	}
	first, last := f.Segments(x)
	for ; first <= last; first++ {
		if left := f.preimageOn(first, y, x); !left.IsEmpty() {
			for f.preimageOn(last, y, x).IsEmpty() {
				last--
			}
			return left.Hull(f.preimageOn(last, y, x))
		}
	}
	return interval.Empty
}

// preimageOn is Preimage on one segment.
func (f Polyline) preimageOn(k int, y, x interval.Interval) interval.Interval {
	if y = y.Intersect(interval.New(min(f.Y[k], f.Y[k+1]), max(f.Y[k], f.Y[k+1]))); y.IsEmpty() {
		return interval.Empty
	}
	x = x.Intersect(interval.New(f.X[k], f.X[k+1]))
	if f.Slopes[k].Contains(0) {
		return x
	}
	from := func(point int) interval.Interval {
		return y.Sub(interval.Point(f.Y[point])).Div(f.Slopes[k]).Add(interval.Point(f.X[point]))
	}
	return x.Intersect(from(k)).Intersect(from(k + 1))
}

// Tangent implements Curve. At a corner the slope holds those of both sides, since the caller's range may end there.
func (f Polyline) Tangent(x float64) (value, slope interval.Interval) {
	if !f.Domain().Contains(x) {
		return interval.Empty, interval.Empty
	}
	k := f.Segment(x)
	if slope = f.Slopes[k]; k > 0 && x == f.X[k] {
		slope = slope.Hull(f.Slopes[k-1])
	}
	return f.Enclose(x), slope
}

// Curvature implements Curve.
func (f Polyline) Curvature(x interval.Interval) interval.Interval {
	var curvature interval.Interval
	first, last := f.Segments(x)
	for k := first; k < last && curvature != interval.Entire; k++ {
		if f.Slopes[k].Hi > f.Slopes[k+1].Lo {
			curvature.Lo = math.Inf(-1)
		}
		if f.Slopes[k].Lo < f.Slopes[k+1].Hi {
			curvature.Hi = math.Inf(1)
		}
	}
	return curvature
}

func (f Polyline) slopeSigns(x interval.Interval) interval.Interval {
	if !f.Defined(x) {
		return interval.Entire
	}
	first, last := f.Segments(x)
	slopes := f.Slopes[first]
	for _, slope := range f.Slopes[first : last+1] {
		slopes = slopes.Hull(slope)
	}
	return slopes
}

// Envelope returns the line that bounds the function on all of x from the side, and is its envelope at the point.
func (f Polyline) Envelope(x interval.Interval, side Side, point float64) (Line, bool) {
	if x = x.Intersect(f.Domain()); x.IsEmpty() {
		return Line{}, false
	}
	start, end := vertex{x.Lo, height(f, side, x.Lo)}, vertex{x.Hi, height(f, side, x.Hi)}
	if x.IsPoint() {
		return finish(side, 0, start.height)
	}
	corner := func(k int) vertex { return vertex{f.X[k], float64(side) * f.Y[k]} }
	first, last := f.Segments(x)
	var slope float64
	for left, right, from, to := start, end, first+1, last; ; {
		slope = (right.height - left.height) / (right.x - left.x)
		deepest, depth := -1, 0.0
		for k := from; k <= to; k++ {
			if below := left.height + slope*(f.X[k]-left.x) - corner(k).height; below > depth {
				deepest, depth = k, below
			}
		}
		if deepest < 0 {
			break
		} else if f.X[deepest] <= point {
			left, from = corner(deepest), deepest+1
		} else {
			right, to = corner(deepest), deepest-1
		}
	}
	if !usable(slope) {
		return Line{}, false
	}
	intercept := min(offset(start.height, slope, start.x), offset(end.height, slope, end.x))
	for k := first + 1; k <= last; k++ {
		intercept = min(intercept, offset(corner(k).height, slope, f.X[k]))
	}
	return finish(side, slope, intercept)
}

// NearestCorner returns the point's X that lies inside the range and is nearest to the place, if there is any.
func (f Polyline) NearestCorner(x interval.Interval, place float64) (float64, bool) {
	first, last := f.Segments(x)
	if first >= last {
		return 0, false
	}
	k := f.Segment(place)
	if f.X[k+1]-place < place-f.X[k] {
		k++
	}
	return f.X[min(max(k, first+1), last)], true
}
