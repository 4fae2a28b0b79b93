package problemfile

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/formula"
)

// labelHeading is the column that labels the blocks.
const labelHeading = "name"

// tables is the problem's data files.
type tables struct {
	open  func(file string) (string, []byte, error)
	named bool // some [[blocks]] entry has the key data
	read  []*table
}

// table is one data file or sheet, which several entries may use.
type table struct {
	*textfile.Sheet
	key     *textfile.Value // that first names it
	source  sheetSource
	numbers map[int][]float64 // of the columns that have been read
	known   []string          // to the first entry that uses it
	used    []bool            // for each column
}

func newTables(open func(string) (string, []byte, error), blocks *textfile.Value) tables {
	t := tables{open: open}
	for _, entry := range blocks.List() {
		keys, _ := entry.Entries() // a mistake is reported when the entry is read
		t.named = t.named || slices.ContainsFunc(keys, func(key *textfile.Value) bool { return textfile.Fold(key.Key) == "data" })
	}
	return t
}

// get reads a file the first time that it is named. Known are the names by which its header is found.
func (t *tables) get(key, sheetKey *textfile.Value, known []string) (*table, error) {
	source, err := readSource(key, sheetKey)
	if err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(t.read, func(other *table) bool { return other.source == source }); i >= 0 {
		return t.read[i], nil
	}
	sheet, err := t.parse(key, source, textfile.SheetQuery{Wanted: append([]string{labelHeading}, known...), MostRows: MaxBlocks})
	if err != nil {
		return nil, err
	}
	t.read = append(t.read, &table{Sheet: sheet, key: key, source: source, known: known,
		numbers: map[int][]float64{}, used: make([]bool, len(sheet.Headings))})
	return t.read[len(t.read)-1], nil
}

// readData makes a block of each row. A column is read as numbers only once something asks for it, so others may hold any text.
func (b *batch) readData(key, sheet, decimal *textfile.Value) (err error) {
	if key == nil {
		return checkNoDataKeys("data", sheet, decimal)
	}
	if b.data, err = b.reader.tables.get(key, sheet, b.known); err != nil {
		return err
	}
	if b.counted != nil && b.count != b.data.Rows() {
		return b.counted.Errorf("the count is %d, but %s has %d rows; leave the count out", b.count, b.data.Name, b.data.Rows())
	}
	b.count, b.counted = b.data.Rows(), key
	if err := readDecimal(b.data.Sheet, decimal); err != nil {
		return err
	}
	b.columns = map[string][]int{}
	for column, heading := range b.data.Headings {
		name, isParameter := b.nameFor(textfile.HeadingName(heading))
		if !isParameter {
			name = foldedKey(name)
		}
		b.columns[name] = append(b.columns[name], column)
	}
	if labels := b.columns[foldedKey(labelHeading)]; labels != nil {
		b.readLabelColumn(labels[0])
	}
	b.numbers = b.data.NumberReader(b.columnsRead())
	return nil
}

// columnsRead lists the columns that the model, the entry or a coupling will ask for.
func (b *batch) columnsRead() (columns []int) {
	names := slices.AppendSeq(slices.Clone(b.names[parameter]), maps.Keys(b.reader.couplingNames))
	for _, a := range b.formulas() {
		for _, used := range a.formula.Symbols {
			names = append(names, used.Name)
		}
	}
	for _, name := range names {
		columns = append(columns, b.columnsFor(name)...)
	}
	return columns
}

// columnsFor lists the columns that stand for a name.
func (b *batch) columnsFor(name string) []int {
	if _, isConstant := formula.Constant(name); b.columns[name] == nil && !isConstant && b.symbols[name] == nil {
		return b.columns[foldedKey(name)]
	}
	return b.columns[name]
}

// foldedKey files a column that stands for no known name, where a coupling may still find it. No name starts with a space.
func foldedKey(name string) string { return " " + textfile.Fold(name) }

func (b *batch) readLabelColumn(column int) {
	b.data.used[column] = true
	b.labels = make([]string, b.count)
	for row := range b.labels {
		b.labels[row] = norm.NFC.String(b.data.Cell(row, column)) // some systems save an accent apart from its letter
	}
}

// column returns the numbers that the data give a name, or nil.
func (b *batch) column(name string) ([]float64, error) {
	columns := b.columnsFor(name)
	switch len(columns) {
	case 0:
		return nil, nil
	case 1:
		b.data.used[columns[0]] = true
		numbers, err := b.numbers.Column(columns[0])
		b.data.numbers[columns[0]] = numbers
		return numbers, err
	}
	return nil, twoColumns(b.data.Sheet, columns[0], columns[1], name)
}

// warnOfRows names the rows that were skipped, and those that seem to be totals. These change the answer, so no other warning crowds them out.
func (r *reader) warnOfRows(t *table) {
	const mostNamed = 5
	notes := slices.Clone(t.Notes)
	totals := t.Totals(slices.Collect(maps.Values(t.numbers)))
	for _, total := range totals[:min(len(totals), mostNamed)] {
		sign := "holds the sums of other rows"
		if total.Label != "" {
			sign = "is called " + textfile.Quote(total.Label)
		}
		notes = append(notes, fmt.Sprintf("row %d of %s %s, and makes a block like any other; if it is a total, delete it or put # before it", t.Line(total.Row), t.Name, sign))
	}
	if len(totals) > mostNamed {
		notes = append(notes, fmt.Sprintf("%d further rows of %s seem to be totals", len(totals)-mostNamed, t.Name))
	}
	for _, note := range notes {
		r.notes = append(r.notes, fmt.Sprint("warning: ", t.key.Errorf("%s", note)))
	}
}

func (r *reader) warnOfUnusedColumns(t *table) {
	for column, heading := range t.Headings {
		if t.used[column] || len(r.notes) >= mostWarnings {
			continue
		}
		if heading != "" {
			hint := textfile.Suggest(textfile.HeadingName(heading), t.known)
			if !strings.HasSuffix(hint, "?") || slices.Contains(t.known, heading) {
				hint = ""
			}
			r.warn(t.key, "no model uses the column %s of %s%s", textfile.Quote(heading), t.Name, hint)
			continue
		}
		for row := range t.Rows() {
			if t.Cell(row, column) != "" {
				r.warn(t.key, "no model uses column %d of %s, which has no heading", column+1, t.Name)
				break
			}
		}
	}
}
