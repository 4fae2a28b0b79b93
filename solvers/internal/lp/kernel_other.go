//go:build !amd64 || purego

package lp

const vectorized = false

func eliminate(matrix, source, factors []float64) { eliminatePortably(matrix, source, factors) }

func combine(target, matrix []float64, stride int, weights []float64) {
	combinePortably(target, matrix, stride, weights)
}
