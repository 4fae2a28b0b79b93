package interval

import "math"

// Go has no rounding modes, so each operation finds its own error and steps outward only if
// it has one. Exact results stay exact, which keeps zeros, signs and whole numbers intact.
// The errors come from error-free transformations: Knuth's two-sum, and a fused multiply-add for a product or a quotient.

const (
	// tiny is below every product or quotient whose rounding error is itself a float64.
	tiny = 0x1p-960
	// libraryError pads math.Exp, Log and Log1p, which are good to about one ulp, by eight.
	libraryError = 0x1p-49
)

var inf = math.Inf(1)

// below returns the float64 before x, which must not be 0, NaN or -Inf.
func below(x float64) float64 { return belowIf(true, x) }

// belowIf returns the float64 before x if the step is needed, and else x. It compiles
// without a branch, which would be mispredicted half the time.
func belowIf(needed bool, x float64) float64 {
	var step uint64
	if needed {
		step = 1
	}
	bits := math.Float64bits(x)
	return math.Float64frombits(bits + step*(2*(bits>>63)-1))
}

// AddDown returns a float64 at most a + b.
func AddDown(a, b float64) float64 {
	sum := a + b
	if !(sum > -inf) {
		return -inf
	}
	part := sum - a
	residue := (a - (sum - part)) + (b - part) // NaN after an overflow
	return belowIf(!(residue >= 0), sum)
}

// AddUp returns a float64 at least a + b.
func AddUp(a, b float64) float64 { return -AddDown(-a, -b) }

// MulDown returns a float64 at most a*b, where zero times infinity is zero.
func MulDown(a, b float64) float64 {
	product := float64(a * b)
	if size := math.Abs(product); size >= tiny && size < inf {
		return belowIf(math.FMA(a, b, -product) < 0, product)
	}
	if a == 0 || b == 0 {
		return 0
	}
	return extremeDown(product, (a > 0) == (b > 0))
}

// MulUp returns a float64 at least a*b.
func MulUp(a, b float64) float64 { return -MulDown(-a, b) }

// divDown returns a float64 at most a/b for b >= 0, where a zero stands for a tiny positive b.
func divDown(a, b float64) float64 {
	quotient := a / math.Abs(b)
	if size := math.Abs(quotient); size >= tiny && size < inf {
		return belowIf(math.Abs(a) < tiny || math.FMA(quotient, b, -a) > 0, quotient)
	}
	if a == 0 || b == inf && a > -inf {
		return 0
	}
	return extremeDown(quotient, a > 0)
}

func divUp(a, b float64) float64 { return -divDown(-a, b) }

// extremeDown bounds a result that overflowed or came near underflow.
func extremeDown(result float64, positive bool) float64 {
	switch {
	case positive && result == inf:
		return math.MaxFloat64
	case positive:
		return 0
	case result > -1:
		return -2 * tiny
	}
	return -inf
}

// padDown steps below a library function's finite result.
func padDown(x float64) float64 { return x - (math.Abs(x)*libraryError + tiny) }

func padUp(x float64) float64 { return -padDown(-x) }
