package ipm

import "math"

// row is a constraint, value == 0, or value + slack == 0 with a positive slack. It may be missed on the way.
type row struct {
	equal    bool
	scale    float64
	constant float64 // of a coupling, before scaling

	value, slack, multiplier float64

	// The Newton step gives the multiplier slope + stiffness·change.
	slope, stiffness         float64
	change, correctionChange float64 // of the value along the step and along the correction, to first order
	start                    float64 // the value before the step
	miss                     float64 // what the correction takes out of the value
	slackStep                float64
	trialSlack               float64 // at the last evaluation

	size float64 // of its largest term, at the end
}

// The dual regularisation is how far a row yields in the Newton system for each unit by which its multiplier changes.
const (
	// leastRegularization keeps the system regular where rows repeat each other, and within what a factorisation can bear.
	leastRegularization = 1e-9
	// regularizationShare times the largest residual is the regularisation far from a solution. It keeps a multiplier from
	// growing by much more than its inverse in one step, where the linearised rows cannot be met.
	regularizationShare = 1e-3
)

func (r *row) violation() float64 {
	if r.equal {
		return math.Abs(r.value)
	}
	return r.value
}

// residual is by how much the row is missed at the last evaluation, with its slack.
func (r *row) residual() float64 { return r.value + r.trialSlack }

// linearize sets slope and stiffness. With a positive softness the row is not to be met, but costs residual²/(2·softness).
func (r *row) linearize(mu, softness, regularization float64) {
	wanted, yield := r.value-softness*r.multiplier, regularization+softness
	if !r.equal {
		wanted, yield = wanted+mu/r.multiplier, yield+r.slack/r.multiplier
	}
	r.stiffness = 1 / yield
	r.slope = r.multiplier + wanted*r.stiffness
}

// nextMultiplier is the multiplier at the end of the Newton step.
func (r *row) nextMultiplier() float64 { return r.slope + r.stiffness*r.change }

// setChange takes the change of the value along the step, and works out that of the slack.
func (r *row) setChange(change, mu float64) {
	if r.change = change; !r.equal {
		r.slackStep = (mu - r.slack*r.nextMultiplier()) / r.multiplier
	}
}

// longest is the share of the step that leaves the slack that share of its size.
func (r *row) longest(keep float64) float64 {
	if r.slackStep >= 0 {
		return math.Inf(1)
	}
	return (1 - keep) * r.slack / -r.slackStep
}

// move sets the trial slack, after the value. A slack that falls short of the row's true room takes all of that.
func (r *row) move(m move) {
	if r.trialSlack = r.slack; r.equal || m.length == 0 {
		return
	}
	change := m.length * r.slackStep
	if m.corrected {
		change -= m.length * m.length * r.slack / r.multiplier * r.stiffness * (r.miss + r.correctionChange)
	}
	r.trialSlack = max(r.slack+change, m.keep*r.slack, -r.value)
}
