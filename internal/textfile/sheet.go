package textfile

import (
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// The limits on a CSV file.
const (
	MaxSheetSize  = 32 << 20 // bytes
	MaxSheetCells = 5_000_000
	maxTitleRows  = 100 // that are not blank, above the header
)

// separators are tried in this order. With the semicolon first, a file of one column may have decimal commas.
const separators = ";,\t|"

// Sheet is the table in a CSV file, without its title and its blank rows.
type Sheet struct {
	Name     string   // of the file, in messages
	Headings []string // of the columns, trimmed; one may be empty
	// DecimalMark, if set to '.' or ',', says how to read a number such as 1,500.
	DecimalMark byte

	header    int // the line of the headings
	rows      []sheetRow
	separator byte
}

type sheetRow struct {
	line  int
	cells []string
}

// ParseSheet reads a CSV file as a spreadsheet or a person saves it. The separator and the header are those under
// which the most headings are wanted names, whatever their letter case. It refuses more than mostRows rows.
func ParseSheet(name string, data []byte, wanted []string, mostRows int) (*Sheet, error) {
	switch {
	case len(data) > MaxSheetSize:
		return nil, TooLarge(name, MaxSheetSize)
	case strings.HasPrefix(string(data[:min(len(data), 4)]), "PK\x03\x04"), strings.HasPrefix(string(data[:min(len(data), 4)]), "\xd0\xcf\x11\xe0"):
		return nil, fmt.Errorf("%s: this is a workbook or an archive, not a text file; save the sheet as CSV", name)
	}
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
	for _, separator := range candidates {
		if strings.Count(text, string(separator)) > MaxSheetCells {
			return nil, fmt.Errorf("%s: the file has more than the limit of %d million cells", name, MaxSheetCells/1_000_000)
		}
	}
	s := &Sheet{Name: name}
	if s.findHeader(text, candidates, wanted); s.header == 0 {
		return nil, fmt.Errorf("%s: the file has no header: a row above the numbers must name the columns", name)
	}
	return s, s.readRows(text, mostRows)
}

// findHeader prefers more wanted names, then more cells of text, then what comes first.
func (s *Sheet) findHeader(text, candidates string, wanted []string) {
	isWanted := make(map[string]bool, len(wanted))
	for _, name := range wanted {
		isWanted[Fold(name)] = true
	}
	var best [2]int
	for i := range len(candidates) {
		records := newRecords(text, candidates[i])
		for range maxTitleRows + 1 {
			row, err := records.next()
			if errors.Is(err, io.EOF) {
				break
			}
			var score [2]int
			for _, cell := range row.cells {
				if isWanted[Fold(HeadingName(cell))] {
					score[0]++
				}
				if _, isNumber := parseNumeral(cell); cell != "" && !isNumber {
					score[1]++
				}
			}
			if err == nil && slices.Compare(score[:], best[:]) > 0 {
				best, s.header, s.Headings, s.separator = score, row.line, row.cells, candidates[i]
			}
		}
	}
}

// HeadingName is the name in a column's heading, without a unit in brackets after it or a # before it.
func HeadingName(heading string) string {
	if at := strings.IndexAny(heading, "(["); at > 0 && strings.ContainsAny(heading[len(heading)-1:], ")]") {
		heading = heading[:at]
	}
	return strings.TrimSpace(strings.TrimPrefix(strings.Map(Plain, heading), "#"))
}

func (s *Sheet) readRows(text string, most int) error {
	for range s.header - 1 {
		_, text, _ = strings.Cut(text, "\n")
	}
	records := newRecords(text, s.separator)
	records.skipped = s.header - 1
	for {
		row, err := records.next()
		switch {
		case errors.Is(err, io.EOF) && len(s.rows) == 0:
			return fmt.Errorf("%s: there is no row below the header, which is row %d", s.Name, s.header)
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return fmt.Errorf(`%s: row %d: a cell's opening " has no partner at its end; write a " within a cell as ""`, s.Name, row.line)
		case row.line == s.header:
		case strings.HasPrefix(row.cells[0], "#") && allBlank(row.cells[1:]): // a comment
		case len(row.cells) > len(s.Headings) && !allBlank(row.cells[len(s.Headings):]):
			return s.tooManyCells(row)
		case len(s.rows) == most:
			return fmt.Errorf("%s: the file has more than the limit of %d rows", s.Name, most)
		default:
			s.rows = append(s.rows, row)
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

func allBlank(cells []string) bool {
	return !slices.ContainsFunc(cells, func(cell string) bool { return cell != "" })
}

// Rows is the number of rows below the header.
func (s *Sheet) Rows() int { return len(s.rows) }

// Line is a row's number as a spreadsheet or an editor shows it.
func (s *Sheet) Line(row int) int { return s.rows[row].line }

// Cell returns a cell's trimmed text. Rows and columns are counted from 0.
func (s *Sheet) Cell(row, column int) string {
	if cells := s.rows[row].cells; column < len(cells) {
		return cells[column]
	}
	return ""
}

// Errorf returns an error that starts with the file, the row and the column.
func (s *Sheet) Errorf(row, column int, format string, args ...any) error {
	return fmt.Errorf("%s: row %d, column %s: %w", s.Name, s.Line(row), Quote(s.Headings[column]), fmt.Errorf(format, args...))
}

// records gives the rows of a text that are not blank.
type records struct {
	text    string
	reader  *csv.Reader
	skipped int // lines before the text
}

func newRecords(text string, separator byte) *records {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = rune(separator), -1, separator != '\t'
	return &records{text: text, reader: reader}
}

// next sets the row's line even with an error, unless that is io.EOF.
func (r *records) next() (sheetRow, error) {
	for {
		start := r.reader.InputOffset()
		cells, err := r.reader.Read()
		row := sheetRow{cells: cells}
		if fault, isFault := errors.AsType[*csv.ParseError](err); isFault {
			if row.line = fault.StartLine; errors.Is(err, csv.ErrBareQuote) {
				// As in 5" pipe. Only this row is read loosely, or a quote left open would swallow the rows below it.
				loose := newRecords(r.text[start:r.reader.InputOffset()], byte(r.reader.Comma)).reader
				loose.LazyQuotes = true
				row.cells, err = loose.Read()
			}
		} else if err != nil {
			return row, io.EOF
		} else {
			row.line, _ = r.reader.FieldPos(0)
		}
		for i, cell := range row.cells {
			row.cells[i] = strings.TrimFunc(cell, func(r rune) bool { return r <= ' ' || Plain(r) == ' ' || Plain(r) < 0 })
		}
		if row.line += r.skipped; err != nil || !allBlank(row.cells) {
			return row, err
		}
	}
}
