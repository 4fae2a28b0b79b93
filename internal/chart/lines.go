package chart

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"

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
	Name    string
	Points  []Point
	Color   Color   // by default that of its place among the series
	Dashed  bool    // for figures that were not measured here
	Apart   bool    // the points are not joined, since they are unlike each other
	Undrawn bool    // it is only in the CSV
	Fit     []Point // a fitted law, drawn as a dotted curve; the points are then not joined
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
)

// Figure lays the plot out, with its legend underneath.
func (l Lines) Figure() Figure {
	lines, notes := l.drawable()
	var series, marks []legendEntry
	var xs, ys []float64
	var unfinished, fitted bool
	for _, line := range lines {
		series = append(series, line.legendEntry())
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
			p := newPlot()
			l.X.apply(&p.X, xs, unfinished && l.Toward == Right)
			l.Y.apply(&p.Y, ys, unfinished && l.Toward != Right)
			p.Add(newGrid())
			for _, line := range slices.Backward(lines) { // the first series lies on top
				p.Add(line)
			}
			p.Add(arrows{lines, l.Toward})
			drawLabelled(p, legend.drawUnder(c), l.X.Label, l.Y.Label)
		}}
	}
	return Figure{Name: l.Name, Title: l.Title, Notes: slices.Concat(l.Notes, notes), csv: l.csv, layout: layout}
}

// drawable keeps the series and the points that the picture has room for, and says what it left out.
func (l Lines) drawable() (lines []line, notes []string) {
	hidden, filled := 0, 0
	for place, series := range l.Series {
		if len(series.Points) == 0 || series.Undrawn {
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
		lines = append(lines, line{Series: series, steps: l.Steps}.unlike(lines, place))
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
	return lists.All(l.Series, func(s Series) bool { return s.Undrawn || len(l.onAxes(s.Points)) == 0 })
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
