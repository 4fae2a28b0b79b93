package precise

import (
	"math"
	"math/big"
)

// Every function is built from the few of series.go. Where a formula cancels, the result is only wider, never wrong.
// At the arguments where a function's value is rational, such as 0 for the sine or 1000 for log10, the result is exact.

var one, two, half = Float(1), Float(2), Float(0.5)

// rising encloses a function of series.go that rises on x. None magnifies the rounding of its argument by more than a thousand.
func (p Bits) rising(x Number, f func(series, *big.Float) *big.Float) Number {
	if !x.Known() {
		return x
	}
	s := series(p + guardBits)
	lo := f(s, s.float().SetRat(x.lo))
	hi := lo
	if !x.isExact() {
		hi = f(s, s.float().SetRat(x.hi))
	}
	return p.result(p.padded(lo, -1), p.padded(hi, 1))
}

// padded moves a series' result by more than its error, down or up.
func (p Bits) padded(y *big.Float, way int) *big.Rat {
	s := series(p + guardBits)
	end, _ := s.add(y, s.shift(s.mul(y, s.whole(way*y.Sign())), -int(p))).Rat(nil)
	return end
}

// from limits x to the domain that starts at the edge, and is open there unless the edge is included.
func from(x, edge Number, included bool) Number {
	if included {
		return If(edge, x, x, Undefined)
	}
	return If(x, edge, Undefined, x)
}

// monotone encloses a function that rises or falls, from its enclosures at both ends.
func monotone(x Number, f func(Number) Number) Number {
	if !x.Known() {
		return x
	}
	if x.isExact() {
		return f(x)
	}
	return hull(f(exactly(x.lo)), f(exactly(x.hi)))
}

// odd encloses a monotone function with f(-x) = -f(x), from its values at exact x >= 0.
func odd(x Number, f func(Number) Number) Number {
	return monotone(x, func(x Number) Number {
		if x.lo.Sign() < 0 {
			return f(x.Neg()).Neg()
		}
		return f(x)
	})
}

func (x Number) above(limit float64) bool { return x.lo.Cmp(rat(limit)) > 0 }

// Sqrt returns the square root of x.
func (p Bits) Sqrt(x Number) Number {
	x = from(x, Float(0), true)
	if root, ok := exactRoot(x, 2); ok {
		return root
	}
	return p.rising(x, series.sqrt)
}

// exactRoot returns the n-th root of a number that is not negative, if that is rational.
func exactRoot(x Number, n int64) (Number, bool) {
	if !x.isExact() {
		return Unknown, false
	}
	var roots [2]*big.Int
	for i, part := range [...]*big.Int{x.lo.Num(), x.lo.Denom()} {
		if n == 2 {
			roots[i] = new(big.Int).Sqrt(part)
		} else if rough, _ := part.Float64(); !math.IsInf(rough, 0) {
			roots[i], _ = big.NewFloat(math.Round(math.Pow(rough, 1/float64(n)))).Int(nil)
		}
		if roots[i] == nil || new(big.Int).Exp(roots[i], big.NewInt(n), nil).Cmp(part) != 0 {
			return Unknown, false
		}
	}
	return exactly(new(big.Rat).SetFrac(roots[0], roots[1])), true
}

// overflowing is an exponent at which e^x is beyond float64, and e^-x below its normal numbers.
const overflowing = 711

// Exp returns e^x.
func (p Bits) Exp(x Number) Number {
	return monotone(x, func(x Number) Number {
		switch {
		case x.is(0):
			return one
		case x.above(overflowing):
			return Unknown
		case x.Neg().above(overflowing):
			return between(new(big.Rat), smallest)
		case x.Abs().above(1):
			return p.rising(x, series.exp)
		}
		// This keeps all digits of a tiny x.
		grown := p.Add(one, p.rising(x.Abs(), series.expm1))
		return If(x, Float(0), p.Div(one, grown), grown)
	})
}

// Log returns the natural logarithm of x.
func (p Bits) Log(x Number) Number {
	return monotone(from(x, Float(0), false), func(x Number) Number {
		excess := new(big.Rat)
		if x.above(1) {
			return p.rising(exactly(excess.Sub(x.lo, one.lo)), series.log1p)
		}
		return p.rising(exactly(excess.Sub(excess.Inv(x.lo), one.lo)), series.log1p).Neg()
	})
}

