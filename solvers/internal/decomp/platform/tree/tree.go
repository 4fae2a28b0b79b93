// Package tree holds the nodes of the branch and bound over platforms. A node is all designs on the platforms that
// complete a partial one, with a lower bound on their cost, that of the parts included.
//
// The tree makes the assignments in a fixed order. Each takes a design that an earlier one has, or the next new one, so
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
	order     []space.Assignment
	root      *Node[Notes]
	recorder  proof.Recorder
}

// Node is the partial platform that its path from the root spells out.
type Node[Notes any] struct {
	Notes Notes

	parent   *Node[Notes]
	depth    int32 // the number of assignments that are made
	design   int32 // of the last of them
	bound    float64
	recorder proof.Recorder
}

// Visit is a node with what its path says.
type Visit[Notes any] struct {
	*Node[Notes]
	Platform model.Platform // a copy
	Level    int
}

// New returns a tree that is only a root. The recorder is that of the platforms' problem, or nil.
func New[Notes any](platforms *space.Platforms, recorder proof.Recorder) *Tree[Notes] {
	return &Tree[Notes]{
		platforms: platforms, root: &Node[Notes]{bound: math.Inf(-1)},
		recorder: proof.Enter(recorder, ordered{platforms: platforms}, "the search over platforms"),
	}
}

// Root is the node of all platforms.
func (t *Tree[Notes]) Root() *Node[Notes] { return t.root }

// Begin sets the order of the assignments, before the root is visited. It must have all that leave a choice.
func (t *Tree[Notes]) Begin(order []space.Assignment) {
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
	platform := t.platformOf(n)
	return Visit[Notes]{n, platform, t.platforms.LevelOf(platform)}
}

func (t *Tree[Notes]) platformOf(n *Node[Notes]) model.Platform {
	platform := t.platforms.Empty()
	for ; n.parent != nil; n = n.parent {
		made := t.order[n.depth-1]
		platform[made.Part][made.User] = int(n.design)
	}
	return platform
}

// Child is a new node and its level.
type Child[Notes any] struct {
	*Node[Notes]
	Level int
}

// Split gives the next assignment of an incomplete node each design that there is, and a new one if the limits allow.
func (t *Tree[Notes]) Split(n *Node[Notes]) []Child[Notes] {
	platform, next := t.platformOf(n), t.order[n.depth]
	designs, partsCost := platform.Designs(next.Part), t.platforms.PartsCost(platform)
	var children []Child[Notes]
	for design := range min(designs+1, t.platforms.Problem.Parts[next.Part].Most) {
		platform[next.Part][next.User] = design
		if level := t.platforms.LevelOf(platform); level < t.platforms.Levels() {
			children = append(children, Child[Notes]{&Node[Notes]{parent: n, depth: n.depth + 1, design: int32(design), bound: n.bound}, level})
		}
	}
	if n.recorder != nil {
		t.recordSplit(n, children)
	}
	if len(children) > designs && n.bound > math.Inf(-1) {
		// A node's bound is one on the blocks' costs plus its PartsCost, so a further design adds its cost.
		bound := interval.AddDown(interval.AddDown(n.bound, -partsCost), t.platforms.PartsCost(platform))
		children[designs].Raise(bound, proof.Reason{Rule: proof.Interval, Step: "the cost of a further design"})
	}
	return children
}

func (t *Tree[Notes]) recordSplit(n *Node[Notes], children []Child[Notes]) {
	regions := make([]proof.Region, len(children))
	for i, child := range children {
		regions[i].Box = slices.Repeat([]interval.Interval{interval.Entire}, len(t.order))
		for on := child.Node; on.parent != nil; on = on.parent {
			regions[i].Box[on.depth-1] = interval.Point(float64(on.design))
		}
	}
	for i, recorder := range n.recorder.Split(regions, proof.Reason{Rule: proof.Branch, Step: "an assignment of a design"}) {
		children[i].recorder = recorder
	}
}

// Bound is at most the cost of every design of the node; +Inf if it has none.
func (n *Node[Notes]) Bound() float64 { return n.bound }

// Parent is nil for the root.
func (n *Node[Notes]) Parent() *Node[Notes] { return n.parent }

// Raise takes a proven bound if it is better. It must be a bound on the blocks' costs plus the
// PartsCost of the node's platform, or of an ancestor's. A NaN proves nothing.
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
