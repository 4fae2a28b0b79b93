package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The library's legend lies over the data and has one column, so this one is drawn by hand.
const (
	legendRow     = 13
	legendKey     = 28 // the width of the sample and the space after it
	legendSpace   = 8  // between the plot and the legend, and between two columns
	legendColumns = 4  // at most
)

// legend lists a plot's series under it, in as many columns as fit, and then what its marks mean, a row each.
type legend struct {
	series, marks []legendEntry
	columns       int
}

type legendEntry struct {
	text   string
	sample func(c draw.Canvas, middle vg.Point)
}

func newLegend(series, marks []legendEntry, width vg.Length) legend {
	widest := vg.Length(0)
	for _, entry := range series {
		widest = max(widest, textStyle(9, 0, 0).Width(entry.text))
	}
	return legend{series, marks, min(max(int((width-2*margin)/(widest+legendKey+legendSpace)), 1), legendColumns)}
}

func (l legend) seriesRows() int { return (len(l.series) + l.columns - 1) / l.columns }

func (l legend) height() vg.Length {
	return vg.Length(l.seriesRows()+len(l.marks))*legendRow + legendSpace
}

// drawUnder draws the legend at the foot of the canvas, and returns the rest.
func (l legend) drawUnder(c draw.Canvas) draw.Canvas {
	style := textStyle(9, draw.XLeft, draw.YCenter)
	put := func(entry legendEntry, row int, x, width vg.Length) {
		y := c.Min.Y + l.height() - legendSpace - (vg.Length(row)+0.5)*legendRow
		entry.sample(c, vg.Point{X: x + (legendKey-6)/2, Y: y})
		c.FillText(style, vg.Point{X: x + legendKey, Y: y}, fit(style, entry.text, width-legendKey))
	}
	width := c.Size().X / vg.Length(l.columns)
	for i, entry := range l.series {
		put(entry, i/l.columns, c.Min.X+vg.Length(i%l.columns)*width, width)
	}
	for i, entry := range l.marks {
		put(entry, l.seriesRows()+i, c.Min.X, c.Size().X)
	}
	return draw.Crop(c, 0, 0, l.height(), 0)
}

func lineEntry(text string, style draw.LineStyle) legendEntry {
	const half = (legendKey - 6) / 2
	return legendEntry{text, func(c draw.Canvas, at vg.Point) { c.StrokeLine2(style, at.X-half, at.Y, at.X+half, at.Y) }}
}

func arrowEntry(text string, toward Direction) legendEntry {
	back := [...]vg.Point{Up: {Y: -4}, Down: {Y: 4}, Right: {X: -4}}[toward]
	return legendEntry{text, func(c draw.Canvas, at vg.Point) { arrow(c, at.Add(back), Black.ink(0), toward) }}
}
