package problemfile

import (
	"fmt"
	"maps"
	"slices"

	"golang.org/x/text/unicode/norm"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/formula"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// A variable with the key rows is a whole number that chooses a row, from 1. A column is a function of that number.

// catalogue is the rows, from a file or from a list of tables. A column is read as numbers only once something asks for it.
type catalogue struct {
	count   int
	names   []string // nil without any
	numbers func(column string, at *textfile.Value) ([]float64, error)
	columns map[string]*expr.Points
}

// catalogueKey tells catalogues apart. Variables that name one file have one catalogue.
type catalogueKey struct {
	sheetSource
	list *textfile.Value
}

func (r *reader) readCatalogue(rows, sheet, decimal *textfile.Value) (c *catalogue, err error) {
	key := catalogueKey{list: rows}
	if !rows.IsList() {
		if !rows.IsString() {
			return nil, rows.Errorf(`expected the name of a file, or a list such as [{ name = "A", area = 10 }, { name = "B", area = 13 }]`)
		}
		key.list = nil
		if key.sheetSource, err = readSource(rows, sheet); err != nil {
			return nil, err
		}
	}
	if c = r.catalogues[key]; c != nil {
		return c, nil
	}
	if key.list == nil {
		c, err = r.catalogueFromFile(rows, sheet, decimal)
	} else if err = checkNoDataKeys(`rows = "FILE"`, sheet, decimal); err == nil {
		c, err = catalogueFromList(rows)
	}
	if err != nil {
		return nil, err
	}
	c.columns, r.catalogues[key] = map[string]*expr.Points{}, c
	return c, r.grow(rows, 1, c.count)
}

func (r *reader) catalogueFromFile(rows, sheetKey, decimal *textfile.Value) (*catalogue, error) {
	wanted := r.columnNames()
	sheet, err := r.readSideSheet(rows, sheetKey, decimal, textfile.SheetQuery{Wanted: append(wanted, labelHeading), MostRows: MaxPoints})
	if err != nil {
		return nil, err
	}
	if totals := sheet.Totals(nil); len(totals) > 0 {
		r.warn(rows, "row %d of %s is called %s, and can be chosen like any other; if it is a total, delete it or put # before it",
			sheet.Line(totals[0].Row), sheet.Name, textfile.Quote(totals[0].Label))
	}
	var read []int
	for _, name := range wanted {
		if column, _ := findColumn(sheet, name); column >= 0 { // a mistake is reported where the column is read
			read = append(read, column)
		}
	}
	reader := sheet.NumberReader(read)
	c := &catalogue{count: sheet.Rows(), numbers: func(name string, at *textfile.Value) ([]float64, error) {
		column, err := findColumn(sheet, name)
		if err != nil {
			return nil, err
		} else if column < 0 {
			return nil, at.Errorf("%w", noColumn(sheet, name))
		}
		return reader.Column(column)
	}}
	labels, err := findColumn(sheet, labelHeading)
	if first := slices.IndexFunc(sheet.Headings, func(heading string) bool { return heading != "" }); labels < 0 && !holdsNumber(sheet, first) {
		labels = first
	}
	for row := 0; labels >= 0 && row < c.count; row++ {
		c.names = append(c.names, norm.NFC.String(sheet.Cell(row, labels)))
	}
	return c, err
}

// columnNames lists what the models and the couplings ask of any catalogue, by which a file's header is found.
func (r *reader) columnNames() []string {
	names := map[string]bool{}
	var add func(*formula.Formula)
	add = func(f *formula.Formula) {
		for _, used := range f.Symbols {
			if used.Sum != nil {
				add(used.Sum)
			} else if used.Column != "" {
				names[used.Column] = true
			}
		}
	}
	for _, f := range r.formulas {
		if f != nil {
			add(f)
		}
	}
	return slices.Sorted(maps.Keys(names))
}

func catalogueFromList(list *textfile.Value) (*catalogue, error) {
	rows := list.List()
	switch {
	case len(rows) == 0:
		return nil, list.Errorf("the list is empty")
	case len(rows) > MaxPoints:
		return nil, list.Errorf("the catalogue has more than the limit of %d rows", MaxPoints)
	}
	c := &catalogue{count: len(rows)}
	for i, row := range rows {
		if !row.IsTable() {
			return nil, row.Errorf(`row %d: expected a table such as { name = "A", area = 10 }; a choice among single numbers is { values = [...] }`, i+1)
		}
		if label := field(row, labelHeading); label != nil {
			name, err := label.Text()
			if err != nil {
				return nil, err
			}
			c.names = append(append(c.names, make([]string, i-len(c.names))...), name)
		}
	}
	c.numbers = func(name string, at *textfile.Value) (numbers []float64, err error) {
		numbers = make([]float64, len(rows))
		for i, row := range rows {
			var keys []string
			for _, cell := range children(row) {
				keys = append(keys, cell.Key)
			}
			column := textfile.Match(name, keys)
			if column < 0 {
				return nil, row.Errorf("row %d has no column %s, which line %d reads%s", i+1, textfile.Quote(name), at.Line, textfile.Suggest(name, keys))
			}
			if numbers[i], err = children(row)[column].Number(); err != nil {
				return nil, err
			} else if overflows(numbers[i]) {
				return nil, children(row)[column].Errorf("row %d: a value must be finite", i+1)
			}
		}
		return numbers, nil
	}
	return c, nil
}

// domain is what the variable that chooses a row admits.
func (c *catalogue) domain() model.Variable {
	return model.Variable{Lower: 1, Upper: float64(c.count), Integer: true}
}

// catalogueOf returns the catalogue of one of the model's names, or nil.
func (t *template) catalogueOf(s *symbol) *catalogue {
	if s == nil || s.kind != variable {
		return nil
	}
	return t.variables[s.index].rows
}

// withColumn returns the node for what a formula reads: that of the symbol itself, or that of its column.
func (t *template) withColumn(graph *expr.Graph, node expr.ID, s *symbol, used formula.Symbol, at *textfile.Value) (expr.ID, error) {
	if used.Column == "" {
		return node, nil
	}
	c := t.catalogueOf(s)
	if c == nil {
		return 0, at.Errorf(`%s.%s: in the model %s, %[1]s has no columns; only a variable with rows = "FILE" has`, used.Name, used.Column, textfile.Quote(t.name))
	}
	points := c.columns[used.Column]
	if points == nil {
		values, err := c.numbers(used.Column, at)
		if err != nil {
			return 0, err
		}
		if c.count == 1 {
			return graph.Const(values[0]), nil
		}
		if overflows(2 * (slices.Max(values) - slices.Min(values))) {
			return 0, at.Errorf("%s.%s: the differences between the rows overflow", used.Name, used.Column)
		}
		numbers := make([]float64, c.count)
		for i := range numbers {
			numbers[i] = float64(i + 1)
		}
		points = expr.NewPoints(used.Column, numbers, values)
		points.IsColumn, c.columns[used.Column] = true, points
	}
	return graph.Through(points, node), nil
}

// tableSize is what the search of one block keeps of its catalogues: each column that has been read, for each row.
func (t *template) tableSize() (size int) {
	for _, v := range t.variables {
		if v.rows != nil {
			size += v.rows.count * len(v.rows.columns)
		}
	}
	return size
}

// checkSameRows refuses to tie variables whose numbers would mean different rows.
func (r *reader) checkSameRows(copies []model.Copy) error {
	rows := func(c model.Copy) *catalogue { return r.instances[c.Block].variables[c.Variable].rows }
	first := copies[0]
	for _, c := range copies[1:] {
		if rows(c) != rows(first) {
			return fmt.Errorf("blocks %d and %d cannot have one %s, since they do not choose it from the same rows; name one file in both models",
				first.Block+1, c.Block+1, r.instances[c.Block].variables[c.Variable].name)
		}
	}
	return nil
}
