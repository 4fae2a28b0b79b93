package chart

import (
	"cmp"
	"fmt"
	"image/color"
	"io"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
)

// Lines is a plot of series against a common axis.
type Lines struct {
	Name, Title string
	X, Y        Axis
	Series      []Series
	Steps       bool      // each value holds until the next point
	Toward      Direction // where the arrow of an unfinished point points
	Unfinished  string    // what the legend says of unfinished points; by default that they are at least this
	Notes       []string
}

// Series is one line, its points in the order of X. One without points is not shown.
type Series struct {
	Name   string
	Points []Point
	Color  Color   // by default that of its place among the series
	Dashed bool    // for figures that were not measured here
	Fit    []Point // a fitted law, drawn as a dotted curve; the points are then not joined
}

// Point is a value, with its spread where Low < High.
type Point struct {
	X, Y, Low, High float64
	// Unfinished says that a limit stopped the run. The value is then only a bound on the
	// true one, so it is drawn as an arrow, and no line passes through it.
	Unfinished bool
}

const (
	atLeastLegend = "stopped at a limit: at least this"
	fitLegend     = "fitted to the finished runs"
	mostDots      = 40 // a longer series is drawn as a line alone
)

// Figure lays the plot out, with its legend underneath.
func (l Lines) Figure() Figure {
	lines, notes := l.drawable()
	var series, marks []legendEntry
	var xs, ys []float64
	var unfinished, fitted bool
	for _, line := range lines {
		if len(line.Fit) > 1 || len(line.stretches()) == 0 {
			series = append(series, dotEntry(line.Name, line.ink))
		} else {
			series = append(series, lineEntry(line.Name, line.stroke()))
		}
		fitted = fitted || len(line.Fit) > 1
		for _, p := range slices.Concat(line.Points, line.Fit) {
			xs, ys = append(xs, p.X), append(ys, p.Y, p.Low, p.High)
			unfinished = unfinished || p.Unfinished
		}
	}
	if fitted {
		marks = append(marks, lineEntry(fitLegend, dotted(Black.ink(0))))
	}
	if unfinished {
		marks = append(marks, arrowEntry(cmp.Or(l.Unfinished, atLeastLegend), l.Toward))
	}
	layout := func(width vg.Length) sheet {
		legend := newLegend(series, marks, width)
		return sheet{width, plotHeight(width) + legend.height(), func(c draw.Canvas) {
			p := newPlot(l.X.Label, l.Y.Label)
			l.X.apply(&p.X, xs, unfinished && l.Toward == Right)
			l.Y.apply(&p.Y, ys, unfinished && l.Toward != Right)
			p.Add(newGrid())
			for _, line := range slices.Backward(lines) { // the first series lies on top
				p.Add(line)
			}
			p.Add(arrows{lines, l.Toward})
			p.Draw(legend.drawUnder(c))
		}}
	}
	return Figure{Name: l.Name, Title: l.Title, Notes: slices.Concat(l.Notes, notes), csv: l.csv, layout: layout}
}

// drawable keeps the series and the points that the picture has room for, and says what it left out.
func (l Lines) drawable() (lines []line, notes []string) {
	hidden, filled := 0, 0
	for place, series := range l.Series {
		if len(series.Points) == 0 {
			continue
		}
		if filled++; filled > MaxSeries {
			continue
		}
		if len(l.Series) > MaxSeries {
			place = filled - 1
		}
		hidden += len(series.Points)
		series.Points, series.Fit = l.onAxes(series.Points), l.onAxes(series.Fit)
		hidden -= len(series.Points)
		lines = append(lines, line{series, series.Color.ink(place), l.Steps})
	}
	if filled > MaxSeries {
		notes = append(notes, fmt.Sprintf("The first %d of %d series are drawn; the CSV has all.", MaxSeries, filled))
	}
	if hidden > 0 {
		notes = append(notes, fmt.Sprintf("Points that the axes cannot show (%d) are only in the CSV.", hidden))
	}
	return lines, notes
}

