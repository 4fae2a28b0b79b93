package lp

import "gonum.org/v1/gonum/floats"

// The kernels work on whole groups of numbers, so rows are padded to these multiples.
const (
	eliminateGroup = 4
	combineGroup   = 16
)

func padded(n, group int) int { return (n + group - 1) / group * group }

// addScaled adds factor*source to target.
func addScaled(target []float64, factor float64, source []float64) {
	if factor != 0 {
		floats.AddScaled(target, factor, source)
	}
}

// eliminatePortably subtracts factors[i]*source from row i of the matrix, for each nonzero factor.
func eliminatePortably(matrix, source, factors []float64) {
	n := len(source)
	for i, factor := range factors {
		addScaled(matrix[i*n:(i+1)*n], -factor, source)
	}
}

// combinePortably sets target to the weighted sum of the starts of the matrix's rows.
func combinePortably(target, matrix []float64, stride int, weights []float64) {
	clear(target)
	for i, weight := range weights {
		addScaled(target, weight, matrix[i*stride:][:len(target)])
	}
}
