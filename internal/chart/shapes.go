package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// shape is a marker's outline: corners at equal angles, whose distances from the middle repeat the given radii.
// Each colour has its own, so that series can be told apart in grey.
type shape struct {
	corners int
	turn    float64 // the angle of the first corner, in full turns from the right
	radii   []float64
}

var shapes = [MaxSeries]shape{
	{16, 0, []float64{2.8}},           // circle
	{3, 0.25, []float64{4}},           // triangle
	{4, 0.125, []float64{3.6}},        // square
	{12, 0.125, []float64{1.2, 4, 4}}, // plus
	{3, 0.75, []float64{4}},           // triangle on its tip
	{4, 0, []float64{2.8, 4.2}},       // diamond
	{12, 0, []float64{1.2, 4, 4}},     // cross
	{10, 0.25, []float64{4.4, 1.8}},   // star
	{3, 0.5, []float64{4}},            // triangle to the left
	{3, 0, []float64{4}},              // triangle to the right
	{6, 0, []float64{0.4, 4, 4}},      // hourglass
	{6, 0.25, []float64{0.4, 4, 4}},   // bow tie
}

func (s shape) outline(at vg.Point) (corners []vg.Point) {
	for k := range s.corners {
		sin, cos := math.Sincos(2 * math.Pi * (s.turn + float64(k)/float64(s.corners)))
		radius := s.radii[k%len(s.radii)]
		corners = append(corners, at.Add(vg.Point{X: vg.Length(radius * cos), Y: vg.Length(radius * sin)}))
	}
	return corners
}

// marker is how one series' points look.
type marker struct {
	ink   color.NRGBA
	shape shape
}

var plainMarker = marker{Black.ink(0), shapes[0]}

// dot marks a measured value.
func (m marker) dot(c draw.Canvas, at vg.Point) { c.FillPolygon(m.ink, m.shape.outline(at)) }

const arrowLength = 11

// arrow marks where a limit stopped a run: a hollow marker, and an arrow towards the value that it did not reach.
func (m marker) arrow(c draw.Canvas, at vg.Point, toward Direction) {
	along := [...]vg.Point{Up: {Y: 1}, Down: {Y: -1}, Right: {X: 1}, Left: {X: -1}}[toward]
	across := vg.Point{X: along.Y, Y: along.X}.Scale(2)
	tip, neck := at.Add(along.Scale(arrowLength)), at.Add(along.Scale(arrowLength-4))
	stroke, outline := draw.LineStyle{Color: m.ink, Width: 0.9}, m.shape.outline(at)
	c.StrokeLines(stroke, []vg.Point{at, neck})
	c.FillPolygon(m.ink, []vg.Point{tip, neck.Add(across), neck.Sub(across)})
	c.FillPolygon(color.White, outline)
	c.StrokeLines(stroke, append(outline, outline[:2]...)) // the second corner again closes the first one's joint
}

// dashPatterns tell apart the series that have no markers.
var dashPatterns = [][]vg.Length{{5, 3}, {8, 2, 1.5, 2}, {2.5, 2.5}, {12, 3}, {7, 2, 1.5, 2, 1.5, 2}, {8, 2, 3.5, 2}}
