// Package tree holds the nodes of the branch and bound over platforms. A node is all designs on the platforms that
// complete a partial one, with a lower bound on their cost, that of the parts included.
//
// The tree may first decide whether a part has a single design, which links all its users at once, or several, of which
// the node then pays for two. It then makes the assignments in a fixed order. Each takes a design that an earlier one has, or the next new one, so
// every platform is exactly one leaf. These are the restricted growth strings of set partitions (Knuth, TAOCP 7.2.1.5).
//
// No other package can write a node's bound or its platform. A node changes only through Raise and Split,
// each with a reason, and its recorder hears of every change.
package tree

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/decomp/platform/space"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// Tree is one search. Notes is what the search keeps with each node, on which no bound may rest.
type Tree[Notes any] struct {
	platforms *space.Platforms
	order     []Decision
	root      *Node[Notes]
	recorder  proof.Recorder
}

// Node is the partial platform that its path from the root spells out.
type Node[Notes any] struct {
	Notes Notes

	parent   *Node[Notes]
	depth    int32 // the number of decisions that are made
	value    int32 // of the last of them
	bound    float64
	recorder proof.Recorder
}

// Visit is a node with what its path says.
type Visit[Notes any] struct {
	*Node[Notes]
	Platform model.Platform // a copy
	Level    int
	// PartsCost is at most what the part designs cost on any of its platforms. It counts those that are promised and not yet assigned.
	PartsCost float64
}

// Decision is an assignment, or the count of a part's designs.
type Decision struct {
	space.Assignment
	Count bool // it takes the values single and several, and has no user
}

const single, several = 1, 2

// New returns a tree that is only a root. The recorder is that of the platforms' problem, or nil.
func New[Notes any](platforms *space.Platforms, recorder proof.Recorder) *Tree[Notes] {
	return &Tree[Notes]{
		platforms: platforms, root: &Node[Notes]{bound: math.Inf(-1)},
		recorder: proof.Enter(recorder, ordered{platforms: platforms}, "the search over platforms"),
	}
}

// Root is the node of all platforms.
func (t *Tree[Notes]) Root() *Node[Notes] { return t.root }

// Begin sets the order of the decisions, before the root is visited. It must have all assignments
// that leave a choice, and a part's count, if it has that, before the part's assignments.
func (t *Tree[Notes]) Begin(order []Decision) {
	if t.order = order; t.recorder != nil {
		why := proof.Reason{Rule: proof.Given, Step: "the root of all platforms"}
		t.root.recorder = t.recorder.Split([]proof.Region{{Space: ordered{t.platforms, order}}}, why)[0]
	}
}

// Conclude records a bound that the search reports on all its platforms.
func (t *Tree[Notes]) Conclude(bound float64) {
	if t.recorder != nil {
		t.recorder.Raise(bound, proof.Reason{Rule: proof.Leaves, Step: "the outcome of the search over platforms"})
	}
}

// Height is the depth of the leaves.
func (t *Tree[Notes]) Height() int { return len(t.order) }

// Complete reports whether the node is a leaf: a single platform.
func (t *Tree[Notes]) Complete(n *Node[Notes]) bool { return int(n.depth) == len(t.order) }

// Visit walks up from a node. What has been proved of an ancestor since the node was made holds for it too.
func (t *Tree[Notes]) Visit(n *Node[Notes]) Visit[Notes] {
	for above := n.parent; above != nil; above = above.parent {
		n.Inherit(above)
	}
	decided := t.pathOf(n)
	return Visit[Notes]{n, decided.platform, t.platforms.LevelOfCounts(decided.least), t.platforms.CostOfCounts(decided.least)}
}

// path is what the decisions above a node say.
type path struct {
	platform    model.Platform
	least, most []int // designs, by part
}

