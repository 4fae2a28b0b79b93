package table

import (
	"fmt"
	"strings"
)

// cell is a text that has been measured, so that its lines can be counted before LaTeX breaks them.
type cell struct {
	glyphs []glyph
	width  float64 // on one line
	word   float64 // of its widest word
}

const (
	// kerning is the most by which the spaces between letters widen a word.
	kerning = 1.02
	// longestWord is the width beyond which a word may be broken although there is room for it. No number is as long.
	longestWord = 80
)

func newCell(text string) cell {
	c := cell{glyphs: glyphsOf(text)}
	c.width = widthOf(c.glyphs)
	for _, word := range cutAfter(c.glyphs, isBlank) {
		c.word = max(c.word, inkWidth(word))
	}
	return c
}

func isBlank(g glyph) bool { return g.code == " " }

// isJoint reports whether a long name is best broken after the character.
func isJoint(g glyph) bool {
	return g.code == `\_` || len(g.code) == 1 && strings.Contains("/=-,:;+", g.code)
}

func widthOf(glyphs []glyph) (width float64) {
	for _, g := range glyphs {
		width += g.width * kerning
	}
	return width
}

// inkWidth leaves out a last blank, which vanishes at the end of a line.
func inkWidth(glyphs []glyph) float64 {
	if last := len(glyphs) - 1; isBlank(glyphs[last]) {
		return widthOf(glyphs[:last])
	}
	return widthOf(glyphs)
}

// cutAfter cuts the glyphs into pieces, none of them empty.
func cutAfter(glyphs []glyph, ends func(glyph) bool) (pieces [][]glyph) {
	start := 0
	for i, g := range glyphs {
		if ends(g) || i == len(glyphs)-1 {
			pieces, start = append(pieces, glyphs[start:i+1]), i+1
		}
	}
	return pieces
}

// pieces are what stays together on a line of the given width: words, or else their parts, or else single characters.
func (c cell) pieces(width float64) [][]glyph {
	pieces := cutAfter(c.glyphs, isBlank)
	for _, ends := range []func(glyph) bool{isJoint, func(glyph) bool { return true }} {
		var finer [][]glyph
		for _, piece := range pieces {
			if inkWidth(piece) <= width {
				finer = append(finer, piece)
			} else {
				finer = append(finer, cutAfter(piece, ends)...)
			}
		}
		pieces = finer
	}
	return pieces
}

// lines counts the lines of the text at a width.
func (c cell) lines(width float64) int {
	if c.width <= width {
		return 1
	}
	lines, used := 1, 0.0
	for _, piece := range c.pieces(width) {
		if used > 0 && used+inkWidth(piece) > width {
			lines, used = lines+1, 0
		}
		used += widthOf(piece)
	}
	return lines
}

// paragraph is the text's code, with enough places to break it for lines of the given width.
func (c cell) paragraph(width float64) string {
	var out strings.Builder
	joined := false
	for _, piece := range c.pieces(width) {
		if joined && !isBlank(piece[0]) {
			out.WriteString(`\allowbreak{}`)
		}
		for _, g := range piece {
			out.WriteString(g.code)
		}
		joined = !isBlank(piece[len(piece)-1])
	}
	return out.String()
}

// code is the text as a cell of a column of the given width. Anchor is the line, t or b, that is level with the other cells.
func (c cell) code(width float64, alignment, anchor string) string {
	if c.width <= width {
		return c.paragraph(width)
	}
	return fmt.Sprintf(`\parbox[%s]{%.0fpt}{%s\strut %s\strut}`, anchor, width, alignment, c.paragraph(width))
}
