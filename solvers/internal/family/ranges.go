package family

import "github.com/quasisep/quasisep/solvers/internal/interval"

// Ranges is a range for each slot's expression.
type Ranges []interval.Interval

// Natural returns the ranges that hold every feasible design.
func (f *Family) Natural() Ranges {
	ranges := make(Ranges, len(f.Slots))
	for s := range ranges {
		ranges[s] = f.Slots[s].Natural
	}
	return ranges
}

// Propagate narrows the ranges by the links, and reports whether any design is left in them.
func (f *Family) Propagate(ranges Ranges) bool {
	for _, within := range ranges {
		if within.IsEmpty() {
			return false
		}
	}
	for _, link := range f.Links {
		if link.Shared && !f.equate(link, ranges) || !link.Shared && !f.addUp(link, ranges) {
			return false
		}
	}
	return true
}

func (f *Family) equate(link Link, ranges Ranges) bool {
	common := interval.Entire
	for _, s := range link.Slots {
		common = common.Intersect(ranges[s])
	}
	if f.Slots[link.Slots[0]].Integer {
		common = common.Whole()
	}
	for _, s := range link.Slots {
		ranges[s] = common
	}
	return !common.IsEmpty()
}

func (f *Family) addUp(link Link, ranges Ranges) bool {
	allowed := interval.NonPositive
	if link.Equal {
		allowed = interval.Point(0)
	}
	allowed = allowed.Sub(link.Constant)
	tails := make([]interval.Interval, len(link.Slots)+1)
	for i := len(link.Slots) - 1; i >= 0; i-- {
		s := link.Slots[i]
		tails[i] = tails[i+1].Add(ranges[s].Scale(f.Slots[s].Sign))
	}
	if tails[0].Intersect(allowed).IsEmpty() {
		return false
	}
	for i, s := range link.Slots {
		if ranges[s] = ranges[s].Intersect(allowed.Sub(tails[i+1]).Scale(f.Slots[s].Sign)); ranges[s].IsEmpty() {
			return false
		}
		allowed = allowed.Sub(ranges[s].Scale(f.Slots[s].Sign))
	}
	return true
}
