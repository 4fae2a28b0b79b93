package arithmetictest

import (
	"math"
	"math/big"
	"sync"
)

// digits computes with that many bits. Its functions reduce their argument and sum a power series,
// and are good to nearly all the bits in relative terms, also at tiny arguments.
type digits uint

func (d digits) new() *big.Float                { return new(big.Float).SetPrec(uint(d)) }
func (d digits) of(x float64) *big.Float        { return d.new().SetFloat64(x) }
func (d digits) add(a, b *big.Float) *big.Float { return d.new().Add(a, b) }
func (d digits) sub(a, b *big.Float) *big.Float { return d.new().Sub(a, b) }
func (d digits) mul(a, b *big.Float) *big.Float { return d.new().Mul(a, b) }
func (d digits) quo(a, b *big.Float) *big.Float { return d.new().Quo(a, b) }
func (d digits) neg(a *big.Float) *big.Float    { return d.new().Neg(a) }
func (d digits) abs(a *big.Float) *big.Float    { return d.new().Abs(a) }
func (d digits) sqrt(a *big.Float) *big.Float   { return d.new().Sqrt(a) }

// shift multiplies by a power of two.
func (d digits) shift(a *big.Float, bits int) *big.Float { return d.new().SetMantExp(a, bits) }

func exponent(x *big.Float) int { return x.MantExp(nil) }

func float(x *big.Float) float64 {
	value, _ := x.Float64()
	return value
}

var one, two = big.NewFloat(1), big.NewFloat(2)

// series adds up terms, each of which is the last one times ratio and the fraction that factor gives for its number.
func (d digits) series(first, ratio *big.Float, factor func(n int64) (above, below int64)) *big.Float {
	sum, term, whole := d.new().Set(first), d.new().Set(first), new(big.Float).SetPrec(64)
	for n := int64(1); term.Sign() != 0 && exponent(term) > exponent(sum)-int(d); n++ {
		above, below := factor(n)
		term.Mul(term, ratio).Mul(term, whole.SetInt64(above)).Quo(term, whole.SetInt64(below))
		sum.Add(sum, term)
	}
	return sum
}

// arc is x + r·x/3 + r²·x/5 + ...: atanh(x) for r = x², and atan(x) for r = -x².
func (d digits) arc(x, ratio *big.Float) *big.Float {
	return d.series(x, ratio, func(n int64) (int64, int64) { return 2*n - 1, 2*n + 1 })
}

type constants struct{ pi, ln2 *big.Float }

var constantsByDigits sync.Map

func (d digits) constants() constants {
	known, ok := constantsByDigits.Load(d)
	if !ok {
		third := d.quo(one, d.of(3))
		known = constants{pi: d.shift(d.atan(one), 2), ln2: d.shift(d.arc(third, d.mul(third, third)), 1)}
		constantsByDigits.Store(d, known)
	}
	return known.(constants)
}

// expm1 is exp(x) - 1, for an x of at most a few million.
func (d digits) expm1(x *big.Float) *big.Float {
	const small = -8 // the exponent of an argument for the series
	halvings := max(0, exponent(x)-small)
	reduced := d.shift(x, -halvings)
	sum := d.series(reduced, reduced, func(n int64) (int64, int64) { return 1, n + 1 })
	for range halvings {
		sum = d.mul(sum, d.add(sum, two))
	}
	return sum
}

func (d digits) exp(x *big.Float) *big.Float {
	if x.Sign() < 0 {
		return d.quo(one, d.exp(d.neg(x)))
	}
	return d.add(one, d.expm1(x))
}

func (d digits) log(x *big.Float) *big.Float {
	twos := exponent(d.mul(x, d.of(math.Sqrt2))) - 1
	near := new(big.Float).SetMantExp(x, -twos)
	z := d.quo(d.sub(near, one), d.add(near, one))
	return d.add(d.shift(d.arc(z, d.mul(z, z)), 1), d.mul(d.of(float64(twos)), d.constants().ln2))
}

