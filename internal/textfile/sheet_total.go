package textfile

import (
	"math"
	"slices"
	"strings"
	"unicode"
)

// totalWords are what spreadsheets and people call a row that sums up others.
var totalWords = strings.Fields(`total totals subtotal subtotals sum sums average avg mean median overall σ ∑
	summe gesamt gesamtsumme zwischensumme gesamtergebnis ergebnis insgesamt mittelwert durchschnitt
	somme totaux moyenne suma promedio soma totale somma totaal totalt summa razem celkem toplam yhteensä
	итого итог всего сумма среднее σύνολο 合計 合计 总计 小计 합계`)

// sumTolerance allows for a total of numbers that are saved with fewer digits than they were added with.
const sumTolerance = 1e-3

// Total is a row that seems to sum up others.
type Total struct {
	Row   int
	Label string // the cell that calls it so; empty if only its numbers show it
}

// Totals finds the rows that sum up others, by their labels or by the given columns' numbers.
// Such a row comes first and sums all others, or it sums the rows since the last such row, or since the top.
func (s *Sheet) Totals(columns [][]float64) (totals []Total) {
	labelled := slices.IndexFunc(s.rows[len(s.rows)/2].cells, func(cell string) bool { return cell != "" && !IsNumeral(cell) })
	sinceTop, sinceLast, others := make([]float64, len(columns)), make([]float64, len(columns)), make([]float64, len(columns))
	for c, numbers := range columns {
		for _, number := range numbers[1:] {
			others[c] += number
		}
	}
	last := -1
	for row := range s.rows {
		isSum := func(sums []float64, terms int) bool {
			matches := 0
			for c, sum := range sums {
				if sum != 0 && math.Abs(columns[c][row]-sum) <= sumTolerance*math.Abs(sum) {
					matches++
				}
			}
			unlabelled := labelled >= 0 && s.Cell(row, labelled) == ""
			return terms > 1 && s.isTelling(row, matches, len(columns), terms, unlabelled)
		}
		label := s.totalLabel(row)
		if label != "" || isSum(sinceLast, row-last-1) || isSum(sinceTop, row-len(totals)) || row == 0 && isSum(others, len(s.rows)-1) {
			totals, last = append(totals, Total{row, label}), row
			clear(sinceLast)
			continue
		}
		for c, numbers := range columns {
			sinceTop[c], sinceLast[c] = sinceTop[c]+numbers[row], sinceLast[c]+numbers[row]
		}
	}
	return totals
}

// isTelling reports whether sums in so many columns are more than chance, as 1, 2, 3 is.
func (s *Sheet) isTelling(row, matches, columns, terms int, unlabelled bool) bool {
	atAnEnd := row == 0 || row == len(s.rows)-1
	switch {
	case matches == 0:
		return false
	case unlabelled:
		return true
	case atAnEnd:
		return matches > 1 || terms > 2
	}
	return matches > 1 && matches == columns && terms > 2
}

// totalLabel returns the row's first text if that calls it a total, as "Grand Total" and "Sum of all beams" do.
func (s *Sheet) totalLabel(row int) string {
	cells := s.rows[row].cells
	first := slices.IndexFunc(cells, func(cell string) bool { return cell != "" && !IsNumeral(cell) })
	if first < 0 {
		return ""
	}
	words := strings.FieldsFunc(strings.ToLower(cells[first]), func(r rune) bool { return !unicode.IsLetter(r) && r != '∑' })
	if len(words) == 0 {
		return ""
	}
	// Among the rows, a longer name such as "mean wind" is more likely a case of its own.
	isOutermost := row == 0 || row >= len(s.rows)-2
	isTotal := func(word string) bool { return slices.Contains(totalWords, word) }
	if strings.HasSuffix(words[len(words)-1], "total") || isTotal(words[0]) && (len(words) == 1 || isOutermost && words[0] != "σ") ||
		isOutermost && len(words) > 1 && isTotal(words[len(words)-1]) {
		return cells[first]
	}
	return ""
}
