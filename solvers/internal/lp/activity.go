package lp

import "github.com/quasisep/quasisep/solvers/internal/scratch"

// A small program keeps a dense copy of its rows: vector instructions get through all
// of its zeros sooner than a loop gets through its entries.
const (
	mostDenseColumns = 64
	mostDenseRows    = 25 * combineGroup
)

// denseRows holds column j of the first rows at j*mostDenseRows, and zeros elsewhere.
type denseRows struct {
	matrix        []float64
	columns, rows int
}

func (d *denseRows) reset(columns int) {
	for j := 0; j < d.columns && d.rows > 0; j++ {
		clear(d.matrix[j*mostDenseRows:][:d.rows])
	}
	d.columns, d.rows = columns, 0
}

// activities returns, in the buffer, the value of every column and row at x.
func (p *LP) activities(buffer, x []float64) []float64 {
	d, rows := &p.dense, p.constraints[p.n:]
	buffer = scratch.Resize(buffer, p.n+padded(len(rows), combineGroup))
	copy(buffer, x)
	if !vectorized || p.n > mostDenseColumns || len(rows) > mostDenseRows {
		for i := range rows {
			buffer[p.n+i] = Dot(p.row(&rows[i]), x)
		}
		return buffer[:len(p.constraints)]
	}
	if len(d.matrix) < p.n*mostDenseRows {
		d.matrix, d.rows = make([]float64, p.n*mostDenseRows), 0
	}
	for ; d.rows < len(rows); d.rows++ {
		for _, e := range p.row(&rows[d.rows]) {
			d.matrix[int(e.Column)*mostDenseRows+d.rows] += e.Value
		}
	}
	combine(buffer[p.n:], d.matrix, mostDenseRows, x)
	return buffer[:len(p.constraints)]
}
