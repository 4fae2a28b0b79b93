package ipm

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// unknown is a variable as the Newton method sees it: scaled, or in logarithms.
type unknown struct {
	domain  interval.Interval // of the variable
	scale   float64           // the variable is scale*z, or e^z if this is zero
	choices *model.Variable   // the declaration of a discrete variable, or nil
	fixed   bool

	z, lo, hi      float64
	lower, upper   float64 // the bounds' multipliers
	gradient, step float64
	correction     float64 // of second order
}

// newUnknown starts inside the domain, by a margin that is a share of its width.
func newUnknown(domain interval.Interval, start, margin float64) unknown {
	start = domain.Clamp(start)
	u := unknown{domain: domain, fixed: !(domain.Width() > 1e-12*math.Abs(start))}
	if domain.Lo > 1e-20 && domain.Hi > 2*domain.Lo {
		u.z, u.lo, u.hi = math.Log(start), math.Log(domain.Lo), math.Log(domain.Hi)
	} else {
		u.scale = min(domain.Width(), max(1, math.Abs(start)))
		if u.fixed {
			u.scale = 1
		}
		u.z, u.lo, u.hi = start/u.scale, domain.Lo/u.scale, domain.Hi/u.scale
	}
	if !u.fixed {
		margin *= min(1, u.hi-u.lo)
		u.z = min(max(u.z, u.lo+margin), u.hi-margin)
		u.fixed = u.z <= u.lo || u.z >= u.hi
	}
	return u
}

// value is the variable's, moved onto a bound that it has all but reached.
func (u *unknown) value() float64 {
	x := u.scale * u.z
	switch {
	case u.z-u.lo < 1e-12:
		return u.domain.Lo
	case u.hi-u.z < 1e-12:
		return u.domain.Hi
	case u.scale == 0:
		x = math.Exp(u.z)
	}
	if u.choices != nil {
		x = u.choices.Nearest(x)
	}
	return u.domain.Clamp(x)
}

// rate is the variable's derivative by z.
func (u *unknown) rate() float64 {
	if u.scale == 0 {
		return math.Exp(u.z)
	}
	return u.scale
}

// room is the product of the distances from z to its finite bounds; not positive outside them.
func (u *unknown) room(z float64) float64 {
	if u.fixed {
		return 1
	}
	room := 1.0
	for _, distance := range [...]float64{z - u.lo, u.hi - z} {
		if !math.IsInf(distance, 1) {
			room *= distance
		}
	}
	return room
}

// barrier returns the slope and the primal-dual curvature of the bounds' barrier.
func (u *unknown) barrier(mu float64) (slope, curvature float64) {
	if u.fixed {
		return 0, 0
	}
	below, above := u.z-u.lo, u.hi-u.z
	return mu/above - mu/below, u.lower/below + u.upper/above
}

// longest is the share of the step that keeps clear of the bounds, and within what a linear model can say.
func (u *unknown) longest(keep float64) float64 {
	if u.fixed {
		return math.Inf(1)
	}
	distance := u.hi - u.z
	if u.step < 0 {
		distance = u.z - u.lo
	}
	reach := 2.0
	if u.scale != 0 {
		reach = 10 + 10*math.Abs(u.z)
	}
	return min((1-keep)*distance, reach) / math.Abs(u.step)
}

// updateMultipliers takes the Newton step for the bounds' multipliers, before z moves.
func (u *unknown) updateMultipliers(mu, keep float64) {
	if !u.fixed {
		u.lower = max(keep*u.lower, (mu-u.lower*u.step)/(u.z-u.lo))
		u.upper = max(keep*u.upper, (mu+u.upper*u.step)/(u.hi-u.z))
	}
}
