package ray

import (
	"math"
	"math/big"
	"strconv"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// polynomial holds the exact coefficients of the powers of t, from t⁰ on. Nil stands for anything that is no polynomial, or too large a one.
type polynomial []coefficient

// coefficient has the size that it would have if nothing in it had cancelled.
type coefficient struct {
	value *big.Rat
	size  float64
}

const (
	highestDegree = 16
	mostBits      = 4096
	// clear is the share of its size that a coefficient must keep to count as more than the rounding of the user's numbers.
	clear = 1e-9
)

// decimal is the shortest decimal that gives a float64, which is what the user wrote.
func decimal(x float64) *big.Rat {
	value, _ := new(big.Rat).SetString(strconv.FormatFloat(x, 'g', -1, 64))
	return value
}

func written(x float64) coefficient { return coefficient{decimal(x), math.Abs(x)} }

func enclose(x *big.Rat) interval.Interval {
	near, exact := x.Float64()
	if exact {
		return interval.Point(near)
	}
	return interval.New(math.Nextafter(near, math.Inf(-1)), math.Nextafter(near, math.Inf(1)))
}

// combined adds up the coefficients that term gives for each power below the length.
func combined(length int, term func(power int, add func(*big.Rat, float64))) polynomial {
	if length > highestDegree+1 {
		return nil
	}
	sum := make(polynomial, length)
	for power := range sum {
		c := &sum[power]
		c.value = new(big.Rat)
		term(power, func(value *big.Rat, size float64) { c.value.Add(c.value, value); c.size += size })
		if c.value.Num().BitLen()+c.value.Denom().BitLen() > mostBits {
			return nil
		}
	}
	return sum
}

func (p polynomial) plus(q polynomial) polynomial {
	if p == nil || q == nil {
		return nil
	}
	return combined(max(len(p), len(q)), func(power int, add func(*big.Rat, float64)) {
		for _, summand := range [...]polynomial{p, q} {
			if power < len(summand) {
				add(summand[power].value, summand[power].size)
			}
		}
	})
}

func (p polynomial) times(q polynomial) polynomial {
	if p == nil || q == nil {
		return nil
	}
	return combined(len(p)+len(q)-1, func(power int, add func(*big.Rat, float64)) {
		for i := max(0, power-len(q)+1); i <= min(power, len(p)-1); i++ {
			add(new(big.Rat).Mul(p[i].value, q[power-i].value), p[i].size*q[power-i].size)
		}
	})
}

// reciprocal is nil unless the polynomial is a number other than zero.
func (p polynomial) reciprocal() polynomial {
	if len(p) != 1 || p[0].value.Sign() == 0 {
		return nil
	}
	inverse := new(big.Rat).Inv(p[0].value)
	near, _ := inverse.Float64()
	return polynomial{{inverse, near * near * p[0].size}}
}

// course is how the polynomial behaves for t >= 0.
func (p polynomial) course() course {
	c := course{polynomial: p, within: enclose(p[0].value)}
	for power := 1; power < len(p); power++ {
		sign := p[power].value.Sign()
		if sign == 0 {
			continue
		}
		c.within = c.within.Add(interval.AtLeast(0).Scale(float64(sign)))
		c.limit, c.slowest, c.fastest = sign, float64(power), float64(power)
		if near, _ := p[power].value.Float64(); !(math.Abs(near) > clear*p[power].size) {
			c.limit = 0
		}
	}
	return c
}
