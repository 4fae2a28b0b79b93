package problemfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
)

// What blocks, curves and catalogues have in common in reading a CSV file or a workbook.

// sheetSource is a file, and a sheet of it.
type sheetSource struct{ file, sheet string }

func readSource(key, sheetKey *textfile.Value) (source sheetSource, err error) {
	if source.file, err = key.Text(); err == nil && sheetKey != nil {
		source.sheet, err = sheetKey.Text()
	}
	return source, err
}

// parse reads the source that a key names.
func (t *tables) parse(key *textfile.Value, source sheetSource, query textfile.SheetQuery) (*textfile.Sheet, error) {
	if t.open == nil || strings.TrimSpace(source.file) == "" {
		return nil, key.Errorf("there is no file %s", textfile.Quote(source.file))
	}
	name, data, err := t.open(source.file)
	if err != nil {
		return nil, key.Errorf("%w", err)
	}
	query.Sheet = source.sheet
	return textfile.ParseSheet(name, data, query)
}

// readSideSheet reads the file of a curve or a catalogue, and passes on what was decided about it.
func (r *reader) readSideSheet(key, sheetKey, decimal *textfile.Value, query textfile.SheetQuery) (*textfile.Sheet, error) {
	source, err := readSource(key, sheetKey)
	if err != nil {
		return nil, err
	}
	sheet, err := r.tables.parse(key, source, query)
	if err != nil {
		return nil, err
	}
	for _, note := range sheet.Notes {
		r.warn(key, "%s", note)
	}
	return sheet, readDecimal(sheet, decimal)
}

func readDecimal(sheet *textfile.Sheet, decimal *textfile.Value) error {
	if decimal == nil {
		return nil
	}
	mark, _ := decimal.Text()
	if mark != "." && mark != "," {
		return decimal.Errorf(`expected "." or ","`)
	}
	sheet.DecimalMark = mark[0]
	return nil
}

// checkNoDataKeys refuses the keys that say how to read a file, where the key that would name it does not.
func checkNoDataKeys(fileKey string, sheet, decimal *textfile.Value) error {
	if stray := cmp.Or(sheet, decimal); stray != nil {
		return stray.Errorf("this key says how to read a data file, but the key %s is missing", fileKey)
	}
	return nil
}

// findColumn returns the column of a name, or -1. The heading may have a unit, and another letter case if no heading has the name's own.
func findColumn(sheet *textfile.Sheet, name string) (int, error) {
	folded := func(heading string) string { return textfile.Fold(textfile.HeadingName(heading)) }
	for _, fits := range []func(string) bool{
		func(heading string) bool { return heading == name || textfile.HeadingName(heading) == name },
		func(heading string) bool {
			return textfile.Fold(heading) == textfile.Fold(name) || folded(heading) == textfile.Fold(name)
		},
	} {
		first := slices.IndexFunc(sheet.Headings, fits)
		if first < 0 {
			continue
		}
		if gap := slices.IndexFunc(sheet.Headings[first+1:], fits); gap >= 0 {
			return -1, twoColumns(sheet, first, first+1+gap, name)
		}
		return first, nil
	}
	return -1, nil
}

func twoColumns(sheet *textfile.Sheet, first, second int, name string) error {
	return fmt.Errorf("%s: columns %d and %d, %s and %s, both stand for %s; rename one", sheet.Name, first+1, second+1,
		textfile.Quote(sheet.Headings[first]), textfile.Quote(sheet.Headings[second]), name)
}

func noColumn(sheet *textfile.Sheet, name string) error {
	var known []string
	for _, heading := range sheet.Headings {
		if heading != "" {
			known = append(known, textfile.HeadingName(heading))
		}
	}
	return fmt.Errorf("%s has no column %s%s", sheet.Name, textfile.Quote(name), textfile.Suggest(name, known))
}

// holdsNumber reports whether any cell of a column is a number.
func holdsNumber(sheet *textfile.Sheet, column int) bool {
	for row := range sheet.Rows() {
		if textfile.IsNumeral(sheet.Cell(row, column)) {
			return true
		}
	}
	return false
}
