// Package lu factors a sparse simplex basis, solves with it, and replaces its columns one at a time.
//
// Everything is indexed by slot: the place of a pivot in the order of elimination. Both factors are
// then plainly triangular, and a solve finds its next nonzero in a bit set, so that its cost follows the
// number of nonzeros and not the size of the matrix. A column that replaces another takes a new slot
// at the end, and the old slot dies (Forrest and Tomlin, 1972). Updates only append, so they can be undone.
//
// No bound rests on this package: see package lp.
package lu

import (
	"math"
	"math/bits"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
)

const (
	// MostUpdates is how many columns can be replaced before the matrix must be factored again.
	MostUpdates = 192
	// noise is the size below which a number is taken for a rounding error. The matrix is expected to be scaled.
	noise = 1e-14
)

// Entry is a nonzero of a row or a column.
type Entry struct {
	Index int32
	Value float64
}

// Matrix is a list of sparse lines, which may be its rows or its columns. Clear must come first.
type Matrix struct {
	Entries []Entry
	starts  []int32
}

// Clear removes all lines.
func (m *Matrix) Clear() { m.Entries, m.starts = m.Entries[:0], append(m.starts[:0], 0) }

// EndLine makes a line of the entries appended since the last one.
func (m *Matrix) EndLine() { m.starts = append(m.starts, int32(len(m.Entries))) }

// Line returns a line's entries.
func (m *Matrix) Line(i int) []Entry { return m.Entries[m.starts[i]:m.starts[i+1]] }

// Start is the place of a line's first entry.
func (m *Matrix) Start(i int) int32 { return m.starts[i] }

// Lines is the number of lines.
func (m *Matrix) Lines() int { return len(m.starts) - 1 }

// Truncate keeps the first lines.
func (m *Matrix) Truncate(lines int) {
	m.Entries, m.starts = m.Entries[:m.starts[lines]], m.starts[:lines+1]
}

// transpose makes m the transpose of a square matrix.
func (m *Matrix) transpose(source *Matrix) {
	n := source.Lines()
	m.Entries, m.starts = scratch.Resize(m.Entries, len(source.Entries)), scratch.Resize(m.starts, n+2)
	clear(m.starts)
	for _, e := range source.Entries {
		m.starts[e.Index+2]++
	}
	for i := 2; i < len(m.starts); i++ {
		m.starts[i] += m.starts[i-1]
	}
	for i := range n {
		for _, e := range source.Line(i) {
			m.Entries[m.starts[e.Index+1]] = Entry{int32(i), e.Value}
			m.starts[e.Index+1]++
		}
	}
	m.starts = m.starts[:n+1]
}

// Vector is a right-hand side, and after a solve its solution. It is indexed by slot.
type Vector struct {
	Values   []float64
	Nonzeros []int32 // after a solve

	marks []uint64 // a bit for each slot that a solve has still to visit
}

// Reset makes the vector zero, with room for a matrix of n rows.
func (v *Vector) Reset(n int) {
	slots := n + MostUpdates
	v.Values, v.Nonzeros, v.marks = scratch.Resize(v.Values, slots), scratch.Resize(v.Nonzeros, slots)[:0], scratch.Resize(v.marks, slots/64+1)
	clear(v.Values)
	clear(v.marks)
}

// Clear makes a solution zero.
func (v *Vector) Clear() {
	for _, slot := range v.Nonzeros {
		v.Values[slot] = 0
	}
	v.Nonzeros = v.Nonzeros[:0]
}

// Add adds to a right-hand side.
func (v *Vector) Add(slot int32, value float64) {
	v.Values[slot] += value
	v.marks[slot>>6] |= 1 << (slot & 63)
}

func (v *Vector) dot(entries []Entry) float64 {
	sum, values := 0.0, v.Values
	for _, e := range entries {
		sum += e.Value * values[e.Index]
	}
	return sum
}

