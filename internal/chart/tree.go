package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/quasisep/quasisep/internal/table"
)

// Tree draws boxes of text joined from the top down.
type Tree struct {
	Name, Title string
	Boxes       []Box // each after its parent; siblings from left to right
	Data        table.Table
	Notes       []string
}

// Box is a node of a Tree.
type Box struct {
	Parent int    // an index into Boxes, or -1 for a root
	Edge   string // the label on the line from the parent
	Lines  []string
	Fill   color.Color // nil for white
	Cut    bool        // the tree goes on below it, undrawn
}

const (
	boxWidth  = 112
	boxPitch  = boxWidth + 10
	boxLine   = 11
	edgeSpace = 34
	stub      = 12 // the lines below a cut box
)

// Figure gives each leaf a column, and centres each parent over its children.
func (t Tree) Figure() Figure {
	children := make([][]int, len(t.Boxes))
	level, column := make([]int, len(t.Boxes)), make([]float64, len(t.Boxes))
	var roots []int
	levels, lines, leaves := 1, 1, 0
	for b, box := range t.Boxes {
		if box.Parent < 0 {
			roots = append(roots, b)
		} else {
			children[box.Parent] = append(children[box.Parent], b)
			level[b] = level[box.Parent] + 1
		}
		levels, lines = max(levels, level[b]+1), max(lines, len(box.Lines))
	}
	var place func(boxes []int)
	place = func(boxes []int) {
		for _, b := range boxes {
			if below := children[b]; len(below) > 0 {
				place(below)
				column[b] = (column[below[0]] + column[below[len(below)-1]]) / 2
			} else {
				column[b] = float64(leaves)
				leaves++
			}
		}
	}
	place(roots)

	boxHeight := vg.Length(lines*boxLine + 8)
	paint := func(c draw.Canvas) {
		top := func(b int) vg.Point {
			return vg.Point{X: c.Center().X + vg.Length(column[b]-float64(leaves-1)/2)*boxPitch, Y: c.Max.Y - vg.Length(level[b])*(boxHeight+edgeSpace)}
		}
		for b, box := range t.Boxes {
			if box.Parent >= 0 {
				drawEdge(c, top(box.Parent).Sub(vg.Point{Y: boxHeight}), top(b), box.Edge)
			}
			box.drawAt(c, top(b), boxHeight)
		}
	}
	height := vg.Length(levels)*(boxHeight+edgeSpace) - edgeSpace + stub + titleHeight + 2*margin
	layout := func(width vg.Length) sheet {
		return sheet{max(width, vg.Length(leaves*boxPitch+2*margin)), height, paint}
	}
	return Figure{Name: t.Name, Title: t.Title, Notes: t.Notes, csv: t.Data.CSV, layout: layout}
}

var outline = draw.LineStyle{Color: color.Gray{Y: 90}, Width: 0.8}

func drawEdge(c draw.Canvas, from, to vg.Point, label string) {
	bend := from.Y - 8
	c.StrokeLines(outline, []vg.Point{from, {X: from.X, Y: bend}, {X: to.X, Y: bend}, to})
	style := textStyle(8.5, draw.XCenter, draw.YCenter)
	middle := vg.Point{X: to.X, Y: (bend + to.Y) / 2}
	half := vg.Point{X: 3, Y: 6}
	c.SetColor(color.White)
	c.Fill(vg.Rectangle{Min: middle.Sub(half), Max: middle.Add(half)}.Path())
	c.FillText(style, middle, fit(style, label, boxWidth))
}

func (b Box) drawAt(c draw.Canvas, top vg.Point, height vg.Length) {
	path := vg.Rectangle{Min: top.Sub(vg.Point{X: boxWidth / 2, Y: height}), Max: top.Add(vg.Point{X: boxWidth / 2})}.Path()
	if b.Fill != nil {
		c.SetColor(b.Fill)
		c.Fill(path)
	}
	c.SetLineStyle(outline)
	c.Stroke(path)
	if b.Cut {
		dashed := outline
		dashed.Dashes = []vg.Length{2, 2}
		foot := top.Sub(vg.Point{Y: height})
		c.StrokeLines(dashed, []vg.Point{foot.Sub(vg.Point{X: 2 * stub, Y: stub}), foot, foot.Sub(vg.Point{X: -2 * stub, Y: stub})})
	}
	style := textStyle(8.5, draw.XCenter, draw.YTop)
	for i, line := range b.Lines {
		c.FillText(style, top.Sub(vg.Point{Y: vg.Length(4 + i*boxLine)}), fit(style, line, boxWidth-4))
	}
}
