package lagrange

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/decomp/bundle"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// split divides a slot's range; for a copy of a shared variable, that of all copies.
type split struct {
	valid   bool
	slot    int
	point   float64
	orbital bool // it may tell twins apart
}

const (
	// leastScatter is the variance, in units of a link's size, below which values agree.
	leastScatter = 1e-16
	// splitMargin is the share of a range that a split leaves on either side at least.
	splitMargin = 1e-3
	// levelsBetweenHalvings is how often the widest range is halved, so that every range shrinks in the end.
	levelsBetweenHalvings = 24
)

// spread is how the values of a shared variable, or of one term of a coupling, scatter over the mixes.
type spread struct {
	slot           int
	mean, variance float64 // of what is priced
	thirdMoment    float64
	point          float64 // at which to split it; the mean, at first
}

// outlierPull is how far a split moves from the mean towards the middle between the bulk of the values and their outliers.
const outlierPull = 0.5

// pullTowardsOutliers moves the splits. A duality gap is often due to a few far points that a block would mix in, while most
// values and the best design lie near the mean. A split there would leave two children that are as hard as their parent.
// Two values with the same three moments have their middle at the mean plus the third moment over twice the variance.
func pullTowardsOutliers(spreads []spread) {
	for i := range spreads {
		s := &spreads[i]
		if shift := s.thirdMoment / (2 * s.variance); math.Abs(shift) < math.Inf(1) {
			s.point += outlierPull * shift
		}
	}
}

// spreads counts the scatter of each block by its blame, or all alike if blames is nil.
func (s *search) spreads(mixes []bundle.Mix, blames []float64) []spread {
	var spreads []spread
	for _, link := range s.Links {
		if link.Shared {
			spreads = append(spreads, s.spread(link.Slots, mixes, blames))
			continue
		}
		for i := range link.Slots {
			spreads = append(spreads, s.spread(link.Slots[i:i+1], mixes, blames))
		}
	}
	return spreads
}

func (s *search) spread(slots []int, mixes []bundle.Mix, blames []float64) spread {
	each := func(visit func(member int, weight, value float64)) {
		for _, slot := range slots {
			member := s.Slots[slot].Member
			for j, weight := range mixes[member].Weights {
				visit(member, weight, s.Slots[slot].Of(s.Value(slot, mixes[member].Points[j])))
			}
		}
	}
	result, total := spread{slot: slots[0]}, 0.0
	each(func(_ int, weight, value float64) {
		total += weight
		result.mean += weight / total * (value - result.mean)
	})
	each(func(member int, weight, value float64) {
		if blames != nil {
			weight *= blames[member]
		}
		off := value - result.mean
		result.variance += weight / total * off * off
		result.thirdMoment += weight / total * off * off * off
	})
	result.point = result.mean
	return result
}

// splitMostScattered splits where the variance is largest, in units of each link's size.
// Where nothing scatters, and now and then, it halves the widest range.
func (s *search) splitMostScattered(n *node, spreads []spread, sizes []float64) split {
	var best split
	largest := leastScatter
	for _, spread := range spreads {
		slot, within := s.Slots[spread.slot], n.ranges[spread.slot]
		if score := spread.variance / (sizes[slot.Link] * sizes[slot.Link]); score > largest && s.share(n, spread.slot) > 0 {
			point := spread.point
			if largest = score; slot.Log {
				point = math.Exp(point)
			}
			best = split{valid: true, slot: spread.slot, point: inside(within, point)}
		}
	}
	if best.valid && n.depth%levelsBetweenHalvings != levelsBetweenHalvings-1 {
		return best
	}
	widest := 0.0
	for slot := range s.Slots {
		if share := s.share(n, slot); share > widest {
			widest, best = share, split{valid: true, slot: slot, point: spatial.Divide(n.ranges[slot], math.NaN())}
		}
	}
	return best
}

// inside moves a point off the ends of a range.
func inside(within interval.Interval, point float64) float64 {
	margin := splitMargin * min(within.Width(), max(1, math.Abs(point)))
	return interval.New(within.Lo+margin, within.Hi-margin).Clamp(point)
}

// share is how much of its range at the root a slot has left; 0 if it cannot be split.
func (s *search) share(n *node, slot int) float64 {
	if !spatial.Divisible(n.ranges[slot]) {
		return 0
	}
	return spatial.Span(n.ranges[slot]) / spatial.Span(s.whole[slot])
}

// blameless is the blame of a block that is convex over its mix. It is not 0, so that such a block is split if no other can be.
const blameless = 1e-6

// blames says for each block how far its mix is from being a point. A mix whose mean is feasible, and no dearer
// than the mix, loses the bound nothing, and a split of it would gain nothing. The mean becomes a known point.
func (s *search) blames(n *node) []float64 {
	const feasibleMean = 1e-9
	blames, fair := make([]float64, len(n.mixes)), s.allowance(n.bound)/float64(len(n.mixes))
	for b, mix := range n.mixes {
		if blames[b] = 1; len(mix.Points) < 2 {
			continue
		}
		mean, feasible := s.PointAt(b, mix.Mean(), feasibleMean)
		if !feasible {
			continue
		}
		s.Recall(b, mean)
		excess := s.PricedCost(b, n.prices, mean)
		for j, point := range mix.Points {
			excess -= mix.Weights[j] * s.PricedCost(b, n.prices, point)
		}
		if excess <= fair/10 {
			blames[b] = blameless
		}
	}
	return blames
}

// atJump moves the split of a continuous shared variable to the nearest value that a block's point has there, if other
// points lie on both sides. Among whole numbers a block's cost jumps at such values, and only a split at the
// jump itself removes what it loses the bound.
func (s *search) atJump(n *node, chosen split) split {
	link := s.Links[s.Slots[chosen.slot].Link]
	if !chosen.valid || !link.Shared || s.Slots[chosen.slot].Domain.Discrete() {
		return chosen
	}
	var values []float64
	hull := interval.Empty
	for _, slot := range link.Slots {
		for _, point := range n.mixes[s.Slots[slot].Member].Points {
			values = append(values, s.Value(slot, point))
			hull = hull.Hull(interval.Point(s.Value(slot, point)))
		}
	}
	mean, nearest := chosen.point, math.Inf(1)
	for _, value := range values {
		if distance := math.Abs(value - mean); distance < nearest && inside(hull.Intersect(n.ranges[chosen.slot]), value) == value {
			chosen.point, nearest = value, distance
		}
	}
	return chosen
}
