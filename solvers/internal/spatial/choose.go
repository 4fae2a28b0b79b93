package spatial

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// unboundedRange splits a range without an end, for as long as the node's LP gives no bound.
type unboundedRange struct{}

func (unboundedRange) choose(t *search, n *node) split {
	if math.IsInf(n.bound, -1) || t.relaxation.blind && t.integral(n) {
		if q := t.unbounded(n); q != 0 {
			return t.splitAt(n, q)
		}
	}
	return split{}
}

// largestMiss splits a fractional integer, or else the argument of the relations that the LP's point misses most.
type largestMiss struct{}

func (largestMiss) choose(t *search, n *node) split {
	if math.IsInf(n.bound, -1) && slices.ContainsFunc(n.Columns, func(q int32) bool { return beyondReach(n.box[q]) }) {
		return split{}
	}
	scores := t.scores(n, cuttableWeight)
	n.Blame(scores, n.box, Divisible)
	best := int32(slices.Index(scores, slices.Max(scores)))
	if whole := t.bestChoice(n); whole.quantity != 0 && (n.count(whole.quantity) <= fewValues || scores[best] < 0.1*t.gap(n)) {
		return whole
	}
	// Now and then the widest range is split whatever the scores say, so that every range shrinks in the end.
	if scores[best] <= 1e-7*t.gap(n) || n.depth%16 == 15 {
		if widest := t.widest(n); widest != 0 {
			best = widest
		}
	}
	return t.splitAt(n, best)
}

// cuttableWeight is how little a miss counts towards a split if a tangent can mend it too.
const cuttableWeight = 1e-2

// scores estimates, for each quantity, what the bound would gain if its range were a point.
// The misses that a tangent can mend count with that weight.
func (t *search) scores(n *node, cuttable float64) []float64 {
	scores, gap := make([]float64, len(n.box)), t.gap(n)
	for k := range t.relaxation.misses {
		m, relation := &t.relaxation.misses[k], &n.Relations[k]
		// A relation that the LP gives no price now may get one as soon as another is mended, so its miss counts too.
		score := m.worth() + gap*n.missedShare(relation, m)
		if m.cuttable {
			score *= cuttable
		}
		x, z := n.share(relation.X.Quantity), n.share(relation.Z.Quantity)
		if wider := max(x, z); wider > 0 && score > 0 {
			scores[relation.X.Quantity] += min(score, 1e300) * x / wider
			scores[relation.Z.Quantity] += min(score, 1e300) * z / wider
		}
	}
	for _, m := range t.relaxation.joints.misses {
		if n.share(m.quantity) > 0 {
			scores[m.quantity] += min(m.worth, 1e300)
		}
	}
	return scores
}

// missedShare is a relation's miss, as a share of the range that its value had at the root.
func (n *node) missedShare(relation *relax.Relation, m *miss) float64 {
	return min(1, m.size/(relation.Y.Scale.Magnitude()*n.widths[relation.Y.Quantity]+m.size+1e-300))
}

// share is how much of its range at the root a quantity has left; 0 if it cannot be split.
func (n *node) share(q int32) float64 {
	x := n.box[q]
	switch {
	case !Divisible(x):
		return 0
	case !x.Bounded():
		return 2
	}
	return min(1, x.Width()/n.widths[q])
}

// Divisible reports whether a split of the range can still tell anything.
func Divisible(x interval.Interval) bool {
	if !x.Bounded() {
		return !beyondReach(x)
	}
	return x.Width() > 1e-11*x.Magnitude()+1e-30
}

func beyondReach(x interval.Interval) bool { return math.Abs(x.Clamp(0)) >= farthest && !x.Bounded() }

// widest returns the integer or argument with the most of its range left, or 0.
func (t *search) widest(n *node) int32 {
	var best int32
	consider := func(q int32) {
		if n.share(q) > n.share(best) {
			best = q
		}
	}
	for k := range t.relaxation.misses {
		if t.relaxation.misses[k].size > 0 {
			consider(n.Relations[k].X.Quantity)
			consider(n.Relations[k].Z.Quantity)
		}
	}
	if best != 0 {
		return best
	}
	for _, q := range n.Columns {
		consider(q)
	}
	return best
}

// unbounded returns the first column that has no end and can still be split, arguments before the rest; or 0.
func (t *search) unbounded(n *node) int32 {
	var best int32
	consider := func(q int32) {
		if x := n.box[q]; !x.Bounded() && !beyondReach(x) && (best == 0 || math.Abs(x.Clamp(0)) < math.Abs(n.box[best].Clamp(0))) {
			best = q
		}
	}
	for k := range n.Relations {
		relation := &n.Relations[k]
		consider(relation.X.Quantity)
		consider(relation.Z.Quantity)
	}
	if best != 0 {
		return best
	}
	for k := range n.Relations { // a pole is found by splitting its argument
		if relation := &n.Relations[k]; !relation.Y.Range(n.box).Bounded() && n.share(relation.X.Quantity) > 0 {
			return relation.X.Quantity
		}
	}
	for _, q := range n.Columns {
		consider(q)
	}
	return best
}
