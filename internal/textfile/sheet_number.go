package textfile

import (
	"math"
	"strconv"
	"strings"
)

// numeral is a number as a spreadsheet shows it, read with a decimal point and with a decimal comma.
// A reading that the text does not allow is NaN. For 1,500 the two differ.
type numeral struct{ withPoint, withComma float64 }

// parseNumeral knows thousands separators, per cent and truth values. It reports whether there is a finite reading.
func parseNumeral(cell string) (numeral, bool) {
	text := strings.Map(Plain, cell)
	switch {
	case strings.EqualFold(text, "true"), strings.EqualFold(text, "yes"):
		return numeral{1, 1}, true
	case strings.EqualFold(text, "false"), strings.EqualFold(text, "no"):
		return numeral{0, 0}, true
	}
	exponent := ""
	if number, isShare := strings.CutSuffix(text, "%"); isShare {
		text, exponent = strings.TrimSpace(number), "e-2"
	} else if at := strings.IndexAny(text, "eE"); at >= 0 {
		text, exponent = text[:at], text[at:]
	}
	n := numeral{readWithMark(text, ".", exponent), readWithMark(text, ",", exponent)}
	return n, !math.IsNaN(n.withPoint) || !math.IsNaN(n.withComma)
}

// readWithMark returns NaN unless the text is a finite number with that decimal mark.
func readWithMark(text, mark, exponent string) float64 {
	unsigned := strings.TrimLeft(text, "+-")
	whole, fraction, _ := strings.Cut(unsigned, mark)
	if at := strings.IndexAny(whole, ".,' ’"); at >= 0 {
		separator := whole[at : at+1]
		if strings.HasPrefix(whole[at:], "’") {
			separator = "’"
		}
		groups := strings.Split(whole, separator)
		for _, group := range groups[1:] {
			if len(group) != 3 {
				return math.NaN()
			}
		}
		if at == 0 || at > 3 || whole[0] == '0' || exponent != "" {
			return math.NaN()
		}
		whole = strings.Join(groups, "")
	}
	if strings.Trim(whole, digits) != "" || strings.Trim(fraction, digits) != "" {
		return math.NaN()
	}
	value, err := strconv.ParseFloat(text[:len(text)-len(unsigned)]+whole+"."+fraction+exponent, 64)
	if err != nil || strings.Contains(exponent, "_") {
		return math.NaN()
	}
	return value
}

// IsNumeral reports whether a cell's text is a number, in any of the ways that files write them.
func IsNumeral(cell string) bool {
	_, isNumber := parseNumeral(cell)
	return isNumber
}

// NumberReader reads the numbers of a sheet. One such as 1,500 is read as the other numbers of its column show, or else
// those of the other columns that are read. A column that nothing reads has no say: it may hold lists, dates or versions.
type NumberReader struct {
	sheet *Sheet
	read  []int
	marks map[int]marks // of the columns that have been looked at
}

// marks says which decimal marks some unambiguous numbers have.
type marks struct{ point, comma bool }

// NumberReader takes all columns that will be read as numbers.
func (s *Sheet) NumberReader(read []int) *NumberReader {
	return &NumberReader{s, read, map[int]marks{}}
}

// Column returns a number for each row.
func (r *NumberReader) Column(column int) (numbers []float64, err error) {
	numbers = make([]float64, r.sheet.Rows())
	for row := range numbers {
		if numbers[row], err = r.Cell(row, column); err != nil {
			return nil, err
		}
	}
	return numbers, nil
}

// Cell returns one number.
func (r *NumberReader) Cell(row, column int) (float64, error) {
	s := r.sheet
	cell := s.Cell(row, column)
	n, isNumber := parseNumeral(cell)
	switch {
	case !isNumber:
		return 0, s.noNumber(row, column)
	case math.IsNaN(n.withComma), n.withPoint == n.withComma:
		return n.withPoint, nil
	case math.IsNaN(n.withPoint):
		return n.withComma, nil
	}
	mark := s.DecimalMark
	if mark == 0 {
		mark = r.markFor(column, cell)
	}
	switch {
	case mark == '.':
		return n.withPoint, nil
	case s.separator == 0 && mayBeStored(cell):
		return 0, s.Errorf(row, column, `%s is ambiguous: it is %v as a number, and %v as a text with a decimal comma; `+
			`make numbers of the cells that are text, and leave out decimal = ","`, Quote(cell), n.withPoint, n.withComma)
	case mark == ',':
		return n.withComma, nil
	}
	return 0, s.Errorf(row, column, `%s is ambiguous: it is %v with a decimal point and %v with a decimal comma; put decimal = "." or decimal = "," beside data`,
		Quote(cell), n.withPoint, n.withComma)
}

func (s *Sheet) noNumber(row, column int) error {
	cell, label := s.Cell(row, column), s.totalLabel(row)
	switch {
	case label != "":
		return s.Errorf(row, column, "there is no number here, and the row is called %s; delete it if it sums up the rest", Quote(label))
	case cell == "" && s.separator == 0:
		return s.Errorf(row, column, "the cell is empty, or its formula was saved without a result; every row needs a number here")
	case cell == "":
		return s.Errorf(row, column, "the cell is empty; every row needs a number here")
	}
	return s.Errorf(row, column, "%s is not a finite number; a cell holds the number alone, without a unit or a formula", Quote(cell))
}

// mayBeStored reports whether a workbook's cell looks like a stored number, which has a decimal point in every language.
// The library gives those as it gives text.
func mayBeStored(cell string) bool {
	_, err := strconv.ParseFloat(cell, 64)
	return err == nil && !strings.HasSuffix(cell, "0")
}

// markFor returns the decimal mark of a column that has this ambiguous cell, or 0 if nothing shows it.
func (r *NumberReader) markFor(column int, cell string) byte {
	const allRead = -1
	found := r.marksIn(column)
	if found == (marks{}) {
		var known bool
		if found, known = r.marks[allRead]; !known {
			for _, other := range r.read {
				found = marks{found.point || r.marksIn(other).point, found.comma || r.marksIn(other).comma}
			}
			r.marks[allRead] = found
		}
	}
	switch s := r.sheet; {
	case found.point != found.comma && found.point:
		return '.'
	case found.point != found.comma:
		return ','
	case found.point:
		return 0
	case s.separator == 0 && mayBeStored(cell):
		return '.'
	case s.separator != 0 && strings.Contains(cell, ".") && (s.separator != ';' || len(s.Headings) == 1):
		return '.' // spreadsheets that write a decimal comma put ; between the columns
	}
	return 0
}

func (r *NumberReader) marksIn(column int) marks {
	found, known := r.marks[column]
	if known {
		return found
	}
	for _, row := range r.sheet.rows {
		cell := row.cell(column)
		if n, isNumber := parseNumeral(cell); isNumber && (r.sheet.separator != 0 || !mayBeStored(cell)) {
			found = marks{found.point || math.IsNaN(n.withComma), found.comma || math.IsNaN(n.withPoint)}
		}
	}
	r.marks[column] = found
	return found
}
