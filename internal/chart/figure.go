// Package chart draws line plots, heat maps and trees, each as SVG and PNG with its data as CSV.
// Any data is safe to draw: what an axis cannot show is left out of the picture and kept in the CSV.
package chart

import (
	"bytes"
	"image/color"
	"image/png"
	"io"
	"math"
	"path/filepath"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/quasisep/quasisep/internal/table"
)

// Figure is a picture and the numbers behind it.
type Figure struct {
	Name  string // the file name without its extension
	Title string
	Notes []string // for a caption; not drawn

	csv           func(io.Writer) error
	width, height vg.Length
	paint         func(draw.Canvas)
}

// Save writes the figure into dir as Name.svg, Name.png and Name.csv.
func (f Figure) Save(dir string) error {
	svg := func(w io.Writer) error { _, err := io.WriteString(w, f.SVG()); return err }
	for extension, write := range map[string]func(io.Writer) error{".svg": svg, ".png": f.png, ".csv": f.csv} {
		if err := table.WriteFile(filepath.Join(dir, f.Name+extension), write); err != nil {
			return err
		}
	}
	return nil
}

// SVG returns an svg element, fit for a file of its own or for an HTML page.
func (f Figure) SVG() string {
	canvas := vgsvg.New(f.width, f.height)
	f.drawOn(canvas)
	var out bytes.Buffer
	_, _ = canvas.WriteTo(&out) // a Buffer does not fail
	svg := out.String()
	// The fallbacks have the widths that the layout was measured with.
	return strings.ReplaceAll(svg[strings.Index(svg, "<svg"):],
		`"font-family:Liberation Sans`, `"font-family:Liberation Sans,Arial,Helvetica,sans-serif`)
}

func (f Figure) png(w io.Writer) error {
	canvas := vgimg.NewWith(vgimg.UseWH(f.width, f.height), vgimg.UseDPI(144))
	f.drawOn(canvas)
	return (&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(w, canvas.Image())
}

const (
	margin      = 10
	titleHeight = 24
	pageWidth   = 600
)

func (f Figure) drawOn(canvas vg.CanvasSizer) {
	c := draw.New(canvas)
	c.SetColor(color.White)
	c.Fill(c.Path())
	c = draw.Crop(c, margin, -margin, margin, -margin)
	style := textStyle(12, draw.XCenter, draw.YTop)
	c.FillText(style, vg.Point{X: c.Center().X, Y: c.Max.Y}, fit(style, f.Title, c.Size().X))
	f.paint(draw.Crop(c, 0, 0, 0, -titleHeight))
}

func textStyle(size vg.Length, x text.XAlignment, y text.YAlignment) text.Style {
	return text.Style{Color: color.Black, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		XAlign: x, YAlign: y, Handler: plot.DefaultTextHandler}
}

// fit shortens a label from its middle, where names differ least, until it fits the width.
func fit(style text.Style, label string, width vg.Length) string {
	label = table.Printable(label)
	runes := []rune(label)
	for keep := min(len(runes)/2, 100); keep > 0 && style.Width(label) > width; keep-- {
		label = string(runes[:keep]) + "…" + string(runes[len(runes)-keep:])
	}
	return label
}

// newPlot returns empty axes in the package's type.
func newPlot(xLabel, yLabel string) *plot.Plot {
	p := plot.New()
	p.X.Label.Text, p.Y.Label.Text = table.Printable(xLabel), table.Printable(yLabel)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		axis.Label.TextStyle.Font = textStyle(10, 0, 0).Font
		axis.Label.Padding = 4
		axis.Tick.Label.Font = textStyle(9, 0, 0).Font
	}
	return p
}

func finite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }

// exact formats a value for CSV; what is not finite is an empty cell.
func exact(value float64) string {
	if !finite(value) {
		return ""
	}
	return strconv.FormatFloat(value, 'g', -1, 64)
}
