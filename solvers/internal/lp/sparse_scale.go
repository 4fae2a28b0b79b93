package lp

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
	"github.com/quasisep/quasisep/solvers/internal/lp/lu"
)

// scaledProgram is the program's matrix with each column once in a row, in units that make its numbers near 1.
// The units are powers of two, so scaling adds no error.
type scaledProgram struct {
	rows     lu.Matrix // by constraint, so the first n are unit rows
	scales   []float64 // by constraint: its activity is this times the scaled one
	floors   []float64 // by constraint: the scaled size that the terms of its activity have at least
	scalings int64     // tells one numbering and scaling from the next

	guessed []bool    // by column: its bounds were too wide to suggest its unit
	largest []float64 // by column
	place   []int32   // by column: where in the entries it last occurred
}

const (
	// narrowestScale is the least unit of a column, as a share of its magnitude. Below it rounding would pass the tolerances.
	narrowestScale = 1e-3
	// widestScale is the largest unit of a column for its size, since wide bounds are often loose ones.
	widestScale = 1e2
	// mostWidening limits how far a column's unit grows because its entries are small.
	mostWidening = 1e4
)

// powerOfTwo returns the largest one that is at most x, or 1 if x is of no usable size.
func powerOfTwo(x float64) float64 {
	const mantissa = 1<<52 - 1
	if !(x > 1e-150 && x < 1e150) {
		return 1
	}
	return math.Float64frombits(math.Float64bits(x) &^ mantissa)
}

// isVast reports whether bounds are so wide that they say nothing of a column's size.
func isVast(bounds interval.Interval) bool { return bounds.Width() > artificialEnd*size(bounds) }

// naturalScale is the unit that a column's bounds suggest.
func naturalScale(bounds interval.Interval) float64 {
	width := min(bounds.Width(), widestScale*size(bounds))
	if width == 0 {
		return size(bounds)
	}
	return max(width, narrowestScale*math.Abs(bounds.Clamp(0)))
}

// scaleColumns gives each column the width of its bounds as its unit, or more if it would be small in all its rows.
func (m *scaledProgram) scaleColumns(p *program) {
	m.scales, m.largest = scratch.Resize(m.scales, p.n), scratch.Resize(m.largest, p.n)
	m.guessed = scratch.Resize(m.guessed, p.n)
	clear(m.largest)
	for j, bounds := range p.box {
		m.scales[j], m.guessed[j] = naturalScale(bounds), isVast(bounds)
	}
	for k := p.n; k < len(p.constraints); k++ {
		row, largest := p.Row(k), 0.0
		for _, e := range row {
			if size := math.Abs(e.Value) * m.scales[e.Column]; size > largest {
				largest = size
			}
		}
		unit := 1 / largest
		for _, e := range row {
			if size := math.Abs(e.Value) * m.scales[e.Column] * unit; size > m.largest[e.Column] {
				m.largest[e.Column] = size
			}
		}
	}
	for j, largest := range m.largest {
		if largest > 0 {
			m.scales[j] /= max(largest, 1/mostWidening)
		}
		m.scales[j] = powerOfTwo(m.scales[j])
	}
}

// start leaves only the columns, with the scales that they have.
func (m *scaledProgram) start(p *program) {
	m.scalings++
	m.scales, m.floors, m.place = m.scales[:p.n], scratch.Resize(m.floors, p.n), scratch.Resize(m.place, p.n)
	m.rows.Clear()
	for j, bounds := range p.box {
		m.rows.Entries = append(m.rows.Entries, lu.Entry{Index: int32(j), Value: 1})
		m.rows.EndLine()
		m.floors[j], m.place[j] = math.Abs(bounds.Clamp(0))/m.scales[j], 0
	}
}

// addRow appends a row in the unit of its largest entry.
func (m *scaledProgram) addRow(row []Entry) {
	entries := m.rows.Entries
	start := len(entries)
	for _, e := range row {
		value := e.Value * m.scales[e.Column]
		if at := int(m.place[e.Column]); at >= start && at < len(entries) && entries[at].Index == e.Column {
			entries[at].Value += value
		} else if value != 0 {
			m.place[e.Column], entries = int32(len(entries)), append(entries, lu.Entry{Index: e.Column, Value: value})
		}
	}
	largest, floor := 0.0, 0.0
	for _, e := range entries[start:] {
		size := math.Abs(e.Value)
		if floor += size * m.floors[e.Index]; size > largest {
			largest = size
		}
	}
	scale := powerOfTwo(largest)
	unit := 1 / scale
	for i := start; i < len(entries); i++ {
		entries[i].Value *= unit
	}
	m.rows.Entries, m.scales, m.floors = entries, append(m.scales, scale), append(m.floors, floor*unit)
	m.rows.EndLine()
}

func (m *scaledProgram) truncate(constraints int) {
	m.rows.Truncate(constraints)
	m.scales, m.floors = m.scales[:constraints], m.floors[:constraints]
}

const (
	// primalTolerance is a scaled miss that does not count.
	primalTolerance = 1e-9
	// unscaledTolerance holds a wide constraint to what a design's check asks, down to tightestTolerance in scaled units.
	unscaledTolerance = 1e-8
	tightestTolerance = 1e-11
)

// readEnds gives a constraint its scaled ends and its tolerance.
func (s *sparseSimplex) readEnds(k int32) {
	a, c, unit := &s.activities[k], &s.constraints[k], 1/s.scaled.scales[k]
	a.lo, a.hi = c.lo*unit, c.hi*unit
	if int(k) < s.n {
		if c.lo != s.box[k].Lo {
			a.lo = math.Inf(-1)
		}
		if c.hi != s.box[k].Hi {
			a.hi = math.Inf(1)
		}
	}
	if a.tolerance = unscaledTolerance * unit; a.tolerance > primalTolerance {
		a.tolerance = primalTolerance
	} else if a.tolerance < tightestTolerance {
		a.tolerance = tightestTolerance
	}
	a.tolerance += activityNoise * (s.scaled.floors[k] + math.Abs(interval.New(a.lo, a.hi).Clamp(0)))
}
