package textfile

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"fmt"
	"hash/crc32"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// MaxWorkbookSize limits a workbook once it is unpacked, in bytes.
const MaxWorkbookSize = 128 << 20

// partLimits are for the parts that the library reads whole, which takes many times their size in memory.
var partLimits = []struct {
	name  string
	limit uint64
}{{"sharedstrings", MaxSheetSize}, {"calcchain", MaxSheetSize}, {"styles", 8 << 20}, {"theme", 1 << 20}, {"workbook", 8 << 20}, {".rels", 1 << 20}}

// IsWorkbook reports whether a file's content starts as that of an .xlsx file.
func IsWorkbook(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// SheetExtension is the extension that suits a data file's content.
func SheetExtension(data []byte) string {
	if IsWorkbook(data) {
		return ".xlsx"
	}
	return ".csv"
}

func unreadableWorkbook(name string, cause any) error {
	return fmt.Errorf("%s: this is not an .xlsx workbook that can be read (%v); save it as one, or save the sheet as CSV", name, cause)
}

// parseWorkbook reads the values that the cells hold, whatever their formats show. Of a formula it takes the result that was saved.
func parseWorkbook(name string, data []byte, query SheetQuery) (s *Sheet, err error) {
	defer func() {
		if cause := recover(); cause != nil { // the library trusts a damaged file's indices
			s, err = nil, unreadableWorkbook(name, cause)
		}
	}()
	book, err := openWorkbook(name, data)
	if err != nil {
		return nil, err
	}
	defer func() { _ = book.Close() }() // it has no file open
	sheet, notes, err := chooseSheet(name, book, query.Sheet)
	if err != nil {
		return nil, err
	}
	s = &Sheet{Name: name + "[" + strings.Trim(Quote(sheet), `"`) + "]", Notes: notes}
	if err := s.survey(book, sheet, query.MostRows); err != nil {
		return nil, err
	}
	rows, err := s.workbookRows(book, sheet, query.MostRows)
	if err != nil {
		return nil, err
	}
	s.findHeader(listedRows(rows), query, &headerScore{})
	for _, row := range rows { // a cell beside the table is in a column without a heading
		if s.header > 0 && len(row.cells) > len(s.Headings) {
			s.Headings = slices.Concat(s.Headings, make([]string, len(row.cells)-len(s.Headings)))
		}
	}
	return s, s.readRows(listedRows(rows), query.MostRows)
}

func openWorkbook(name string, data []byte) (*excelize.File, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, unreadableWorkbook(name, err)
	}
	if err := checkUnpackedSize(name, archive); err != nil {
		return nil, err
	}
	book, err := excelize.OpenReader(bytes.NewReader(data),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: MaxWorkbookSize, UnzipXMLSizeLimit: MaxWorkbookSize})
	if err != nil {
		return nil, unreadableWorkbook(name, err)
	}
	for _, part := range archive.File { // the library takes a damaged part as far as it goes, which would lose rows
		if content := partOf(book, part.Name); content != nil && crc32.ChecksumIEEE(content) != part.CRC32 {
			return nil, unreadableWorkbook(name, "its part "+Quote(part.Name)+" is damaged")
		}
	}
	return book, nil
}

// checkUnpackedSize reads only the archive's list of contents. No part is unpacked beyond the size that it has there.
func checkUnpackedSize(name string, archive *zip.Reader) error {
	var total uint64
	for _, part := range archive.File {
		if total += min(part.UncompressedSize64, MaxWorkbookSize+1); total > MaxWorkbookSize {
			return fmt.Errorf("%s: unpacked, the workbook is larger than the limit of %d MB; save the sheet alone, or as CSV", name, MaxWorkbookSize>>20)
		}
		for _, kind := range partLimits {
			if strings.Contains(strings.ToLower(path.Base(part.Name)), kind.name) && part.UncompressedSize64 > kind.limit {
				return fmt.Errorf("%s: the workbook's part %s is larger than the limit of %d MB; save the sheet alone, or as CSV", name, Quote(part.Name), kind.limit>>20)
			}
		}
	}
	return nil
}

