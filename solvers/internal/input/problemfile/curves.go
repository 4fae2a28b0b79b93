package problemfile

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/quasisep/quasisep/internal/textfile"
	"github.com/quasisep/quasisep/solvers/internal/input/formula"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// MaxPoints limits the points of a curve, and the rows of a catalogue.
const MaxPoints = 10_000

// axes are the keys of a curve's coordinates.
var axes = [2]string{"x", "y"}

// pointList is a curve's points as the user wrote them.
type pointList struct {
	numbers  [2][]float64
	headings [2]string                                               // of columns that no key chose
	errorf   func(point, axis int, format string, args ...any) error // names the place of a number
}

func (r *reader) readCurves(table *textfile.Value) error {
	entries, err := table.Entries()
	r.curves = formula.Curves{}
	for _, entry := range entries {
		if err := checkName(entry); err != nil {
			return err
		}
		if formula.IsFunction(entry.Key) {
			return entry.Errorf("%s is a function already; give the curve another name", entry.Key)
		}
		list, err := r.readPoints(entry)
		if err != nil {
			return err
		}
		if r.curves[entry.Key], err = list.join(entry); err != nil {
			return err
		}
		if folded := textfile.Fold(list.headings[0]); folded != "" && folded != axes[0] {
			r.byPlace = append(r.byPlace, placedCurve{entry, list.headings})
		}
		if err := r.grow(entry, 1, len(list.numbers[0])); err != nil {
			return err
		}
	}
	return err
}

func (r *reader) readPoints(entry *textfile.Value) (list pointList, err error) {
	const example = `x = [0, 0.5, 1] and y = [0, 0.2, 0.3], or data = "points.csv"`
	if !entry.IsTable() {
		return list, entry.Errorf("a curve is a table with %s", example)
	}
	fields, err := entry.Fields("x", "y", "data", "sheet", "decimal")
	if err != nil {
		return list, err
	}
	if fields["data"] != nil {
		return r.readPointsFromData(fields)
	}
	if err := checkNoDataKeys("data", fields["sheet"], fields["decimal"]); err != nil {
		return list, err
	}
	for axis, key := range axes {
		if !fields[key].IsList() {
			return list, entry.Errorf("the list %s is missing: a curve has %s", key, example)
		}
		if len(fields[key].List()) > MaxPoints {
			return list, fields[key].Errorf("the curve has more than the limit of %d points", MaxPoints)
		}
		for _, item := range fields[key].List() {
			number, err := item.Number()
			if err != nil {
				return list, err
			}
			list.numbers[axis] = append(list.numbers[axis], number)
		}
	}
	if x, y := list.numbers[0], list.numbers[1]; len(x) != len(y) {
		return list, fields["y"].Errorf("lists of unequal length: x has %d numbers, and y has %d", len(x), len(y))
	}
	list.errorf = func(point, axis int, format string, args ...any) error {
		return fields[axes[axis]].List()[point].Errorf("point %d: %s", point+1, fmt.Sprintf(format, args...))
	}
	return list, nil
}

// readPointsFromData takes the columns that the keys x and y name, or else the file's two columns.
func (r *reader) readPointsFromData(fields map[string]*textfile.Value) (list pointList, err error) {
	names := axes
	for axis, key := range axes {
		if at := fields[key]; at.IsList() {
			return list, at.Errorf("a curve has lists or data, not both; beside data, %s is the heading of a column", key)
		} else if at != nil {
			if names[axis], err = at.Text(); err != nil {
				return list, err
			}
		}
	}
	query := textfile.SheetQuery{MostRows: MaxPoints, Unheaded: axes[:], Wanted: []string{textfile.HeadingName(names[0]), textfile.HeadingName(names[1])}}
	sheet, err := r.readSideSheet(fields["data"], fields["sheet"], fields["decimal"], query)
	if err != nil {
		return list, err
	}
	columns, err := axisColumns(sheet, names, fields)
	if err != nil {
		return list, err
	}
	if fields["x"] == nil && fields["y"] == nil {
		list.headings = [2]string{textfile.HeadingName(sheet.Headings[columns[0]]), textfile.HeadingName(sheet.Headings[columns[1]])}
	}
	numbers := sheet.NumberReader(columns[:])
	for axis, column := range columns {
		if list.numbers[axis], err = numbers.Column(column); err != nil {
			return list, err
		}
	}
	list.errorf = func(point, axis int, format string, args ...any) error {
		return sheet.Errorf(point, columns[axis], format, args...)
	}
	return list, nil
}

