// Package ldl factors symmetric matrices as L D Lᵀ, and counts their negative pivots.
//
// A matrix is dense (dense.go) or sparse (sparse.go). Its pivots come in an order that is fixed beforehand
// (order.go), which suits the Newton systems of an interior-point method: their user adds to the diagonal
// until the count of negative pivots is right. Some indices may be kept out of the elimination. What is left
// in them is the Schur complement, which is a block's part of the system in the linking variables and constraints.
package ldl

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/scratch"
)

// Singular is the count of negative pivots that stands for a failed factorisation. No matrix has so many.
const Singular = 1 << 30

// smallestPivot is the size below which a pivot of a matrix that is scaled to about 1 is only rounding.
const smallestPivot = 1e-14

// Vector is a sparse vector with rising indices.
type Vector struct {
	Indices []int32
	Values  []float64
}

// Matrix is a symmetric matrix with its factors. It keeps its memory from one shape to the next.
type Matrix struct {
	// Stop, if set, is polled during long work, which then fails.
	Stop func() bool

	order  int
	pivots int       // how many indices are eliminated
	values []float64 // the upper triangle by rows: in a square if the matrix is dense
	lower  []float64 // the factors
	effort int64

	isSparse bool
	sparse
}

// Effort returns the work done since its last call, in about nanoseconds.
func (m *Matrix) Effort() int64 {
	effort := m.effort
	m.effort = 0
	return effort
}

// Dense shapes a full matrix, of whose indices the first pivots are eliminated and the others kept.
func (m *Matrix) Dense(order, pivots int) {
	m.order, m.pivots, m.isSparse = order, pivots, false
	m.values, m.lower = scratch.Resize(m.values, order*order), scratch.Resize(m.lower, order*order)
}

// Clear sets every entry to zero.
func (m *Matrix) Clear() { clear(m.values) }

// Add adds to the entry (i, j) and to its mirror image. A sparse matrix must have it in its pattern.
func (m *Matrix) Add(i, j int, value float64) {
	if i > j {
		i, j = j, i
	}
	if !m.isSparse {
		m.values[i*m.order+j] += value
		return
	}
	start := int(m.rowStarts[i])
	place, _ := slices.BinarySearch(m.columns[start:m.rowStarts[i+1]], int32(j))
	m.values[start+place] += value
}

// AddOuter adds the upper triangle of factor·a·bᵀ. Unless a and b are the same, b·aᵀ must be added too.
func (m *Matrix) AddOuter(a, b Vector, factor float64) {
	m.effort += int64(4 + len(a.Indices)*(2+len(b.Indices)))
	if m.isSparse {
		m.addSparseOuter(a, b, factor)
		return
	}
	for i, row := range a.Indices {
		line, scaled := m.values[int(row)*m.order:], factor*a.Values[i]
		for j := len(b.Indices) - 1; j >= 0 && b.Indices[j] >= row; j-- {
			line[b.Indices[j]] += scaled * b.Values[j]
		}
	}
}

// Factor factors the matrix with the shift added to the first entries of its diagonal, as many as shifted.
// It returns the number of negative pivots, or Singular. The entries stay as they are.
func (m *Matrix) Factor(shift float64, shifted int) (negative int) {
	if m.isSparse {
		return m.factorSparse(shift, shifted)
	}
	return m.factorDense(shift, shifted)
}

// Schur calls visit for the entries of one triangle of the Schur complement, with the kept indices counted from 0.
// Updates has the rest of a large one. Before Factor, it gives their places and stale values.
func (m *Matrix) Schur(visit func(i, j int, value float64)) {
	for k := m.pivots; k < m.order; k++ {
		if m.isSparse {
			visit(k-m.pivots, k-m.pivots, m.diagonal[k])
			for place := m.starts[k]; place < m.starts[k+1]; place++ {
				visit(k-m.pivots, int(m.rows[place])-m.pivots, m.lower[place])
			}
			continue
		}
		for j := k; j < m.order; j++ {
			visit(k-m.pivots, j-m.pivots, m.lower[k*m.order+j])
		}
	}
}

// Forward is the first half of a solve, in place. It leaves the Schur complement's right-hand side in the kept indices.
func (m *Matrix) Forward(side []float64) {
	if m.isSparse {
		m.forwardSparse(side)
	} else {
		m.forwardDense(side)
	}
}

// Backward is the second half. It takes the solution in the kept indices, and works out the others.
func (m *Matrix) Backward(side []float64) {
	if m.isSparse {
		m.backwardSparse(side)
	} else {
		m.backwardDense(side)
	}
}

func usable(pivot float64) bool {
	size := math.Abs(pivot)
	return size > smallestPivot && size < math.MaxFloat64
}

func (m *Matrix) stopped() bool { return m.Stop != nil && m.Stop() }