// Factors is a factored n×n matrix B. The zero value is ready for Factor.
type Factors struct {
	// Stop, if set, is polled while factoring.
	Stop func() bool
	// Work counts the entries and slots that were visited. The caller may reset it.
	Work int

	SlotOfRow []int32
	RowOfSlot []int32 // for the first n slots
	Columns   []int32 // by slot: the column that is there, or Dead

	n                    int
	lower, upper         Matrix    // by column, without the diagonal; upper grows with the updates
	lowerRows, upperRows Matrix    // their transposes, as factored
	reciprocals          []float64 // of upper's diagonal; 0 in a dead slot, so that a solve leaves it zero
	ones                 []float64 // lower's diagonal
	etas                 Matrix    // by update: the combination of rows that makes the new slot's row
	updates              []update
	stamp                int64 // counts factorings and updates, and so tells their results apart
	factoredAt           int64

	spike, eta []Entry // what the last solves kept for an update
	active     activeMatrix
}

// Dead is the column of a slot whose column was replaced.
const Dead = -1

// update is what is needed to undo one.
type update struct {
	slot, column int32
	reciprocal   float64
	stamp        int64
}

// Updates is the number of columns replaced since Factor.
func (f *Factors) Updates() int { return len(f.updates) }

// UpdateSize is the number of entries that the updates have added to a solve.
func (f *Factors) UpdateSize() int {
	return len(f.etas.Entries) + len(f.upper.Entries) - len(f.upperRows.Entries) + 4*len(f.updates)
}

// Solve replaces v, which is indexed by the slots of the rows, with B⁻¹v, indexed by the slots of the columns.
// With keep, v is the column that the next Update brings in.
func (f *Factors) Solve(v *Vector, keep bool) {
	f.forward(v, &f.lower, f.ones)
	for t, u := range f.updates {
		sum := v.dot(f.etas.Line(t))
		if v.Values[u.slot] = 0; math.Abs(sum) > noise {
			v.Add(int32(f.n+t), sum)
			v.Nonzeros = append(v.Nonzeros, int32(f.n+t))
		}
	}
	f.Work += len(f.etas.Entries)/2 + 2*len(f.updates)
	if keep {
		f.spike = v.gather(f.spike[:0])
	}
	f.backward(v, &f.upper, f.reciprocals)
}

// SolveTransposed replaces v, which is indexed by the slots of the columns, with B⁻ᵀv, indexed by the slots of the rows.
// With keep, v is the unit vector of the slot that the next Update replaces.
func (f *Factors) SolveTransposed(v *Vector, keep bool) {
	f.forward(v, &f.upperRows, f.reciprocals)
	for slot := f.n; slot < len(f.Columns); slot++ {
		if f.Columns[slot] == Dead {
			continue
		}
		value := (v.Values[slot] - v.dot(f.upper.Line(slot))) * f.reciprocals[slot]
		if v.Values[slot] = 0; math.Abs(value) > noise {
			v.Values[slot], v.Nonzeros = value, append(v.Nonzeros, int32(slot))
		}
	}
	f.Work += (len(f.upper.Entries)-len(f.upperRows.Entries))/2 + 3*len(f.updates)
	if keep {
		f.eta = v.gather(f.eta[:0])
	}
	for t := len(f.updates) - 1; t >= 0; t-- {
		if value := v.Values[f.n+t]; value != 0 {
			v.Values[f.n+t] = 0
			line := f.etas.Line(t)
			for _, e := range line {
				v.Add(e.Index, value*e.Value)
			}
			f.Work += len(line)
		}
	}
	f.backward(v, &f.lowerRows, f.ones)
}

func (v *Vector) gather(entries []Entry) []Entry {
	for _, slot := range v.Nonzeros {
		if value := v.Values[slot]; value != 0 {
			entries = append(entries, Entry{slot, value})
		}
	}
	return entries
}

// slotWork is what visiting a slot costs, in entries: mostly a mispredicted branch.
const slotWork = 6

