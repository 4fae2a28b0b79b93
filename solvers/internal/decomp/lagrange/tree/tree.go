// Package tree holds the nodes of Lagrangian branch and bound. A node is the designs whose linking variables lie in
// some ranges, with a lower bound on their cost.
//
// No other package can write either. A node changes only through Raise, Tighten and Split, each with a reason,
// and its recorder hears of every change.
package tree

import (
	"cmp"
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/decomp/linking"
	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// Node is a part of the search. Make the first with Tree.Root, and all others with Split.
type Node struct {
	structure *linking.Structure
	ranges    []interval.Interval
	bound     float64
	depth     int
	recorder  proof.Recorder
}

// Tree is one search.
type Tree struct {
	structure *linking.Structure
	recorder  proof.Recorder
}

// New begins a search. The recorder is that of the structure's problem, or nil.
func New(structure *linking.Structure, recorder proof.Recorder) Tree {
	return Tree{structure, proof.Enter(recorder, structure, "Lagrangian branch and bound")}
}

// Root returns the node of a copy of the ranges, which must hold every feasible design.
func (t Tree) Root(natural linking.Ranges) Node {
	root := Node{structure: t.structure, ranges: natural.Clone(), bound: math.Inf(-1)}
	if t.recorder != nil {
		why := proof.Reason{Rule: proof.Interval, Step: "the natural ranges of the linking variables"}
		root.recorder = t.recorder.Split([]proof.Region{{Box: root.ranges}}, why)[0]
	}
	return root
}

// Conclude records the bound that the search reports in the end.
func (t Tree) Conclude(bound float64) {
	if t.recorder != nil {
		t.recorder.Raise(bound, proof.Reason{Rule: proof.Leaves, Step: "the outcome of Lagrangian branch and bound"})
	}
}

// Bound is at most the cost of every design of the node; +Inf if it has none.
func (n *Node) Bound() float64 { return n.bound }

// Ranges shows the node's ranges, and their later changes.
func (n *Node) Ranges() linking.Ranges { return linking.ViewOf(n.ranges) }

// Range is that of one linking variable.
func (n *Node) Range(variable int) interval.Interval { return n.ranges[variable] }

// Depth is the number of splits that made the node.
func (n *Node) Depth() int { return n.depth }

// Recorded reports whether anyone hears the reasons for the node's changes.
func (n *Node) Recorded() bool { return n.recorder != nil }

// Raise takes a proven bound if it is better. A NaN proves nothing.
func (n *Node) Raise(bound float64, why proof.Reason) {
	if !(bound > n.bound) {
		return
	}
	if n.bound = bound; n.recorder != nil {
		n.recorder.Raise(bound, why)
	}
}

// Tighten cuts a linking variable's range down to one that is proved to hold it, and reports whether any of it is left.
// If none is, the node has no design, and its bound becomes +Inf.
func (n *Node) Tighten(variable int, within interval.Interval, why proof.Reason) bool {
	before := n.ranges[variable]
	after := within.Intersect(before)
	if n.ranges[variable] = after; after.IsEmpty() {
		n.bound = math.Inf(1)
	}
	if n.recorder != nil && after != before {
		n.recorder.Tighten(variable, after, why)
	}
	return !after.IsEmpty()
}

// Split returns the children below and above a point of the orbit's first variable. No value that it can take is lost.
//
// Any further variables of the orbit must be that one's counterparts in identical blocks with the same ranges. Either all of
// them lie below the point, or one lies above it, which after an exchange of blocks is the first. So the lower child
// restricts them all. This is orbital branching (Ostrowski, Linderoth, Rossi and Smriglio, 2011).
func (n *Node) Split(orbit []int, point float64, step string) [2]Node {
	halves := n.structure.Variables[orbit[0]].Domain.Halves(point)
	var children [2]Node
	for side, variables := range [...][]int{orbit, orbit[:1]} {
		ranges := slices.Clone(n.ranges)
		for _, v := range variables {
			ranges[v] = ranges[v].Intersect(halves[side])
		}
		children[side] = Node{structure: n.structure, ranges: ranges, bound: n.bound, depth: n.depth + 1}
	}
	if n.recorder != nil {
		why, regions := proof.Reason{Rule: proof.Branch, Step: step}, []proof.Region{{Box: children[0].ranges}, {Box: children[1].ranges}}
		if len(orbit) > 1 {
			why.Rule, regions[1].Space = proof.Symmetry, largestFirst{n.structure, orbit}
		}
		recorders := n.recorder.Split(regions, why)
		children[0].recorder, children[1].recorder = recorders[0], recorders[1]
	}
	return children
}

// largestFirst is the space of the upper child of an orbital split. A design lies in it with two
// identical blocks exchanged, so that the orbit's first variable has the largest value.
type largestFirst struct {
	*linking.Structure
	orbit []int
}

func (s largestFirst) Locate(design proof.Design) (proof.Point, bool) {
	point, _ := s.Structure.Locate(design)
	largest := slices.MaxFunc(s.orbit, func(a, b int) int { return cmp.Compare(point.Values[a], point.Values[b]) })
	first, other := s.Variables[s.orbit[0]].Block, s.Variables[largest].Block
	design = slices.Clone(design)
	design[first], design[other] = design[other], design[first]
	return s.Structure.Locate(design)
}
