package lu

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
)

// The nucleus is what singletons leave. A pivot with r entries in its row and c in its column can cause (r-1)·(c-1) new ones,
// so the pivot with the least such product is taken, among those that are large enough for their column.
// Source: Markowitz, "The elimination form of the inverse and its application to linear programming", Manage. Sci. 3 (1957).

const (
	// pivotThreshold is the least share of its column's largest entry that a pivot must have. It trades fill for stability.
	pivotThreshold = 0.1
	// searchedLines is how many of the shortest rows and columns are searched for a pivot (Zlatev, 1980).
	searchedLines = 4
	// pollWork is the work between two polls of Stop: a few milliseconds.
	pollWork = 1 << 21
)

// eliminateNucleus takes pivots by Markowitz's rule.
func (f *Factors) eliminateNucleus(matrix *Matrix) {
	a := &f.active
	f.loadNucleus(matrix)
	for poll := f.Work + pollWork; a.byColumns.members > 0 && len(f.Columns) < f.n; {
		if f.Work > poll {
			if poll = f.Work + pollWork; f.stopped() {
				return
			}
		}
		row, c := a.choosePivot()
		if c < 0 {
			return
		}
		f.eliminateWith(row, c)
	}
}

func (f *Factors) loadNucleus(matrix *Matrix) {
	a, columns := &f.active, len(f.active.names)
	a.columns, a.finished, a.rows = scratch.Resize(a.columns, columns), scratch.Resize(a.finished, columns), scratch.Resize(a.rows, f.n)
	a.largest, a.multipliers, a.visited = scratch.Resize(a.largest, columns), scratch.Resize(a.multipliers, f.n), scratch.Resize(a.visited, f.n)
	clear(a.largest)
	clear(a.multipliers)
	clear(a.visited)
	a.visit = 0
	open := f.n - len(f.Columns)
	a.byColumns.reset(columns, open)
	a.byRows.reset(f.n, columns)
	for row, slot := range f.SlotOfRow {
		if slot < 0 {
			a.rows[row] = a.rows[row][:0]
		}
	}
	for c, name := range a.names {
		if a.columnCounts[c] <= 0 {
			continue
		}
		column, finished := a.columns[c][:0], a.finished[c][:0]
		for _, e := range matrix.Line(int(name)) {
			if f.SlotOfRow[e.Index] >= 0 {
				finished = append(finished, e)
			} else {
				column, a.rows[e.Index] = append(column, e), append(a.rows[e.Index], int32(c))
			}
		}
		a.columns[c], a.finished[c] = column, finished
		a.byColumns.insert(int32(c), len(column))
		f.Work += 4 * (len(column) + len(finished))
	}
	for row, slot := range f.SlotOfRow {
		if slot < 0 {
			a.byRows.insert(int32(row), len(a.rows[row]))
		}
	}
}

// leastPivot is the smallest entry of a column that may be a pivot.
func (a *activeMatrix) leastPivot(c int32) float64 {
	if a.largest[c] == 0 {
		largest := 0.0
		for _, e := range a.columns[c] {
			if size := math.Abs(e.Value); size > largest {
				largest = size
			}
		}
		a.largest[c] = largest
	}
	return max(pivotThreshold*a.largest[c], smallestPivot)
}

// choosePivot returns a row and a column, or -1 if all entries are too small.
func (a *activeMatrix) choosePivot() (row, column int32) {
	row, column = -1, -1
	least, searched := math.MaxInt, 0
	for count := 1; count < max(len(a.byColumns.first), len(a.byRows.first)); count++ {
		for c := a.byColumns.head(count); c >= 0; c = a.byColumns.next[c] {
			threshold := a.leastPivot(c)
			for _, e := range a.columns[c] {
				if fill := (count - 1) * (len(a.rows[e.Index]) - 1); fill < least && math.Abs(e.Value) >= threshold {
					row, column, least = e.Index, c, fill
				}
			}
			if searched++; column >= 0 && (searched >= searchedLines || least <= (count-1)*(count-1)) {
				return row, column
			}
		}
		for r := a.byRows.head(count); r >= 0; r = a.byRows.next[r] {
			for _, c := range a.rows[r] {
				if fill := (count - 1) * (len(a.columns[c]) - 1); fill < least && math.Abs(a.columns[c][find(a.columns[c], r)].Value) >= a.leastPivot(c) {
					row, column, least = r, c, fill
				}
			}
			if searched++; column >= 0 && (searched >= searchedLines || least <= count*(count-1)) {
				return row, column
			}
		}
	}
	return row, column
}