// forward solves with a lower triangle, given by columns, over the first n slots. It leaves the marks set.
func (f *Factors) forward(v *Vector, m *Matrix, reciprocals []float64) {
	values, marks, nonzeros, work := v.Values, v.marks, v.Nonzeros[:0], 0
	for word := range (f.n + 63) / 64 {
		for rest := marks[word]; rest != 0; {
			bit := bits.TrailingZeros64(rest)
			slot := word<<6 | bit
			if slot >= f.n {
				break
			}
			if value := values[slot] * reciprocals[slot]; math.Abs(value) > noise {
				values[slot], nonzeros = value, append(nonzeros, int32(slot))
				line := m.Line(slot)
				for _, e := range line {
					values[e.Index] -= value * e.Value
					marks[e.Index>>6] |= 1 << (e.Index & 63)
				}
				work += len(line)
			} else {
				values[slot] = 0
			}
			rest = marks[word] & (^uint64(1) << (bit & 63))
		}
	}
	v.Nonzeros = nonzeros
	f.Work += work + slotWork*len(nonzeros) + f.n/128
}

// backward solves with an upper triangle, given by columns. It clears the marks.
func (f *Factors) backward(v *Vector, m *Matrix, reciprocals []float64) {
	values, marks, nonzeros, work := v.Values, v.marks, v.Nonzeros[:0], 0
	for word := len(marks) - 1; word >= 0; word-- {
		for marks[word] != 0 {
			bit := bits.Len64(marks[word]) - 1
			marks[word] &^= 1 << (bit & 63)
			slot := word<<6 | bit
			value := values[slot] * reciprocals[slot]
			if !(math.Abs(value) > noise) {
				values[slot] = 0
				continue
			}
			values[slot], nonzeros = value, append(nonzeros, int32(slot))
			line := m.Line(slot)
			for _, e := range line {
				values[e.Index] -= value * e.Value
				marks[e.Index>>6] |= 1 << (e.Index & 63)
			}
			work += len(line)
		}
	}
	v.Nonzeros = nonzeros
	f.Work += work + slotWork*len(nonzeros) + f.n/128
}

// Update replaces the column in a slot, and returns the new column's slot. Both solves must have been made with keep,
// and pivot is the entry in that slot of Solve's result. There must have been fewer than MostUpdates.
func (f *Factors) Update(slot, column int32, pivot float64) int32 {
	f.stamp++
	diagonal := 1 / f.reciprocals[slot]
	f.updates = append(f.updates, update{slot, f.Columns[slot], f.reciprocals[slot], f.stamp})
	for _, e := range f.eta {
		f.etas.Entries = append(f.etas.Entries, Entry{e.Index, e.Value * diagonal})
	}
	f.etas.EndLine()
	for _, e := range f.spike {
		if e.Index != slot {
			f.upper.Entries = append(f.upper.Entries, e)
		}
	}
	f.upper.EndLine()
	f.Columns[slot], f.reciprocals[slot] = Dead, 0
	f.reciprocals[len(f.Columns)] = 1 / (diagonal * pivot)
	f.Columns = append(f.Columns, column)
	f.Work += len(f.eta) + len(f.spike)
	return int32(len(f.Columns) - 1)
}

// Mark names the factors as they are at one time.
type Mark struct {
	updates int
	stamp   int64
}

// Mark returns the present state's name.
func (f *Factors) Mark() Mark { return f.markAfter(len(f.updates)) }

func (f *Factors) markAfter(updates int) Mark {
	if updates == 0 {
		return Mark{0, f.factoredAt}
	}
	return Mark{updates, f.updates[updates-1].stamp}
}

// Undo takes back the updates since the mark. It reports false, and does nothing, if the factors do not descend from it.
func (f *Factors) Undo(mark Mark) bool {
	if mark.updates > len(f.updates) || f.markAfter(mark.updates) != mark {
		return false
	}
	for t := len(f.updates) - 1; t >= mark.updates; t-- {
		u := f.updates[t]
		f.Columns[u.slot], f.reciprocals[u.slot] = u.column, u.reciprocal
	}
	f.updates, f.Columns = f.updates[:mark.updates], f.Columns[:f.n+mark.updates]
	f.etas.Truncate(mark.updates)
	f.upper.Truncate(f.n + mark.updates)
	return true
}
