package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Direction is where a value would have gone if no limit had stopped its run.
type Direction int

// The directions. A time or a count that was cut short is at least what is drawn, and a gap at most.
const (
	Up Direction = iota
	Down
	Right
	Left
)

// MaxSeries is how many series can be told apart. Further ones are only in the CSV.
const MaxSeries = 12

// The first six are Okabe and Ito's, which colour-blind readers can tell apart.
var colors = [MaxSeries]color.NRGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255},
	{106, 61, 154, 255}, {140, 86, 75, 255}, {153, 153, 51, 255}, {136, 34, 85, 255}, {68, 170, 153, 255}, {240, 110, 110, 255},
}

// Color names a colour, so that a series has the same one in every plot. Colours count from 1 to MaxSeries.
type Color int

// Black and Grey are for what is no solver's, such as the best design or a published figure.
const (
	Black Color = -1
	Grey  Color = -2
)

// ink is the colour to draw with. The zero Color takes that of its place in the plot.
func (c Color) ink(place int) color.NRGBA {
	switch {
	case c == Black:
		return color.NRGBA{A: 255}
	case c == Grey:
		return color.NRGBA{140, 140, 140, 255}
	case c > 0:
		place = int(c) - 1
	}
	return colors[place%MaxSeries]
}

const arrowLength = 11

// disc is a polygon, since the PDF canvas draws arcs badly.
func disc(c draw.Canvas, at vg.Point, radius vg.Length, fill color.Color) {
	const corners = 16
	var outline []vg.Point
	for k := range corners {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / corners)
		outline = append(outline, at.Add(vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(radius)))
	}
	c.FillPolygon(fill, outline)
}

// dot marks a measured value.
func dot(c draw.Canvas, at vg.Point, ink color.Color) { disc(c, at, 2.6, ink) }

// arrow marks where a limit stopped a run: a ring, and an arrow towards the value that it did not reach.
func arrow(c draw.Canvas, at vg.Point, ink color.Color, toward Direction) {
	along := [...]vg.Point{Up: {Y: 1}, Down: {Y: -1}, Right: {X: 1}, Left: {X: -1}}[toward]
	across := vg.Point{X: along.Y, Y: along.X}.Scale(2.6)
	tip, neck := at.Add(along.Scale(arrowLength)), at.Add(along.Scale(arrowLength-4.5))
	c.StrokeLines(draw.LineStyle{Color: ink, Width: 1.1}, []vg.Point{at, neck})
	c.FillPolygon(ink, []vg.Point{tip, neck.Add(across), neck.Sub(across)})
	disc(c, at, 3.2, ink)
	disc(c, at, 2.1, color.White)
}
