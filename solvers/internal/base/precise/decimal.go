package precise

import (
	"math"
	"math/big"
	"strconv"
	"strings"
)

// Rounding to whole numbers and to decimal places, as AMPL's solver library does it: a tie goes to the even
// neighbour, and the result is the float64 that the rounded decimal is read as. Each of these functions never falls.

func floor(x *big.Rat) *big.Rat { return new(big.Rat).SetInt(new(big.Int).Div(x.Num(), x.Denom())) }

func powerOfTen(n int) *big.Rat {
	power := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(n, -n))), nil))
	if n < 0 {
		return power.Inv(power)
	}
	return power
}

// Floor returns the largest whole number that is at most x.
func (x Number) Floor() Number {
	return monotone(x, func(x Number) Number { return exactly(floor(x.lo)) })
}

// Ceil returns the smallest whole number that is at least x.
func (x Number) Ceil() Number { return x.Neg().Floor().Neg() }

// Mod returns what is left of x after taking off whole multiples of y, with the sign of x.
func (p Bits) Mod(x, y Number) Number {
	if x.isExact() && y.isExact() && !y.is(0) { // whatever the size of the quotient
		multiples := new(big.Rat).Quo(x.lo, y.lo)
		multiples.SetInt(new(big.Int).Quo(multiples.Num(), multiples.Denom()))
		return exactly(multiples.Sub(x.lo, multiples.Mul(multiples, y.lo)))
	}
	return p.Sub(x, p.Mul(y, odd(p.Div(x, y), Number.Floor)))
}

// mostPlaces is more decimal places, before or after the point, than any float64 has.
const mostPlaces = 1100

// byDigits applies a rounding of positive numbers, with the whole part of the count of digits.
func byDigits(x, digits Number, round func(size *big.Rat, digits int) *big.Rat) Number {
	if result, lacks := lacking(x, digits); lacks {
		return result
	}
	count := odd(digits.Min(Float(mostPlaces)).Max(Float(-mostPlaces)), Number.Floor)
	if !count.isExact() {
		return Unknown
	}
	return odd(x, func(x Number) Number {
		if x.is(0) {
			return x
		}
		if value, _ := round(x.lo, int(count.lo.Num().Int64())).Float64(); !math.IsInf(value, 0) {
			return Float(value)
		}
		return Unknown
	})
}

func nearest(size *big.Rat, places int) *big.Rat {
	scale := powerOfTen(places)
	raised := new(big.Rat).Mul(size, scale)
	whole := floor(raised.Add(raised, half.lo))
	if raised.IsInt() && whole.Num().Bit(0) == 1 {
		whole.Sub(whole, one.lo)
	}
	return whole.Quo(whole, scale)
}

// Round returns x rounded to a number of decimal places.
func Round(x, places Number) Number { return byDigits(x, places, nearest) }

// Trunc returns x cut off after a number of decimal places. The float64 of 0.3 is a little less than 0.3, and yet counts as that.
func Trunc(x, places Number) Number {
	return byDigits(x, places, func(size *big.Rat, places int) *big.Rat {
		near := nearest(size, places)
		if read, _ := near.Float64(); near.Cmp(size) <= 0 || !math.IsInf(read, 0) && rat(read).Cmp(size) <= 0 {
			return near
		}
		return near.Sub(near, powerOfTen(-places))
	})
}

// Precision returns x rounded to a number of significant digits. A count of 0 keeps all digits, and a negative one counts as 1.
func Precision(x, digits Number) Number {
	return byDigits(x, digits, func(size *big.Rat, digits int) *big.Rat {
		if digits == 0 {
			return size
		}
		exponent := int(float64(size.Num().BitLen()-size.Denom().BitLen())*math.Ln2/math.Ln10) + 2
		for size.Cmp(powerOfTen(exponent)) < 0 {
			exponent--
		}
		return nearest(size, max(digits, 1)-1-exponent)
	})
}

// AsWritten returns the number that a user would have written to get the float64: a decimal of at most
// 15 digits, a whole number, or a simple fraction such as 1/3. It reports false if there is none, as for π.
func AsWritten(x float64) (Number, bool) {
	const mostDigits, largestDenominator = 15, 1000
	text := strconv.FormatFloat(x, 'e', -1, 64)
	if digits := strings.IndexByte(strings.TrimPrefix(text, "-"), 'e') - len("."); digits <= mostDigits {
		decimal, _ := new(big.Rat).SetString(text)
		return exactly(decimal), true
	}
	if x == math.Trunc(x) {
		return Float(x), true
	}
	// In a larger number, too few digits are left to tell a fraction from chance.
	for below := 1.0; below <= largestDenominator && math.Abs(x) < 1e6; below++ {
		if above := math.Round(x * below); above/below == x {
			return exactly(big.NewRat(int64(above), int64(below))), true
		}
	}
	return Unknown, false
}
