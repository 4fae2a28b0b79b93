package lagrange

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/bundle"
	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/spatial"
)

// split divides a slot's range; for a copy of a shared variable, that of all copies.
type split struct {
	valid bool
	slot  int
	point float64
}

// spread is how the values of a shared variable, or of one term of a coupling, scatter over the mixes.
type spread struct {
	slot           int
	mean, variance float64 // of what is priced
}

func (s *search) spreads(mixes []bundle.Mix) []spread {
	var spreads []spread
	for _, link := range s.Links {
		if link.Shared {
			spreads = append(spreads, s.spread(link.Slots, mixes))
			continue
		}
		for i := range link.Slots {
			spreads = append(spreads, s.spread(link.Slots[i:i+1], mixes))
		}
	}
	return spreads
}

func (s *search) spread(slots []int, mixes []bundle.Mix) spread {
	result, total := spread{slot: slots[0]}, 0.0
	for _, slot := range slots {
		mix := mixes[s.Slots[slot].Member]
		for j, weight := range mix.Weights {
			if weight > 0 {
				value := s.Slots[slot].Of(s.Value(slot, mix.Points[j]))
				total += weight
				off := value - result.mean
				result.mean += weight / total * off
				result.variance += weight * off * (value - result.mean)
			}
		}
	}
	result.variance /= max(total, 1e-300)
	return result
}

// splitAtMean splits where the variance is largest, in units of each link's size, at the mean.
// Where nothing scatters, and now and then so that every range shrinks in the end, it halves the widest range.
func (s *search) splitAtMean(n *node, mixes []bundle.Mix, sizes []float64) split {
	var best split
	largest := 1e-16
	for _, spread := range s.spreads(mixes) {
		slot, within := s.Slots[spread.slot], n.ranges[spread.slot]
		if score := spread.variance / (sizes[slot.Link] * sizes[slot.Link]); score > largest && s.share(n, spread.slot) > 0 {
			if largest = score; slot.Log {
				spread.mean = math.Exp(spread.mean)
			}
			margin := min(1e-3*within.Width(), 1e-3*max(1, math.Abs(spread.mean)))
			best = split{true, spread.slot, interval.New(within.Lo+margin, within.Hi-margin).Clamp(spread.mean)}
		}
	}
	if best.valid && n.depth%24 != 23 {
		return best
	}
	widest := 0.0
	for slot := range s.Slots {
		if share := s.share(n, slot); share > widest {
			widest, best = share, split{true, slot, spatial.Divide(n.ranges[slot], math.NaN())}
		}
	}
	return best
}

// share is how much of its range at the root a slot has left; 0 if it cannot be split.
func (s *search) share(n *node, slot int) float64 {
	if !spatial.Divisible(n.ranges[slot]) {
		return 0
	}
	return spatial.Span(n.ranges[slot]) / spatial.Span(s.whole[slot])
}
