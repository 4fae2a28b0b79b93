// Package table writes one table for a terminal, Markdown, CSV, LaTeX and HTML.
// Cells are plain text, and each format escapes them so that they stay text.
package table

import (
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/quasisep/quasisep/internal/atomicfile"
	"github.com/quasisep/quasisep/internal/numfmt"
)

// Missing stands in a cell that has no value.
const Missing = numfmt.Missing

// Table is a grid of text. A row shorter than Header is padded with empty cells.
type Table struct {
	Name   string // the file name without its extension
	Label  string // what LaTeX refers to it by; by default tab:Name
	Title  string
	Header []string
	Groups []string // over Header, if not nil: equal neighbours share one heading
	Rows   [][]string
	Notes  []string // shown under the table, except in CSV
	Full   *Table   // what the CSV holds instead, if this table is a shortened one
}

// group is the heading over a column's own, or empty.
func (t Table) group(column int) string {
	if column < len(t.Groups) {
		return t.Groups[column]
	}
	return ""
}

// flat joins the groups to the headings, for the formats that have one line of them.
func (t Table) flat() Table {
	header := slices.Clone(t.Header)
	for c := range header {
		if group := t.group(c); group != "" {
			header[c] = strings.TrimSpace(group + " " + header[c])
		}
	}
	t.Header, t.Groups = header, nil
	return t
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

// Endings are those of the files that Save writes.
var Endings = []string{".md", ".csv", ".tex", TabularEnding}

// TabularEnding is that of the file without a float.
const TabularEnding = "-tabular.tex"

// Save writes the table into dir, as Name with each of the Endings.
func (t Table) Save(dir string) error {
	for i, write := range []func(io.Writer) error{t.Markdown, t.CSV, t.LaTeX, t.Tabular} {
		if err := atomicfile.Stream(filepath.Join(dir, t.Name+Endings[i]), write); err != nil {
			return err
		}
	}
	return nil
}

// Number formats a value to the given significant digits, or as Missing for nil.
func Number(value *float64, digits int) string {
	if value == nil {
		return Missing
	}
	return strconv.FormatFloat(*value, 'g', digits, 64)
}

// Printable makes text safe to show on one line: white space becomes a blank, and
// other control characters, which could steer a terminal or break XML, become U+FFFD.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r) || r == 0xfffe || r == 0xffff:
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// escaped returns a row at the table's width, each cell passed through escape.
func (t Table) escaped(row []string, escape func(string) string) []string {
	cells := make([]string, len(t.Header))
	for c := range min(len(row), len(cells)) {
		cells[c] = escape(row[c])
	}
	return cells
}

// numeric reports for each column whether to align it on the right:
// most of its cells that have a value begin with a number.
func (t Table) numeric() []bool {
	right := make([]bool, len(t.Header))
	for c := range right {
		balance := 0
		for _, row := range t.Rows {
			if c >= len(row) || row[c] == "" || row[c] == Missing {
				continue
			}
			words := strings.Fields(strings.Trim(row[c], "<>≤≥~†‡§* "))
			if len(words) > 0 && isNumber(words[0]) {
				balance++
			} else {
				balance--
			}
		}
		right[c] = balance >= 0
	}
	return right
}

func isNumber(text string) bool {
	_, err := strconv.ParseFloat(text, 64)
	return err == nil && strings.Trim(text, "0123456789+-.eE") == ""
}