// Log10 returns the decimal logarithm of x.
func (p Bits) Log10(x Number) Number {
	y := p.Div(p.Log(x), p.Log(Float(10)))
	if rough, _ := y.Float64(); y.Known() && x.isExact() && x.lo.Cmp(powerOfTen(int(math.Round(rough)))) == 0 {
		return Float(math.Round(rough))
	}
	return y
}

// Pow returns x^y. A negative x needs a whole y, and zero needs y >= 0.
func (p Bits) Pow(x, y Number) Number {
	const highestRoot = 64
	switch result, lacks := lacking(x, y); {
	case lacks:
		return result
	case x.lo.Sign() < 0 && y.Abs().above(1<<53): // float64 cannot tell such an exponent from its neighbours
		return Unknown
	case y.isExact() && y.lo.IsInt():
		return p.wholePower(x, y.lo.Num())
	case x.is(0) && y.above(0):
		return x
	case x.is(0) && y.Neg().above(0), x.hi.Sign() < 0 && y.Floor().isExact() && y.Floor().lo.Cmp(y.lo) < 0:
		return Undefined
	case x.lo.Sign() == 0 && y.above(0):
		return hull(Float(0), p.Pow(exactly(x.hi), y))
	case x.lo.Sign() <= 0:
		return Unknown
	case y.isExact() && y.lo.Denom().Cmp(big.NewInt(highestRoot)) <= 0:
		if root, ok := exactRoot(x, y.lo.Denom().Int64()); ok {
			return p.wholePower(root, y.lo.Num())
		}
	}
	return p.Exp(p.Mul(y, p.Log(x)))
}

func (p Bits) wholePower(x Number, n *big.Int) Number {
	if n.Sign() < 0 {
		x, n = p.Div(one, x), new(big.Int).Neg(n)
	}
	if n.Bit(0) == 0 {
		x = x.Abs()
	}
	power := one
	for bit := n.BitLen() - 1; bit >= 0 && power.Known(); bit-- {
		if power = p.Mul(power, power); n.Bit(bit) == 1 {
			power = p.Mul(power, x)
		}
	}
	return power
}

func (p Bits) pi() Number {
	pi := series(p + guardBits).pi()
	return between(p.padded(pi, -1), p.padded(pi, 1))
}

// Sin returns the sine of x.
func (p Bits) Sin(x Number) Number { return p.wave(x, Float(0)) }

// Cos returns the cosine of x.
func (p Bits) Cos(x Number) Number {
	if x.Known() && !x.Abs().above(1) { // 1 - 2·sin²(x/2) keeps all digits of a tiny x
		return p.Sub(one, p.Mul(two, p.Pow(p.Sin(p.Mul(half, x)), two)))
	}
	return p.wave(x, half)
}

// wave returns sin(x + phase·π). It takes off the nearest multiple of π, with as many more digits of π as that takes.
func (p Bits) wave(x, phase Number) Number {
	const wordBits = 64
	if !x.Known() {
		return x
	}
	fine := p + Bits(max(0, x.lo.Num().BitLen()-x.lo.Denom().BitLen())/wordBits+1)*wordBits
	pi := fine.pi()
	turns := exactly(floor(fine.Add(fine.Div(exactly(x.lo), pi), fine.Add(phase, half)).lo))
	rest := fine.Add(x, fine.Mul(fine.Sub(phase, turns), pi))
	if !rest.Known() || exactly(rest.hi).above(2) {
		return hull(one.Neg(), one)
	}
	// The slope is at most 1, so the sine moves by no more than the width.
	width := new(big.Rat).Sub(rest.hi, rest.lo)
	sine := p.Add(p.rising(exactly(rest.lo), series.sin), between(new(big.Rat).Neg(width), width)).Min(one).Max(one.Neg())
	if turns.lo.Num().Bit(0) == 1 {
		return sine.Neg()
	}
	return sine
}

// Tan returns the tangent of x.
func (p Bits) Tan(x Number) Number { return p.Div(p.Sin(x), p.Cos(x)) }

// Atan returns the arctangent of x.
func (p Bits) Atan(x Number) Number { return p.rising(x, series.atan) }

// Atan2 returns the angle of the point (x, y): above -π and at most π, and 0 at the origin.
func (p Bits) Atan2(y, x Number) Number {
	switch result, lacks := lacking(x, y); {
	case lacks:
		return result
	case x.above(0) && !y.Abs().above(0), x.above(0) && x.lo.Cmp(y.Abs().lo) > 0:
		return p.Atan(p.Div(y, x))
	case y.above(0):
		return p.Sub(p.Mul(half, p.pi()), p.slant(x, y))
	case y.Neg().above(0):
		return p.Atan2(y.Neg(), x).Neg()
	case y.is(0):
		return If(Float(0), x, y, p.pi())
	}
	return hull(p.pi().Neg(), p.pi())
}

