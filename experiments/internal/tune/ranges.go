package tune

import (
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/quasisep/quasisep/experiments/internal/record"
	"github.com/quasisep/quasisep/experiments/internal/sweep"
	"github.com/quasisep/quasisep/internal/lists"
	"github.com/quasisep/quasisep/internal/tuning"
	"github.com/quasisep/quasisep/solvers"
)

const (
	// finestReach is the shortest move along a range, in steps of its first sample.
	finestReach = 1.0 / 32
	// edgeShare is the part of a range without points, at each end, that counts as its edge.
	edgeShare = 0.05
)

// rangeOf returns the option's range, if it has one without points and the setting reads it.
func (o offer) rangeOf(option string) (within sweep.Range, found bool) {
	within, found = o.entry.Ranges[option]
	_, read := o.values[option]
	return within, found && read && !o.ignores(option)
}

func (c *candidate) continuous() bool {
	return slices.ContainsFunc(record.Options, func(option solvers.Option) bool {
		_, found := c.rangeOf(option.Name)
		return found
	})
}

// refine is a pattern search on the ranges without points. It makes sure that the leader has a neighbour
// that has not entered, at the longest reach that has one, so the reach halves once all neighbours have lost.
func (r *race) refine(leader *candidate) {
	directions := r.directions(leader)
	for reach := 1.0; reach >= finestReach; reach /= 2 {
		waiting := false
		for _, direction := range directions {
			if next := r.neighbour(leader, direction, reach); next != nil && next.nearest > 0 {
				waiting = true
			}
		}
		if waiting {
			return
		}
	}
}

// move is a change of one option, by its index, in steps of its range's first sample.
type move struct {
	axis int
	by   float64
}

// directions go along each range, and along the diagonals of each two. Only those can follow a ridge, such as that of a constant a/b.
func (r *race) directions(from *candidate) (all [][]move) {
	var straight []move
	for axis, option := range r.options {
		if _, found := from.rangeOf(option); found {
			straight = append(straight, move{axis, -1}, move{axis, 1})
		}
	}
	for _, first := range straight {
		all = append(all, []move{first})
		for _, second := range straight {
			if second.axis > first.axis {
				all = append(all, []move{first, second})
			}
		}
	}
	return all
}

// neighbour returns the candidate at that reach in a direction, which it makes if need be, or nil beyond a range's end.
func (r *race) neighbour(from *candidate, direction []move, reach float64) *candidate {
	settings, place := from.settings, slices.Clone(from.place)
	for _, m := range direction {
		option := r.options[m.axis]
		within, _ := from.rangeOf(option)
		// Values are rounded, so a position is taken back to the lattice that it came from.
		position := math.Round(within.Share(number(from.values[option]))*sweep.RangeSteps/finestReach)*finestReach + m.by*reach
		if position < 0 || position > sweep.RangeSteps || settings.Set(option, within.At(position/sweep.RangeSteps)) != nil {
			return nil
		}
		place[m.axis] += m.by * reach
	}
	next := &candidate{offer: newOffer(settings, from.entry), place: place, nearest: math.Inf(1)}
	if known := slices.IndexFunc(r.candidates, func(c *candidate) bool { return maps.Equal(c.values, next.values) }); known >= 0 {
		return r.candidates[known]
	}
	for _, c := range r.entered {
		next.nearest = min(next.nearest, next.distance(c))
	}
	r.candidates = append(r.candidates, next)
	return next
}

// number is NaN for a word or an expression.
func number(text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

// edges names the options in which the candidate lies at an end of what its [[solvers]] table offers. Nothing lies beyond 0 or inf.
func (r *race) edges(c *candidate) (edges []tuning.Edge) {
	siblings := lists.Filter(r.candidates, func(other *candidate) bool { return other.entry == c.entry })
	for _, option := range r.options {
		texts := lists.Distinct(lists.Filter(siblings, func(other *candidate) bool { return !other.ignores(option) }),
			func(other *candidate) string { return other.values[option] })
		granted := option == "iterations" && r.work.kind == blockSolves
		if len(texts) < 2 || granted || c.ignores(option) || slices.ContainsFunc(texts, func(text string) bool { return math.IsNaN(number(text)) }) {
			continue
		}
		edge := tuning.Edge{Option: option, From: slices.MinFunc(texts, record.CompareTexts), To: slices.MaxFunc(texts, record.CompareTexts)}
		lower, upper := c.values[option] == edge.From, c.values[option] == edge.To
		if within, found := c.rangeOf(option); found {
			share := within.Share(number(c.values[option]))
			lower, upper = share <= edgeShare, share >= 1-edgeShare
		}
		if edge.Upper = upper; lower && number(edge.From) > 0 || upper && !math.IsInf(number(edge.To), 1) {
			edges = append(edges, edge)
		}
	}
	return edges
}
