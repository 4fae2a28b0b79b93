package chart

import (
	"image/color"
	"strconv"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/quasisep/quasisep/internal/table"
)

// Groups shows several ways to put the same things into groups: a row for each thing, and a column
// for each way. In a column, the cells of one group have one colour and one letter.
type Groups struct {
	Name, Title           string
	RowLabel, ColumnLabel string
	Rows, Columns         []string
	Cells                 [][]int // by column and row: the group, counted from 0. A column may be nil.
	Notes                 []string
}

const (
	groupRowHeight    = 15
	groupsHeight      = 600 // at most; more rows get thinner
	groupColumnWidth  = 44  // at most
	groupLabelsWidth  = 120 // at most
	groupAxisHeight   = 30
	groupLetterHeight = 9
)

// groupFills are Paul Tol's light colours, on which black letters can be read and which colour-blind readers can tell apart.
// Darker and paler ones take turns, for print in grey.
var groupFills = []color.NRGBA{
	{119, 170, 221, 255}, {238, 221, 136, 255}, {238, 136, 102, 255}, {221, 221, 221, 255}, {68, 187, 153, 255},
	{153, 221, 255, 255}, {170, 170, 0, 255}, {255, 170, 187, 255}, {187, 204, 51, 255},
}

// GroupLetter names a group, counted from 0, as a spreadsheet names its columns: A to Z, and then AA.
func GroupLetter(group int) string {
	const letters = 26
	name := string(rune('A' + group%letters))
	if group >= letters {
		return GroupLetter(group/letters-1) + name
	}
	return name
}

// Figure lays the grid out, with the first row at the top.
func (g Groups) Figure() Figure {
	data := table.Table{Header: []string{g.ColumnLabel, g.RowLabel, "group"}}
	for c, cells := range g.Cells {
		for r, group := range cells {
			data.Add(g.Columns[c], g.Rows[r], strconv.Itoa(group+1))
		}
	}
	height := min(vg.Length(len(g.Rows))*groupRowHeight, groupsHeight) + groupAxisHeight + titleHeight + 2*margin
	layout := func(width vg.Length) sheet { return sheet{width, height, g.paint} }
	return Figure{Name: g.Name, Title: g.Title, Notes: g.Notes, csv: data.CSV, layout: layout}
}

func (g Groups) paint(c draw.Canvas) {
	if len(g.Rows) == 0 || len(g.Columns) == 0 {
		return
	}
	rowStyle, columnStyle := textStyle(9, draw.XRight, draw.YCenter), textStyle(9, draw.XCenter, draw.YTop)
	var labels, widestColumn vg.Length
	for _, row := range g.Rows {
		labels = max(labels, min(rowStyle.Width(printable(row)), groupLabelsWidth))
	}
	for _, column := range g.Columns {
		widestColumn = max(widestColumn, columnStyle.Width(printable(column)))
	}
	cell := vg.Point{
		X: min((c.Size().X-labels-margin)/vg.Length(len(g.Columns)), groupColumnWidth),
		Y: (c.Size().Y - groupAxisHeight) / vg.Length(len(g.Rows)),
	}
	gridWidth := cell.X * vg.Length(len(g.Columns))
	left, foot := c.Center().X+(labels+margin-gridWidth)/2, c.Min.Y+groupAxisHeight
	for r := 0; r < len(g.Rows); r += 1 + int(groupLetterHeight/cell.Y) {
		c.FillText(rowStyle, vg.Point{X: left - margin/2, Y: c.Max.Y - (vg.Length(r)+0.5)*cell.Y}, fit(rowStyle, g.Rows[r], groupLabelsWidth))
	}
	for k := 0; k < len(g.Columns); k += 1 + int((widestColumn+2)/cell.X) {
		c.FillText(columnStyle, vg.Point{X: left + (vg.Length(k)+0.5)*cell.X, Y: foot - 3}, printable(g.Columns[k]))
	}
	axisStyle := textStyle(10, draw.XCenter, draw.YBottom)
	c.FillText(axisStyle, vg.Point{X: left + gridWidth/2, Y: c.Min.Y}, fit(axisStyle, g.ColumnLabel, c.Size().X))
	for k, groups := range g.Cells {
		paintGroups(c, groups, vg.Point{X: left + vg.Length(k)*cell.X, Y: c.Max.Y}, cell)
	}
}

// paintGroups draws one column down from its top left corner. Columns stand apart, since their letters have nothing in common.
func paintGroups(c draw.Canvas, groups []int, corner, cell vg.Point) {
	style, space := textStyle(8, draw.XCenter, draw.YCenter), min(cell.X/8, 3)
	for r, group := range groups {
		top := corner.Y - vg.Length(r)*cell.Y
		box := vg.Rectangle{Min: vg.Point{X: corner.X + space, Y: top - cell.Y}, Max: vg.Point{X: corner.X + cell.X - space, Y: top}}
		c.SetColor(groupFills[group%len(groupFills)])
		c.Fill(box.Path())
		if letter := GroupLetter(group); cell.Y >= groupLetterHeight && style.Width(letter) < box.Size().X {
			c.FillText(style, vg.Point{X: corner.X + cell.X/2, Y: top - cell.Y/2}, letter)
		}
	}
}
