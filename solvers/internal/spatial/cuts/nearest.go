package cuts

import (
	"math"
	"slices"
)

// The point of a convex hull that is nearest to the origin (Wolfe, "Finding the nearest point in a polytope", 1976). It is kept as a mixture of
// a few corners. Each pass takes in the corner that lies furthest toward the origin, and moves to the nearest point of the corners' affine hull,
// dropping a corner whenever its share would turn negative.

// nearestInHull returns that point, rounded anyhow, and the number of passes over the points.
func nearestInHull(points [][]float64) (nearest []float64, passes int) {
	const closeEnough, atOrigin = 1e-6, 1e-14 // of squared lengths
	corners, shares := [][]float64{points[0]}, []float64{1}
	nearest = slices.Clone(points[0])
	for passes = 1; passes < 10+4*len(nearest); passes++ {
		entering, least := points[0], math.Inf(1)
		for _, point := range points {
			if along := dot(point, nearest); along < least {
				entering, least = point, along
			}
		}
		if length := dot(nearest, nearest); length < atOrigin || least > (1-closeEnough)*length {
			break
		}
		if corners, shares = settle(append(corners, entering), append(shares, 0)); corners == nil {
			break
		}
		clear(nearest)
		for k, corner := range corners {
			for i, value := range corner {
				nearest[i] += shares[k] * value
			}
		}
	}
	return nearest, passes
}

// settle moves a mixture toward the origin until it is the nearest point of its corners' affine hull. It returns nil if they are too near to dependent.
func settle(corners [][]float64, shares []float64) ([][]float64, []float64) {
	for {
		target := affineShares(corners)
		if target == nil {
			return nil, nil
		}
		leaving, step := -1, 1.0
		for k, share := range target {
			if share < 0 && shares[k] < step*(shares[k]-share) {
				leaving, step = k, shares[k]/(shares[k]-share)
			}
		}
		if leaving < 0 {
			return corners, target
		}
		for k := range shares {
			shares[k] += step * (target[k] - shares[k])
		}
		corners, shares = slices.Delete(corners, leaving, leaving+1), slices.Delete(shares, leaving, leaving+1)
	}
}

// affineShares returns the weights of the affine hull's nearest point, or nil. They solve (1 + CᵀC)·w = 1, scaled to a sum of 1.
func affineShares(corners [][]float64) []float64 {
	const leastPivot = 1e-13
	n := len(corners)
	rows := make([][]float64, n)
	for k := range rows {
		rows[k] = make([]float64, n+1)
		for l, other := range corners {
			rows[k][l] = 1 + dot(corners[k], other)
		}
		rows[k][n] = 1
	}
	for k, pivot := range rows { // the matrix is positive definite, so elimination needs no exchanges
		if !(pivot[k] > leastPivot) {
			return nil
		}
		for l, row := range rows {
			if l == k {
				continue
			}
			factor := row[k] / pivot[k]
			for i := k; i <= n; i++ {
				row[i] -= factor * pivot[i]
			}
		}
	}
	shares, total := make([]float64, n), 0.0
	for k, row := range rows {
		shares[k] = row[n] / row[k]
		total += shares[k]
	}
	for k := range shares {
		shares[k] /= total
	}
	return shares
}

func dot(a, b []float64) (sum float64) {
	for i, value := range a {
		sum += value * b[i]
	}
	return sum
}
