package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The library's legend lies over the data and has one column, so this one is drawn by hand.
const (
	legendRow    = 14
	legendIndent = 30
	legendKey    = 30 // the width of the sample line and the space after it
)

// legendColumns is how many entries fit side by side.
func legendColumns(entries []line) int {
	widest := vg.Length(0)
	for _, entry := range entries {
		widest = max(widest, textStyle(9, 0, 0).Width(entry.Name))
	}
	return min(max(int((pageWidth-2*margin-legendIndent)/(widest+legendKey+10)), 1), 4)
}

func drawLegend(c draw.Canvas, entries []line, columns int) {
	style := textStyle(9, draw.XLeft, draw.YCenter)
	width := c.Size().X / vg.Length(columns)
	for i, entry := range entries {
		x, y := c.Min.X+vg.Length(i%columns)*width, c.Max.Y-(vg.Length(i/columns)+0.5)*legendRow
		if entry.keyOnly {
			entry.mark(c, vg.Point{X: x + 12, Y: y}, true)
		} else {
			c.StrokeLine2(entry.stroke(), x, y, x+24, y)
		}
		c.FillText(style, vg.Point{X: x + legendKey, Y: y}, fit(style, entry.Name, width-legendKey))
	}
}
