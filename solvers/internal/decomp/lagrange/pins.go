package lagrange

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/decomp/family"
	"github.com/quasisep/quasisep/solvers/internal/model"
)

// The blocks disagree on the shared variables, and a design needs one value of each. The rules here propose
// such values, as progressive hedging's heuristics do, and the one that has failed least often goes first.

// opinions is what the blocks would like of the shared variables, which are the first links.
type opinions struct {
	*search
	points []model.Point
	means  []float64 // by shared variable, over the mixes
	sizes  []float64
}

// pinRule returns a value for each shared variable, or nil if it has none to propose.
type pinRule func(*opinions) []float64

const pinRuleCount = 6

var pinRules = [pinRuleCount]pinRule{
	(*opinions).typicalBlock, (*opinions).highest, (*opinions).median, (*opinions).lowest, (*opinions).halfway, (*opinions).moveOne,
}

// repair tries one pin that is new.
func (s *search) repair(n *node, points []model.Point) {
	const gapShare = 0.01 // by which the blocks' searches may together miss their optima
	tolerance := s.allowance(n.bound)
	if gap := s.cutoff() - n.bound; gap < math.Inf(1) {
		tolerance = max(tolerance/4, gapShare*min(gap, math.Abs(n.bound)))
	} else {
		tolerance /= gapShare
	}
	pin := family.Pin{Points: points, Prices: n.prices}
	if !s.Links[0].Shared {
		s.Repair(pin, n.ranges, tolerance)
		return
	}
	o := s.opinions(n, points)
	failures, cost := &s.heuristics.pinFailures, s.Cost
	for range pinRules {
		rule := slices.Index(failures[:], slices.Min(failures[:]))
		failures[rule]++
		if pin.Shared = pinRules[rule](o); pin.Shared != nil && s.Repair(pin, s.whole, tolerance) {
			if s.Cost < s.Tolerance.Cutoff(cost) {
				failures[rule] = max(0, slices.Min(failures[:])-1)
			}
			return
		}
	}
}

func (s *search) opinions(n *node, points []model.Point) *opinions {
	o := &opinions{search: s, points: points, sizes: s.sizes()}
	for _, link := range s.Links {
		if link.Shared {
			mean := s.spread(link.Slots, n.mixes, nil).mean
			if s.Slots[link.Slots[0]].Log {
				mean = math.Exp(mean)
			}
			o.means = append(o.means, mean)
		}
	}
	return o
}

// quantile returns each shared variable's value at that share of its sorted copies.
func (o *opinions) quantile(share float64) []float64 {
	values := make([]float64, len(o.means))
	for l := range values {
		var copies []float64
		for _, slot := range o.Links[l].Slots {
			copies = append(copies, o.Value(slot, o.points[o.Slots[slot].Member]))
		}
		slices.Sort(copies)
		values[l] = copies[min(int(share*float64(len(copies))), len(copies)-1)]
	}
	return values
}

// A capacity suits every block at its highest value, and a commitment at its lowest.
func (o *opinions) highest() []float64 { return o.quantile(1) }
func (o *opinions) lowest() []float64  { return o.quantile(0) }
func (o *opinions) median() []float64  { return o.quantile(0.5) }

// distance is how far a value of a shared variable is from the mean, in units of its size.
func (o *opinions) distance(link int, value float64) float64 {
	slot := &o.Slots[o.Links[link].Slots[0]]
	return math.Abs(slot.Of(value)-slot.Of(o.means[link])) / o.sizes[link]
}

// typicalBlock returns the values of the block that is nearest to the means. Unlike the others, they are sure to suit one another.
func (o *opinions) typicalBlock() []float64 {
	distances := make([]float64, len(o.points))
	for s, slot := range o.Slots {
		if slot.Link < len(o.means) {
			distances[slot.Member] += o.distance(slot.Link, o.Value(s, o.points[slot.Member]))
		}
	}
	values := make([]float64, len(o.means))
	for l := range values {
		nearest := slices.MinFunc(o.Links[l].Slots, func(a, b int) int {
			return cmp.Compare(distances[o.Slots[a].Member], distances[o.Slots[b].Member])
		})
		values[l] = o.Value(nearest, o.points[o.Slots[nearest].Member])
	}
	return values
}

// best returns the best design's values, or nil.
func (o *opinions) best() []float64 {
	if o.Design == nil {
		return nil
	}
	values := make([]float64, len(o.means))
	for l := range values {
		values[l] = o.SharedValue(l)
	}
	return values
}

// halfway moves the best design's continuous values half of the way to the means.
func (o *opinions) halfway() []float64 {
	values := o.best()
	for l := range values {
		if !o.Slots[o.Links[l].Slots[0]].Domain.Discrete() {
			values[l] += (o.means[l] - values[l]) / 2
		}
	}
	return values
}

// moveOne gives one of the best design's values the mean's place: in turn, each of those that are farthest from it.
func (o *opinions) moveOne() []float64 {
	const farthest = 6
	values := o.best()
	if values == nil {
		return nil
	}
	order := make([]int, len(values))
	for l := range order {
		order[l] = l
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(o.distance(b, values[b]), o.distance(a, values[a])) })
	link := order[o.heuristics.moves%min(farthest, len(order))]
	o.heuristics.moves++
	values[link] = o.means[link]
	return values
}
