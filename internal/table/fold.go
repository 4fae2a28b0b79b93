package table

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// folded makes the cells printable, and breaks lines as far as a terminal needs it:
// first in the header, then in the widest column.
func (t Table) folded() Table {
	const screen, narrowest = 110, 44
	folded := Table{Header: t.escaped(t.Header, Printable)}
	for _, row := range t.Rows {
		folded.Add(t.escaped(row, Printable)...)
	}
	excess := func(widths []int) int {
		sum := 1 - screen
		for _, width := range widths {
			sum += width + 3
		}
		return sum
	}
	if excess(t.widths(t.Header)) <= 0 {
		return folded
	}
	widths := t.widths(nil)
	for c, title := range folded.Header {
		folded.Header[c] = fold(title, max(widths[c], utf8.RuneCountInString(title)*2/3))
		for line := range strings.SplitSeq(folded.Header[c], "\n") {
			widths[c] = max(widths[c], utf8.RuneCountInString(line))
		}
	}
	for range widths {
		c := slices.Index(widths, slices.Max(widths))
		widths[c] = min(widths[c], max(narrowest, widths[c]-excess(widths)))
	}
	for _, row := range folded.Rows {
		for c := range row {
			row[c] = fold(row[c], widths[c])
		}
	}
	return folded
}

func fold(text string, width int) string { return strings.Join(Wrap(text, width), "\n") }

// Wrap breaks text at blanks into lines of at most width characters. A longer word stays whole.
func Wrap(text string, width int) (lines []string) {
	for word := range strings.SplitSeq(text, " ") {
		if n := len(lines); n > 0 && utf8.RuneCountInString(lines[n-1]+word) < width {
			lines[n-1] += " " + word
		} else {
			lines = append(lines, word)
		}
	}
	return lines
}

// widths is each column's longest text, in the rows and the given header.
func (t Table) widths(header []string) []int {
	widths := make([]int, len(t.Header))
	for _, row := range slices.Concat(t.Rows, [][]string{header}) {
		for c := range min(len(row), len(widths)) {
			widths[c] = max(widths[c], utf8.RuneCountInString(row[c]))
		}
	}
	return widths
}

// sentenceWidth is how wide a terminal's sentences are.
const sentenceWidth = 100

// Paragraph breaks text into indented lines for a terminal. Empty text gives no line.
func Paragraph(text, indent string) string {
	if text == "" {
		return ""
	}
	return indent + strings.Join(Wrap(Printable(text), sentenceWidth-len(indent)), "\n"+indent) + "\n"
}
