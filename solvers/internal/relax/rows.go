package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/lp"
)

// A cut is written in the LP's columns with float64 coefficients. Each entry carries a bound on its own error, which
// the certified bound pays for over the column's range (Neumaier and Shcherbina, 2004).

// LargestCoefficient keeps numbers out of the LP that would only spoil its arithmetic.
const LargestCoefficient = 1e12

// Inequality says that a sum of columns lies in a range.
type Inequality struct {
	Entries []lp.Entry
	Within  interval.Interval
}

// AppendTerm adds factor*term to a row, moving its constant to the right-hand side.
func (s *System) AppendTerm(entries []lp.Entry, right interval.Interval, t *Term, factor float64) ([]lp.Entry, interval.Interval) {
	if factor == 0 {
		return entries, right
	}
	if !t.Offset.IsZero() {
		right = right.Sub(t.Offset.Scale(factor))
	}
	return s.appendScaled(entries, t.Aux, t.Scale.Scale(factor)), right
}

// nearUnderflow is a size below which the error of a product may itself be lost.
const nearUnderflow = 1e-280

// appendScaled adds factor times an auxiliary variable to a row. An entry that is exact has no Error.
func (s *System) appendScaled(entries []lp.Entry, q int32, factor interval.Interval) []lp.Entry {
	size, doubt := math.Abs(factor.Lo), factor.Hi-factor.Lo
	for _, e := range s.Auxiliaries[q].Entries {
		value := float64(factor.Lo * e.Value)
		// Three errors: the entry's, the factor's, and this product's, which a fused multiply-add gives exactly.
		bound := size*e.Error + doubt*(math.Abs(e.Value)+e.Error) + math.Abs(math.FMA(factor.Lo, e.Value, -value))
		if e.Error != 0 || doubt != 0 || bound != 0 || math.Abs(value) < nearUnderflow {
			bound = (bound + nearUnderflow) * (1 + 0x1p-40) // covers the rounding of the bound itself
		}
		entries = append(entries, lp.Entry{Column: e.Column, Value: value, Error: bound})
	}
	return entries
}

// AtLeast writes "sum >= least" in columns. It reports false if its numbers would spoil an LP's arithmetic.
func (s *System) AtLeast(total Affine, least float64) (Inequality, bool) {
	row := Inequality{Within: interval.AtLeast(interval.Point(least).Sub(total.Offset).Lo)}
	for _, p := range Gather(total.Parts) {
		if !(p.Factor.Magnitude() < LargestCoefficient) {
			return row, false
		}
		row.Entries = s.appendScaled(row.Entries, p.Aux, p.Factor)
	}
	return row, total.Offset.Magnitude() < LargestCoefficient
}
