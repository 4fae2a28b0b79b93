package table

import (
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/quasisep/quasisep/internal/lists"
)

// Lengths in points.
const (
	lineHeight = 10
	columnGap  = 8
	// A column is wrapped, but no further than this: a name or a number with its spread, a sentence, and a heading.
	narrowestName     = 85
	narrowestSentence = 120
	narrowestHeading  = 55
	sentenceLength    = 300 // the width from which a text counts as a sentence
	headingLines      = 3   // that a heading takes before it widens its column
)

const (
	mostKeys = 3    // leading columns that every part of a split table repeats
	keyShare = 0.55 // of the width, at most, for those
)

// column is a measured column. Its first cell is the heading.
type column struct {
	cells []cell
	right bool
	group string
	// Wrapping gives it a width between least and most. At plain, only the heading is wrapped.
	least, plain, most float64
	width              float64
}

func newColumn(texts []string, right bool) column {
	c := column{cells: lists.Map(texts, newCell), right: right}
	heading := c.cells[0]
	c.least = max(min(heading.word, longestWord), min(heading.width/headingLines, narrowestHeading))
	for _, body := range c.cells[1:] {
		c.plain = max(c.plain, body.width)
		c.least = max(c.least, min(body.width, either[float64](body.width > sentenceLength, narrowestSentence, narrowestName)))
	}
	c.least = math.Ceil(c.least)
	c.plain = max(c.least, math.Ceil(c.plain))
	c.most = max(c.plain, math.Ceil(heading.width))
	return c
}

// part is columns that stand side by side.
type part []column

// least is the width of the part when it is wrapped as far as it may be.
func (p part) least() float64 {
	width := -float64(columnGap)
	for _, c := range p {
		width += c.least + columnGap
	}
	return width
}

// spans cuts the part into its groups. A column without a group stands alone.
func (p part) spans() (spans []part) {
	for c, each := range p {
		if c > 0 && each.group != "" && each.group == p[c-1].group {
			spans[len(spans)-1] = append(spans[len(spans)-1], each)
		} else {
			spans = append(spans, part{each})
		}
	}
	return spans
}

// width is that of a part that has been spread.
func (p part) width() float64 {
	width := -float64(columnGap)
	for _, c := range p {
		width += c.width + columnGap
	}
	return width
}

// groupsHeight is that of the line of groups, or 0 if there is none.
func (p part) groupsHeight() (height float64) {
	for _, span := range p.spans() {
		if group := span[0].group; group != "" {
			height = max(height, float64(newCell(group).lines(span.width())*lineHeight))
		}
	}
	return height
}

// spread returns the part with its columns' widths set. Spare room goes to the cells first, and then to the headings.
func (p part) spread(width float64) part {
	p = slices.Clone(p)
	for c := range p {
		p[c].width = p[c].least
	}
	spare := width - p.least()
	for _, goal := range []func(column) float64{func(c column) float64 { return c.plain }, func(c column) float64 { return c.most }} {
		for grown := true; grown; {
			grown = false
			for c := range p {
				if spare >= 1 && p[c].width < goal(p[c]) {
					p[c].width, spare, grown = p[c].width+1, spare-1, true
				}
			}
		}
	}
	for c := range p { // a heading keeps only the room that spares it a line
		heading := p[c].cells[0]
		lines, narrowest := heading.lines(p[c].width), max(p[c].plain, p[c].least)
		if room := int(p[c].width - narrowest); room > 0 {
			p[c].width = narrowest + float64(sort.Search(room, func(more int) bool { return heading.lines(narrowest+float64(more)) <= lines }))
		}
	}
	return p
}

// height is that of a row, where row 0 is the heading.
func (p part) height(row int) float64 {
	lines := 1
	for _, c := range p {
		lines = max(lines, c.cells[row].lines(c.width))
	}
	return float64(lines * lineHeight)
}

// grid is a measured table.
type grid struct {
	columns part
	keys    part // what tells the rows apart: the leading columns, or else the rows' numbers
	others  part // the columns that are not keys
}