// onAxes returns the points that the axes can show, each with a spread that they can show too.
func (l Lines) onAxes(points []Point) (shown []Point) {
	for _, p := range points {
		if l.X.shows(p.X) && l.Y.shows(p.Y) {
			if p.Low >= p.High || !l.Y.shows(p.Low) || !l.Y.shows(p.High) {
				p.Low, p.High = p.Y, p.Y
			}
			shown = append(shown, p)
		}
	}
	return shown
}

// Empty reports whether the picture would have no point.
func (l Lines) Empty() bool {
	return lists.All(l.Series, func(s Series) bool { return len(l.onAxes(s.Points)) == 0 })
}

func (l Lines) csv(w io.Writer) error {
	data := table.Table{Header: []string{"series", l.X.Label, l.Y.Label, "low", "high", "unfinished"}}
	return data.StreamCSV(w, func(yield func([]string) bool) {
		for _, series := range l.Series {
			for _, p := range series.Points {
				low, high := "", ""
				if p.Low < p.High {
					low, high = numfmt.Exact(p.Low), numfmt.Exact(p.High)
				}
				if !yield([]string{series.Name, numfmt.Exact(p.X), numfmt.Exact(p.Y), low, high, strconv.FormatBool(p.Unfinished)}) {
					return
				}
			}
		}
	})
}

// line draws a series whose points all fit the axes.
type line struct {
	Series
	ink   color.NRGBA
	steps bool
}

func (l line) stroke() draw.LineStyle {
	style := draw.LineStyle{Color: l.ink, Width: 1.4}
	if l.Dashed {
		style.Width, style.Dashes = 1.1, []vg.Length{5, 3}
	}
	return style
}

func dotted(ink color.Color) draw.LineStyle {
	return draw.LineStyle{Color: ink, Width: 1.3, Dashes: []vg.Length{1.3, 2}}
}

// stretches are the runs of finished points, which a line may join.
func (l line) stretches() (all [][]Point) {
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
	for _, points := range l.stretches() {
		lows, highs := path(points, func(p Point) float64 { return p.Low }), path(points, func(p Point) float64 { return p.High })
		if !slices.Equal(lows, highs) {
			shade := l.ink
			shade.A = 45
			slices.Reverse(highs)
			c.FillPolygon(shade, append(lows, highs...))
		}
		if len(l.Fit) < 2 {
			c.StrokeLines(l.stroke(), path(points, middle))
		}
	}
	if len(l.Fit) > 1 {
		c.StrokeLines(dotted(l.ink), path(l.Fit, middle))
	}
	if l.Dashed && len(l.Points) > 1 {
		return // a dot would pass for a run
	}
	for i, point := range l.Points {
		if !point.Unfinished && (i == len(l.Points)-1 || len(l.Fit) > 1 || len(l.Points) <= mostDots && !l.steps) {
			dot(c, vg.Point{X: x(point.X), Y: y(point.Y)}, l.ink)
		}
	}
}

// arrows draws the unfinished points of all series.
type arrows struct {
	lines  []line
	toward Direction
}

// Plot implements plot.Plotter. Runs that hit the same limit lie on one spot, so a later one steps aside, but not far.
func (a arrows) Plot(c draw.Canvas, p *plot.Plot) {
	const aside, mostSteps = 5, 3
	step := vg.Point{X: aside}
	if a.toward == Right {
		step = vg.Point{Y: aside}
	}
	x, y := p.Transforms(&c)
	type spot struct{ x, y int }
	taken := map[spot]int{}
	for _, l := range a.lines {
		for _, point := range lists.Filter(l.Points, func(point Point) bool { return point.Unfinished }) {
			at := vg.Point{X: x(point.X), Y: y(point.Y)}
			here := spot{int(at.X / aside), int(at.Y / aside)}
			arrow(c, at.Add(step.Scale(vg.Length(min(taken[here], mostSteps)))), l.ink, a.toward)
			taken[here]++
		}
	}
}
