package spatial

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/curve"
)

// farthest is the size past which an unbounded range is not split any more.
const farthest = 1e15

// split divides a quantity's range.
type split struct {
	quantity int32 // 0 for none
	point    float64
	fraction float64 // by which a child moves an integer from the LP's point; 0 for other splits
	upFirst  bool    // the upper child is the more promising
	above    int     // 1 in the upper child
}

// branch returns nodes that together hold all of the node's points, the more promising last.
// It reports false if there is nothing left to split.
func (t *search) branch(n *node) ([]*node, bool) {
	var children []*node
	systems, recompiled := n.Refine(n.box, t.run.Stopped)
	if n.Open != nil {
		systems, recompiled = n.Decide(t.switchToDecide(n)), true
	}
	if recompiled {
		for _, system := range systems {
			t.spend(system.Effort)
			if child := t.root(system, n.bound); child != nil {
				if child.Open != nil {
					child.depth = 1
				}
				children = append(children, child)
			}
		}
		t.auditCases(children, n)
		return children, true
	}
	s := t.choose(n)
	if s.quantity == 0 {
		return nil, false
	}
	if n.top == nil && !t.strategy.brief {
		n.top = n
	}
	value := t.relaxation.values[s.quantity]
	halves := Halves(s.point, n.Quantities[s.quantity].Integer)
	if domain, discrete := n.Domain(s.quantity); discrete {
		halves = domain.Halves(s.point)
	}
	for above, half := range halves {
		child := n.child()
		child.split = s
		if child.split.above = above; s.fraction > 0 {
			child.split.fraction = math.Abs(half.Clamp(value) - value)
		}
		if child.restrict(s.quantity, half) {
			children = append(children, child)
		}
	}
	t.auditSplit(n, children)
	if s.fraction == 0 && value < s.point || s.fraction > 0 && !s.upFirst {
		slices.Reverse(children)
	}
	return children, true
}

// Halves returns the ranges below and above a point, which together hold every number, or every whole one.
func Halves(point float64, whole bool) [2]interval.Interval {
	if whole {
		return [2]interval.Interval{interval.AtMost(math.Floor(point)), interval.AtLeast(math.Floor(point) + 1)}
	}
	return [2]interval.Interval{interval.AtMost(point), interval.AtLeast(point)}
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
