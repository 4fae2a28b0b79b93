package block

import (
	"fmt"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/curve"
	"github.com/quasisep/quasisep/solvers/internal/interval"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// farthest is the size past which an unbounded range is not split any more.
const farthest = 1e15

// split divides a quantity's range.
type split struct {
	quantity int32 // 0 for none
	point    float64
	fraction float64 // by which a child moves an integer from the LP's point; 0 for other splits
	above    int     // 1 in the upper child
}

// gain is what splits of an integer have added to the bound, per unit, below and above.
type gain struct{ total, count [2]float64 }

func (n *node) learn(gained float64) {
	if s := n.split; s.fraction > 0 && gained < math.Inf(1) {
		n.gains[s.quantity].total[s.above] += gained / s.fraction
		n.gains[s.quantity].count[s.above]++
	}
}

// branch returns nodes that together hold all of the node's points, the more promising last.
// It reports false if there is nothing left to split.
func (t *search) branch(n *node) ([]*node, bool) {
	var children []*node
	if n.Open != nil {
		for _, system := range n.Decide() {
			if child := t.root(system, n.bound); child != nil {
				if child.Open != nil {
					child.depth = 1
				}
				children = append(children, child)
			}
		}
		return children, true
	}
	s := t.choose(n)
	if s.quantity == 0 {
		return nil, false
	}
	value, halves := t.relaxation.values[s.quantity], [2]interval.Interval{interval.AtMost(s.point), interval.AtLeast(s.point)}
	if n.Quantities[s.quantity].Integer {
		halves[0].Hi, halves[1].Lo = math.Floor(s.point), math.Floor(s.point)+1
	}
	for above, half := range halves {
		child := &node{region: n.region, box: slices.Clone(n.box), bound: n.bound, depth: n.depth + 1, start: n.start, split: s}
		if child.split.above = above; s.fraction > 0 {
			child.split.fraction = math.Abs(half.Clamp(value) - value)
		}
		if n.Narrow(child.box, s.quantity, half) {
			children = append(children, child)
		}
	}
	if value < s.point {
		slices.Reverse(children)
	}
	return children, true
}

func (t *search) choose(n *node) split {
	if math.IsInf(n.bound, -1) {
		if q := t.unbounded(n); q != 0 || slices.ContainsFunc(n.Columns, func(q int32) bool { return beyondReach(n.box[q]) }) {
			return t.splitAt(n, q)
		}
	}
	scores := t.scores(n)
	best := int32(slices.Index(scores, slices.Max(scores)))
	if whole := t.fractional(n); whole.quantity != 0 && (n.box[whole.quantity].Width() < 20 || scores[best] < 0.1*t.gap(n)) {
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

// scores estimates, for each quantity, what the bound would gain if its range were a point.
func (t *search) scores(n *node) []float64 {
	scores, gap := make([]float64, len(n.box)), t.gap(n)
	for k := range t.relaxation.misses {
		m, relation := &t.relaxation.misses[k], &n.Relations[k]
		// A relation that the LP gives no price now may get one as soon as another is mended, so its miss counts too.
		score := m.worth() + gap*min(1, m.size/(relation.Y.Scale.Magnitude()*n.widths[relation.Y.Quantity]+m.size+1e-300))
		if m.cuttable {
			score *= 1e-2
		}
		x, z := n.share(relation.X.Quantity), n.share(relation.Z.Quantity)
		if wider := max(x, z); wider > 0 && score > 0 {
			scores[relation.X.Quantity] += min(score, 1e300) * x / wider
			scores[relation.Z.Quantity] += min(score, 1e300) * z / wider
		}
	}
	return scores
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

// fractional returns the split of the integer that promises most on both sides, if any is not whole.
func (t *search) fractional(n *node) split {
	var best split
	most, fallback := 0.0, 0.1*t.gap(n)
	for _, q := range n.Columns {
		value := n.box[q].Clamp(t.relaxation.values[q])
		if down := value - math.Floor(value); n.Quantities[q].Integer && min(down, 1-down) > 1e-7 {
			promise := 1.0
			for side, fraction := range [...]float64{down, 1 - down} {
				g := n.gains[q]
				promise *= fraction * (g.total[side] + fallback) / (g.count[side] + 1) / fallback
			}
			if promise > most {
				best, most = split{quantity: q, point: value, fraction: down}, promise
			}
		}
	}
	return best
}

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

// splitAt chooses the point: zero where that removes a kink or a pole, else between the LP's point and the middle.
func (t *search) splitAt(n *node, q int32) split {
	x, value := n.box[q], t.relaxation.values[q]
	for k := range n.Relations {
		relation := &n.Relations[k]
		breaks := relation.X.Quantity == q && curve.BreaksAtZero(relation.Curve)
		argument := &relation.X
		if relation.Kind == relax.Product && relation.Z.Quantity == q && !relation.X.Range(n.box).Bounded() {
			breaks, argument = true, &relation.Z
		}
		if zero := -argument.Offset.Lo / argument.Scale.Lo; breaks && min(zero-x.Lo, x.Hi-zero) > 1e-9*math.Abs(zero) {
			return split{quantity: q, point: zero}
		}
	}
	return split{quantity: q, point: Divide(x, value)}
}

// Divide returns a point inside a range that can be split: in a bounded one, halfway from the middle to the value, unless that is NaN.
func Divide(x interval.Interval, value float64) float64 {
	near := x.Clamp(0)
	switch {
	case x.Width() < 1e6*max(1, math.Abs(near)):
		if math.IsNaN(value) {
			return x.Mid()
		}
		return x.Mid() + (x.Clamp(value)-x.Mid())/2
	case x.Lo < 0 && x.Hi > 0:
		return 0
	case x.Hi > 0:
		return max(10, 10*near, min(near*near, farthest, math.Sqrt(near*min(x.Hi, farthest*farthest))))
	}
	return -Divide(x.Neg(), 0)
}

// setAside keeps the bound of a node that cannot be split, and the reason for the user.
func (t *search) setAside(n *node) {
	n.Design(t.relaxation.values, t.x)
	if t.offer(t.x, model.Tolerance); n.bound >= t.stuck {
		return
	}
	t.stuck = n.bound
	name := func(q int32) string { return t.Block.Describe(n.Quantities[q].Node) }
	for _, q := range n.Columns {
		if !n.box[q].Bounded() {
			t.cause = fmt.Sprintf("%s cannot be bounded; give its variables finite bounds, and keep divisors and the arguments of log away from zero", name(q))
			return
		}
	}
	worst, culprit := -1.0, t.Block.Objective
	for k, m := range t.relaxation.misses {
		if m.size > worst {
			worst, culprit = m.size, n.Relations[k].Node
		}
	}
	t.cause = fmt.Sprintf("%s cannot be decided within the precision of the numbers; keep it away from where it jumps or is undefined, rescale it, or allow a larger gap", t.Block.Describe(culprit))
}
