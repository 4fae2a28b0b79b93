package ipm

import "math"

// row is a constraint, value <= 0 or value == 0, that may be missed at a price.
//
// It is written value + slack - excess = 0 with both parts positive. The excess costs the penalty,
// and so does the slack of an equality. Under a barrier both follow from the value in closed form,
// which leaves a smooth function of the value alone.
type row struct {
	equal    bool
	scale    float64
	constant float64 // of a coupling, before scaling
	penalty  float64

	value      float64
	multiplier float64
	slope      float64 // of the smooth function: the multiplier that the value implies
	stiffness  float64 // its primal-dual curvature
	slack      float64
	start      float64 // the value before a step
	change     float64 // of the value along the step, to first order
}

// stiffest keeps an equality's curvature within what a factorisation can bear.
const stiffest = 1e10

func (r *row) violation() float64 {
	if r.equal {
		return math.Abs(r.value)
	}
	return r.value
}

// terms returns the cost of a unit of slack and the row's barrier weight.
func (r *row) terms(mu float64) (slackCost, weight float64) {
	if r.equal {
		return r.penalty, max(mu, r.penalty*r.penalty/(2*stiffest))
	}
	return 0, mu
}

func (r *row) split(mu float64) (slack, excess float64) {
	slackCost, weight := r.terms(mu)
	least, half := weight/(slackCost+r.penalty), math.Abs(r.value)/2
	root := math.Sqrt(least*least+half*half) + half
	large, small := least+root, least+least*least/root
	if r.value < 0 {
		return large, small
	}
	return small, large
}

// merit is the row's part of the function that the line search lowers.
func (r *row) merit(mu float64) float64 {
	slackCost, weight := r.terms(mu)
	slack, excess := r.split(mu)
	return slackCost*slack + r.penalty*excess - weight*math.Log(slack*excess*r.penalty/weight)
}

// linearize sets slope and stiffness.
func (r *row) linearize(mu float64) {
	slackCost, weight := r.terms(mu)
	slack, excess := r.split(mu)
	r.slack, r.slope = slack, weight/slack-slackCost
	r.stiffness = 1 / (slack/(r.multiplier+slackCost) + excess/(r.penalty-r.multiplier))
}

// updateMultiplier takes the Newton step, staying strictly between the costs of slack and excess.
func (r *row) updateMultiplier(keep float64) {
	slackCost, _ := r.terms(0)
	lowest := -slackCost + max(keep*(r.multiplier+slackCost), 1e-14*slackCost)
	highest := r.penalty - max(keep*(r.penalty-r.multiplier), 1e-14*r.penalty)
	r.multiplier = min(max(r.slope+r.stiffness*r.change, lowest), highest)
}
