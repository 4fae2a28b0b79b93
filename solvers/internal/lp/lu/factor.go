package lu

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
)

// smallestPivot is the size below which a column counts as dependent on the others.
const smallestPivot = 1e-10

// Factor factors a basis that is made of the candidates, as far as they are independent, and of unit columns for the rows
// that they leave uncovered. Columns tells which they are.
//
// The matrix is given by columns, none of which names a row twice, and the first n of which are the unit columns.
// Candidates that are unit columns are always taken. If Stop ends the work early, the basis has only unit columns.
func (f *Factors) Factor(matrix *Matrix, n int, candidates []int32) {
	for !f.eliminate(matrix, n, candidates) {
		// The factors so far cannot be completed in place, since the missing unit columns belong first.
		candidates = append([]int32(nil), f.Columns...)
		if f.stopped() {
			candidates = candidates[:0]
		}
		for row, slot := range f.SlotOfRow {
			if slot < 0 || f.stopped() {
				candidates = append(candidates, int32(row))
			}
		}
	}
	for _, m := range [...]*Matrix{&f.lower, &f.upper} {
		for i := range m.Entries {
			m.Entries[i].Index = f.SlotOfRow[m.Entries[i].Index]
		}
	}
	f.lowerRows.transpose(&f.lower)
	f.upperRows.transpose(&f.upper)
	f.Work += 4*(len(f.lower.Entries)+len(f.upper.Entries)) + 12*n
	for len(f.ones) < n+MostUpdates {
		f.ones = append(f.ones, 1)
	}
	f.etas.Clear()
	f.stamp++
	f.updates, f.factoredAt = f.updates[:0], f.stamp
}

func (f *Factors) stopped() bool { return f.Stop != nil && f.Stop() }

// eliminate takes pivots while it finds any, and reports whether they cover all rows. The factors' entries are indexed by row.
func (f *Factors) eliminate(matrix *Matrix, n int, candidates []int32) bool {
	f.n = n
	f.SlotOfRow, f.RowOfSlot, f.Columns = scratch.Resize(f.SlotOfRow, n), f.RowOfSlot[:0], f.Columns[:0]
	f.reciprocals = scratch.Resize(f.reciprocals, n+MostUpdates)
	f.lower.Clear()
	f.upper.Clear()
	for row := range f.SlotOfRow {
		f.SlotOfRow[row] = -1
	}
	a := &f.active
	a.names = a.names[:0]
	for _, column := range candidates {
		if int(column) >= n {
			a.names = append(a.names, column)
		} else if f.SlotOfRow[column] < 0 {
			f.takePivot(column, column, 1)
		}
	}
	f.takeSingletons(matrix)
	if len(f.Columns) < n {
		f.eliminateNucleus(matrix)
	}
	return len(f.Columns) == n
}

// takePivot gives the next slot to a row and a column, whose entries have been appended to the factors.
func (f *Factors) takePivot(row, column int32, pivot float64) {
	f.SlotOfRow[row], f.reciprocals[len(f.Columns)] = int32(len(f.Columns)), 1/pivot
	f.RowOfSlot, f.Columns = append(f.RowOfSlot, row), append(f.Columns, column)
	f.lower.EndLine()
	f.upper.EndLine()
}

