package expr

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/precise"
)

// Points is a function given as a table: straight segments join its points, and it is undefined outside them.
// A catalogue's column is one too, over the rows' numbers. It never changes, and nodes are equal only if they share one.
type Points struct {
	Name     string
	IsColumn bool                // of a catalogue
	X, Y     []float64           // two or more finite numbers each; X rises strictly
	Slopes   []interval.Interval // enclose those of the segments
}

// NewPoints returns the function through the points, and keeps the slices.
func NewPoints(name string, x, y []float64) *Points {
	p := &Points{Name: name, X: x, Y: y, Slopes: make([]interval.Interval, len(x)-1)}
	for k := range p.Slopes {
		p.Slopes[k] = interval.Point(y[k+1]).Sub(interval.Point(y[k])).Div(interval.Point(x[k+1]).Sub(interval.Point(x[k])))
	}
	return p
}

// Domain is where the function is defined.
func (p *Points) Domain() interval.Interval { return interval.New(p.X[0], p.X[len(p.X)-1]) }

// Segment returns the segment that holds x, or else the nearest. Segment k runs from point k to point k + 1, and a point belongs to the one that it starts.
func (p *Points) Segment(x float64) int {
	k, isPoint := slices.BinarySearch(p.X, x)
	if !isPoint {
		k--
	}
	return min(max(k, 0), len(p.Slopes)-1)
}

// Segments returns the first and the last of the fewest segments that cover a range of the domain.
func (p *Points) Segments(x interval.Interval) (first, last int) {
	first, last = p.Segment(x.Lo), p.Segment(x.Hi)
	if last > first && p.X[last] == x.Hi {
		last--
	}
	return first, last
}

// At is the value, which is exact at the points; NaN outside them. An x that misses an end only by a rounding,
// as 0.1*3 misses 0.3, gets the end's value. Whether it lies inside is for the enclosures to say.
func (p *Points) At(x float64) float64 {
	inside := p.Domain().Clamp(x)
	if !(math.Abs(x-inside) <= 2*ulp*math.Abs(inside)) {
		return math.NaN()
	}
	x = inside
	k := p.Segment(x)
	slope := (p.Y[k+1] - p.Y[k]) / (p.X[k+1] - p.X[k])
	if p.X[k+1]-x < x-p.X[k] { // the nearer point loses fewer digits
		k++
	}
	return p.Y[k] + float64(slope*(x-p.X[k]))
}

// Enclose encloses the value at a number of the domain.
func (p *Points) Enclose(x float64) interval.Interval {
	k := p.Segment(x)
	from := func(point int) interval.Interval {
		return interval.Point(x).Sub(interval.Point(p.X[point])).Mul(p.Slopes[k]).Add(interval.Point(p.Y[point]))
	}
	return from(k).Intersect(from(k + 1))
}

// Image encloses the values on the part of x that lies in the domain.
func (p *Points) Image(x interval.Interval) interval.Interval {
	if x = x.Intersect(p.Domain()); x.IsEmpty() {
		return interval.Empty
	}
	image := p.Enclose(x.Lo)
	if x.IsPoint() {
		return image
	}
	first, last := p.Segments(x)
	for _, y := range p.Y[first+1 : last+1] {
		image.Lo, image.Hi = min(image.Lo, y), max(image.Hi, y)
	}
	return image.Hull(p.Enclose(x.Hi))
}

// radius is Op.radius for the table, whose own numbers the reading may move too. Moving the points sideways changes
// a value no more than moving the argument as far.
func (p *Points) radius(a ball, reading Reading, value float64) float64 {
	if !(a.radius+math.Abs(value) < unknown) {
		return unknown
	}
	first, last := p.near(a)
	var sideways, upward float64
	for k := first; k <= last+1; k++ {
		sideways, upward = max(sideways, reading.radius(p.X[k])), max(upward, reading.radius(p.Y[k]))
	}
	x := a.interval().Widen(sideways)
	if x.Intersect(p.Domain()) != x {
		return unknown
	}
	return (reach(p.Image(x), value) + upward) * spare
}

// near returns the first and the last segment that may hold a number of the ball, under any reading of the points.
func (p *Points) near(a ball) (first, last int) {
	x := a.interval()
	x = x.Widen(4*ulp*x.Magnitude() + underflow)
	return p.Segment(x.Lo), p.Segment(x.Hi)
}

// polyline is the table's value in real arithmetic.
func (e *Encloser) polyline(p *Points, x precise.Number) precise.Number {
	if !x.Known() {
		return x
	}
	centre, radius := x.Float64()
	number, bits := e.reading.Value, e.bits
	first, last := p.near(ball{centre, radius})
	var value precise.Number
	for k := first; k <= last; k++ {
		if e.spend(functionWork); e.work >= mostWork {
			return precise.Unknown
		}
		x0, y0 := number(p.X[k]), number(p.Y[k])
		slope := bits.Div(bits.Sub(number(p.Y[k+1]), y0), bits.Sub(number(p.X[k+1]), x0))
		if line := bits.Add(y0, bits.Mul(slope, bits.Sub(x, x0))); k == first {
			value = line
		} else {
			value = precise.If(x, x0, value, line)
		}
	}
	domain := p.Domain()
	return precise.If(number(domain.Lo), x, precise.If(x, number(domain.Hi), value, precise.Undefined), precise.Undefined)
}
