package interval

// The functions once more, by plain Taylor series and Newton's method in 320 bits.

import (
	"math"
	"math/big"
)

const bits = 320

type precise = *big.Float

func exact(x float64) precise       { return new(big.Float).SetPrec(bits).SetFloat64(x) }
func sum(a, b precise) precise      { return exact(0).Add(a, b) }
func less(a, b precise) precise     { return exact(0).Sub(a, b) }
func product(a, b precise) precise  { return exact(0).Mul(a, b) }
func quotient(a, b precise) precise { return exact(0).Quo(a, b) }

// taylor returns Σ signs[n mod 4]·xⁿ/n!.
func taylor(x precise, signs [4]float64) precise {
	total, power := exact(signs[0]), exact(1)
	for n := 1; n < 6 || power.Sign() != 0 && power.MantExp(nil) > -bits; n++ {
		power = quotient(product(power, x), exact(float64(n)))
		total = sum(total, product(power, exact(signs[n%4])))
	}
	return total
}

func preciseExp(x precise) precise {
	const halvings = 16
	y := taylor(product(x, exact(1./(1<<halvings))), [4]float64{1, 1, 1, 1})
	for range halvings {
		y = product(y, y)
	}
	return y
}

func preciseLog(x precise) precise {
	mantissa := exact(0)
	exponent := x.MantExp(mantissa)
	m, _ := mantissa.Float64()
	y := exact(math.Log2(m)*math.Ln2 + float64(exponent)*math.Ln2)
	if x.Cmp(exact(1)) == 0 {
		return exact(0)
	}
	for range 3 {
		y = sum(y, less(quotient(x, preciseExp(y)), exact(1)))
	}
	return y
}

var (
	sineSigns   = [4]float64{0, 1, 0, -1}
	cosineSigns = [4]float64{1, 0, -1, 0}
)

var precisePi = func() precise {
	x := exact(math.Pi)
	for range 3 {
		x = sum(x, taylor(x, sineSigns))
	}
	return x
}()

func preciseWave(x precise, signs [4]float64) precise {
	turn := sum(precisePi, precisePi)
	turns, _ := quotient(x, turn).Int64()
	return taylor(less(x, product(turn, exact(float64(turns)))), signs)
}
