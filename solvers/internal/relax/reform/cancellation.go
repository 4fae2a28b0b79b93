package reform

import (
	"cmp"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// A constraint gets slack in proportion to its coefficients (rounding.go). But a sum inside it may have been simplified
// by then: 22.8*y - 22.7*y becomes 0.1*y, and still has the rounding error of 22.8. So where numbers mostly cancel,
// their sum is widened by the slack of the numbers themselves.

// heavyCancellation is how many times larger than their sum numbers must be for their rounding to outgrow the sum's own slack.
const heavyCancellation = 8

// tally adds up numbers, and the sizes of those that may have been rounded.
type tally struct {
	total       interval.Interval
	roundedSize float64
}

func (t *tally) add(x interval.Interval) {
	if t.total = t.total.Add(x); !isExact(x) {
		t.roundedSize += x.Magnitude()
	}
}

// allowFor widens one of the numbers, or their sum, by the rounding of all if they mostly cancel.
// Numbers that cancel exactly are one number, written twice.
func (t tally) allowFor(x interval.Interval) interval.Interval {
	if t.total.IsZero() || t.roundedSize <= heavyCancellation*t.total.Magnitude() {
		return x
	}
	return widen(x, t.roundedSize)
}

// allowCancellation widens the constant of a sum, and the weights of a node that it repeats.
func (r *reader) allowCancellation(s *summands) {
	s.constant = tally{s.constant, s.constantSize}.allowFor(s.constant)
	if !slices.ContainsFunc(s.nodes, func(w weighted) bool { return !isExact(w.weight) }) {
		return
	}
	if *r.tallies == nil {
		*r.tallies = make([]tally, len(r.graph.Nodes))
	}
	tallies := *r.tallies
	for _, w := range s.nodes {
		tallies[w.node].add(w.weight)
	}
	for i, w := range s.nodes {
		s.nodes[i].weight, tallies[w.node] = tallies[w.node].allowFor(w.weight), tally{}
	}
}

// allowCancellationOfTerms does the same for terms, which may repeat an auxiliary variable through different nodes. It sorts the parts.
func allowCancellationOfTerms(a *relax.Affine) {
	if !isExact(a.Offset) {
		a.Offset = tally{a.Offset, a.OffsetSize}.allowFor(a.Offset)
	}
	slices.SortStableFunc(a.Parts, func(p, q relax.Part) int { return cmp.Compare(p.Aux, q.Aux) })
	for first, end := 0, 0; first < len(a.Parts); first = end {
		var factors tally
		for ; end < len(a.Parts) && a.Parts[end].Aux == a.Parts[first].Aux; end++ {
			factors.add(a.Parts[end].Factor)
		}
		a.Parts[first].Factor = factors.allowFor(a.Parts[first].Factor)
	}
}