// takeSingletons takes the pivots that are alone in their column or their row, which cause no fill.
// In a simplex basis most are.
func (f *Factors) takeSingletons(matrix *Matrix) {
	a := &f.active
	a.listRows(matrix, f.SlotOfRow)
	queue := a.queue[:0]
	for c, count := range a.columnCounts {
		if count == 1 {
			queue = append(queue, int32(c))
		}
	}
	for head := 0; head < len(queue); head++ {
		c := queue[head]
		if a.columnCounts[c] != 1 {
			continue
		}
		line := matrix.Line(int(a.names[c]))
		at := 0
		for f.SlotOfRow[line[at].Index] >= 0 {
			at++
		}
		if !f.takeSingleton(line, c, line[at].Index) {
			continue
		}
		for _, other := range a.rowOf(line[at].Index) {
			if a.columnCounts[other]--; a.columnCounts[other] == 1 {
				queue = append(queue, other)
			}
		}
	}
	queue = queue[:0]
	for row, count := range a.rowCounts {
		if count == 1 && f.SlotOfRow[row] < 0 {
			queue = append(queue, int32(row))
		}
	}
	for head := 0; head < len(queue); head++ {
		row := queue[head]
		for _, c := range a.rowOf(row) {
			if a.columnCounts[c] <= 0 {
				continue
			}
			if f.takeSingleton(matrix.Line(int(a.names[c])), c, row) {
				for _, e := range f.lower.Line(len(f.Columns) - 1) {
					if a.rowCounts[e.Index]--; a.rowCounts[e.Index] == 1 {
						queue = append(queue, e.Index)
					}
				}
			}
			break
		}
	}
	a.queue = queue
	f.Work += 4 * (len(a.rowLists) + len(f.upper.Entries))
}

// takeSingleton takes a pivot that changes no other column, unless it is too small.
func (f *Factors) takeSingleton(line []Entry, c, row int32) bool {
	pivot := 0.0
	for _, e := range line {
		if e.Index == row {
			pivot = e.Value
			break
		}
	}
	if !(math.Abs(pivot) > smallestPivot) {
		return false
	}
	for _, e := range line {
		if f.SlotOfRow[e.Index] >= 0 {
			f.upper.Entries = append(f.upper.Entries, e)
		} else if e.Index != row {
			f.lower.Entries = append(f.lower.Entries, Entry{e.Index, e.Value / pivot})
		}
	}
	f.takePivot(row, f.active.names[c], pivot)
	f.active.columnCounts[c] = 0
	return true
}

// activeMatrix is what is left to eliminate. Its columns are numbered among the candidates that are not unit columns.
type activeMatrix struct {
	names                   []int32 // of its columns in the whole matrix
	columnCounts, rowCounts []int32 // of entries; at most 0 for a column that is done
	rowStarts, rowLists     []int32 // the columns in each row, at the start
	queue                   []int32

	// Only for the nucleus:
	columns, finished [][]Entry // by column: the entries in rows without and with a pivot
	rows              [][]int32
	byColumns, byRows countLists
	multipliers       []float64 // by row, in the pivot's column
	largest           []float64 // by column: its largest entry, or 0 if that is not known
	visited           []int32   // by row: the last visit that met it
	visit             int32
}

func (a *activeMatrix) rowOf(row int32) []int32 {
	return a.rowLists[a.rowStarts[row]:a.rowStarts[row+1]]
}

// listRows counts and lists the entries in rows without a pivot.
func (a *activeMatrix) listRows(matrix *Matrix, slotOfRow []int32) {
	n := len(slotOfRow)
	a.columnCounts, a.rowCounts, a.rowStarts = scratch.Resize(a.columnCounts, len(a.names)), scratch.Resize(a.rowCounts, n), scratch.Resize(a.rowStarts, n+1)
	clear(a.rowCounts)
	for c, name := range a.names {
		count := int32(0)
		for _, e := range matrix.Line(int(name)) {
			open := int32(uint32(slotOfRow[e.Index]) >> 31)
			a.rowCounts[e.Index] += open
			count += open
		}
		a.columnCounts[c] = count
	}
	total := int32(0)
	for row, count := range a.rowCounts {
		total += count
		a.rowStarts[row] = total
	}
	a.rowStarts[n], a.rowLists = total, scratch.Resize(a.rowLists, int(total))
	for c, name := range a.names {
		for _, e := range matrix.Line(int(name)) {
			if slotOfRow[e.Index] < 0 {
				a.rowStarts[e.Index]--
				a.rowLists[a.rowStarts[e.Index]] = int32(c)
			}
		}
	}
}
