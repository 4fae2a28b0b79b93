// Package precise encloses real numbers as narrowly as it is asked to, for the few points at which float64 cannot decide.
//
// A number is an interval with rational ends. Sums, products and quotients of short rationals stay exact, so ties can be decided.
// Ends that grow long are rounded outward to the working precision. Elementary functions come from series (series.go).
//
// Only the digits go beyond float64, not the range: a result that would overflow is unknown, and one that would underflow
// is known only to be that small.
package precise

import (
	"math"
	"math/big"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// Number is a real number between two rationals, or the lack of one. It never changes. The zero value is Unknown.
type Number struct {
	lo, hi    *big.Rat // the same pointer if it is exact; nil if it is not known
	undefined bool
}

var (
	// Unknown may be any number, or undefined.
	Unknown = Number{}
	// Undefined is proved to have no value, as the logarithm of zero.
	Undefined = Number{undefined: true}
)

// Float returns a finite float64's exact value.
func Float(x float64) Number { return exactly(rat(x)) }

// Within returns some number of a bounded interval.
func Within(x interval.Interval) Number { return between(rat(x.Lo), rat(x.Hi)) }

func rat(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

func exactly(x *big.Rat) Number { return Number{lo: x, hi: x} }

func between(lo, hi *big.Rat) Number {
	if lo == hi || lo.Cmp(hi) == 0 {
		return exactly(lo)
	}
	return Number{lo: lo, hi: hi}
}

// Known reports whether x is proved to have a value, and is enclosed.
func (x Number) Known() bool { return x.lo != nil }

// IsUndefined reports whether x is proved to have no value.
func (x Number) IsUndefined() bool { return x.undefined }

func (x Number) isExact() bool { return x.Known() && x.lo == x.hi }

func (x Number) is(value int64) bool {
	return x.isExact() && x.lo.IsInt() && x.lo.Num().IsInt64() && x.lo.Num().Int64() == value
}

// Float64 returns a float64 near x, and at least its distance from x. That is NaN and 0 for Undefined, and NaN and +Inf for Unknown.
func (x Number) Float64() (value, radius float64) {
	switch {
	case x.undefined:
		return math.NaN(), 0
	case !x.Known():
		return math.NaN(), math.Inf(1)
	}
	middle := new(big.Rat).Add(x.lo, x.hi)
	value, _ = middle.Quo(middle, big.NewRat(2, 1)).Float64()
	centre := rat(value)
	radius, exact := larger(new(big.Rat).Sub(x.hi, centre), new(big.Rat).Sub(centre, x.lo)).Float64()
	if !exact {
		radius = math.Nextafter(radius, math.Inf(1))
	}
	return value, radius
}

// lacking returns what an operation gives if an operand is not known.
func lacking(operands ...Number) (result Number, lacks bool) {
	for _, x := range operands {
		result.undefined, lacks = result.undefined || x.undefined, lacks || !x.Known()
	}
	return result, lacks
}

func larger(a, b *big.Rat) *big.Rat {
	if a.Cmp(b) >= 0 {
		return a
	}
	return b
}

func smaller(a, b *big.Rat) *big.Rat {
	if a.Cmp(b) <= 0 {
		return a
	}
	return b
}

// Neg returns -x.
func (x Number) Neg() Number {
	if !x.Known() {
		return x
	}
	return between(new(big.Rat).Neg(x.hi), new(big.Rat).Neg(x.lo))
}

// Abs returns |x|.
func (x Number) Abs() Number { return x.Max(x.Neg()).Max(Float(0)) }

// Max returns the larger of x and y.
func (x Number) Max(y Number) Number {
	if result, lacks := lacking(x, y); lacks {
		return result
	}
	return between(larger(x.lo, y.lo), larger(x.hi, y.hi))
}

// Min returns the smaller of x and y.
func (x Number) Min(y Number) Number { return x.Neg().Max(y.Neg()).Neg() }

// If returns then where a <= b, and else otherwise. Only the side taken needs a value; if that is in doubt, it encloses both.
func If(a, b, then, otherwise Number) Number {
	switch result, lacks := lacking(a, b); {
	case lacks:
		return result
	case a.hi.Cmp(b.lo) <= 0:
		return then
	case a.lo.Cmp(b.hi) > 0:
		return otherwise
	}
	return hull(then, otherwise)
}

// hull is one of x and y.
func hull(x, y Number) Number {
	if _, lacks := lacking(x, y); lacks {
		return Number{undefined: x.undefined && y.undefined}
	}
	return between(smaller(x.lo, y.lo), larger(x.hi, y.hi))
}

// Bits is a working precision. An operation's result is wider than its operands make it by about 2^-Bits of its size.
type Bits uint

// exactLength is how many times the precision a rational may be long, numerator and denominator together, before it is rounded.
const exactLength = 8

var (
	largest  = rat(math.MaxFloat64)
	smallest = rat(0x1p-1022)
)

// result keeps an operation's ends short, and within the range of float64.
func (p Bits) result(lo, hi *big.Rat) Number {
	lo, hi = p.shortened(lo, big.ToNegativeInf), p.shortened(hi, big.ToPositiveInf)
	if lo == nil || hi == nil {
		return Unknown
	}
	return between(lo, hi)
}

// shortened returns nil for an end that overflows.
func (p Bits) shortened(x *big.Rat, mode big.RoundingMode) *big.Rat {
	const ordinary = 1000 // a binary exponent of that size is far from both ends of the range
	above, below := x.Num().BitLen(), x.Denom().BitLen()
	if exponent := above - below; x.Sign() != 0 && (exponent > ordinary || exponent < -ordinary) {
		switch size, outward := new(big.Rat).Abs(x), (x.Sign() > 0) == (mode == big.ToPositiveInf); {
		case size.Cmp(largest) > 0:
			return nil
		case size.Cmp(smallest) < 0 && outward:
			return size.Mul(smallest, big.NewRat(int64(x.Sign()), 1))
		case size.Cmp(smallest) < 0:
			return new(big.Rat)
		}
	}
	if above+below > exactLength*int(p) {
		x, _ = new(big.Float).SetPrec(uint(p)).SetMode(mode).SetRat(x).Rat(nil)
	}
	return x
}

// Add returns x + y.
func (p Bits) Add(x, y Number) Number {
	if result, lacks := lacking(x, y); lacks {
		return result
	}
	lo := new(big.Rat).Add(x.lo, y.lo)
	if x.isExact() && y.isExact() {
		return p.result(lo, lo)
	}
	return p.result(lo, new(big.Rat).Add(x.hi, y.hi))
}

// Sub returns x - y.
func (p Bits) Sub(x, y Number) Number { return p.Add(x, y.Neg()) }

// Mul returns x*y.
func (p Bits) Mul(x, y Number) Number {
	if result, lacks := lacking(x, y); lacks {
		return result
	}
	var lo, hi *big.Rat
	for _, a := range x.ends() {
		for _, b := range y.ends() {
			if product := new(big.Rat).Mul(a, b); lo == nil {
				lo, hi = product, product
			} else {
				lo, hi = smaller(lo, product), larger(hi, product)
			}
		}
	}
	return p.result(lo, hi)
}

func (x Number) ends() []*big.Rat {
	if x.isExact() {
		return []*big.Rat{x.lo}
	}
	return []*big.Rat{x.lo, x.hi}
}

// Div returns x/y.
func (p Bits) Div(x, y Number) Number {
	switch {
	case y.undefined || y.is(0):
		return Undefined
	case !y.Known() || y.lo.Sign() != y.hi.Sign():
		return Number{undefined: x.undefined}
	}
	return p.Mul(x, between(new(big.Rat).Inv(y.hi), new(big.Rat).Inv(y.lo)))
}
