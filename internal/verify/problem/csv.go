package problem

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"
	"unicode/utf8"
)

const maxCSVSize = 32 << 20

// readCSV reads a plain CSV file: UTF-8, commas, one row of names, and then from one row to most.
// A column with any cell that is not a plain number is NaN throughout, so no expression can read it.
func readCSV(data []byte, parameters []string, most int, work *budget) ([]map[string]float64, error) {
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
	if err := work.spend(bytes.Count(data, []byte(","))); err != nil {
		return nil, err
	}
	file := csv.NewReader(bytes.NewReader(bytes.TrimPrefix(data, []byte("\ufeff"))))
	headings, err := readHeadings(file)
	if err != nil {
		return nil, err
	}
	likeHeading := map[string]bool{}
	for _, name := range slices.Concat(parameters, headings) {
		likeHeading[asHeading(name)] = true
	}
	var rows []map[string]float64
	unreadable := map[string]bool{"name": true} // that column holds labels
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
		if rows = append(rows, row); len(rows) > most {
			return nil, unsupported("more than %d blocks", maxBlocks)
		}
	}
	if len(rows) == 0 {
		return nil, errors.New("there are no rows")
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

// asHeading leaves out what a heading is free in: letter case, spaces, and a unit in brackets.
func asHeading(text string) string {
	if unit := strings.IndexAny(text, "([{"); unit >= 0 {
		text = text[:unit]
	}
	return strings.Join(strings.Fields(strings.ToLower(strings.ReplaceAll(text, "_", " "))), "")
}
