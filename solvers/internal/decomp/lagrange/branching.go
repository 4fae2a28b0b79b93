package lagrange

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/decomp/bundle"
)

// The branching rule. The blocks' convex combinations meet the linking constraints on average, and a duality gap comes from
// the scatter within them. So the linking variable with the largest variance is split, as in Section 3 of Khajavirad and Michalek (2008).

// split divides a linking variable's range; for a copy of a shared variable, that of all copies.
type split struct {
	valid    bool
	variable int
	point    float64
	orbital  bool // the variable's counterparts in identical blocks are split with it
}

const (
	// leastScatter is the variance, in units of a linking constraint's scale, below which values agree.
	leastScatter = 1e-16
	// splitMargin is the share of a range that a split leaves on either side at least.
	splitMargin = 1e-3
	// levelsBetweenHalvings is how often the widest range is halved, so that every range shrinks in the end.
	levelsBetweenHalvings = 24
)

// candidate is a shared variable, or one term of a coupling, with the scatter of its values over the combinations.
type candidate struct {
	bundle.Moments // of what is priced
	variable       int
	point          float64 // at which to split it; the mean, at first
}

// candidates counts the scatter of each block by its emphasis, or all alike if that is nil.
func (s *search) candidates(combinations []bundle.Combination, emphasis []float64) []candidate {
	var candidates []candidate
	add := func(variables []int) {
		moments := bundle.MomentsOf(s.Structure, variables, combinations, emphasis)
		candidates = append(candidates, candidate{moments, variables[0], moments.Mean})
	}
	for _, constraint := range s.Constraints {
		if constraint.Shared {
			add(constraint.Variables)
			continue
		}
		for i := range constraint.Variables {
			add(constraint.Variables[i : i+1])
		}
	}
	return candidates
}

// outlierShift is how far a split moves from the mean towards the middle between the bulk of the values and their outliers.
const outlierShift = 0.5

// shiftTowardsOutliers moves the splits. A duality gap is often due to a few far points in the combinations, while most
// values and the incumbent lie near the mean. A split there would leave two children that are as hard as their parent.
// Two values with the same three moments have their middle at the mean plus the third moment over twice the variance.
func shiftTowardsOutliers(candidates []candidate) {
	for i := range candidates {
		c := &candidates[i]
		if shift := c.Third / (2 * c.Variance); math.Abs(shift) < math.Inf(1) {
			c.point += outlierShift * shift
		}
	}
}

// splitMostScattered splits where the variance is largest, in units of each linking constraint's scale.
// Where nothing scatters, and now and then, it halves the widest range.
func (s *search) splitMostScattered(n *node, candidates []candidate, scales []float64) split {
	var best split
	largest := leastScatter
	for _, c := range candidates {
		variable := &s.Variables[c.variable]
		scale := scales[variable.Constraint]
		if score := c.Variance / (scale * scale); score > largest && s.shareLeft(n, c.variable) > 0 {
			point := c.point
			if largest = score; variable.Log {
				point = math.Exp(point)
			}
			best = split{valid: true, variable: c.variable, point: inside(n.Range(c.variable), point)}
		}
	}
	if best.valid && n.Depth()%levelsBetweenHalvings != levelsBetweenHalvings-1 {
		return best
	}
	widest := 0.0
	for v := range s.Variables {
		if share := s.shareLeft(n, v); share > widest {
			widest, best = share, split{valid: true, variable: v, point: bnb.Divide(n.Range(v), math.NaN())}
		}
	}
	return best
}

// inside moves a point off the ends of a range.
func inside(within interval.Interval, point float64) float64 {
	margin := splitMargin * min(within.Width(), max(1, math.Abs(point)))
	return interval.New(within.Lo+margin, within.Hi-margin).Clamp(point)
}

// shareLeft is how much of its range at the root a linking variable has left; 0 if it cannot be split.
func (s *search) shareLeft(n *node, variable int) float64 {
	if !bnb.Divisible(n.Range(variable)) {
		return 0
	}
	return bnb.Span(n.Range(variable)) / bnb.Span(s.rootRanges.At(variable))
}

// convexEmphasis is that of a block which is convex over its combination. It is not 0, so that such a block is split if no other can be.
const convexEmphasis = 1e-6

// nonconvexity gives each block its emphasis in the choice of a split. A combination whose mean is feasible, and no dearer
// than the combination, loses the bound nothing, and a split of it would gain nothing. The mean becomes a known point.
func (s *search) nonconvexity(n *node) []float64 {
	const feasibleMean = 1e-9
	emphasis, fair := make([]float64, len(n.combinations)), s.allowance(n.Bound())/float64(len(n.combinations))
	for b, combination := range n.combinations {
		if emphasis[b] = 1; len(combination.Points) < 2 {
			continue
		}
		mean, feasible := s.PointAt(b, combination.Mean(), feasibleMean)
		if !feasible {
			continue
		}
		s.Remember(b, mean)
		excess := s.PricedCost(b, n.prices, mean)
		for j, point := range combination.Points {
			excess -= combination.Weights[j] * s.PricedCost(b, n.prices, point)
		}
		if excess <= fair/10 {
			emphasis[b] = convexEmphasis
		}
	}
	return emphasis
}

// atJump moves the split of a continuous shared variable to the nearest value that a block's point has there, if other
// points lie on both sides. Among whole numbers a block's cost jumps at such values, and only a split at the
// jump itself removes what it loses the bound.
func (s *search) atJump(n *node, chosen split) split {
	variable := &s.Variables[chosen.variable]
	if !chosen.valid || variable.IsTerm() || variable.Domain.Discrete() {
		return chosen
	}
	var values []float64
	hull := interval.Empty
	for _, v := range s.Constraints[variable.Constraint].Variables {
		for _, point := range n.combinations[s.Variables[v].Block].Points {
			values = append(values, s.Value(v, point))
			hull = hull.Hull(interval.Point(s.Value(v, point)))
		}
	}
	mean, nearest := chosen.point, math.Inf(1)
	for _, value := range values {
		if distance := math.Abs(value - mean); distance < nearest && inside(hull.Intersect(n.Range(chosen.variable)), value) == value {
			chosen.point, nearest = value, distance
		}
	}
	return chosen
}
