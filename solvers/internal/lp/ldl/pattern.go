package ldl

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
)

// Pattern collects where a sparse matrix has entries off its diagonal. It holds the slices that it is given.
type Pattern struct {
	lines [][][]int32 // for each row, lists of its columns
	count int64       // of entries, with repetitions
}

// Reset starts the pattern of a diagonal matrix.
func (p *Pattern) Reset(order int) {
	p.lines, p.count = scratch.Resize(p.lines, order), 0
	for i := range p.lines {
		p.lines[i] = p.lines[i][:0]
	}
}

// AddOuter adds the places that Matrix.AddOuter writes to, for vectors with these indices.
func (p *Pattern) AddOuter(a, b []int32) {
	for _, row := range a {
		for len(b) > 0 && b[0] <= row {
			b = b[1:]
		}
		if len(b) == 0 {
			return
		}
		p.lines[row] = append(p.lines[row], b)
		p.count += int64(len(b))
	}
}

// compress stores the pattern by rows, each with its diagonal first. It reports false if the entries are too many.
func (m *Matrix) compress(p *Pattern) bool {
	if p.count > mostOperations {
		return false
	}
	m.rowStarts, m.columns = append(m.rowStarts[:0], 0), m.columns[:0]
	seen := m.freshMarks()
	for i, lists := range p.lines {
		start := len(m.columns)
		m.columns = append(m.columns, int32(i))
		for _, list := range lists {
			for _, j := range list {
				if seen[j] != int32(i) {
					seen[j], m.columns = int32(i), append(m.columns, j)
				}
			}
		}
		if len(m.columns) > mostEntries || i%pollInterval == 0 && m.stopped() {
			return false
		}
		slices.Sort(m.columns[start:])
		m.rowStarts = append(m.rowStarts, int32(len(m.columns)))
	}
	m.effort += p.count + 20*int64(len(m.columns))
	return true
}

// freshMarks returns a -1 for each index, in scratch memory.
func (m *Matrix) freshMarks() []int32 {
	m.marks = scratch.Resize(m.marks, m.order)
	for i := range m.marks {
		m.marks[i] = -1
	}
	return m.marks
}