// slant is atan(x/y) for y > 0, also where that quotient would overflow.
func (p Bits) slant(x, y Number) Number {
	if x.Neg().lo.Cmp(y.hi) > 0 {
		return p.Sub(p.Atan(p.Div(y, x.Neg())), p.Mul(half, p.pi()))
	}
	return p.Atan(p.Div(x, y))
}

// cathetus is sqrt(1 - x²).
func (p Bits) cathetus(x Number) Number { return p.Sqrt(p.Mul(p.Sub(one, x), p.Add(one, x))) }

// Asin returns the arcsine of x.
func (p Bits) Asin(x Number) Number { return p.Atan2(x, p.cathetus(x)) }

// Acos returns the arccosine of x.
func (p Bits) Acos(x Number) Number { return p.Atan2(p.cathetus(x), x) }

// Sinh returns the hyperbolic sine of x, as 2·sinh(x/2)·cosh(x/2), which overflows no sooner than the result.
func (p Bits) Sinh(x Number) Number {
	root := p.Exp(p.Mul(half, x))
	inverse := p.Div(one, root)
	return p.Mul(p.Mul(half, p.Sub(root, inverse)), p.Add(root, inverse))
}

// Cosh returns the hyperbolic cosine of x.
func (p Bits) Cosh(x Number) Number {
	return p.Add(one, p.Mul(two, p.Pow(p.Sinh(p.Mul(half, x)), two)))
}

// Tanh returns the hyperbolic tangent of x.
func (p Bits) Tanh(x Number) Number {
	return odd(x, func(x Number) Number {
		return p.Sub(one, p.Mul(two, p.Logistic(p.Mul(x.Min(Float(overflowing)), Float(-2)))))
	})
}

// Logistic returns 1/(1 + e^-x).
func (p Bits) Logistic(x Number) Number {
	return monotone(x, func(x Number) Number {
		small := p.Exp(x.Abs().Neg())
		lesser := p.Div(small, p.Add(one, small))
		return If(x, Float(0), lesser, p.Sub(one, lesser))
	})
}

// Asinh returns the inverse hyperbolic sine of x.
func (p Bits) Asinh(x Number) Number {
	return odd(x, func(x Number) Number {
		if x.above(1) {
			return p.Add(p.Log(x), p.Log(p.Add(one, p.Sqrt(p.Add(one, p.Pow(x, Float(-2)))))))
		}
		return p.Atanh(p.Div(x, p.Sqrt(p.Add(one, p.Mul(x, x)))))
	})
}

// Acosh returns the inverse hyperbolic cosine of x.
func (p Bits) Acosh(x Number) Number {
	return p.Mul(two, p.Asinh(p.Sqrt(p.Mul(half, p.Sub(x, one)))))
}

// Atanh returns the inverse hyperbolic tangent of x.
func (p Bits) Atanh(x Number) Number {
	return p.Mul(half, p.Sub(p.Log(p.Add(one, x)), p.Log(p.Sub(one, x))))
}

// Erf returns the error function of x.
func (p Bits) Erf(x Number) Number {
	return odd(x, func(x Number) Number {
		if x.above(1) {
			return p.Sub(one, p.erfc(x))
		}
		return p.rising(x, series.erf)
	})
}

// erfc is 1 - erf(x) for an exact x >= 0. The difference cancels x²·log2(e) bits, so it is computed with that many more.
func (p Bits) erfc(x Number) Number {
	const underflowing, wordBits = 27, 64
	if x.above(underflowing) {
		return between(new(big.Rat), smallest)
	}
	rough, _ := x.Float64()
	fine := p + Bits(rough*rough*math.Log2E/wordBits+1)*wordBits
	return p.Sub(one, fine.rising(x, series.erf))
}

// Normcdf returns the standard normal distribution function of x.
func (p Bits) Normcdf(x Number) Number {
	return monotone(p.Div(x, p.Sqrt(two)), func(z Number) Number {
		tail := p.Mul(half, p.erfc(z.Abs()))
		return If(z, Float(0), tail, p.Sub(one, tail))
	})
}
