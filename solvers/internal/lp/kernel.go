package lp

import "gonum.org/v1/gonum/floats"

// addScaled adds factor*source to target.
func addScaled(target []float64, factor float64, source []float64) {
	if factor != 0 {
		floats.AddScaled(target, factor, source)
	}
}

// eliminate subtracts factors[i]*source from row i of the matrix, for each nonzero factor.
func eliminate(matrix, source, factors []float64) {
	n := len(source)
	for i, factor := range factors {
		addScaled(matrix[i*n:(i+1)*n], -factor, source)
	}
}
