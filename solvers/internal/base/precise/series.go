package precise

import (
	"math/big"
	"sync"
)

// The elementary functions in big.Float, by reducing the argument and summing a Taylor series
// (Brent and Zimmermann, "Modern Computer Arithmetic", 2010, chapter 4).
//
// Each works with guardBits more than are asked for. No formula here cancels, and each series stops at a term that is below the last
// of those bits and larger than all that follow together. So the error is some thousand roundings, which the guard bits cover many times over.

const guardBits = 64

// series computes at one precision, guard bits included.
type series uint

func (s series) float() *big.Float              { return new(big.Float).SetPrec(uint(s)) }
func (s series) whole(n int) *big.Float         { return s.float().SetInt64(int64(n)) }
func (s series) add(a, b *big.Float) *big.Float { return s.float().Add(a, b) }
func (s series) mul(a, b *big.Float) *big.Float { return s.float().Mul(a, b) }
func (s series) div(a, b *big.Float) *big.Float { return s.float().Quo(a, b) }
func (s series) neg(a *big.Float) *big.Float    { return s.float().Neg(a) }
func (s series) sqrt(a *big.Float) *big.Float   { return s.float().Sqrt(a) }

// shift returns a·2^by.
func (s series) shift(a *big.Float, by int) *big.Float {
	shifted := s.float().Set(a)
	return shifted.SetMantExp(shifted, by)
}

// sum adds terms from the first, each the last times factor·above/below, until they no longer count.
func (s series) sum(first, factor *big.Float, ratio func(k int) (above, below int)) *big.Float {
	total, term, small := s.float().Set(first), s.float().Set(first), new(big.Float)
	for k := 1; term.Sign() != 0 && term.MantExp(nil) > total.MantExp(nil)-int(s); k++ {
		above, below := ratio(k)
		term.Mul(term, factor)
		term.Mul(term, small.SetInt64(int64(above)))
		total.Add(total, term.Quo(term, small.SetInt64(int64(below))))
	}
	return total
}

// oddPowers is x + square·x/3 + square²·x/5 + ...: atanh x if square is x², and atan x if it is -x².
func (s series) oddPowers(x, square *big.Float) *big.Float {
	return s.sum(x, square, func(k int) (int, int) { return 2*k - 1, 2*k + 1 })
}

// reduced is the binary exponent below which an argument needs no more reduction.
const reduced = -6

// expm1 is e^x - 1 for x >= 0. It halves x, and undoes that by e^2x - 1 = (e^x - 1)(e^x + 1).
func (s series) expm1(x *big.Float) *big.Float {
	halvings := max(0, x.MantExp(nil)-reduced)
	small := s.shift(x, -halvings)
	y := s.sum(small, small, func(k int) (int, int) { return 1, k + 1 })
	for range halvings {
		y = s.mul(y, s.add(y, s.whole(2)))
	}
	return y
}

func (s series) exp(x *big.Float) *big.Float {
	if x.Sign() < 0 {
		return s.div(s.whole(1), s.exp(s.neg(x)))
	}
	return s.add(s.expm1(x), s.whole(1))
}

// log1p is log(1 + x) for x >= 0. It takes square roots of 1 + x, and ends with log(1 + x) = 2·atanh(x/(2 + x)).
func (s series) log1p(x *big.Float) *big.Float {
	roots := 0
	for one := s.whole(1); x.Sign() != 0 && x.MantExp(nil) > reduced; roots++ {
		x = s.div(x, s.add(s.sqrt(s.add(x, one)), one))
	}
	z := s.div(x, s.add(x, s.whole(2)))
	return s.shift(s.oddPowers(z, s.mul(z, z)), roots+1)
}

// atan halves the angle by tan(a/2) = tan a/(1 + sqrt(1 + tan² a)).
func (s series) atan(x *big.Float) *big.Float {
	halvings := 0
	for one := s.whole(1); x.Sign() != 0 && x.MantExp(nil) > reduced; halvings++ {
		x = s.div(x, s.add(one, s.sqrt(s.add(one, s.mul(x, x)))))
	}
	return s.shift(s.oddPowers(x, s.neg(s.mul(x, x))), halvings)
}

var knownPi sync.Map // series -> *big.Float

func (s series) pi() *big.Float {
	pi, known := knownPi.Load(s)
	if !known {
		pi, _ = knownPi.LoadOrStore(s, s.shift(s.atan(s.whole(1)), 2))
	}
	return pi.(*big.Float)
}

// sin is good for |x| <= 2.
func (s series) sin(x *big.Float) *big.Float {
	return s.sum(x, s.neg(s.mul(x, x)), func(k int) (int, int) { return 1, 2 * k * (2*k + 1) })
}

// erf sums 2/√π·e^(-x²)·Σ x·(2x²)^k/(1·3·…·(2k+1)), whose terms have one sign. They rise at first, and then fall ever faster.
func (s series) erf(x *big.Float) *big.Float {
	square := s.mul(x, x)
	total := s.sum(x, square, func(k int) (int, int) { return 2, 2*k + 1 })
	return s.div(s.shift(total, 1), s.mul(s.sqrt(s.pi()), s.exp(square)))
}