// chooseSheet says so when it had a choice.
func chooseSheet(name string, book *excelize.File, wanted string) (sheet string, notes []string, err error) {
	var all, visible []string
	for _, each := range book.WorkBook.Sheets.Sheet {
		if all = append(all, each.Name); each.State == "" || each.State == "visible" {
			visible = append(visible, each.Name)
		}
	}
	switch i := Match(wanted, all); {
	case wanted != "" && i < 0:
		return "", nil, fmt.Errorf("%s: there is no sheet %s%s", name, Quote(wanted), Suggest(wanted, all))
	case wanted != "":
		return all[i], nil, nil
	case len(visible) == 0:
		return "", nil, unreadableWorkbook(name, "it has no sheet")
	case len(visible) > 1:
		notes = []string{fmt.Sprintf("%s has %d sheets, and the first, %s, is read; sheet = %[3]s beside data says so, and %s would be the next",
			name, len(visible), Quote(visible[0]), Quote(visible[1]))}
	}
	return visible[0], notes, nil
}

// sheetPart is the name of a sheet's XML in the archive, or empty if it is not where spreadsheets put it.
func sheetPart(book *excelize.File, sheet string) string {
	var list struct {
		Relationship []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:",attr"`
		}
	}
	_ = xml.Unmarshal(partOf(book, "xl/_rels/workbook.xml.rels"), &list) // the list then stays empty
	for _, each := range book.WorkBook.Sheets.Sheet {
		for _, relation := range list.Relationship {
			if each.Name == sheet && each.ID == relation.ID {
				return path.Join("xl", strings.TrimPrefix(relation.Target, "/xl/"))
			}
		}
	}
	return ""
}

func partOf(book *excelize.File, name string) []byte {
	stored, _ := book.Pkg.Load(name)
	content, _ := stored.([]byte)
	return content
}

// survey searches the sheet's XML as plain bytes, which is fifty times as fast as parsing it.
// It refuses too many rows or cells, and cuts off the empty rows below the last value.
func (s *Sheet) survey(book *excelize.File, sheet string, mostRows int) error {
	part := sheetPart(book, sheet)
	content := partOf(book, part)
	rows, cells, seen, filledEnd := 0, 0, 0, 0
	for row := range bytes.SplitAfterSeq(content, []byte("</row>")) {
		seen += len(row)
		if filled := bytes.Count(row, []byte("</v>")) - bytes.Count(row, []byte("<v></v>")) + bytes.Count(row, []byte("</is>")); filled > 0 {
			rows, cells, filledEnd = rows+1, cells+filled, seen
		}
	}
	switch {
	case rows > mostRows+maxTitleRows+1:
		return tooManyRows(s.Name, mostRows)
	case cells > MaxSheetCells:
		return tooManyFilledCells(s.Name)
	case filledEnd > 0 && filledEnd < len(content):
		book.Pkg.Store(part, append(content[:filledEnd], "</sheetData></worksheet>"...))
	}
	return nil
}

// workbookRows returns the rows that are not blank. It stops at what would be too large as a CSV file.
func (s *Sheet) workbookRows(book *excelize.File, sheet string, mostRows int) (rows []sheetRow, err error) {
	reader, err := book.Rows(sheet)
	if err != nil {
		return nil, unreadableWorkbook(s.Name, err)
	}
	size := 0
	for line := 1; reader.Next(); line++ {
		cells, err := reader.Columns()
		if err != nil {
			return nil, unreadableWorkbook(s.Name, err)
		}
		for _, cell := range cells {
			size += len(cell) + 1
		}
		if row := newRow(line, cells); len(row.cells) > 0 {
			rows = append(rows, row)
		}
		switch {
		case size > MaxSheetSize:
			return nil, fmt.Errorf("%s: the sheet holds more than the limit of %d MB of text", s.Name, MaxSheetSize>>20)
		case len(rows) > mostRows+maxTitleRows+1 || line > excelize.TotalRows:
			return nil, tooManyRows(s.Name, mostRows)
		}
	}
	if err := reader.Close(); err != nil {
		return nil, unreadableWorkbook(s.Name, err)
	}
	return rows, nil
}

func listedRows(rows []sheetRow) rowSource {
	return func() (row sheetRow, err error) {
		if len(rows) == 0 {
			return row, io.EOF
		}
		row, rows = rows[0], rows[1:]
		return row, nil
	}
}
