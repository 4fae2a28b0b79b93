package ldl

// A dense matrix is small, so plain loops beat calls to a vector library, and nothing polls Stop.

func (m *Matrix) factorDense(shift float64, shifted int) (negative int) {
	n, lower := m.order, m.lower
	copy(lower, m.values)
	for k := range shifted {
		lower[k*n+k] += shift
	}
	m.effort += int64(n * n)
	for k := range m.pivots {
		line := lower[k*n : (k+1)*n]
		if !usable(line[k]) {
			return Singular
		}
		if line[k] < 0 {
			negative++
		}
		inverse := 1 / line[k]
		for i := k + 1; i < n; i++ {
			if line[i] == 0 {
				continue
			}
			factor, source := line[i]*inverse, line[i:]
			target := lower[i*n+i:][:len(source)]
			for j, value := range source {
				target[j] -= factor * value
			}
			m.effort += int64(len(source))
		}
	}
	return negative
}

func (m *Matrix) forwardDense(side []float64) {
	n := m.order
	m.effort += int64(n * n)
	for k := range m.pivots {
		factor, source := side[k]/m.lower[k*n+k], m.lower[k*n+k+1:(k+1)*n]
		target := side[k+1:][:len(source)]
		for j, value := range source {
			target[j] -= factor * value
		}
	}
}

func (m *Matrix) backwardDense(side []float64) {
	n := m.order
	for k := m.pivots - 1; k >= 0; k-- {
		rest, source := side[k], m.lower[k*n+k+1:(k+1)*n]
		known := side[k+1:][:len(source)]
		for j, value := range source {
			rest -= value * known[j]
		}
		side[k] = rest / m.lower[k*n+k]
	}
}