func find(entries []Entry, index int32) int {
	at := 0
	for entries[at].Index != index {
		at++
	}
	return at
}

// remove takes an element out of a list whose order does not matter.
func remove[T any](list []T, at int) []T {
	list[at] = list[len(list)-1]
	return list[:len(list)-1]
}

// eliminateWith takes a pivot, and subtracts its row from the others in its column.
func (f *Factors) eliminateWith(row, c int32) {
	a := &f.active
	pivot := a.columns[c][find(a.columns[c], row)].Value
	a.byColumns.remove(c)
	for _, e := range a.columns[c] {
		a.byRows.remove(e.Index)
		a.rows[e.Index] = remove(a.rows[e.Index], slices.Index(a.rows[e.Index], c))
		if e.Index != row {
			a.multipliers[e.Index] = e.Value / pivot
			f.lower.Entries = append(f.lower.Entries, Entry{e.Index, e.Value / pivot})
		}
	}
	f.upper.Entries = append(f.upper.Entries, a.finished[c]...)
	f.takePivot(row, a.names[c], pivot)
	below := f.lower.Line(len(f.Columns) - 1)
	for _, other := range a.rows[row] {
		a.byColumns.remove(other)
		a.subtract(other, row, below)
		a.byColumns.insert(other, len(a.columns[other]))
		f.Work += 20 + 2*len(a.columns[other]) + len(below)
	}
	for _, e := range below {
		a.multipliers[e.Index] = 0
		a.byRows.insert(e.Index, len(a.rows[e.Index]))
	}
	f.Work += 100 + 20*len(below)
}

// subtract moves a column's entry in the pivot row to the upper factor, and subtracts that multiple of the pivot column.
func (a *activeMatrix) subtract(c, pivotRow int32, below []Entry) {
	at := find(a.columns[c], pivotRow)
	factor := a.columns[c][at].Value
	column := remove(a.columns[c], at)
	a.columns[c], a.largest[c] = column, 0
	if math.Abs(factor) <= noise {
		return
	}
	a.finished[c] = append(a.finished[c], Entry{pivotRow, factor})
	a.visit++
	visit, visited, multipliers := a.visit, a.visited, a.multipliers
	for i := range column {
		e := &column[i]
		e.Value -= factor * multipliers[e.Index]
		visited[e.Index] = visit
	}
	for _, e := range below {
		if visited[e.Index] != visit {
			column, a.rows[e.Index] = append(column, Entry{e.Index, -factor * e.Value}), append(a.rows[e.Index], c)
		}
	}
	a.columns[c] = column
}

// countLists keeps rows or columns in a doubly linked list for each number of entries.
type countLists struct {
	first          []int32 // by count; -1 ends a list
	next, previous []int32 // the previous of a list's first is -1 - count
	members        int
}

func (l *countLists) reset(lines, longest int) {
	l.first, l.next, l.previous, l.members = scratch.Resize(l.first, longest+1), scratch.Resize(l.next, lines), scratch.Resize(l.previous, lines), 0
	for count := range l.first {
		l.first[count] = -1
	}
}

func (l *countLists) head(count int) int32 {
	if count >= len(l.first) {
		return -1
	}
	return l.first[count]
}

func (l *countLists) insert(line int32, count int) {
	next := l.first[count]
	l.first[count], l.next[line], l.previous[line] = line, next, int32(-1-count)
	if next >= 0 {
		l.previous[next] = line
	}
	l.members++
}

func (l *countLists) remove(line int32) {
	next, previous := l.next[line], l.previous[line]
	if previous >= 0 {
		l.next[previous] = next
	} else {
		l.first[-1-previous] = next
	}
	if next >= 0 {
		l.previous[next] = previous
	}
	l.members--
}
