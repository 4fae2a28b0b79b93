package bundle

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// envelope is a symmetric matrix of which each row is stored from its first entry to the diagonal. Its LDLᵀ factors fit
// in the same places. It needs no pivoting where it is quasi-definite (Vanderbei 1995), as the master's systems are.
type envelope struct {
	first []int       // by row: its first column
	rows  [][]float64 // views of entries
	all   []float64
}

// rowsBetweenPolls is how often a factorisation asks whether to stop.
const rowsBetweenPolls = 64

func newEnvelope(first []int) envelope {
	size := 0
	for i, column := range first {
		size += i + 1 - column
	}
	e := envelope{first: first, rows: make([][]float64, len(first)), all: make([]float64, size)}
	rest := e.all
	for i, column := range first {
		e.rows[i], rest = rest[:i+1-column], rest[i+1-column:]
	}
	return e
}

func (e *envelope) clear() { clear(e.all) }

func (e *envelope) add(i, j int, value float64) {
	i, j = max(i, j), min(i, j)
	e.rows[i][j-e.first[i]] += value
}

func (e *envelope) pivot(i int) float64 { return e.rows[i][i-e.first[i]] }

// effort is about that of one factorisation.
func (e *envelope) effort() int64 {
	total := 0
	for i, row := range e.rows {
		for _, above := range e.rows[e.first[i] : i+1] {
			total += 4 + min(len(row), len(above))/2
		}
	}
	return int64(total)
}

// factor reports false if it was stopped, or a pivot vanished.
func (e *envelope) factor(stopped func() bool) bool {
	for i, row := range e.rows {
		if i%rowsBetweenPolls == rowsBetweenPolls-1 && stopped() {
			return false
		}
		first := e.first[i]
		for j := first; j < i; j++ {
			from := max(first, e.first[j])
			row[j-first] -= floats.Dot(row[from-first:j-first], e.rows[j][from-e.first[j]:j-e.first[j]])
		}
		for j := first; j < i; j++ {
			scaled := row[j-first]
			row[j-first] /= e.pivot(j)
			row[i-first] -= scaled * row[j-first]
		}
		if pivot := e.pivot(i); pivot == 0 || math.IsNaN(pivot) {
			return false
		}
	}
	return true
}

// solve overwrites the right side with the solution.
func (e *envelope) solve(x []float64) {
	for i, row := range e.rows {
		x[i] -= floats.Dot(row[:len(row)-1], x[e.first[i]:i])
	}
	for i := range x {
		x[i] /= e.pivot(i)
	}
	for i := len(x) - 1; i > 0; i-- {
		floats.AddScaled(x[e.first[i]:i], -x[i], e.rows[i][:len(e.rows[i])-1])
	}
}
