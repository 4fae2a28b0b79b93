package ldl

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
)

const (
	// mostEntries keeps a matrix and its factor within about half a gigabyte.
	mostEntries = 20_000_000
	// mostOperations refuses a matrix that would take some ten seconds to factor once; a local solve needs dozens.
	mostOperations = 2e10
	// pollInterval is the number of columns between two looks at the stop signal.
	pollInterval = 32
	// shortestRun is the length from which a column without gaps goes to the vector library.
	shortestRun = 12
	// A Schur complement with leastDeferred entries, and deferredRatio times those of the rest of the factor, is not stored.
	leastDeferred, deferredRatio = 2000, 4
)

// sparse is the structure of a sparse matrix. A position is an index's place in the order of elimination.
type sparse struct {
	rowStarts, columns []int32 // of Matrix.values, by index

	indexAt, positionOf []int32
	starts, rows        []int32   // of Matrix.lower, the columns of L·D below the diagonal, by position
	diagonal            []float64 // D, by position

	entryStarts []int32 // the matrix again, as the lower triangle by position
	entries     []entry

	deferred bool // the kept columns hold only the matrix's own entries; see Updates

	dense             []float64 // one column, or one right-hand side
	marks, next, used []int32
}

// entry is where Matrix.values has an entry of a column.
type entry struct{ row, value int32 }

// Sparse shapes a matrix with the pattern. The indices from keptFrom up to keptTo are kept, and all others eliminated.
// It reports false if the factor would be too large.
func (m *Matrix) Sparse(pattern *Pattern, keptFrom, keptTo int) bool {
	m.order, m.isSparse = len(pattern.lines), true
	m.pivots = m.order - (keptTo - keptFrom)
	if !m.compress(pattern) || !m.chooseOrder(keptFrom, keptTo) {
		return false
	}
	m.values = scratch.Resize(m.values, len(m.columns))
	m.diagonal, m.dense = scratch.Resize(m.diagonal, m.order), scratch.Resize(m.dense, m.order)
	m.next, m.used = scratch.Resize(m.next, m.order), scratch.Resize(m.used, m.order)
	m.groupEntries(true)
	m.deferred = false
	ok := m.findFill()
	m.groupEntries(false)
	return ok
}

// groupEntries lists the entries under the later of their two positions, or under the earlier.
func (m *Matrix) groupEntries(underLater bool) {
	each := func(visit func(under, other, value int32)) {
		for i := range m.order {
			for value := m.rowStarts[i]; value < m.rowStarts[i+1]; value++ {
				under, other := m.positionOf[i], m.positionOf[m.columns[value]]
				if under < other == underLater {
					under, other = other, under
				}
				visit(under, other, value)
			}
		}
	}
	m.entryStarts, m.entries = scratch.Resize(m.entryStarts, m.order+2), scratch.Resize(m.entries, len(m.columns))
	clear(m.entryStarts)
	each(func(under, _, _ int32) { m.entryStarts[under+2]++ })
	accumulate(m.entryStarts)
	each(func(under, other, value int32) {
		m.entries[m.entryStarts[under+1]] = entry{other, value}
		m.entryStarts[under+1]++
	})
}

func accumulate(counts []int32) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

// findFill finds the factor's pattern. Row k of L is the part of the elimination tree that lies above the
// entries of row k of the matrix (Liu, 1990). One walk counts, and a second one fills in.
func (m *Matrix) findFill() bool {
	parent := m.next
	walk := func(visit func(row, column int32)) bool {
		seen, count := m.freshMarks(), 0
		for k := range int32(m.order) {
			parent[k], seen[k] = -1, k
			for _, e := range m.entries[m.entryStarts[k]:m.entryStarts[k+1]] {
				for j := e.row; seen[j] != k && (!m.deferred || j == e.row || int(j) < m.pivots); j = parent[j] {
					if parent[j] < 0 {
						parent[j] = k
					}
					seen[j] = k
					visit(k, j)
					count++
				}
			}
			if count > mostEntries || k%pollInterval == 0 && m.stopped() {
				return false
			}
		}
		m.effort += 6 * int64(count+len(m.entries))
		return true
	}
	count := func() bool {
		clear(m.starts)
		return walk(func(_, column int32) { m.starts[column+2]++ })
	}
	if m.starts = scratch.Resize(m.starts, m.order+2); !count() {
		return false
	}
	if m.deferred = m.hasLargeSchur(); m.deferred && !count() {
		return false
	}
	operations := 0.0
	for _, count := range m.starts {
		operations += float64(count) * float64(count) / 2
	}
	if operations > mostOperations {
		return false
	}
	accumulate(m.starts)
	size := int(m.starts[m.order+1])
	m.rows, m.lower = scratch.Resize(m.rows, size), scratch.Resize(m.lower, size)
	return walk(func(row, column int32) {
		m.rows[m.starts[column+1]] = row
		m.starts[column+1]++
	})
}

