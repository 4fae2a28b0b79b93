package chart

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/quasisep/quasisep/internal/lists"
)

const (
	mostDots  = 40 // a longer series has a marker only here and there
	dotPitch  = 45 // the distance between those
	bandAlpha = 45
	edgeAlpha = 130 // of a band's outline, which keeps a pale band visible in grey
)

// line draws a series whose points all fit the axes.
type line struct {
	Series
	steps  bool
	shape  int // an index into shapes, or -1 for a dashed line, on which a marker would pass for a run
	marker marker
	dashes []vg.Length
	phase  float64 // where in the pitch its sparse markers lie, so that lines that coincide show them all
}

// unlike gives the line a look that none of the others has, even in grey: its own marker, or else its own dashes.
func (l line) unlike(others []line, place int) line {
	const goldenSection = 0.618 // its multiples spread evenly, however many there are
	_, l.phase = math.Modf(0.3 + goldenSection*float64(len(others)))
	l.shape = l.Color.index(place)
	for slices.ContainsFunc(others, func(other line) bool { return other.shape == l.shape }) {
		l.shape = (l.shape + 1) % MaxSeries
	}
	l.marker = marker{l.Color.ink(place), shapes[l.shape]}
	if l.Dashed {
		before := len(lists.Filter(others, func(other line) bool { return other.Dashed }))
		l.dashes = dashPatterns[before%len(dashPatterns)]
		if before < len(dashPatterns) && len(l.stretches()) > 0 && len(l.Fit) < 2 {
			l.shape = -1
		}
	}
	return l
}

func (l line) stroke() draw.LineStyle {
	if l.Dashed {
		return draw.LineStyle{Color: l.marker.ink, Width: 1.1, Dashes: l.dashes}
	}
	return draw.LineStyle{Color: l.marker.ink, Width: 1.3}
}

func dotted(ink color.Color) draw.LineStyle {
	return draw.LineStyle{Color: ink, Width: 1.3, Dashes: []vg.Length{1.3, 2}}
}

func (l line) legendEntry() legendEntry {
	return legendEntry{l.Name, func(c draw.Canvas, at vg.Point) {
		joined := len(l.Fit) < 2 && len(l.stretches()) > 0
		if joined {
			lineEntry("", l.stroke()).sample(c, at)
		}
		if l.shape >= 0 || !joined {
			l.marker.dot(c, at)
		}
	}}
}

// stretches are the runs of finished points, which a line may join.
func (l line) stretches() (all [][]Point) {
	if l.Apart {
		return nil
	}
	start := 0
	for i := 0; i <= len(l.Points); i++ {
		if i == len(l.Points) || l.Points[i].Unfinished {
			if i-start > 1 {
				all = append(all, l.Points[start:i])
			}
			start = i + 1
		}
	}
	return all
}

// Plot implements plot.Plotter.
func (l line) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	path := func(points []Point, height func(Point) float64) (corners []vg.Point) {
		for i, point := range points {
			if l.steps && i > 0 {
				corners = append(corners, vg.Point{X: x(point.X), Y: y(height(points[i-1]))})
			}
			corners = append(corners, vg.Point{X: x(point.X), Y: y(height(point))})
		}
		return corners
	}
	middle := func(p Point) float64 { return p.Y }
	sparse := len(l.Fit) < 2 && !l.Apart && (l.steps || len(l.Points) > mostDots)
	var dots []vg.Point
	for _, points := range l.stretches() {
		l.band(c, path(points, func(p Point) float64 { return p.Low }), path(points, func(p Point) float64 { return p.High }))
		if len(l.Fit) < 2 {
			c.StrokeLines(l.stroke(), path(points, middle))
		}
		if sparse {
			dots = append(dots, l.hereAndThere(path(points, middle))...)
		}
	}
	if len(l.Fit) > 1 {
		c.StrokeLines(dotted(l.marker.ink), path(l.Fit, middle))
	}
	if l.shape < 0 {
		return
	}
	for i, point := range l.Points {
		if l.Apart && !point.Unfinished && point.Low < point.High {
			c.StrokeLine2(draw.LineStyle{Color: l.marker.ink, Width: 0.8}, x(point.X), y(point.Low), x(point.X), y(point.High))
		}
		if !point.Unfinished && (!sparse || i == len(l.Points)-1) {
			dots = append(dots, vg.Point{X: x(point.X), Y: y(point.Y)})
		}
	}
	for _, at := range dots {
		l.marker.dot(c, at)
	}
}

func (l line) band(c draw.Canvas, lows, highs []vg.Point) {
	if slices.Equal(lows, highs) {
		return
	}
	fill, edge := l.marker.ink, l.marker.ink
	fill.A, edge.A = bandAlpha, edgeAlpha
	slices.Reverse(highs)
	c.FillPolygon(fill, slices.Concat(lows, highs))
	c.StrokeLines(draw.LineStyle{Color: edge, Width: 0.3}, lows, highs)
}

// hereAndThere returns places on a path, a dotPitch apart from left to right.
func (l line) hereAndThere(path []vg.Point) (places []vg.Point) {
	next := path[0].X + vg.Length(l.phase)*dotPitch
	for i, to := range path[1:] {
		for from := path[i]; from.X <= next && next < to.X; next += dotPitch {
			places = append(places, from.Add(to.Sub(from).Scale((next-from.X)/(to.X-from.X))))
		}
	}
	return places
}

// arrows draws the unfinished points of all series.
type arrows struct {
	lines  []line
	toward Direction
}

// Plot implements plot.Plotter. Runs that hit the same limit lie on one spot, so a later one steps aside, but not far.
// It keeps its height, which is the value that a reader takes from it, and one that points right only steps back.
func (a arrows) Plot(c draw.Canvas, p *plot.Plot) {
	offsets, apart := []vg.Length{0, 7, -7, 14}, vg.Point{X: 6, Y: arrowLength}
	if a.toward == Right {
		offsets, apart = []vg.Length{0, -7, -14}, vg.Point{X: 6, Y: 4}
	}
	x, y := p.Transforms(&c)
	var taken []vg.Point
	isTaken := func(at vg.Point) bool {
		return slices.ContainsFunc(taken, func(other vg.Point) bool {
			return max(at.X-other.X, other.X-at.X) < apart.X && max(at.Y-other.Y, other.Y-at.Y) < apart.Y
		})
	}
	for _, l := range a.lines {
		var own []vg.Point // a series does not step aside from itself
		for _, point := range lists.Filter(l.Points, func(point Point) bool { return point.Unfinished }) {
			at := vg.Point{X: x(point.X), Y: y(point.Y)}
			for _, offset := range offsets {
				if beside := at.Add(vg.Point{X: offset}); !isTaken(beside) {
					at = beside
					break
				}
			}
			l.marker.arrow(c, at, a.toward)
			own = append(own, at)
		}
		taken = append(taken, own...)
	}
}
