package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/quasisep/quasisep/internal/table"
)

// Lines is a plot of series against a common axis.
type Lines struct {
	Name, Title string
	X, Y        Axis
	Series      []Series
	Steps       bool   // each value holds until the next point
	Unfinished  string // what the legend says of unfinished points; by default that they hit a limit
	Notes       []string
}

// Series is one line, its points in the order of X. One without points is not shown but
// keeps its colour, so that a series looks the same in all plots with the same list.
type Series struct {
	Name   string
	Points []Point
	Dashed bool // for figures that were not measured here
}

// Point is a value, with its spread where Low < High.
type Point struct {
	X, Y, Low, High float64
	Unfinished      bool // drawn hollow
}

// MaxSeries is how many series can be told apart. Further ones are only in the CSV.
const MaxSeries = 12

// The first seven are Okabe and Ito's, which colour-blind readers can tell apart.
var colors = [MaxSeries]color.NRGBA{
	{0, 114, 178, 255}, {213, 94, 0, 255}, {0, 158, 115, 255}, {204, 121, 167, 255}, {230, 159, 0, 255}, {86, 180, 233, 255},
	{0, 0, 0, 255}, {128, 128, 128, 255}, {106, 61, 154, 255}, {140, 86, 75, 255}, {153, 153, 51, 255}, {136, 34, 85, 255},
}

// Figure lays the plot out, with its legend underneath.
func (l Lines) Figure() Figure {
	figure := Figure{Name: l.Name, Title: l.Title, Notes: slices.Clone(l.Notes), csv: l.csv, width: pageWidth}
	if len(l.Series) > MaxSeries {
		l.Series = slices.DeleteFunc(slices.Clone(l.Series), func(s Series) bool { return len(s.Points) == 0 })
	}
	if len(l.Series) > MaxSeries {
		figure.Notes = append(figure.Notes, fmt.Sprintf("The first %d of %d series are drawn; the CSV has all.", MaxSeries, len(l.Series)))
	}
	var xs, ys []float64
	var lines []line
	hidden, unfinished := 0, false
	for s, series := range l.Series[:min(len(l.Series), MaxSeries)] {
		if len(series.Points) == 0 {
			continue
		}
		series.Points = slices.DeleteFunc(slices.Clone(series.Points), func(p Point) bool { return !l.X.shows(p.X) || !l.Y.shows(p.Y) })
		hidden += len(l.Series[s].Points) - len(series.Points)
		for i, p := range series.Points {
			if p.Low >= p.High || !l.Y.shows(p.Low) || !l.Y.shows(p.High) {
				series.Points[i].Low, series.Points[i].High = p.Y, p.Y
			}
			xs, ys = append(xs, p.X), append(ys, p.Y, series.Points[i].Low, series.Points[i].High)
			unfinished = unfinished || p.Unfinished
		}
		lines = append(lines, line{Series: series, color: colors[s], steps: l.Steps})
	}
	if hidden > 0 {
		figure.Notes = append(figure.Notes, fmt.Sprintf("Points that the axes cannot show (%d) are only in the CSV.", hidden))
	}
	legend := slices.Clone(lines)
	if unfinished {
		key := Series{Name: cmp.Or(l.Unfinished, "hollow: stopped at a limit, unfinished"), Points: []Point{{Unfinished: true}}}
		legend = append(legend, line{Series: key, color: color.NRGBA{A: 255}, keyOnly: true})
	}
	columns := legendColumns(legend)
	legendHeight := vg.Length((len(legend)+columns-1)/columns)*legendRow + 8
	figure.height = 340 + legendHeight
	figure.paint = func(c draw.Canvas) {
		p := newPlot(l.X.Label, l.Y.Label)
		l.X.apply(&p.X, xs)
		l.Y.apply(&p.Y, ys)
		grid := plotter.NewGrid()
		grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 225}, color.Gray{Y: 225}
		p.Add(grid)
		for _, line := range lines {
			p.Add(line)
		}
		p.Draw(draw.Crop(c, 0, 0, legendHeight, 0))
		drawLegend(draw.Crop(c, legendIndent, 0, 0, legendHeight-8-c.Size().Y), legend, columns)
	}
	return figure
}

func (l Lines) csv(w io.Writer) error {
	data := table.Table{Header: []string{"series", l.X.Label, l.Y.Label, "low", "high", "unfinished"}}
	return data.StreamCSV(w, func(yield func([]string) bool) {
		for _, series := range l.Series {
			for _, p := range series.Points {
				low, high := "", ""
				if p.Low < p.High {
					low, high = exact(p.Low), exact(p.High)
				}
				if !yield([]string{series.Name, exact(p.X), exact(p.Y), low, high, strconv.FormatBool(p.Unfinished)}) {
					return
				}
			}
		}
	})
}

// line draws a series whose points all fit the axes.
type line struct {
	Series
	color   color.NRGBA
	steps   bool
	keyOnly bool // a legend entry for the hollow mark
}

func (l line) stroke() draw.LineStyle {
	style := draw.LineStyle{Color: l.color, Width: 1.4}
	if l.Dashed {
		style.Dashes = []vg.Length{5, 3}
	}
	return style
}

// Plot implements plot.Plotter.
func (l line) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	var path, lows, highs []vg.Point
	for i, point := range l.Points {
		if l.steps && i > 0 {
			path = append(path, vg.Point{X: x(point.X), Y: y(l.Points[i-1].Y)})
		}
		path = append(path, vg.Point{X: x(point.X), Y: y(point.Y)})
		lows = append(lows, vg.Point{X: x(point.X), Y: y(point.Low)})
		highs = append(highs, vg.Point{X: x(point.X), Y: y(point.High)})
	}
	if !slices.Equal(lows, highs) {
		shade := l.color
		shade.A = 45
		slices.Reverse(highs)
		c.FillPolygon(shade, append(lows, highs...))
	}
	if len(path) > 1 {
		c.StrokeLines(l.stroke(), path)
	}
	for i, point := range l.Points {
		if point.Unfinished || i == len(l.Points)-1 || len(l.Points) <= 40 && !l.steps {
			l.mark(c, vg.Point{X: x(point.X), Y: y(point.Y)}, point.Unfinished)
		}
	}
}

func (l line) mark(c draw.Canvas, at vg.Point, hollow bool) {
	disc := func(fill color.Color, radius vg.Length) {
		c.DrawGlyphNoClip(draw.GlyphStyle{Color: fill, Radius: radius, Shape: draw.CircleGlyph{}}, at)
	}
	if hollow {
		disc(l.color, 4)
		disc(color.White, 2.8)
	} else {
		disc(l.color, 2.6)
	}
}