func (t Table) grid() (g grid) {
	texts := t.turned()
	for c, right := range t.numeric() {
		g.columns = append(g.columns, newColumn(texts[c], right))
		g.columns[c].group = t.group(c)
	}
	first := 0
	for _, span := range g.columns.spans() { // a group's heading needs room as a column's does
		lacking := newColumn([]string{span[0].group}, false).least - span.least()
		for c := first; c < first+len(span) && lacking > 0; c++ {
			g.columns[c].least += math.Ceil(lacking / float64(len(span)))
		}
		first += len(span)
	}
	for keys := 1; keys <= min(mostKeys, len(g.columns)-1); keys++ {
		distinct := map[string]bool{}
		for _, row := range t.Rows {
			distinct[strings.Join(row[:min(keys, len(row))], "\n")] = true
		}
		if len(distinct) == len(t.Rows) {
			g.keys, g.others = g.columns[:keys], g.columns[keys:]
			return g
		}
	}
	numbers := []string{"row"}
	for row := range t.Rows {
		numbers = append(numbers, strconv.Itoa(row+1))
	}
	g.keys, g.others = part{newColumn(numbers, true)}, g.columns
	return g
}

// turned returns each column's heading and cells.
func (t Table) turned() [][]string {
	columns := make([][]string, len(t.Header))
	for _, row := range slices.Concat([][]string{t.Header}, t.Rows) {
		for c, text := range t.escaped(row, Printable) {
			columns[c] = append(columns[c], text)
		}
	}
	return columns
}

// split fits the grid to a width: whole if wrapping is enough, and else in parts of like widths that each begin with the keys.
func (g grid) split(width float64) []part {
	if g.columns.least() <= width {
		return []part{g.columns.spread(width)}
	}
	keys := slices.Clone(g.keys)
	for keys.least() > keyShare*width {
		widest := 0
		for c := range keys {
			widest = either(keys[c].least > keys[widest].least, c, widest)
		}
		keys[widest].least--
	}
	room := width - keys.least() - columnGap
	var units []part // what stays together: a group if there is room for it, and else a column
	for _, span := range g.others.spans() {
		if span.least() <= room {
			units = append(units, span)
			continue
		}
		for _, c := range span {
			c.least = min(c.least, room)
			units = append(units, part{c})
		}
	}
	fill := func(limit float64) (parts []part) {
		for _, unit := range units {
			if last := len(parts) - 1; last >= 0 && parts[last].least()+columnGap+unit.least() <= limit {
				parts[last] = append(parts[last], unit...)
			} else {
				parts = append(parts, slices.Concat(keys, unit))
			}
		}
		return parts
	}
	parts := fill(width)
	for limit := width - columnGap; limit > 0 && len(fill(limit)) == len(parts); limit -= columnGap {
		parts = fill(limit)
	}
	return lists.Map(parts, func(p part) part { return p.spread(width) })
}

// layout is a table measured as it stands, and with its rows as columns.
type layout struct {
	upright grid
	turned  *grid // nil if it has too many rows for that
}

// mostTurnedRows keeps a table upright whose rows could not stand side by side on any page.
const mostTurnedRows = 12

func (t Table) layout() layout {
	l := layout{upright: t.grid()}
	if columns := t.flat().turned(); len(columns) > 1 && len(t.Rows) <= mostTurnedRows {
		turned := Table{Header: columns[0], Rows: columns[1:]}.grid()
		l.turned = &turned
	}
	return l
}

// fit returns the table's parts at a width. It turns the table if that keeps it whole, or spares it some parts.
func (l layout) fit(width float64) []part {
	parts := l.upright.split(width)
	if len(parts) > 1 && l.turned != nil {
		namedByOneColumn := len(l.upright.others) == len(l.upright.columns)-1
		if turned := l.turned.split(width); len(turned) == 1 || namedByOneColumn && len(turned) < len(parts) {
			return turned
		}
	}
	return parts
}
