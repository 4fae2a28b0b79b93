package lp

import "github.com/quasisep/quasisep/solvers/internal/base/scratch"

// A small program keeps a dense copy of its rows: vector instructions get through all
// of its zeros sooner than a loop gets through its entries.
const mostDenseRows = 25 * combineGroup

// denseRows holds column j of the first rows at j*mostDenseRows, and zeros elsewhere.
type denseRows struct {
	matrix        []float64
	columns, rows int
}

func (m *denseRows) reset(columns int) {
	m.truncate(0)
	m.columns = columns
}

func (m *denseRows) truncate(rows int) {
	for j := 0; j < m.columns && m.rows > rows; j++ {
		clear(m.matrix[j*mostDenseRows:][rows:m.rows])
	}
	m.rows = min(m.rows, rows)
}

// activities returns, in the buffer, the value of every column and row at x.
func (d *denseSimplex) activities(buffer, x []float64) []float64 {
	m, rows := &d.rows, d.constraints[d.n:]
	buffer = scratch.Resize(buffer, d.n+padded(len(rows), combineGroup))
	copy(buffer, x)
	if !vectorized || len(rows) > mostDenseRows {
		for i := range rows {
			buffer[d.n+i] = Dot(d.row(&rows[i]), x)
		}
		return buffer[:len(d.constraints)]
	}
	if len(m.matrix) < d.n*mostDenseRows {
		m.matrix, m.rows = make([]float64, d.n*mostDenseRows), 0
	}
	for ; m.rows < len(rows); m.rows++ {
		for _, e := range d.row(&rows[m.rows]) {
			m.matrix[int(e.Column)*mostDenseRows+m.rows] += e.Value
		}
	}
	combine(buffer[d.n:], m.matrix, mostDenseRows, x)
	return buffer[:len(d.constraints)]
}
