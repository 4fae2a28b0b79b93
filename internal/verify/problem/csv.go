package problem

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

const maxCSVSize = 32 << 20

// readCSV reads a plain CSV file: UTF-8, commas, one row of names, and then from one row to most.
// A column with any cell that is not a plain number is NaN throughout, so no expression can read it.
// So is one with a number such as 1.500 in a file that shows a decimal comma, unless the point is stated to be the decimal mark.
func readCSV(data []byte, parameters []string, most int, pointIsStated bool, work *budget) ([]map[string]float64, error) {
	switch {
	case len(data) > maxCSVSize:
		return nil, unsupported("a data file of more than %d MB", maxCSVSize>>20)
	case bytes.HasPrefix(data, []byte("PK\x03\x04")):
		return nil, unsupported("workbooks")
	case !utf8.Valid(data):
		return nil, unsupported("text in another encoding than UTF-8")
	case bytes.Count(data, []byte("\r")) != bytes.Count(data, []byte("\r\n")):
		return nil, unsupported("lines that end with a carriage return alone")
	}
	if err := work.spend(bytes.Count(data, []byte(",")) + len(data)/bytesPerOperation); err != nil {
		return nil, err
	}
	file := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(data, []byte("\ufeff"))))
	headings, err := readHeadings(file)
	if err != nil {
		return nil, err
	}
	likeHeading := map[string]bool{}
	for _, name := range slices.Concat(parameters, headings, []string{"name"}) {
		likeHeading[asHeading(name)] = true
	}
	var rows []map[string]float64
	unreadable := map[string]bool{"name": true} // that column holds labels
	marks := decimalMarks{inDoubt: map[string]bool{}}
	for {
		cells, err := file.Read()
		if errors.Is(err, io.EOF) {
			break
		}
		if err != nil {
			return nil, err
		}
		row, err := readRow(headings, cells, likeHeading, unreadable)
		if err != nil {
			line, _ := file.FieldPos(0)
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
		marks.note(headings, cells)
		if rows = append(rows, row); len(rows) > most {
			return nil, unsupported("more than %d blocks", maxBlocks)
		}
	}
	if len(rows) == 0 {
		return nil, errors.New("there are no rows")
	}
	if marks.showComma && !pointIsStated {
		maps.Copy(unreadable, marks.inDoubt)
	}
	for _, row := range rows {
		for heading := range unreadable {
			row[heading] = math.NaN()
		}
		if !slices.Contains(headings, "name") {
			delete(row, "name")
		}
	}
	return rows, nil
}

var (
	thousandsOrFraction = regexp.MustCompile(`^[-+]?[1-9]\d{0,2}\.\d{3}$`)
	// commaNumeral fits at least the numbers that have a comma, or points between their thousands.
	commaNumeral = regexp.MustCompile(`^\PL*(?:,|\.\d{3}\.)\PL*(?:[eE]\PL*)?$`)
)

// decimalMarks is what the cells of a file show of its decimal mark. The solver asks other columns
// what 1.500 is, and among them some that the checker has no cause to read.
type decimalMarks struct {
	showComma bool
	inDoubt   map[string]bool // the headings of the cells whose point may stand between thousands
}

func (m *decimalMarks) note(headings, cells []string) {
	for i, cell := range cells {
		m.showComma = m.showComma || commaNumeral.MatchString(cell)
		if thousandsOrFraction.MatchString(strings.TrimSpace(cell)) {
			m.inDoubt[headings[i]] = true
		}
	}
}

func readHeadings(file *csv.Reader) ([]string, error) {
	headings, err := file.Read()
	if err != nil {
		return nil, fmt.Errorf("the headings: %w", err)
	}
	seen := map[string]bool{}
	for i, heading := range headings {
		heading = strings.TrimSpace(heading)
		folded := strings.ToLower(heading)
		if !nameForm.MatchString(heading) || seen[folded] || folded == "name" && heading != "name" {
			return nil, unsupported("the heading %.40q: headings must be distinct plain names, with commas between", heading)
		}
		headings[i], seen[folded] = heading, true
	}
	return headings, nil
}

// readRow returns the numbers of a row, and notes the headings of its other cells.
// It refuses a row that may be meant otherwise: as a comment, a blank, or the headings below a title.
func readRow(headings, cells []string, likeHeading, unreadable map[string]bool) (map[string]float64, error) {
	if strings.HasPrefix(strings.TrimSpace(strings.Join(cells, "")), "#") {
		return nil, unsupported("a row that starts with #")
	}
	row := map[string]float64{}
	for i, cell := range cells {
		switch x, err := ParseNumber(strings.TrimSpace(cell)); {
		case err == nil:
			row[headings[i]] = x
		case likeHeading[asHeading(cell)]:
			return nil, unsupported("a cell that may be a heading, such as %.40q", cell)
		default:
			unreadable[headings[i]] = true
		}
	}
	if len(row) == 0 {
		return nil, unsupported("a row without a plain number")
	}
	return row, nil
}

// asHeading leaves out what a heading is free in: letter case, a unit in brackets, and all but letters and digits.
func asHeading(text string) string {
	if unit := strings.IndexAny(text, "([{"); unit >= 0 {
		text = text[:unit]
	}
	isFree := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	return strings.Join(strings.FieldsFunc(strings.ToLower(text), isFree), "")
}