func axisColumns(sheet *textfile.Sheet, names [2]string, fields map[string]*textfile.Value) (columns [2]int, err error) {
	var numeric []int
	for column, heading := range sheet.Headings {
		if holdsNumber(sheet, column) {
			if numeric = append(numeric, column); textfile.IsNumeral(heading) && (fields["x"] == nil || fields["y"] == nil) {
				return columns, fields["data"].Errorf("%s: the row taken for the header has the number %s; name the columns in a first row, or mend this row's text", sheet.Name, heading)
			}
		}
	}
	for axis, name := range names {
		if columns[axis], err = findColumn(sheet, name); err != nil {
			return columns, err
		}
		if key := fields[axes[axis]]; key != nil && columns[axis] < 0 {
			return columns, key.Errorf("%w", noColumn(sheet, name))
		}
	}
	for axis := range columns {
		if columns[axis] >= 0 {
			continue
		}
		if len(numeric) != len(axes) {
			return columns, fields["data"].Errorf(`a curve needs two columns of numbers, and %s has %d below the header %s; x = "HEADING" and y = "HEADING" choose among more`,
				sheet.Name, len(numeric), textfile.Quote(strings.Join(sheet.Headings, ", ")))
		}
		columns[axis] = numeric[slices.IndexFunc(numeric, func(column int) bool { return column != columns[1-axis] })]
	}
	return columns, nil
}

// placedCurve is a curve whose x is known only by standing on the left.
type placedCurve struct {
	entry    *textfile.Value
	headings [2]string
}

// checkPlaces refuses a curve whose headings say that its columns are swapped: the left one has
// the curve's own name, or the right one has that of the argument in a call. It follows the parsing of all formulas.
func (r *reader) checkPlaces() error {
	if r.byPlace == nil {
		return nil
	}
	calls := map[[2]string]bool{} // a curve's name, and its argument's in folded form
	for _, f := range r.formulas {
		for i := 0; f != nil && i < len(f.Graph.Nodes); i++ {
			if node := f.Graph.Nodes[i]; node.Op == expr.Polyline && f.Graph.Nodes[node.Args[0]].Op == expr.Var {
				calls[[2]string{node.Points.Name, textfile.Fold(f.Symbols[f.Graph.Nodes[node.Args[0]].Variable].Name)}] = true
			}
		}
	}
	for _, c := range r.byPlace {
		name, left, right := c.entry.Key, textfile.Fold(c.headings[0]), textfile.Fold(c.headings[1])
		if !calls[[2]string{name, left}] && (left == textfile.Fold(name) || calls[[2]string{name, right}]) {
			return c.entry.Errorf("the left column would be x, but the headings suggest the opposite; say which is meant, as with x = %s and y = %s",
				textfile.Quote(c.headings[1]), textfile.Quote(c.headings[0]))
		}
	}
	return nil
}

// join checks the points, which may also be listed from right to left.
func (list pointList) join(entry *textfile.Value) (*expr.Points, error) {
	x, y := list.numbers[0], list.numbers[1]
	if len(x) < 2 {
		return nil, entry.Errorf("a curve needs at least two points, and this one has %d", len(x))
	}
	falls := x[len(x)-1] < x[0] && x[1] < x[0]
	for k := range x {
		for axis, numbers := range list.numbers {
			if math.IsNaN(numbers[k] - numbers[k]) {
				return nil, list.errorf(k, axis, "%s must be finite", axes[axis])
			}
		}
		switch {
		case k == 0:
		case x[k] == x[k-1]:
			return nil, list.errorf(k, 0, "x = %g is given twice, and a curve has one y for each x; write a jump with if(...)", x[k])
		case x[k] < x[k-1] != falls:
			return nil, list.errorf(k, 0, "x = %g is out of order after %g; sort the points by x", x[k], x[k-1])
		case overflows(2*(x[k]-x[k-1]), 2*(y[k]-y[k-1])/(x[k]-x[k-1])):
			return nil, list.errorf(k, 0, "the slope from the point before overflows")
		}
	}
	if falls {
		slices.Reverse(x)
		slices.Reverse(y)
	}
	return expr.NewPoints(entry.Key, x, y), nil
}

func overflows(numbers ...float64) bool {
	return slices.ContainsFunc(numbers, func(x float64) bool { return math.IsNaN(x - x) })
}
