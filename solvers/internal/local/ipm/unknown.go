package ipm

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

const (
	// coldMargin and warmMargin are how far inside its bounds an unknown starts, on its own scale.
	coldMargin = 1e-2
	warmMargin = 1e-4
	// tiniest is the least size that counts as other than zero, where a logarithm or a scale is chosen.
	tiniest = 1e-20
	// smallestScale is that of a variable that starts at or near zero in a relative attempt.
	smallestScale = 1e-12
	// leastMeantStart is the size from which a start is taken to be meant, and not a zero with rounding errors.
	leastMeantStart = 1e-8
	// logarithmicRatio is the ratio of the bounds from which a logarithm differs enough from a line to be worth it.
	logarithmicRatio = 2
	// atBoundDistance is the distance, on its own scale, at which an unknown is at its bound.
	atBoundDistance = 1e-12
	// logarithmicReach and linearReach limit one step to what a local model can say: a factor of e² or of about ten.
	logarithmicReach = 2
	linearReach      = 10
	// linearDamping and logarithmicDamping pull an unknown towards its only bound, for each unit and each mu.
	// Without them, the barrier drives one that costs nothing to infinity.
	linearDamping      = 1e-4
	logarithmicDamping = 0.1
)

// unknown is a variable as the Newton method sees it: scale·z, or e^z.
type unknown struct {
	domain      interval.Interval // of the variable
	choices     *model.Variable   // the declaration of a discrete variable, or nil
	scale       float64
	logarithmic bool
	fixed       bool

	z, lo, hi      float64
	damping        float64 // signed
	lower, upper   float64 // the bounds' multipliers
	gradient, step float64
	correction     float64 // of second order
	trial          float64 // z at the last evaluation
}

func (v *variable) unknown(a *attempt) unknown {
	domain, start := v.domain, v.domain.Clamp(v.start)
	u := unknown{domain: domain, choices: v.choices, scale: 1, fixed: !(domain.Width() > atBoundDistance*math.Abs(start))}
	switch {
	case u.fixed:
	case domain.Lo > tiniest || v.nonzero:
		u.logarithmic = domain.Hi > logarithmicRatio*domain.Lo
		if start < tiniest {
			start = middle(domain)
		}
	}
	damping := linearDamping
	if u.logarithmic {
		u.z, u.lo, u.hi = math.Log(start), math.Log(max(0, domain.Lo)), math.Log(domain.Hi)
		damping = logarithmicDamping
	} else {
		if !u.fixed {
			u.scale = min(domain.Width(), max(a.leastScale(domain, start), math.Abs(start)))
		}
		u.z, u.lo, u.hi = start/u.scale, domain.Lo/u.scale, domain.Hi/u.scale
	}
	if !u.fixed {
		margin := a.margin() * min(1, u.hi-u.lo)
		u.z = min(max(u.z, u.lo+margin), u.hi-margin)
		u.fixed = u.z <= u.lo || u.z >= u.hi
	}
	if noLower, noUpper := math.IsInf(u.lo, -1), math.IsInf(u.hi, 1); noLower != noUpper {
		if u.damping = damping; noLower {
			u.damping = -damping
		}
	}
	return u
}

func (a *attempt) margin() float64 {
	if a.Warm {
		return warmMargin
	}
	return coldMargin
}

// leastScale is 1 unless the start is the only sign of a variable's size.
func (a *attempt) leastScale(domain interval.Interval, start float64) float64 {
	if a.relative || domain.Width() >= farBound && math.Abs(start) > leastMeantStart {
		return smallestScale
	}
	return 1
}

// value is the variable's, moved onto a bound that it has all but reached.
func (u *unknown) value() float64 {
	x := u.scale * u.z
	if u.logarithmic {
		x = math.Exp(u.z)
	}
	switch {
	case u.z-u.lo < atBoundDistance:
		x = u.domain.Lo
	case u.hi-u.z < atBoundDistance:
		x = u.domain.Hi
	}
	return u.domain.Clamp(x)
}

// rate is the variable's derivative by z.
func (u *unknown) rate() float64 {
	if u.logarithmic {
		return math.Exp(u.z)
	}
	return u.scale
}

// merit is the barrier of the bounds at the trial value, for a mu of 1; NaN or +Inf outside them.
func (u *unknown) merit() float64 {
	below, above := u.trial-u.lo, u.hi-u.trial
	switch {
	case u.fixed:
		return 0
	case u.damping != 0:
		return u.damping*u.trial - math.Log(min(below, above))
	case math.IsInf(below, 1):
		return 0
	}
	return -math.Log(below * above)
}

// barrier returns the slope and the primal-dual curvature of the bounds' barrier.
func (u *unknown) barrier(mu float64) (slope, curvature float64) {
	if u.fixed {
		return 0, 0
	}
	below, above := 1/(u.z-u.lo), 1/(u.hi-u.z)
	return mu * (above - below + u.damping), u.lower*below + u.upper*above
}

// longest is the share of the step that keeps clear of the bounds, and within what a local model can say.
func (u *unknown) longest(keep float64) float64 {
	if u.fixed {
		return math.Inf(1)
	}
	distance := u.hi - u.z
	if u.step < 0 {
		distance = u.z - u.lo
	}
	return min((1-keep)*distance, u.reach()) / math.Abs(u.step)
}

func (u *unknown) reach() float64 {
	if u.logarithmic {
		return logarithmicReach
	}
	return linearReach * (1 + math.Abs(u.z))
}

// move sets the trial value, which keeps that share of its distance from each bound whatever the step says.
func (u *unknown) move(m move) {
	if u.trial = u.z; m.length == 0 {
		return
	}
	change := m.length * u.step
	if m.corrected {
		change += m.length * m.length * u.correction
	}
	reach := u.reach()
	u.trial += min(max(change, (1-m.keep)*(u.lo-u.z), -reach), (1-m.keep)*(u.hi-u.z), reach)
}

// anchor is a curvature that keeps a fixed unknown where it is, beside any other term of the Newton matrix.
func (u *unknown) anchor() float64 {
	const immovable = 1e100
	if u.fixed {
		return immovable
	}
	return 0
}