// hasLargeSchur goes by the lengths of the factor's columns, which starts holds from its third place on.
func (m *Matrix) hasLargeSchur() bool {
	eliminated, kept := 0, 0
	for k, length := range m.starts[2:] {
		if k < m.pivots {
			eliminated += int(length)
		} else {
			kept += int(length)
		}
	}
	return kept >= leastDeferred && kept >= deferredRatio*eliminated
}

// Updates gives what Schur leaves out of a Schur complement that is far larger than the factor, as when a few unknowns
// enter a thousand linking constraints. It calls visit for each term factor·v·vᵀ, with the kept indices counted
// from 0, and v only lent. Before Factor, it gives their places and stale values.
func (m *Matrix) Updates(visit func(v Vector, factor float64)) {
	if !m.isSparse || !m.deferred {
		return
	}
	var v Vector
	for k := range m.pivots {
		from, to := m.starts[k], m.starts[k+1]
		eliminated, _ := slices.BinarySearch(m.rows[from:to], int32(m.pivots))
		if from += int32(eliminated); from == to {
			continue
		}
		v.Indices, v.Values = v.Indices[:0], m.lower[from:to]
		for _, row := range m.rows[from:to] {
			v.Indices = append(v.Indices, row-int32(m.pivots))
		}
		visit(v, -1/m.diagonal[k])
	}
}

func (m *Matrix) addSparseOuter(a, b Vector, factor float64) {
	first := 0
	for i, row := range a.Indices {
		for first < len(b.Indices) && b.Indices[first] < row {
			first++
		}
		scaled, place, end := factor*a.Values[i], int(m.rowStarts[row]), m.rowStarts[row+1]
		for j := first; j < len(b.Indices); j++ {
			if m.columns[place] != b.Indices[j] {
				ahead, _ := slices.BinarySearch(m.columns[place:end], b.Indices[j])
				place += ahead
			}
			m.values[place] += scaled * b.Values[j]
			place++
		}
	}
}

// factorSparse makes one column at a time from the earlier ones that have an entry in its row. Each finished
// column waits in the list of the next row that it reaches.
func (m *Matrix) factorSparse(shift float64, shifted int) (negative int) {
	waiting, column := m.freshMarks(), m.dense
	wait := func(j, place int32) {
		if place < m.starts[j+1] {
			row := m.rows[place]
			m.used[j], m.next[j], waiting[row] = place, waiting[row], j
		}
	}
	clear(column)
	m.effort += int64(2*len(m.entries) + 20*m.order)
	for k := range int32(m.order) {
		for _, e := range m.entries[m.entryStarts[k]:m.entryStarts[k+1]] {
			column[e.row] = m.values[e.value]
		}
		if int(m.indexAt[k]) < shifted {
			column[k] += shift
		}
		for j := waiting[k]; j >= 0 && (!m.deferred || int(k) < m.pivots); {
			following, place := m.next[j], m.used[j]
			m.subtract(column, place, m.starts[j+1], m.lower[place]/m.diagonal[j])
			wait(j, place+1)
			j = following
		}
		m.diagonal[k], column[k] = column[k], 0
		for place := m.starts[k]; place < m.starts[k+1]; place++ {
			m.lower[place], column[m.rows[place]] = column[m.rows[place]], 0
		}
		if k%pollInterval == 0 && m.stopped() {
			return Singular
		}
		if int(k) >= m.pivots {
			continue
		}
		if !usable(m.diagonal[k]) {
			return Singular
		}
		if m.diagonal[k] < 0 {
			negative++
		}
		wait(k, m.starts[k])
	}
	return negative
}

// subtract takes a multiple of a stretch of one of the factor's columns from a dense vector.
func (m *Matrix) subtract(target []float64, from, to int32, factor float64) {
	rows, values := m.rows[from:to], m.lower[from:to]
	if n := len(rows); n >= shortestRun && int(rows[n-1]-rows[0]) == n-1 {
		floats.AddScaled(target[rows[0]:][:n], -factor, values)
		m.effort += int64(10 + n/3)
		return
	}
	for i, row := range rows {
		target[row] -= factor * values[i]
	}
	m.effort += int64(6 + len(rows))
}

func (m *Matrix) forwardSparse(side []float64) {
	m.gather(side)
	for k := range m.pivots {
		m.subtract(m.dense, m.starts[k], m.starts[k+1], m.dense[k]/m.diagonal[k])
	}
	m.scatter(side)
}

func (m *Matrix) backwardSparse(side []float64) {
	m.gather(side)
	for k := m.pivots - 1; k >= 0; k-- {
		rest := m.dense[k]
		for place := m.starts[k]; place < m.starts[k+1]; place++ {
			rest -= m.lower[place] * m.dense[m.rows[place]]
		}
		m.dense[k] = rest / m.diagonal[k]
	}
	m.scatter(side)
	m.effort += int64(len(m.lower) + 8*m.order)
}

func (m *Matrix) gather(side []float64) {
	for k, index := range m.indexAt {
		m.dense[k] = side[index]
	}
}

func (m *Matrix) scatter(side []float64) {
	for k, index := range m.indexAt {
		side[index] = m.dense[k]
	}
}
