package chart

import (
	"image/color"
	"maps"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
)

// HeatMap shows a value over a grid. Each distinct X is a column and each distinct Y a row,
// evenly spaced whatever their values; places without a cell stay blank.
type HeatMap struct {
	Name, Title            string
	XLabel, YLabel, ZLabel string
	Cells                  []Cell
	Log                    bool // colour by the logarithm of Z
	Notes                  []string
}

// Cell is the value Z at X and Y. A Z that is not finite is left white, since any grey would pass for a value in print.
type Cell struct {
	X, Y, Z    float64
	Unfinished bool // starred: a run behind it hit a limit
	Marked     bool // framed, as the best
}

const (
	scaleWidth       = 44
	columnLabelWidth = 30
	mostRowLabels    = 12
)

// Figure lays the map out, with its colour scale on the right.
func (h HeatMap) Figure() Figure {
	data := table.Table{Header: []string{h.XLabel, h.YLabel, h.ZLabel, "unfinished"}}
	grid := heatGrid{log: h.Log, low: math.Inf(1), high: math.Inf(-1)}
	xs, ys := map[float64]bool{}, map[float64]bool{}
	xLabel := h.XLabel
	for _, cell := range h.Cells {
		data.Add(numfmt.Exact(cell.X), numfmt.Exact(cell.Y), numfmt.Exact(cell.Z), strconv.FormatBool(cell.Unfinished))
		if !numfmt.Finite(cell.X) || !numfmt.Finite(cell.Y) {
			continue
		}
		grid.cells = append(grid.cells, cell)
		xs[cell.X], ys[cell.Y] = true, true
		if (Axis{Log: h.Log}).shows(cell.Z) {
			grid.low, grid.high = min(grid.low, cell.Z), max(grid.high, cell.Z)
		}
		if cell.Unfinished {
			xLabel = h.XLabel + " (* a run stopped at a limit)"
		}
	}
	grid.xs, grid.ys = slices.Sorted(maps.Keys(xs)), slices.Sorted(maps.Keys(ys))
	paint := func(c draw.Canvas) {
		area := draw.Crop(c, 0, -scaleWidth-8, 0, 0)
		p := newPlot()
		categories(&p.X, grid.xs, int(area.Size().X/columnLabelWidth))
		categories(&p.Y, grid.ys, mostRowLabels)
		p.Add(grid)
		cells := drawLabelled(p, area, xLabel, h.YLabel)
		scale := draw.Crop(c, c.Size().X-scaleWidth, 0, cells.Min.Y-c.Min.Y, 0)
		grid.drawScale(scale, h.ZLabel)
	}
	layout := func(width vg.Length) sheet { return sheet{width, plotHeight(width), paint} }
	return Figure{Name: h.Name, Title: h.Title, Notes: h.Notes, csv: data.CSV, layout: layout}
}

// categories puts the values at 0, 1, 2 and so on, and labels at most the given number of them.
func categories(axis *plot.Axis, values []float64, most int) {
	var ticks plot.ConstantTicks
	for i := 0; i < len(values); i += (len(values) + most - 1) / most {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: numfmt.Short(values[i], 3)})
	}
	axis.Min, axis.Max, axis.Tick.Marker, axis.Padding = -0.5, float64(max(len(values), 1))-0.5, ticks, 0
}

type heatGrid struct {
	cells     []Cell
	xs, ys    []float64
	low, high float64
	log       bool
}

// share places a value between low (0) and high (1).
func (g heatGrid) share(z float64) float64 {
	switch {
	case z <= g.low:
		return 0
	case z >= g.high:
		return 1
	case g.log:
		return math.Log(z/g.low) / math.Log(g.high/g.low)
	}
	return (z - g.low) / (g.high - g.low)
}

// shade runs from pale yellow to dark blue, darkening all the way so that it also reads in grey.
func shade(share float64) color.Color {
	stops := [][3]float64{{250, 240, 180}, {130, 205, 185}, {40, 130, 190}, {20, 40, 110}}
	position := share * float64(len(stops)-1)
	i := min(int(position), len(stops)-2)
	mix := func(k int) uint8 { return uint8(stops[i][k] + (position-float64(i))*(stops[i+1][k]-stops[i][k])) }
	return color.NRGBA{mix(0), mix(1), mix(2), 255}
}

// Plot implements plot.Plotter.
func (g heatGrid) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	var marked []vg.Rectangle
	for _, cell := range g.cells {
		i, _ := slices.BinarySearch(g.xs, cell.X)
		j, _ := slices.BinarySearch(g.ys, cell.Y)
		box := vg.Rectangle{Min: vg.Point{X: x(float64(i) - 0.5), Y: y(float64(j) - 0.5)}, Max: vg.Point{X: x(float64(i) + 0.5), Y: y(float64(j) + 0.5)}}
		style, label := textStyle(8, draw.XCenter, draw.YCenter), table.Missing
		c.SetColor(color.White)
		if numfmt.Finite(cell.Z) {
			label = numfmt.Short(cell.Z, 3)
			c.SetColor(shade(g.share(cell.Z)))
			if g.share(cell.Z) > 0.55 {
				style.Color = color.White
			}
		}
		c.Fill(box.Path())
		if cell.Marked {
			marked = append(marked, box)
		}
		if style.Width(label) > box.Size().X {
			label = numfmt.Short(cell.Z, 2)
		}
		if style.Width(label) > box.Size().X || style.Height(label) > box.Size().Y {
			label = ""
		}
		if cell.Unfinished {
			label += "*"
		}
		if label != "" {
			c.FillText(style, vg.Point{X: x(float64(i)), Y: y(float64(j))}, label)
		}
	}
	for _, box := range marked { // black within white shows on every shade
		for _, frame := range []draw.LineStyle{{Color: color.White, Width: 3.5}, {Color: color.Black, Width: 1.5}} {
			c.SetLineStyle(frame)
			c.Stroke(box.Path())
		}
	}
}

func (g heatGrid) drawScale(c draw.Canvas, label string) {
	const bands = 32
	if g.low < g.high {
		for k := range bands {
			c.SetColor(shade((float64(k) + 0.5) / bands))
			// Each band reaches the top, so that no seam shows between two.
			c.Fill(vg.Rectangle{Min: vg.Point{X: c.Min.X, Y: c.Y(float64(k) / bands)}, Max: vg.Point{X: c.Min.X + 12, Y: c.Max.Y}}.Path())
		}
		c.FillText(textStyle(9, draw.XLeft, draw.YBottom), vg.Point{X: c.Min.X + 16, Y: c.Min.Y}, numfmt.Short(g.low, 3))
		c.FillText(textStyle(9, draw.XLeft, draw.YTop), vg.Point{X: c.Min.X + 16, Y: c.Max.Y}, numfmt.Short(g.high, 3))
	}
	style := textStyle(10, draw.XCenter, draw.YCenter)
	style.Rotation = math.Pi / 2
	c.FillText(style, vg.Point{X: c.Min.X + 30, Y: c.Center().Y}, fit(style, label, c.Size().Y-30))
}
