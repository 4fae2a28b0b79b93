package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"unicode"
)

// The limits on a CSV file or a workbook.
const (
	MaxSheetSize  = 32 << 20  // bytes
	MaxSheetCells = 5_000_000 // that are not empty
	maxTitleRows  = 100       // that are not blank, above the header
)

// Sheet is the table in a CSV file or on a workbook's sheet, without its title, its comments and its blank rows.
type Sheet struct {
	Name     string   // of the file, and of a workbook's sheet, in messages
	Headings []string // of the columns, trimmed; one may be empty
	// DecimalMark, if set to '.' or ',', says how to read a number such as 1,500.
	DecimalMark byte
	Notes       []string // what was decided that the user may not expect

	header    int // the line of the headings
	rows      []sheetRow
	separator byte // 0 for a workbook
}

type sheetRow struct {
	line  int
	cells []string // trimmed, and ending with one that is not empty
	width int      // with the empty cells at the end
}

// rowSource gives the rows that are not blank, and then io.EOF. It sets the row's line even with another error.
type rowSource func() (sheetRow, error)

// SheetQuery says what to look for in a file.
type SheetQuery struct {
	Sheet    string   // of a workbook; by default the first that is visible
	Wanted   []string // the header is the row with the most of these names, whatever their letter case
	Unheaded []string // if set, a file may begin with a row of as many numbers, and these are then its headings
	MostRows int      // more are refused
}

// ParseSheet reads a CSV file or a workbook as a spreadsheet or a person saves it. The content tells which it is, not the name.
func ParseSheet(name string, data []byte, query SheetQuery) (*Sheet, error) {
	switch {
	case len(data) > MaxSheetSize:
		return nil, TooLarge(name, MaxSheetSize)
	case IsWorkbook(data):
		return parseWorkbook(name, data, query)
	case bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")):
		return nil, fmt.Errorf("%s: this is a workbook in the old format .xls, or one with a password; save it as a plain .xlsx, or save the sheet as CSV", name)
	case query.Sheet != "":
		return nil, fmt.Errorf("%s: there is no sheet %s, since this is a text file and not a workbook", name, Quote(query.Sheet))
	}
	return parseCSV(name, data, query)
}

func tooManyRows(name string, most int) error {
	return fmt.Errorf("%s: the file has more than the limit of %d rows", name, most)
}

func tooManyFilledCells(name string) error {
	return fmt.Errorf("%s: the file has more than the limit of %d million cells that are not empty", name, MaxSheetCells/1_000_000)
}

// newRow trims the cells, and drops the empty ones at the end.
func newRow(line int, cells []string) sheetRow {
	filled := 0
	for i, cell := range cells {
		if cells[i] = strings.TrimFunc(cell, func(r rune) bool { return r <= ' ' || Plain(r) == ' ' || Plain(r) < 0 }); cells[i] != "" {
			filled = i + 1
		}
	}
	if filled < len(cells)/2 {
		return sheetRow{line, slices.Clone(cells[:filled]), len(cells)} // so that the empty ones take no memory
	}
	return sheetRow{line, cells[:filled], len(cells)}
}

// headerScore ranks a row as the header: by wanted names, then by being no comment, then by cells of text.
type headerScore [3]int

// findHeader takes the first row that beats the best so far, and reports whether there was one.
func (s *Sheet) findHeader(next rowSource, query SheetQuery, best *headerScore) (found bool) {
	isWanted := make(map[string]bool, len(query.Wanted))
	for _, name := range query.Wanted {
		isWanted[Fold(name)] = true
	}
	for above := range maxTitleRows + 1 {
		row, err := next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			continue
		}
		if headings := row.unheaded(query.Unheaded); above == 0 && headings != nil {
			*best, s.header, s.Headings = headerScore{math.MaxInt}, noHeader, headings
			return true
		}
		var score headerScore
		for _, cell := range row.cells {
			if cell == "" {
				continue
			}
			if isWanted[Fold(HeadingName(cell))] {
				score[0]++
			}
			if _, isNumber := parseNumeral(cell); !isNumber {
				score[2]++
			}
		}
		if score[0] > 0 && !strings.HasPrefix(row.cells[0], "#") {
			score[1] = 1
		}
		if slices.Compare(score[:], best[:]) > 0 {
			*best, s.header, s.Headings, found = score, row.line, slices.Concat(row.cells, make([]string, row.width-len(row.cells))), true
		}
	}
	return found
}

// noHeader is the header's line in a file that begins with its numbers.
const noHeader = -1

