package textfile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"strings"
)

// separators are tried in this order. With the semicolon first, a file of one column may have decimal commas.
const separators = ";,\t|"

// maxColumns keeps one row from taking gigabytes. A spreadsheet has 16,384.
const maxColumns = 200_000

var errOpenQuote = errors.New(`a cell's opening " has no partner at its end; write a " within a cell as ""`)

// parseCSV takes the separator under which it finds the best header.
func parseCSV(name string, data []byte, query SheetQuery) (*Sheet, error) {
	text, err := Decode(name, data)
	if err != nil {
		return nil, err
	}
	candidates := separators
	if first, _, _ := strings.Cut(text, "\n"); len(strings.Trim(first, `"`)) == len("sep=;") && strings.HasPrefix(strings.ToLower(strings.Trim(first, `"`)), "sep=") {
		if mark := strings.Trim(first, `"`)[len("sep="):]; mark != `"` {
			candidates, text = mark, text[len(first):] // Excel's way to state it
		}
	}
	if err := checkColumns(name, text, candidates); err != nil {
		return nil, err
	}
	text = withoutEmptyEnd(text, candidates)
	s := &Sheet{Name: name}
	var best headerScore
	for _, separator := range []byte(candidates) {
		if s.findHeader(csvRows(text, separator, 0), query, &best) {
			s.separator = separator
		}
	}
	if filledCells(text, s.separator) > MaxSheetCells {
		return nil, tooManyFilledCells(name)
	}
	above := max(s.header-1, 0) // a title may have a quote that is never closed
	for range above {
		_, text, _ = strings.Cut(text, "\n")
	}
	return s, s.readRows(csvRows(text, s.separator, above), query.MostRows)
}

func checkColumns(name, text, candidates string) error {
	row := 0
	for line := range strings.Lines(text) {
		if row++; len(line) < maxColumns {
			continue
		}
		for _, separator := range candidates {
			if strings.Count(line, string(separator)) >= maxColumns {
				return fmt.Errorf("%s: row %d has more than the limit of %d columns", name, row, maxColumns)
			}
		}
	}
	return nil
}

// withoutEmptyEnd cuts off the empty rows that a spreadsheet saves below its data, of which there may be a million.
func withoutEmptyEnd(text, candidates string) string {
	filled := len(strings.TrimRight(text, candidates+" \n"))
	if end := strings.IndexByte(text[filled:], '\n'); end >= 0 {
		return text[:filled+end]
	}
	return text
}

// filledCells counts the cells that are not empty, without the cost of reading them.
func filledCells(text string, separator byte) (count int) {
	counted := false
	for _, c := range []byte(text) {
		switch {
		case c == separator || c == '\n':
			counted = false
		case !counted && c > ' ' && c != '"':
			count, counted = count+1, true
		}
	}
	return count
}

func newCSVReader(text string, separator byte) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = rune(separator), -1, separator != '\t'
	return reader
}

// csvRows reads a text that follows the given number of lines.
func csvRows(text string, separator byte, above int) rowSource {
	reader := newCSVReader(text, separator)
	return func() (sheetRow, error) {
		for {
			var line int
			start := reader.InputOffset()
			cells, err := reader.Read()
			if fault, isFault := errors.AsType[*csv.ParseError](err); isFault {
				if line = fault.StartLine; !errors.Is(err, csv.ErrBareQuote) {
					return sheetRow{line: line + above}, errOpenQuote
				}
				// As in 5" pipe. Only this row is read loosely, or a quote left open would swallow the rows below it.
				loose := newCSVReader(text[start:reader.InputOffset()], separator)
				loose.LazyQuotes = true
				cells, _ = loose.Read() // a loose reader takes anything
			} else if err != nil {
				return sheetRow{}, io.EOF
			} else {
				line, _ = reader.FieldPos(0)
			}
			if row := newRow(line+above, cells); len(row.cells) > 0 {
				return row, nil
			}
		}
	}
}

func (s *Sheet) tooManyCells(row sheetRow) error {
	hint := fmt.Sprintf("put a text that holds %q in quotes", string(s.separator))
	if s.separator == ',' {
		hint = "a decimal comma needs ; between the columns, and a text with a comma needs quotes"
	}
	return fmt.Errorf("%s: row %d, column %d: the row has %d cells, but the header in row %d has %d; %s",
		s.Name, row.line, len(s.Headings)+1, len(row.cells), s.header, len(s.Headings), hint)
}
