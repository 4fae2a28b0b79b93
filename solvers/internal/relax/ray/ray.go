// Package ray proves that a block is unbounded: it finds a ray x + t·d, t >= 0, that stays feasible while the cost falls without end.
// Where a variable that moves is discrete, t runs over the whole numbers.
//
// Directions are guessed (directions.go), and a guess proves nothing. Each is checked in one of two ways, in exact
// arithmetic wherever the expressions are polynomials in t, with the numbers read as the decimals that the user wrote:
//
//   - The whole ray meets every constraint exactly, and the cost tends to -∞ along it.
//   - d is a direction of recession (Rockafellar, Convex Analysis, 1970, section 8): the variables that move enter only linearly,
//     no constraint gets tighter and the cost falls. That holds from every feasible point, so x need meet the constraints only
//     within the tolerance.
//
// A problem that is unbounded only along a curve, or towards a pole, has no such ray.
package ray

import (
	"math"
	"math/big"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/model/expr"
)

// Ray is a feasible point of a block and a direction, with a number for each variable.
type Ray struct{ Start, Direction []float64 }

// mostWork limits the nodes that all checks together look at, to about a second.
const mostWork = 500_000

// Find returns a ray along which the objective times sense falls without end, if it can prove one.
// The points are feasible. Rays start from them in order, and the last one also suggests directions.
func Find(block *model.Block, sense float64, points [][]float64, stopped func() bool) (Ray, bool) {
	alone, work := model.Alone(block, sense), 0
	for direction := range directions(block, sense, points[len(points)-1], stopped) {
		for _, point := range points {
			// Further out, the terms of a polynomial in t come to share the sign of its highest one.
			for _, distance := range [...]float64{0, 1, 1e3, 1e6} {
				if work += len(block.Graph.Nodes); work > mostWork && distance > 0 || stopped() {
					return Ray{}, false
				}
				ray := Ray{Start: slices.Clone(point), Direction: direction}
				for v, step := range direction {
					ray.Start[v] += distance * step
				}
				if _, feasible := alone.PointAt(ray.Start, block.Graph.Eval(ray.Start, nil), model.Tolerance); feasible && Proves(block, sense, ray) {
					return ray, true
				}
			}
		}
	}
	return Ray{}, false
}

// Proves reports whether the ray shows the block to be unbounded. Its start must be feasible.
func Proves(block *model.Block, sense float64, ray Ray) bool {
	for v, variable := range block.Variables {
		if !staysInDomain(variable, ray.Direction[v]) {
			return false
		}
	}
	courses := follow(block.Graph, ray)
	if slices.ContainsFunc(block.Required, func(id expr.ID) bool { return courses[id].doubtful }) {
		return false
	}
	cost := courses[block.Objective]
	if sense < 0 {
		cost = cost.negated()
	}
	met, receding := cost.limit < 0 && !cost.doubtful, cost.slope != nil && cost.slope.Sign() < 0 && cost.limit < 0
	for _, c := range block.Constraints {
		excess := courses[c.Left].plus(courses[c.Right].negated())
		met = met && !excess.doubtful && excess.within.Hi <= 0 && (!c.Equal || excess.within.Lo >= 0)
		receding = receding && excess.slope != nil && (excess.slope.Sign() == 0 || excess.slope.Sign() < 0 && !c.Equal)
	}
	return met || receding
}

// staysInDomain reports whether any number of such steps leads from an admitted value to another.
func staysInDomain(v model.Variable, step float64) bool {
	switch {
	case step == 0:
		return true
	case v.Values != nil || step > 0 && !math.IsInf(v.Upper, 1) || step < 0 && !math.IsInf(v.Lower, -1) || math.IsNaN(step-step):
		return false
	case v.Step > 0 && !new(big.Rat).Quo(decimal(step), decimal(v.Step)).IsInt():
		return false
	}
	return !v.Integer || step == math.Trunc(step)
}
