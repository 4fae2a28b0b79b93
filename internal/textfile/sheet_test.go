package textfile

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
)

var spanAndLoad = SheetQuery{Wanted: []string{"name", "span", "load"}, MostRows: 100}

// read returns the sheet, and the numbers of its columns span and load.
func read(data []byte, query SheetQuery) (*Sheet, [][]float64, error) {
	s, err := ParseSheet("f", data, query)
	if err != nil {
		return nil, nil, err
	}
	columns := []int{slices.Index(s.Headings, "span"), slices.Index(s.Headings, "load")}
	columns = slices.DeleteFunc(columns, func(column int) bool { return column < 0 })
	var numbers [][]float64
	for _, column := range columns {
		values, err := s.NumberReader(columns).Column(column)
		if err != nil {
			return nil, nil, err
		}
		numbers = append(numbers, values)
	}
	return s, numbers, nil
}

// expect wants the numbers and the notes, or the error, to hold a text.
func expect(t *testing.T, data []byte, query SheetQuery, want string) {
	t.Helper()
	s, numbers, err := read(data, query)
	got := fmt.Sprint(err)
	if err == nil {
		got = fmt.Sprint(numbers, s.Notes)
	}
	if !strings.Contains(got, want) {
		t.Errorf("got %s, want %s, from %.40q", got, want, data)
	}
}

func TestCommentsAreSkippedAndLabelsAreNot(t *testing.T) {
	for rows, want := range map[string]string{
		"name,span,load\na,1,4\n#b,3,6\nc,5,2":                   "[[1 5] [4 2]] [f: a row that starts with # is a comment, so this is skipped: row 3]",
		"span,load\n1,4\n#3,6\n# 7,7\n5,2":                       "[[1 5] [4 2]] [f: a row that starts with # is a comment, so this is skipped: row 3-4]",
		"span,load\n1,4\n# one, two, three, four\n####\n5,2":     "[[1 5] [4 2]] []",
		",span,load\n,1,4\n,#3,6":                                "[[1] [4]]",
		"# name, span, load, in mm\nname,span,load\na,1,4":       "[[1] [4]] []",
		"name,span,load\n#a,1,4\n#b,3,6":                         "[[1 3] [4 6]] []",
		"name,span,load\nbeam,1,4\n#4 rebar,3,6":                 "[[1 3] [4 6]] []",
		"span,load\n1,4\n#N/A,6":                                 `row 3, column "span": "#N/A" is not a finite number`,
		"span\n1\n#DIV/0!":                                       "not a finite number",
		"name,span,load\na,1,4\nb,2,5\nTotal,,9":                 `the row is called "Total"`,
		"span,load\n1,4\n" + strings.Repeat(",,,,,,,,\n", 1<<20): "[[1] [4]] []",
	} {
		expect(t, []byte(rows), spanAndLoad, want)
	}
	expect(t, []byte("span,load\n"+strings.Repeat(strings.Repeat("1,", 1000)+"\n", 5001)), spanAndLoad, "limit of 5 million cells")
}

func TestTotalsAreKnownByLabelOrBySums(t *testing.T) {
	for rows, want := range map[string][]int{
		"a,15,40\nb,30,60\nGrand Total,45,100":                   {4},
		"a,15,40\nb,30,60\n,45,7":                                {4},
		"a,15,40\nb,30,60\nboth,45,100":                          {4},
		"all,45,100\na,15,40\nb,30,60":                           {2},
		"a,15,40\nb,30,60\nИтого:,1,1\nMittelwert,22.5,50":       {4, 5},
		"a,1,4\nb,3,7\n,4,11\nc,5,1\nd,6,2\n,11,3\nall,15,14":    {4, 7, 8},
		"a,0.3333,1\nb,0.3333,5\nc,0.3333,2\nwhole,1,9":          {5},
		"a,1,5\nb,2,7\nc,3,4":                                    nil,
		"a,2,5\nb,2,5":                                           nil,
		"a,0,0\nb,0,0\nc,0,0\nd,0,0":                             nil,
		"summer,1,9\nmean wind,5,2\nconsumer,2,2\ntotem,9,1":     nil,
		"a,1,10\nb,2,20\nc,3,30\nd,4,40\ne,5,50\nf,6,60\ng,7,70": nil,
	} {
		s, numbers, err := read([]byte("name,span,load\n"+rows), spanAndLoad)
		if err != nil {
			t.Fatal(err)
		}
		var lines []int
		for _, total := range s.Totals(numbers) {
			lines = append(lines, s.Line(total.Row))
		}
		if !slices.Equal(lines, want) {
			t.Errorf("%q has totals in the rows %v, want %v", rows, lines, want)
		}
	}
}

