package table

import (
	"errors"
	"io"
	"iter"

	"github.com/xuri/excelize/v2"
)

// MaxWorkbookColumns is the most that a spreadsheet has.
const MaxWorkbookColumns = excelize.MaxColumns

// Workbook writes the header and the rows as an .xlsx file with one sheet, named Name. Cells of the columns
// for which isText holds stay text even if they look like numbers. No cell becomes a formula.
func (t Table) Workbook(w io.Writer, rows iter.Seq[[]string], isText func(column int) bool) (err error) {
	book := excelize.NewFile()
	defer func() { err = errors.Join(err, book.Close()) }()
	if err := book.SetSheetName(book.GetSheetName(0), t.Name); err != nil {
		return err
	}
	line := 0
	write := func(row []string, isText func(int) bool) error {
		line++
		for c, text := range t.escaped(row, Printable) {
			set := book.SetCellStr
			if isNumber(text) && !isText(c) {
				set = book.SetCellDefault // the library's other ways to write a number keep only 15 digits
			}
			cell, err := excelize.CoordinatesToCellName(c+1, line)
			if err == nil && text != "" {
				err = set(t.Name, cell, text)
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
	if err := write(t.Header, func(int) bool { return true }); err != nil {
		return err
	}
	for row := range rows {
		if err := write(row, isText); err != nil {
			return err
		}
	}
	return book.Write(w)
}
