package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The library's legend lies over the data and has one column, so this one is drawn by hand.
const (
	legendRow     = 13
	legendKey     = 32 // the width of the sample and the space after it
	legendSpace   = 8  // between the plot and the legend, and between two columns
	legendColumns = 4  // at most
	legendLines   = 3  // of one entry, at most
)

// legend lists a plot's series under it, and then what its marks mean.
type legend [2]legendBlock

// legendBlock is entries in as many columns as fit.
type legendBlock struct {
	entries       []legendEntry
	columns, rows int
}

type legendEntry struct {
	text   string
	sample func(c draw.Canvas, middle vg.Point) // nil on the further lines of a long text
}

func newLegend(series, marks []legendEntry, width vg.Length) legend {
	return legend{newLegendBlock(series, width), newLegendBlock(marks, width)}
}

func newLegendBlock(entries []legendEntry, width vg.Length) legendBlock {
	if len(entries) == 0 {
		return legendBlock{}
	}
	widest := vg.Length(0)
	for _, entry := range entries {
		widest = max(widest, textStyle(9, 0, 0).Width(entry.text))
	}
	if room := width - 2*margin - legendKey; widest > room {
		entries = wrapped(entries, room)
	}
	fitting := min(max(int((width-2*margin)/(widest+legendKey+legendSpace)), 1), legendColumns)
	rows := (len(entries) + fitting - 1) / fitting
	return legendBlock{entries, (len(entries) + rows - 1) / rows, rows} // the fewest columns that need no further row
}

// wrapped gives each line of a long text an entry of its own, so that names that differ only in the middle stay distinct.
func wrapped(entries []legendEntry, width vg.Length) (lines []legendEntry) {
	for _, entry := range entries {
		for _, line := range wrap(textStyle(9, 0, 0), entry.text, width, legendLines) {
			lines, entry.sample = append(lines, legendEntry{line, entry.sample}), nil
		}
	}
	return lines
}

func (l legend) height() vg.Length { return vg.Length(l[0].rows+l[1].rows)*legendRow + legendSpace }

// drawUnder draws the legend at the foot of the canvas, and returns the rest.
func (l legend) drawUnder(c draw.Canvas) draw.Canvas {
	style := textStyle(9, draw.XLeft, draw.YCenter)
	top := c.Min.Y + l.height() - legendSpace
	for _, block := range l {
		for i, entry := range block.entries {
			width := c.Size().X / vg.Length(block.columns)
			x, y := c.Min.X+vg.Length(i%block.columns)*width, top-(vg.Length(i/block.columns)+0.5)*legendRow
			if entry.sample != nil {
				entry.sample(c, vg.Point{X: x + (legendKey-6)/2, Y: y})
			}
			c.FillText(style, vg.Point{X: x + legendKey, Y: y}, fit(style, entry.text, width-legendKey))
		}
		top -= vg.Length(block.rows) * legendRow
	}
	return draw.Crop(c, 0, 0, l.height(), 0)
}

func lineEntry(text string, style draw.LineStyle) legendEntry {
	const half = (legendKey - 6) / 2
	return legendEntry{text, func(c draw.Canvas, at vg.Point) { c.StrokeLine2(style, at.X-half, at.Y, at.X+half, at.Y) }}
}

func arrowEntry(text string, toward Direction) legendEntry {
	back := [...]vg.Point{Up: {Y: -4}, Down: {Y: 4}, Right: {X: -4}, Left: {X: 4}}[toward]
	return legendEntry{text, func(c draw.Canvas, at vg.Point) { plainMarker.arrow(c, at.Add(back), toward) }}
}
