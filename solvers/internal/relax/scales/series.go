package scales

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/boxqp"
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// scale is the product of s^power[v] and e^(rate[v]·s) over the variables, where s is the size of variable v. The zero value is 1.
type scale struct{ power, rate boxqp.Vector }

// term is a scale times a factor.
type term struct {
	scale
	factor interval.Interval
}

// series encloses an expression wherever it is defined: it is the sum of the terms, for some choice of their
// factors that may depend on the point. No two terms have one scale. Nil is the number 0.
type series []term

// mostTerms limits the work on a product. A longer series gives way to its range.
const mostTerms = 8

func constant(x interval.Interval) series {
	if x.IsEmpty() { // undefined, which matters only if an `if` takes this side
		x = interval.Entire
	}
	return series{{factor: x}}
}

// sizes has the range of each variable's size. A size may be zero only under a power that is not negative.
type sizes []interval.Interval

// ratio encloses a/b.
func (z sizes) ratio(a, b *scale) interval.Interval {
	product := interval.One
	for v, size := range z {
		product = product.Mul(growth(size, interval.Point(a.power[v]).Sub(interval.Point(b.power[v])), interval.Point(a.rate[v]).Sub(interval.Point(b.rate[v]))))
	}
	return product
}

// growth encloses s^power·e^(rate·s).
func growth(size, power, rate interval.Interval) interval.Interval {
	product := interval.One
	switch {
	case power.IsZero():
	case power.IsPoint():
		product = size.Pow(power.Lo)
	default:
		product = size.Log().Mul(power).Exp()
	}
	if !rate.IsZero() {
		product = product.Mul(size.Mul(rate).Exp())
	}
	return product
}

func (z sizes) enclose(s series) (sum interval.Interval) {
	for _, x := range s {
		sum = sum.Add(x.factor.Mul(z.ratio(&x.scale, &scale{})))
	}
	return sum
}

func (z sizes) add(a, b series) series {
	sum := slices.Clone(a)
	for _, x := range b {
		if at := slices.IndexFunc(sum, func(y term) bool { return y.scale == x.scale }); at >= 0 {
			sum[at].factor = sum[at].factor.Add(x.factor)
		} else {
			sum = append(sum, x)
		}
	}
	if sum = slices.DeleteFunc(sum, func(x term) bool { return x.factor.IsZero() }); len(sum) > mostTerms {
		return constant(z.enclose(sum))
	}
	return sum
}

func times(s series, factor interval.Interval) series {
	product := slices.Clone(s)
	for i := range product {
		product[i].factor = product[i].factor.Mul(factor)
	}
	return product
}

// setExponents gives a variable of the term exponents that are known only within ranges. The factor takes what rounding them leaves over.
func (z sizes) setExponents(x *term, v int, power, rate interval.Interval) {
	if !power.Bounded() || !rate.Bounded() {
		x.power[v], x.rate[v], x.factor = 0, 0, interval.Entire
		return
	}
	x.power[v], x.rate[v] = power.Hi, rate.Hi
	x.factor = x.factor.Mul(growth(z[v], power.Sub(interval.Point(power.Hi)), rate.Sub(interval.Point(rate.Hi))))
}

func (z sizes) multiply(a, b series) series {
	var products series
	for _, x := range a {
		for _, y := range b {
			product := term{factor: x.factor.Mul(y.factor)}
			for v := range z {
				z.setExponents(&product, v, interval.Point(x.power[v]).Add(interval.Point(y.power[v])), interval.Point(x.rate[v]).Add(interval.Point(y.rate[v])))
			}
			products = append(products, product)
		}
	}
	return z.add(nil, products)
}

// leading takes all terms together under the scale that leaves the others least room, which keeps the factor away from zero if any does.
func (z sizes) leading(s series) term {
	best, least := term{factor: z.enclose(s)}, math.Inf(1)
	for _, head := range s {
		sum := term{scale: head.scale}
		for _, x := range s {
			sum.factor = sum.factor.Add(x.factor.Mul(z.ratio(&x.scale, &head.scale)))
		}
		if doubt := sum.factor.Width() / math.Abs(sum.factor.Clamp(0)); doubt < least {
			best, least = sum, doubt
		}
	}
	return best
}

// power raises a series to a number.
func (z sizes) power(s series, exponent float64) series {
	base := z.leading(s)
	result := term{factor: base.factor.Pow(exponent)}
	if result.factor.IsEmpty() {
		return constant(interval.Entire)
	}
	for v := range z {
		z.setExponents(&result, v, interval.Point(base.power[v]).Scale(exponent), interval.Point(base.rate[v]).Scale(exponent))
	}
	return series{result}
}

// exponential writes e^u as 1 + u·e^ξ for a small u, so that 1 - e^u keeps the scale of u. The multiples of a size in a large u become rates.
func (z sizes) exponential(s series) series {
	const small = 2
	if u := z.enclose(s); u.Magnitude() <= small && slices.ContainsFunc(s, func(x term) bool { return x.scale != scale{} }) {
		return z.add(constant(interval.One), times(s, u.Hull(interval.Point(0)).Exp()))
	}
	result := term{factor: interval.One}
	for _, x := range s {
		if v := x.variable(); v >= 0 && x.factor.Bounded() && x.factor.Width() <= 1e-9*x.factor.Magnitude() {
			z.setExponents(&result, v, interval.Interval{}, x.factor)
		} else {
			result.factor = result.factor.Mul(z.enclose(series{x}).Exp())
		}
	}
	return series{result}
}

// either encloses whichever of two series is taken.
func (z sizes) either(a, b series) series {
	share := interval.New(0, 1)
	return z.add(b, times(z.add(a, times(b, interval.Point(-1))), share))
}

// variable returns the one whose size the scale is, or -1.
func (s *scale) variable() int {
	v := slices.Index(s.power[:], 1)
	if v < 0 || *s != sizeOf(v) {
		return -1
	}
	return v
}

func sizeOf(v int) (s scale) {
	s.power[v] = 1
	return s
}

// meets reports whether two scales have a variable in common.
func (s *scale) meets(other *scale) bool {
	for v := range s.power {
		if (s.power[v] != 0 || s.rate[v] != 0) && (other.power[v] != 0 || other.rate[v] != 0) {
			return true
		}
	}
	return false
}
