package chart

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/quasisep/quasisep/internal/numfmt"
	"github.com/quasisep/quasisep/internal/table"
)

// Ranking sets named values one under another on a common axis.
type Ranking struct {
	Name, Title string
	Axis        Axis
	Rows        []Rank
	Toward      Direction // Left turns the arrows of unfinished rows, which otherwise point right
	Unfinished  string    // what the legend says of unfinished rows; by default that they are at least this
	Notes       []string
}

// Rank is a row of a Ranking: a value, with a bar for its spread where Low < High.
type Rank struct {
	Label            string
	Value, Low, High float64
	Color            Color // by default that of its place among the rows
	Unfinished       bool  // drawn as an arrow, since a limit stopped a run behind it
	Undrawn          bool  // it is only in the CSV
}

const (
	rankPitch      = 21 // two lines of a label
	mostRanks      = 14
	rankAxisHeight = 50
	rankLabelShare = 0.5 // of the width, at most
)

// Empty reports whether the picture would have no row.
func (r Ranking) Empty() bool {
	return !slices.ContainsFunc(r.Rows, func(row Rank) bool { return !row.Undrawn && r.Axis.shows(row.Value) })
}

// Figure draws the first rows that the axis can show.
func (r Ranking) Figure() Figure {
	toward := Right
	if r.Toward == Left {
		toward = Left
	}
	data := table.Table{Header: []string{"name", r.Axis.Label, "low", "high", "unfinished"}}
	var rows []Rank
	var values []float64
	var marks []legendEntry
	for _, row := range r.Rows {
		data.Add(row.Label, numfmt.Exact(row.Value), numfmt.Exact(row.Low), numfmt.Exact(row.High), strconv.FormatBool(row.Unfinished))
		if row.Undrawn || !r.Axis.shows(row.Value) || len(rows) == mostRanks {
			continue
		}
		if row.Low >= row.High || !r.Axis.shows(row.Low) || !r.Axis.shows(row.High) {
			row.Low, row.High = row.Value, row.Value
		}
		if row.Unfinished {
			marks = []legendEntry{arrowEntry(cmp.Or(r.Unfinished, atLeastLegend), toward)}
		}
		rows, values = append(rows, row), append(values, row.Value, row.Low, row.High)
	}
	notes := slices.Clone(r.Notes)
	if len(rows) < len(r.Rows) {
		notes = append(notes, fmt.Sprintf("%d of %d rows are drawn; the CSV has all.", len(rows), len(r.Rows)))
	}
	layout := func(width vg.Length) sheet {
		legend := newLegend(nil, marks, width)
		height := vg.Length(max(len(rows), 4))*rankPitch + rankAxisHeight + titleHeight + 2*margin + legend.height()
		return sheet{width, height, func(c draw.Canvas) {
			p := newPlot()
			r.Axis.apply(&p.X, values, marks != nil)
			var ticks plot.ConstantTicks
			for i, row := range rows {
				ticks = append(ticks, plot.Tick{Value: -float64(i), Label: twoLines(p.Y.Tick.Label, row.Label, width*rankLabelShare)})
			}
			p.Y.Min, p.Y.Max, p.Y.Tick.Marker = 0.5-float64(max(len(rows), 1)), 0.5, ticks
			p.Add(newGrid(), rankRows{rows, toward})
			drawLabelled(p, legend.drawUnder(c), r.Axis.Label, "")
		}}
	}
	return Figure{Name: r.Name, Title: r.Title, Notes: notes, csv: data.CSV, layout: layout}
}

type rankRows struct {
	rows   []Rank
	toward Direction
}

// Plot implements plot.Plotter.
func (r rankRows) Plot(c draw.Canvas, p *plot.Plot) {
	x, y := p.Transforms(&c)
	for i, row := range r.rows {
		at, mark := vg.Point{X: x(row.Value), Y: y(-float64(i))}, marker{row.Color.ink(i), shapes[row.Color.index(i)]}
		if row.Unfinished {
			mark.arrow(c, at, r.toward)
			continue
		}
		c.StrokeLine2(draw.LineStyle{Color: mark.ink, Width: 1.4}, x(row.Low), at.Y, x(row.High), at.Y)
		mark.dot(c, at)
	}
}
