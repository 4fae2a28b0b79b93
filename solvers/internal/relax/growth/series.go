package growth

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// term is a coefficient times t to a power.
type term struct {
	power       float64
	coefficient interval.Interval
}

// series encloses an expression for every t from the radius on: it is the sum of the terms, for some choice of
// their coefficients that may depend on the point. The highest power comes first. Nil is the number 0.
type series []term

// Powers are multiples of powerGrain and at most highestPower, so that sums of them are exact.
const (
	powerGrain   = 1.0 / 64
	highestPower = 1 << 20
	// mostTerms limits the work on a product. The lowest terms past it are taken together.
	mostTerms = 6
)

func constant(x interval.Interval) series { return series{{0, x}} }

// tail is the range of t, which is at least 1.
type tail struct{ interval.Interval }

// lowered writes a term with a higher power.
func (t tail) lowered(x term, power float64) interval.Interval {
	if x.power == power {
		return x.coefficient
	}
	return x.coefficient.Mul(t.Pow(x.power - power))
}

// leading takes all terms together under the highest power.
func (t tail) leading(s series) term {
	if len(s) == 0 {
		return term{}
	}
	sum := term{power: s[0].power}
	for _, x := range s {
		sum.coefficient = sum.coefficient.Add(t.lowered(x, sum.power))
	}
	return sum
}

func (t tail) add(a, b series) series {
	var sum series
	all := slices.Concat(a, b)
	slices.SortStableFunc(all, func(x, y term) int { return cmp.Compare(y.power, x.power) })
	for _, x := range all {
		switch last := len(sum) - 1; {
		case x.coefficient.IsZero():
		case last >= 0 && (sum[last].power == x.power || len(sum) == mostTerms):
			sum[last].coefficient = sum[last].coefficient.Add(t.lowered(x, sum[last].power))
		default:
			sum = append(sum, x)
		}
	}
	return sum
}

func negate(s series) series {
	negative := make(series, len(s))
	for i, x := range s {
		negative[i] = term{x.power, x.coefficient.Neg()}
	}
	return negative
}

func (t tail) multiply(a, b series) series {
	var products series
	for _, x := range a {
		for _, y := range b {
			if math.Abs(x.power+y.power) > highestPower {
				return constant(interval.Entire)
			}
			products = append(products, term{x.power + y.power, x.coefficient.Mul(y.coefficient)})
		}
	}
	return t.add(products, nil)
}

// power raises a series to a constant exponent, where that is real.
func (t tail) power(s series, exponent float64) series {
	base := t.leading(s)
	exact := interval.Point(base.power).Scale(exponent)
	rounded := math.Round(exact.Mid()/powerGrain) * powerGrain
	if !(math.Abs(rounded) <= highestPower) {
		return constant(interval.Entire)
	}
	coefficient := base.coefficient.Pow(exponent)
	if rest := exact.Sub(interval.Point(rounded)); !rest.IsZero() {
		coefficient = coefficient.Mul(t.Log().Mul(rest).Exp())
	}
	return series{{rounded, coefficient}}
}

// either encloses whichever of two series is taken.
func (t tail) either(a, b series) series {
	first, second := t.leading(a), t.leading(b)
	power := max(first.power, second.power)
	return series{{power, t.lowered(first, power).Hull(t.lowered(second, power))}}
}

// least is a lower bound on the series. Terms that cannot be negative count only once they are the highest that is positive.
func (t tail) least(s series) float64 {
	var low series
	for _, x := range s {
		if lo := x.coefficient.Lo; math.IsInf(lo, -1) || x.coefficient.IsEmpty() {
			return math.Inf(-1)
		} else if lo != 0 {
			low = append(low, term{x.power, interval.Point(lo)})
		}
	}
	sum := t.leading(low)
	return sum.coefficient.Mul(t.Pow(sum.power)).Lo
}

// enclose forgets how a series depends on t.
func (t tail) enclose(s series) interval.Interval {
	return interval.New(t.least(s), -t.least(negate(s)))
}

// rises reports whether the series is sure to grow without end.
func (s series) rises() bool {
	for _, x := range s {
		if x.coefficient.Lo != 0 {
			return x.power > 0 && x.coefficient.Lo > 0
		}
	}
	return false
}
