package chart

import (
	"image/color"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/quasisep/quasisep/internal/lists"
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
	widestBox = 112
	boxSpace  = 6
	boxLine   = 11
	edgeSpace = 34
	stub      = 12 // the lines below a cut box
)

// columns places each box, in widths of a box from the left: a parent in the middle of its children,
// and subtrees as near each other as their rows allow. It also returns the rightmost place.
func (t Tree) columns() (column []float64, last float64) {
	children := map[int][]int{}
	for b, box := range t.Boxes {
		children[max(box.Parent, -1)] = append(children[max(box.Parent, -1)], b)
	}
	column = make([]float64, len(t.Boxes))
	// pack sets siblings' columns relative to their middle, and returns how far each row of their subtrees reaches.
	type reach struct{ left, right float64 }
	var pack func(siblings []int) []reach
	pack = func(siblings []int) (rows []reach) {
		for _, b := range siblings {
			own := append([]reach{{}}, pack(children[b])...)
			for level := range min(len(rows), len(own)) {
				column[b] = max(column[b], rows[level].right+1-own[level].left)
			}
			for level, row := range own {
				if level == len(rows) {
					rows = append(rows, reach{left: row.left + column[b]})
				}
				rows[level].right = row.right + column[b]
			}
		}
		if len(siblings) == 0 {
			return nil
		}
		middle := rows[0].right / 2
		for _, b := range siblings {
			column[b] -= middle
		}
		return lists.Map(rows, func(row reach) reach { return reach{row.left - middle, row.right - middle} })
	}
	var whole reach
	for _, row := range pack(children[-1]) {
		whole = reach{min(whole.left, row.left), max(whole.right, row.right)}
	}
	for b, box := range t.Boxes {
		if box.Parent < 0 {
			column[b] -= whole.left
		} else {
			column[b] += column[box.Parent]
		}
	}
	return column, whole.right - whole.left
}

// Figure packs the boxes tightly, since a wide tree is shrunk to fit a page.
func (t Tree) Figure() Figure {
	column, last := t.columns()
	level := make([]int, len(t.Boxes))
	levels, lines, boxWidth := 1, 1, vg.Length(2*stub)
	for b, box := range t.Boxes {
		if box.Parent >= 0 {
			level[b] = level[box.Parent] + 1
		}
		levels, lines = max(levels, level[b]+1), max(lines, len(box.Lines))
		for _, line := range append([]string{box.Edge}, box.Lines...) {
			boxWidth = max(boxWidth, min(textStyle(8.5, 0, 0).Width(line)+boxSpace, widestBox))
		}
	}
	boxPitch := boxWidth + boxSpace
	boxHeight := vg.Length(lines*boxLine + 8)
	paint := func(c draw.Canvas) {
		top := func(b int) vg.Point {
			return vg.Point{X: c.Center().X + vg.Length(column[b]-last/2)*boxPitch, Y: c.Max.Y - vg.Length(level[b])*(boxHeight+edgeSpace)}
		}
		for b, box := range t.Boxes {
			if box.Parent >= 0 {
				drawEdge(c, top(box.Parent).Sub(vg.Point{Y: boxHeight}), top(b), box.Edge)
			}
			box.drawAt(c, top(b), boxWidth, boxHeight)
		}
	}
	height := vg.Length(levels)*(boxHeight+edgeSpace) - edgeSpace + stub + titleHeight + 2*margin
	layout := func(width vg.Length) sheet {
		return sheet{max(width, vg.Length(last+1)*boxPitch+2*margin), height, paint}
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
	c.FillText(style, middle, fit(style, label, widestBox))
}

func (b Box) drawAt(c draw.Canvas, top vg.Point, boxWidth, height vg.Length) {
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