// log1p is log(1 + x).
func (d digits) log1p(x *big.Float) *big.Float {
	if exponent(x) > -2 {
		return d.log(d.add(one, x))
	}
	z := d.quo(x, d.add(two, x))
	return d.shift(d.arc(z, d.mul(z, z)), 1)
}

func (d digits) atan(x *big.Float) *big.Float {
	const halvings = 4
	for range halvings {
		x = d.quo(x, d.add(one, d.sqrt(d.add(one, d.mul(x, x)))))
	}
	return d.shift(d.arc(x, d.neg(d.mul(x, x))), halvings)
}

func (d digits) atan2(y, x *big.Float) *big.Float {
	pi := d.constants().pi
	switch {
	case y.Sign() < 0:
		return d.neg(d.atan2(d.neg(y), x))
	case x.Sign() > 0:
		return d.atan(d.quo(y, x))
	case x.Sign() < 0:
		return d.add(pi, d.atan(d.quo(y, x)))
	case y.Sign() == 0:
		return d.new()
	}
	return d.shift(pi, -1)
}

// wave is the sine of x plus that many quarter turns.
func (d digits) wave(x *big.Float, quarters int64) *big.Float {
	wide := d + digits(128*(2+max(0, exponent(x))/128)) // so that the remainder keeps its digits
	quarter := wide.shift(wide.constants().pi, -1)
	turns := floor(wide.add(wide.quo(x, quarter), big.NewFloat(0.5)))
	rest := wide.sub(x, wide.mul(turns, quarter))
	whole, _ := turns.Int(nil)
	quadrant := whole.Mod(whole.Add(whole, big.NewInt(quarters)), big.NewInt(4)).Int64()
	first, odd := rest, int64(1)
	if quadrant%2 == 1 {
		first, odd = one, 0
	}
	value := d.series(first, d.neg(d.mul(rest, rest)), func(n int64) (int64, int64) { return 1, (2*n + odd) * (2*n + odd - 1) })
	if quadrant >= 2 {
		return d.neg(value)
	}
	return value
}

func (d digits) sinh(x *big.Float) *big.Float {
	return d.shift(d.sub(d.expm1(x), d.expm1(d.neg(x))), -1)
}

func (d digits) cosh(x *big.Float) *big.Float {
	return d.shift(d.add(d.exp(x), d.exp(d.neg(x))), -1)
}

func (d digits) asinh(x *big.Float) *big.Float {
	if x.Sign() < 0 {
		return d.neg(d.asinh(d.neg(x)))
	}
	square := d.mul(x, x)
	return d.log1p(d.add(x, d.quo(square, d.add(one, d.sqrt(d.add(one, square))))))
}

// leg is sqrt(1 - x²).
func (d digits) leg(x *big.Float) *big.Float { return d.sqrt(d.mul(d.sub(one, x), d.add(one, x))) }

// erf takes an x of at most about 40.
func (d digits) erf(x *big.Float) *big.Float {
	square := d.mul(x, x)
	sum := d.series(x, square, func(n int64) (int64, int64) { return 2, 2*n + 1 })
	return d.quo(d.shift(sum, 1), d.mul(d.exp(square), d.sqrt(d.constants().pi)))
}

// normcdf takes an x of at most about 40. The lower tail is a difference, which needs as many more bits as it has leading zeros.
func (d digits) normcdf(x *big.Float) *big.Float {
	below := min(0, float(x))
	wide := d + digits(128*math.Ceil(below*below/128))
	return d.shift(wide.add(one, wide.erf(wide.quo(x, wide.sqrt(two)))), -1)
}

func truncate(x *big.Float) *big.Float {
	whole, _ := x.Int(nil)
	return new(big.Float).SetInt(whole)
}

func floor(x *big.Float) *big.Float {
	whole, accuracy := x.Int(nil)
	if accuracy == big.Above {
		whole.Sub(whole, big.NewInt(1))
	}
	return new(big.Float).SetInt(whole)
}