func (t *Tree[Notes]) pathOf(n *Node[Notes]) path {
	parts := t.platforms.Problem.Parts
	counts := make([]int, 2*len(parts))
	p := path{t.platforms.Empty(), counts[:len(parts)], counts[len(parts):]}
	for k := range parts {
		p.least[k], p.most[k] = 1, parts[k].Most
	}
	for ; n.parent != nil; n = n.parent {
		p.decide(t.order[n.parent.depth], int(n.value))
	}
	return p
}

// decide adds a decision to the path, in any order.
func (p path) decide(d Decision, value int) {
	if !d.Count {
		p.platform[d.Part][d.User], p.least[d.Part] = value, max(p.least[d.Part], value+1)
		return
	}
	if p.least[d.Part] = max(p.least[d.Part], value); value == single {
		p.most[d.Part] = 1
		clear(p.platform[d.Part])
	}
}

// Child is a new node and its level.
type Child[Notes any] struct {
	*Node[Notes]
	Level int
}

// Split gives the next decision of an incomplete node each value that the limits allow.
// An assignment takes each design that there is, and a new one.
func (t *Tree[Notes]) Split(n *Node[Notes]) []Child[Notes] {
	above, next := t.pathOf(n), t.order[n.depth]
	first, last := 0, min(above.platform.Designs(next.Part), above.most[next.Part]-1)
	if next.Count {
		first, last = single, several
	}
	partsCost, least, most := t.platforms.CostOfCounts(above.least), above.least[next.Part], above.most[next.Part]
	var children []Child[Notes]
	var costs []float64
	for value := first; value <= last; value++ {
		above.least[next.Part], above.most[next.Part] = least, most
		above.decide(next, value)
		depth := n.depth + 1
		for int(depth) < len(t.order) && above.most[t.order[depth].Part] == 1 { // its users are assigned already
			depth++
		}
		if level := t.platforms.LevelOfCounts(above.least); level < t.platforms.Levels() {
			children = append(children, Child[Notes]{&Node[Notes]{parent: n, depth: depth, value: int32(value), bound: n.bound}, level})
			costs = append(costs, t.platforms.CostOfCounts(above.least))
		}
	}
	if n.recorder != nil {
		t.recordSplit(n, children)
	}
	for i, child := range children {
		if costs[i] > partsCost && n.bound > math.Inf(-1) {
			// A node's bound is one on the blocks' costs plus its PartsCost, so further designs add their cost.
			child.Raise(interval.AddDown(interval.AddDown(n.bound, -partsCost), costs[i]), proof.Reason{Rule: proof.Interval, Step: "the cost of further designs"})
		}
	}
	return children
}

func (t *Tree[Notes]) recordSplit(n *Node[Notes], children []Child[Notes]) {
	regions := make([]proof.Region, len(children))
	for i, child := range children {
		regions[i].Box = slices.Repeat([]interval.Interval{interval.Entire}, len(t.order))
		for on := child.Node; on.parent != nil; on = on.parent {
			regions[i].Box[on.parent.depth] = interval.Point(float64(on.value))
		}
	}
	for i, recorder := range n.recorder.Split(regions, proof.Reason{Rule: proof.Branch, Step: "a decision on a part"}) {
		children[i].recorder = recorder
	}
}

// Bound is at most the cost of every design of the node; +Inf if it has none.
func (n *Node[Notes]) Bound() float64 { return n.bound }

// Parent is nil for the root.
func (n *Node[Notes]) Parent() *Node[Notes] { return n.parent }

// Raise takes a proven bound if it is better. It must be a bound on the blocks' costs plus the
// PartsCost of the node's visit, or of an ancestor's. A NaN proves nothing.
func (n *Node[Notes]) Raise(bound float64, why proof.Reason) {
	if !(bound > n.bound) {
		return
	}
	if n.bound = bound; n.recorder != nil {
		n.recorder.Raise(bound, why)
	}
}

// Inherit raises the node's bound to that of one of its ancestors.
func (n *Node[Notes]) Inherit(ancestor *Node[Notes]) {
	n.Raise(ancestor.bound, proof.Reason{Rule: proof.Branch, Step: "the bound of an ancestor"})
}
