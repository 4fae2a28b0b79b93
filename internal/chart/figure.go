// Package chart draws line plots, rankings, heat maps and trees, each as SVG, PNG and PDF, with a LaTeX float and its data as CSV.
// Any data is safe to draw: what an axis cannot show is left out of the picture and kept in the CSV.
package chart

import (
	"bytes"
	"image/color"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/quasisep/quasisep/internal/atomicfile"
)

// Figure is a picture and the numbers behind it.
type Figure struct {
	Name  string // the file name without its extension
	Label string // what LaTeX refers to it by; by default fig:Name
	Title string
	Notes []string // for a caption; not drawn

	csv    func(io.Writer) error
	layout func(width vg.Length) sheet // for a screen or for a journal's column
}

// sheet is a figure laid out. It is wider than was asked for only if it cannot be made to fit.
type sheet struct {
	width, height vg.Length
	paint         func(draw.Canvas) // all but the title and the margins
}

const (
	margin      = 8
	titleHeight = 22
	otherAxis   = 40  // what an axis loses to the other one's ticks and label
	screenWidth = 440 // two fit side by side on a laptop's screen
)

// plotHeight is the height of a figure with axes, without its legend.
func plotHeight(width vg.Length) vg.Length { return 150 + 0.29*width }

// Extensions are those of the files that Save writes.
var Extensions = []string{".svg", ".png", ".pdf", ".csv", ".tex"}

// Save writes the figure into dir, as Name with each of the Extensions.
func (f Figure) Save(dir string) error {
	svg := func(w io.Writer) error { _, err := io.WriteString(w, f.SVG()); return err }
	for i, write := range []func(io.Writer) error{svg, f.png, f.pdf, f.csv, f.latex} {
		if err := atomicfile.Stream(filepath.Join(dir, f.Name+Extensions[i]), write); err != nil {
			return err
		}
	}
	return nil
}

// SVG returns an svg element, fit for a file of its own or for an HTML page.
func (f Figure) SVG() string {
	s := f.layout(screenWidth)
	canvas := vgsvg.New(s.width, s.height)
	f.drawOn(canvas, s)
	var out bytes.Buffer
	_, _ = canvas.WriteTo(&out) // a Buffer does not fail
	svg := out.String()
	// The fallbacks have the widths that the layout was measured with.
	return strings.ReplaceAll(svg[strings.Index(svg, "<svg"):],
		`"font-family:Liberation Sans`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif`)
}

func (f Figure) png(w io.Writer) error {
	s := f.layout(screenWidth)
	canvas := vgimg.NewWith(vgimg.UseWH(s.width, s.height), vgimg.UseDPI(192))
	f.drawOn(canvas, s)
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, canvas.Image())
}

// blank whitens the sheet, and returns what lies within its margins.
func (s sheet) blank(canvas vg.Canvas) draw.Canvas {
	c := draw.NewCanvas(canvas, s.width, s.height)
	c.SetColor(color.White)
	c.Fill(c.Path())
	return draw.Crop(c, margin, -margin, margin, -margin)
}

func (f Figure) drawOn(canvas vg.Canvas, s sheet) {
	c := s.blank(canvas)
	style := textStyle(11, draw.XCenter, draw.YTop)
	room := 0.92 * c.Size().X // a browser may set it wider than it was measured
	if style.Width(f.Title) > room {
		style.Font.Size = 9.5
	}
	c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y}, fit(style, f.Title, room))
	s.paint(draw.Crop(c, 0, 0, 0, -titleHeight))
}

// newPlot returns empty axes in the package's type.
func newPlot() *plot.Plot {
	p := plot.New()
	p.X.Tick.Label.Font, p.Y.Tick.Label.Font = textStyle(9, 0, 0).Font, textStyle(9, 0, 0).Font
	return p
}

// drawLabelled draws a plot with its axes' labels, and returns the area of its data.
// The library would reserve room for a label at the middle value, which on a logarithmic axis is near its end.
func drawLabelled(p *plot.Plot, c draw.Canvas, xLabel, yLabel string) draw.Canvas {
	const space = 4
	below, beside := textStyle(10, draw.XCenter, draw.YBottom), textStyle(10, draw.XCenter, draw.YTop)
	beside.Rotation = math.Pi / 2
	xLabel, yLabel = twoLines(below, xLabel, c.Size().X-otherAxis), twoLines(beside, yLabel, c.Size().Y-otherAxis)
	var left vg.Length
	if yLabel != "" {
		left = beside.Height(yLabel) + space
	}
	axes := draw.Crop(c, left, 0, below.Height(xLabel)+space, 0)
	p.Draw(axes)
	data := p.DataCanvas(axes)
	c.FillText(below, vg.Point{X: min(data.Center().X, c.Max.X-below.Width(xLabel)/2), Y: c.Min.Y}, xLabel)
	c.FillText(beside, vg.Point{X: c.Min.X, Y: min(data.Center().Y, c.Max.Y-beside.Width(yLabel)/2)}, yLabel)
	return data
}

func newGrid() *plotter.Grid {
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
	return grid
}
