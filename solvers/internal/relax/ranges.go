package relax

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
)

// Shrank reports whether a range lost a share of its width, or an end gained a sign or lost half its size.
func Shrank(old, now interval.Interval) bool {
	const share = 0.03
	leapt := func(old, now float64) bool { return now > old && (old <= 0 && now > old/2 || old > 0 && now > 2*old) }
	return now.Width() < (1-share)*old.Width() || leapt(old.Lo, now.Lo) || leapt(-old.Hi, -now.Hi)
}

// WeakSign is +1 for a range with no negative number, -1 for one with no positive number, and 0 for zero and the rest.
func WeakSign(within interval.Interval) int8 {
	switch {
	case within.Lo >= 0 && within.Hi > 0:
		return 1
	case within.Hi <= 0 && within.Lo < 0:
		return -1
	}
	return 0
}

// PowerImage encloses base^exponent where that is real.
func PowerImage(base, exponent interval.Interval) interval.Interval {
	if exponent.IsPoint() {
		return base.Pow(exponent.Lo)
	}
	hull := interval.Empty
	if base.Hi > 0 {
		hull = base.Log().Mul(exponent).Exp()
	}
	if base.Contains(0) && exponent.Hi > 0 {
		hull = hull.Hull(interval.Point(0))
	}
	if base.Contains(0) && exponent.Contains(0) {
		hull = hull.Hull(interval.One)
	}
	switch whole := exponent.Whole(); {
	case base.Lo >= 0 || whole.IsEmpty():
	case whole.IsPoint():
		hull = hull.Hull(interval.New(base.Lo, math.Min(base.Hi, 0)).Pow(whole.Lo))
	default:
		size := base.Neg().Log().Mul(whole).Exp().Hi
		hull = hull.Hull(interval.New(-size, size))
	}
	return hull
}
