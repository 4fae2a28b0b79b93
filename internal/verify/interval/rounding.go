package interval

// Go rounds only to the nearest float64. Each function here finds the sign of that rounding's
// error exactly, and steps to the neighbour if the result fell on the wrong side.
// A conversion float64(x*y) keeps the compiler from fusing the product with a later sum.

import "math"

// tiny is a size from which on the error of a product does not underflow.
const tiny = 0x1p-960

func below(x float64) float64 { return math.Nextafter(x, -inf) }
func above(x float64) float64 { return math.Nextafter(x, inf) }

// around encloses every number whose nearest float64 is x.
func around(x float64) Interval { return Interval{below(x), above(x)} }

func addUp(x, y float64) float64 { return -addDown(-x, -y) }
func mulUp(x, y float64) float64 { return -mulDown(-x, y) }
func divUp(x, y float64) float64 { return -divDown(-x, y) }

// addDown is x + y, rounded down. Neither is +∞.
func addDown(x, y float64) float64 {
	// Taking the operand of greater size from the sum is exact (Dekker, 1971), so that test sees
	// any error. The other is never true by mistake, since rounding keeps the order.
	sum := x + y
	return stepDown(sum, oneIf(sum-x > y)|oneIf(sum-y > x))
}

// mulDown is x·y, rounded down. Zero times infinity is zero.
func mulDown(x, y float64) float64 {
	if x == 0 || y == 0 {
		return 0
	}
	product := float64(x * y)
	if math.Abs(product) < tiny {
		return belowTiny(product)
	}
	return stepDown(product, oneIf(math.FMA(x, y, -product) < 0))
}

// divDown is x/y, rounded down, for y ≥ 0. They are not both infinite.
func divDown(x, y float64) float64 {
	if x == 0 || y == inf {
		return 0
	}
	quotient := x / y
	if math.Abs(quotient) < tiny || math.Abs(x) < tiny {
		return belowTiny(quotient)
	}
	return stepDown(quotient, oneIf(math.FMA(-quotient, y, x) < 0))
}

// stepDown is x after no step or one step down, which must not start from zero or −∞.
// It does not branch, since no processor can predict which way a result was rounded.
func stepDown(x float64, steps int64) float64 {
	bits := int64(math.Float64bits(x))
	sign := bits>>63 | 1
	return math.Float64frombits(uint64(bits - sign*steps))
}

func oneIf(condition bool) int64 {
	if condition {
		return 1
	}
	return 0
}

// belowTiny steps down from a rounded result whose error is unknown, but whose sign is right.
func belowTiny(x float64) float64 {
	if x == 0 && !math.Signbit(x) {
		return 0
	}
	return below(x)
}

// sqrt encloses √x for x ≥ 0.
func sqrt(x float64) Interval {
	root := math.Sqrt(x)
	switch excess := math.FMA(root, root, -x); {
	case 0 < x && x < tiny:
		return around(root)
	case excess > 0:
		return Interval{below(root), root}
	case excess < 0:
		return Interval{root, above(root)}
	}
	return Point(root)
}