func workbook(t *testing.T, sheets ...[][]any) []byte {
	book := excelize.NewFile()
	for i, rows := range sheets {
		name := fmt.Sprint("Sheet", i+1)
		if _, err := book.NewSheet(name); err != nil {
			t.Fatal(err)
		}
		for r, row := range rows {
			if err := book.SetSheetRow(name, "A"+strconv.Itoa(r+1), &row); err != nil {
				t.Fatal(err)
			}
		}
	}
	rounded, _ := book.NewStyle(&excelize.Style{NumFmt: 1})
	_ = book.SetColStyle("Sheet1", "A:C", rounded)
	out, err := book.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestAWorkbookGivesTheValuesThatItHolds(t *testing.T) {
	header := []any{"span", "load"}
	for want, rows := range map[string][][]any{
		"[[1.125 0.3] [1 1e-09]] []":                            {{"Beams"}, {}, header, {1.125, true, "", "beside"}, {}, {0.3, 1e-9}},
		"[[2.5 1.5] [1 2]]":                                     {header, {"2,5", 1}, {"1,500", 2}},
		`f[Sheet1]: row 3, column "span": "1,500" is ambiguous`: {header, {0.25, 1}, {"1,500", 2}},
		`"1.500" is ambiguous`:                                  {header, {"1.500", 1}},
		`"1.125" is ambiguous`:                                  {header, {"1.125", "2,5"}},
		"saved without a result":                                {header, {nil, 1}},
		"no header":                                             {},
		"limit of 100 rows":                                     append([][]any{header}, slices.Repeat([][]any{{1, 2}}, 300)...),
	} {
		expect(t, workbook(t, rows), spanAndLoad, want)
	}
	two, query := workbook(t, [][]any{header, {1, 2}}, [][]any{header, {3, 4}}), spanAndLoad
	for query.Sheet = range map[string]bool{"": true, "sheet2": true, "Shet2": true} {
		expect(t, two, query, map[string]string{"": "[[1] [2]] [f has 2 sheets", "sheet2": "[[3] [4]] []", "Shet2": `did you mean "Sheet2"`}[query.Sheet])
	}
	query.Sheet = "Sheet1"
	expect(t, []byte("span\n1"), query, "not a workbook")
	expect(t, two[:len(two)/2], query, "not an .xlsx workbook")
}

// repacked changes one part of a workbook. If claimed is not 0, the archive states that size for it.
func repacked(t *testing.T, data []byte, name string, claimed uint64, change func(string) string) []byte {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		t.Fatal(err)
	}
	var out bytes.Buffer
	packer := zip.NewWriter(&out)
	for _, part := range archive.File {
		switch {
		case part.Name != name:
		case claimed > 0:
			part.UncompressedSize64 = claimed
		default:
			reader, _ := part.Open()
			content, _ := io.ReadAll(reader)
			writer, _ := packer.Create(name)
			_, _ = io.WriteString(writer, change(string(content)))
			continue
		}
		if err := packer.Copy(part); err != nil {
			t.Fatal(err)
		}
	}
	if err := packer.Close(); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestAnOversizedWorkbookIsRefusedAndEmptyRowsAreNot(t *testing.T) {
	const sheet = "xl/worksheets/sheet1.xml"
	plain := workbook(t, [][]any{{"span", "load"}, {1, 2}})
	withRows := func(rows string) []byte {
		return repacked(t, plain, sheet, 0, func(content string) string { return strings.Replace(content, "</sheetData>", rows+"</sheetData>", 1) })
	}
	expect(t, repacked(t, plain, sheet, 1<<30, nil), spanAndLoad, "larger than the limit of 128 MB")
	expect(t, repacked(t, plain, "xl/styles.xml", 1<<25, nil), spanAndLoad, "larger than the limit of 8 MB")
	expect(t, repacked(t, plain, sheet, 10, nil), spanAndLoad, "not an .xlsx workbook")
	expect(t, withRows(`<row r="99999999999"><c><v>1</v></c></row>`), spanAndLoad, "f[Sheet1]: ")
	expect(t, withRows(strings.Repeat(`<row><c s="1"/></row>`, 50_000)), spanAndLoad, "[[1] [2]] []")
}
