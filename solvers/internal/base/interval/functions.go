package interval

import "math"

// Pi contains the real number pi.
var Pi = Interval{math.Pi, math.Nextafter(math.Pi, 4)}

// Abs returns |x|.
func (x Interval) Abs() Interval {
	switch {
	case x.Lo >= 0:
		return x
	case x.Hi <= 0:
		return x.Neg()
	}
	return Interval{0, x.Magnitude()}
}

// Max returns the larger of x and y.
func (x Interval) Max(y Interval) Interval { return Interval{larger(x.Lo, y.Lo), larger(x.Hi, y.Hi)} }

// Exp returns e^x.
func (x Interval) Exp() Interval {
	lo := math.Exp(x.Lo)
	hi := lo
	if x.Hi != x.Lo {
		hi = math.Exp(x.Hi)
	}
	result := Interval{larger(0, padDown(smaller(lo, 1e307))), padUp(hi)}
	if x.Lo >= 0 {
		result.Lo = larger(result.Lo, 1)
	}
	if x.Hi <= 0 {
		result.Hi = smaller(result.Hi, 1)
	}
	return result
}

// Log returns the logarithm of x's positive numbers.
func (x Interval) Log() Interval {
	if x.Hi <= 0 {
		return Empty
	}
	hi := math.Log(larger(x.Hi, tiny)) // math.Log is not accurate on subnormals everywhere
	result := Interval{-inf, hi + math.Abs(hi)*libraryError}
	if x.Lo >= tiny {
		lo := hi
		if x.Lo != x.Hi {
			lo = math.Log(x.Lo)
		}
		result.Lo = lo - math.Abs(lo)*libraryError
	}
	return result
}

// Sqrt returns the square root of x's non-negative numbers.
func (x Interval) Sqrt() Interval {
	if x.Hi < 0 {
		return Empty
	}
	result := Interval{0, math.Sqrt(x.Hi)}
	if x.Hi > 0 && x.Hi < inf && (x.Hi < tiny || math.FMA(result.Hi, result.Hi, -x.Hi) < 0) {
		result.Hi = -below(-result.Hi)
	}
	if x.Lo >= tiny {
		if result.Lo = math.Sqrt(x.Lo); math.FMA(result.Lo, result.Lo, -x.Lo) > 0 {
			result.Lo = below(result.Lo)
		}
	}
	return result
}

// Pow returns x^p where that is real: a fractional p needs x >= 0, and a negative p needs x != 0.
func (x Interval) Pow(p float64) Interval {
	if p == 0 {
		return One
	}
	result := Empty
	if x.Hi >= 0 {
		result = x.Intersect(NonNegative).powNonNegative(p)
	}
	if x.Lo < 0 && p == math.Trunc(p) {
		mirrored := x.Neg().Intersect(NonNegative).powNonNegative(p)
		if math.Mod(p, 2) != 0 {
			mirrored = mirrored.Neg()
		}
		result = result.Hull(mirrored)
	}
	return result
}

// Root returns the non-negative numbers whose p-th power lies in x, for p != 0.
func (x Interval) Root(p float64) Interval {
	x = x.Intersect(NonNegative)
	switch {
	case x.IsEmpty():
		return Empty
	case p == 2:
		return x.Sqrt()
	case p == 0.5 || p == -1 || p == 1:
		return x.powNonNegative(1 / p)
	}
	return x.PowPositive(One.Div(Point(p)))
}

func (x Interval) powNonNegative(p float64) Interval {
	switch {
	case p == 0.5:
		return x.Sqrt()
	case p != math.Trunc(p) || math.Abs(p) > 1024:
		return x.PowPositive(Point(p))
	case p < 0:
		return One.Div(x.powNonNegative(-p))
	}
	result := One
	for n := int(p); ; x = x.Mul(x) {
		if n&1 == 1 {
			result = x.Mul(result)
		}
		if n >>= 1; n == 0 {
			return result
		}
	}
}

// PowPositive returns x^p for x >= 0 and an exponent of one sign.
func (x Interval) PowPositive(p Interval) Interval {
	switch {
	case x.Hi > 0:
		return x.Log().Mul(p).Exp()
	case p.Lo > 0:
		return Point(0)
	}
	return Empty
}

// Up to LargestAngle, reducing the argument adds at most AngleError to the error of math.Sin and math.Cos.
const (
	LargestAngle = 1e8
	AngleError   = 4e-15
)

// Sin returns sin(x).
func (x Interval) Sin() Interval {
	if x.Magnitude() < math.Pi {
		return x.wave(math.Sin, 0.25).signedAs(x)
	}
	return x.wave(math.Sin, 0.25)
}

// Cos returns cos(x).
func (x Interval) Cos() Interval { return x.wave(math.Cos, 0) }

// wave encloses a sinusoid whose crests lie at the given share of a turn.
func (x Interval) wave(f func(float64) float64, crest float64) Interval {
	full := Interval{-1, 1}
	if x.Magnitude() > LargestAngle {
		return full
	}
	pad := AngleError * smaller(1, x.Magnitude())
	a, b := f(x.Lo), f(x.Hi)
	result := Interval{padDown(smaller(a, b)) - pad, padUp(larger(a, b)) + pad}
	turns := x.Div(Pi.Scale(2)).Sub(Point(crest))
	if !turns.Whole().IsEmpty() {
		result.Hi = 1
	}
	if !turns.Sub(Point(0.5)).Whole().IsEmpty() {
		result.Lo = -1
	}
	return result.Intersect(full)
}

// Softplus returns log(1 + e^x).
func (x Interval) Softplus() Interval {
	lo := Softplus(x.Lo)
	hi := lo
	if x.Hi != x.Lo {
		hi = Softplus(x.Hi)
	}
	return Interval{larger(0, padDown(lo)), padUp(hi)}
}

// Softplus returns log(1 + e^x) within four ulps, or an underflow.
func Softplus(x float64) float64 { return larger(x, 0) + math.Log1p(math.Exp(-math.Abs(x))) }
