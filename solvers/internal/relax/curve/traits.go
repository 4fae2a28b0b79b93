package curve

import "github.com/quasisep/quasisep/solvers/internal/base/interval"

// A curve may say more about itself by the methods below, or by embedding a type that has them. Each trait has a default that is always valid.

// total is embedded by a curve that is defined for every number.
type total struct{}

func (total) Defined(interval.Interval) bool { return true }

// rising is embedded by a curve that never falls.
type rising struct{}

func (rising) slopeSigns(interval.Interval) interval.Interval { return interval.One }

// breaking is embedded by a curve that has a kink, a pole or a change of curvature at zero.
type breaking struct{}

func (breaking) breaksAtZero() bool { return true }

// BreaksAtZero reports whether a split at zero removes a kink, a pole or a change of curvature.
func BreaksAtZero(c Curve) bool {
	trait, ok := c.(interface{ breaksAtZero() bool })
	return ok && trait.breaksAtZero()
}

// SlopeSigns has the signs of a curve's slopes on x. Where x leaves the curve's domain it has both, since the domain is a constraint.
func SlopeSigns(c Curve, x interval.Interval) interval.Interval {
	if x.Lo < 0 && !c.Defined(x) {
		if power, ok := c.(Power); !ok || x.Hi > 0 || !power.whole() {
			return interval.Entire
		}
	}
	if trait, ok := c.(interface {
		slopeSigns(interval.Interval) interval.Interval
	}); ok {
		return trait.slopeSigns(x)
	}
	return interval.Entire
}

// Inverse returns the curve g for which y = c(x) implies x = g(y), if there is one here.
func Inverse(c Curve) (Curve, bool) {
	if trait, ok := c.(interface{ inverse() Curve }); ok {
		return trait.inverse(), true
	}
	return nil, false
}

// AsymptoticSlope returns the limit of the curve's slope far to the right, or to the left, if that is 1 or -1.
func AsymptoticSlope(c Curve, rightward bool) (float64, bool) {
	if trait, ok := c.(interface{ asymptoticSlope(bool) (float64, bool) }); ok {
		return trait.asymptoticSlope(rightward)
	}
	return 0, false
}
