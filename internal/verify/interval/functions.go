package interval

import "math"

// rising encloses a rising function f on a, from its enclosures at the ends. The function is
// defined above the number start, where it tends to least, and it grows without bound.
func (a Interval) rising(f func(float64) Interval, start, least float64) Interval {
	if a.Hi <= start {
		return Empty
	}
	if a.IsPoint() {
		return f(a.Lo)
	}
	values := AtLeast(least)
	if a.Lo > start {
		values.Lo = f(a.Lo).Lo
	}
	if a.Hi < inf {
		values.Hi = f(a.Hi).Hi
	}
	return values
}

// Exp is eᵃ.
func (a Interval) Exp() Interval { return a.rising(exp, -inf, 0) }

// Log is ln a.
func (a Interval) Log() Interval { return a.rising(log, 0, -inf) }

// Softplus is ln(eᵃ + 1).
func (a Interval) Softplus() Interval { return a.rising(softplus, -inf, 0) }

func softplus(x float64) Interval { return Point(max(x, 0)).Add(log1p(exp(-math.Abs(x)))) }

// Softminus is ln(eᵃ − 1), the inverse of Softplus.
func (a Interval) Softminus() Interval { return a.rising(softminus, 0, -inf) }

func softminus(x float64) Interval {
	if x <= smallPower {
		return smallExpm1(Point(x)).Log()
	}
	return Point(x).Add(log1p(exp(-x).Neg()))
}

// Expm1 is eᵃ − 1, with all its digits for a small a.
func (a Interval) Expm1() Interval { return a.rising(expm1, -inf, -1) }

func expm1(x float64) Interval {
	if math.Abs(x) <= smallPower {
		return smallExpm1(Point(x))
	}
	return exp(x).Sub(One)
}

// XLogX is a·ln a. It falls from 0 to −1/e at 1/e, and then rises.
func (a Interval) XLogX() Interval {
	if a.Hi <= 0 {
		return Empty
	}
	values := Zero
	if a.Lo > 0 {
		values = Point(a.Lo).Mul(log(a.Lo))
	}
	if a.Hi < inf {
		values = values.Hull(Point(a.Hi).Mul(log(a.Hi)))
	} else {
		values.Hi = inf
	}
	if turn := around(1 / math.E); !a.Meet(turn).IsEmpty() {
		values = values.Hull(turn.Neg())
	}
	return values
}

// Sin is sin a.
func (a Interval) Sin() Interval { return a.wave(0) }

// Cos is cos a.
func (a Interval) Cos() Interval { return a.wave(1) }

// wave encloses sin(a + quarters·π/2): its values at the ends, and any crest or trough between.
func (a Interval) wave(quarters int) Interval {
	const fullTurn = 7 // more than 2π
	limits := Interval{-1, 1}
	if a.Abs().Hi > largestAngle || a.Hi-a.Lo > fullTurn {
		return limits
	}
	values := sine(a.Lo, quarters)
	if !a.IsPoint() {
		values = values.Hull(sine(a.Hi, quarters))
	}
	turns := a.Add(a).Div(Pi)
	for k := math.Ceil(turns.Lo); k <= turns.Hi; k++ {
		switch (int(k) + quarters) & 3 {
		case 1:
			values.Hi = 1
		case 3:
			values.Lo = -1
		}
	}
	return values.Meet(limits)
}

// Pow is a^b, with 0^0 = 1. A negative number has only whole powers, and zero no negative ones.
func (a Interval) Pow(b Interval) Interval {
	values := Empty
	if a.Hi >= 0 {
		values = a.Meet(NonNegative).sizePow(b)
	}
	if whole := b.WholeNumbers(); a.Lo < 0 && !whole.IsEmpty() {
		sizes := a.Neg().Meet(NonNegative).sizePow(whole)
		switch {
		case !whole.IsPoint():
			return Entire
		case math.Mod(whole.Lo, 2) != 0:
			sizes = sizes.Neg()
		}
		values = values.Hull(sizes)
	}
	return values
}

// largestProduct is the largest exponent that is worked out by multiplying.
const largestProduct = 64

// sizePow is a^b for a ≥ 0.
func (a Interval) sizePow(b Interval) Interval {
	switch {
	case a == Zero:
		values := Empty
		if b.Hi > 0 {
			values = Zero
		}
		if b.Has(0) {
			values = values.Hull(One)
		}
		return values
	case b == Point(0.5):
		return a.Sqrt()
	case b.IsWholeNumber() && math.Abs(b.Lo) <= largestProduct:
		power := One
		for n := int(math.Abs(b.Lo)); n > 0; n /= 2 {
			if n%2 == 1 {
				power = power.Mul(a)
			}
			if n > 1 {
				a = a.Mul(a)
			}
		}
		if b.Lo < 0 {
			return One.Div(power)
		}
		return power
	}
	return b.Mul(a.Log()).Exp() // the limits at a = 0 hold the values there
}
