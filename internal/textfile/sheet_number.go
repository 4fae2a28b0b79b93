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

// Numbers returns a column's numbers. One such as 1,500 is read as the column's other numbers show, or else the file's.
func (s *Sheet) Numbers(column int) ([]float64, error) {
	numbers := make([]float64, len(s.rows))
	mark := s.DecimalMark
	for row := range s.rows {
		cell := s.Cell(row, column)
		n, isNumber := parseNumeral(cell)
		switch {
		case cell == "":
			return nil, s.Errorf(row, column, "the cell is empty; every row needs a number here")
		case !isNumber:
			return nil, s.Errorf(row, column, "%s is not a finite number; a cell holds the number alone, without a unit or a formula", Quote(cell))
		case math.IsNaN(n.withComma), n.withPoint == n.withComma:
			numbers[row] = n.withPoint
			continue
		case math.IsNaN(n.withPoint):
			numbers[row] = n.withComma
			continue
		case mark == 0:
			mark = s.markFor(column, cell)
		}
		switch mark {
		case '.':
			numbers[row] = n.withPoint
		case ',':
			numbers[row] = n.withComma
		default:
			return nil, s.Errorf(row, column, `%s is ambiguous: it is %v with a decimal point and %v with a decimal comma; put decimal = "." or decimal = "," beside data`,
				Quote(cell), n.withPoint, n.withComma)
		}
	}
	return numbers, nil
}

// markFor returns the decimal mark of a column that has this ambiguous cell, or 0 if nothing shows it.
func (s *Sheet) markFor(column int, cell string) byte {
	point, comma := s.marksIn(column)
	if !point && !comma {
		for other, heading := range s.Headings {
			if Fold(heading) != "name" { // labels such as 1.2 say nothing
				hasPoint, hasComma := s.marksIn(other)
				point, comma = point || hasPoint, comma || hasComma
			}
		}
	}
	switch {
	case point != comma && point:
		return '.'
	case point != comma:
		return ','
	case !point && strings.Contains(cell, ".") && (s.separator != ';' || len(s.Headings) == 1):
		return '.' // spreadsheets that write a decimal comma put ; between the columns
	}
	return 0
}

// marksIn reports which decimal marks the column's unambiguous numbers have.
func (s *Sheet) marksIn(column int) (point, comma bool) {
	for row := range s.rows {
		if n, isNumber := parseNumeral(s.Cell(row, column)); isNumber {
			point, comma = point || math.IsNaN(n.withComma), comma || math.IsNaN(n.withPoint)
		}
	}
	return point, comma
}