// unheaded puts the headings over the row's cells, if those are as many numbers and nothing else. Otherwise it returns nil.
func (r sheetRow) unheaded(headings []string) []string {
	over := make([]string, r.width)
	for column, cell := range r.cells {
		if cell == "" {
			continue
		}
		if len(headings) == 0 || !IsNumeral(cell) {
			return nil
		}
		over[column], headings = headings[0], headings[1:]
	}
	if len(headings) > 0 || len(r.cells) == 0 {
		return nil
	}
	return over
}

// HeadingName is the name in a column's heading, without a unit in brackets after it or a # before it.
func HeadingName(heading string) string {
	if at := strings.IndexAny(heading, "(["); at > 0 && strings.ContainsAny(heading[len(heading)-1:], ")]") {
		heading = heading[:at]
	}
	return strings.TrimSpace(strings.TrimPrefix(strings.Map(Plain, heading), "#"))
}

func (s *Sheet) readRows(next rowSource, most int) error {
	if s.header == 0 {
		return fmt.Errorf("%s: the file has no header: a row above the numbers must name the columns", s.Name)
	}
	var rows []sheetRow
	for {
		row, err := next()
		switch {
		case errors.Is(err, io.EOF):
			return s.keep(rows)
		case err != nil:
			return fmt.Errorf("%s: row %d: %w", s.Name, row.line, err)
		case row.line <= s.header:
		case s.isMarked(row) && (len(row.cells) == 1 || !slices.ContainsFunc(row.cells, IsNumeral)): // a comment in words
		case len(rows) == most:
			return tooManyRows(s.Name, most)
		default:
			rows = append(rows, row)
		}
	}
}

// isMarked reports whether the row begins with a #, other than that of a spreadsheet's error such as #N/A.
func (s *Sheet) isMarked(row sheetRow) bool {
	first, margin := slices.IndexFunc(row.cells, isFilled), slices.IndexFunc(s.Headings, isFilled)
	cell := row.cells[first]
	return first <= margin && cell[0] == '#' && (len(row.cells) == 1 && len(s.Headings) > 1 || !isErrorValue(cell))
}

// isErrorValue also knows the row of # that a spreadsheet shows for a number that its column is too narrow for.
func isErrorValue(cell string) bool {
	return strings.HasPrefix(cell, "###") && strings.Trim(cell, "#") == "" ||
		slices.Contains([]string{"#N/A", "#NV", "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#WERT!", "#SPILL!", "#CALC!"}, cell)
}

// keep takes the rows that are no comments. A # is part of a label if every row has one, or if it numbers the row, as in #4.
// A row of numbers that is skipped is named, since it may have been meant.
func (s *Sheet) keep(rows []sheetRow) error {
	margin := slices.IndexFunc(s.Headings, isFilled)
	hasLabels := Fold(HeadingName(s.Headings[margin])) == "name" ||
		slices.ContainsFunc(rows, func(row sheetRow) bool {
			return !s.isMarked(row) && row.cell(margin) != "" && !IsNumeral(row.cell(margin))
		})
	allMarked := !slices.ContainsFunc(rows, func(row sheetRow) bool { return !s.isMarked(row) })
	var skipped []int
	for _, row := range rows {
		label := strings.TrimPrefix(row.cell(margin), "#")
		isLabel := allMarked || hasLabels && strings.IndexFunc(label, unicode.IsDigit) == 0
		switch {
		case s.isMarked(row) && !isLabel:
			skipped = append(skipped, row.line-1)
		case len(row.cells) > len(s.Headings):
			return s.tooManyCells(row)
		default:
			s.rows = append(s.rows, row)
		}
	}
	if len(s.rows) == 0 {
		return fmt.Errorf("%s: there is no row below the header, which is row %d", s.Name, s.header)
	}
	if len(skipped) > 0 {
		s.Notes = append(s.Notes, fmt.Sprintf("%s: a row that starts with # is a comment, so this is skipped: row %s", s.Name, strings.Trim(Quote(FormatRanges(skipped)), `"`)))
	}
	return nil
}

func isFilled(cell string) bool { return cell != "" }

func (r sheetRow) cell(column int) string {
	if column < len(r.cells) {
		return r.cells[column]
	}
	return ""
}

// Rows is the number of rows below the header.
func (s *Sheet) Rows() int { return len(s.rows) }

// Line is a row's number as a spreadsheet or an editor shows it.
func (s *Sheet) Line(row int) int { return s.rows[row].line }

// Cell returns a cell's trimmed text. Rows and columns are counted from 0.
func (s *Sheet) Cell(row, column int) string { return s.rows[row].cell(column) }

// Errorf returns an error that starts with the file, the row and the column.
func (s *Sheet) Errorf(row, column int, format string, args ...any) error {
	return fmt.Errorf("%s: row %d, column %s: %w", s.Name, s.Line(row), Quote(s.Headings[column]), fmt.Errorf(format, args...))
}
