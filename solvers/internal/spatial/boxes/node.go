package boxes

import (
	"math"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax/taylor"
)

// node is a box, with a lower bound on the cost of its feasible points. It changes only through raise, tighten and split.
type node struct {
	ranges   [taylor.MostVariables]interval.Interval
	splits   [taylor.MostVariables]uint16 // how often each variable was split on the way here
	bound    float64
	next     int  // the variable to split, or -1 if none can be
	near     bool // the Taylor model has taken over from the scales of a fit
	recorder proof.Recorder
}

// nodeBytes is about the memory of an open node.
const nodeBytes = 220

// raise takes a proven bound if it is better. A NaN proves nothing.
func (n *node) raise(bound float64, why proof.Reason) {
	if !(bound > n.bound) {
		return
	}
	if n.bound = bound; n.recorder != nil {
		n.recorder.Raise(bound, why)
	}
}

// tighten cuts a range down to a part of it. If nothing is left, the bound becomes +Inf.
func (n *node) tighten(variable int, within interval.Interval, why proof.Reason) {
	if within == n.ranges[variable] {
		return
	}
	if n.ranges[variable] = within; within.IsEmpty() {
		n.bound = math.Inf(1)
	}
	if n.recorder != nil {
		n.recorder.Tighten(variable, within, why)
	}
}

// split returns the children in two halves of the line, for the next variable.
func (n *node) split(halves [2]interval.Interval, variables int) [2]*node {
	var children [2]*node
	for side, half := range halves {
		child := &node{ranges: n.ranges, splits: n.splits, bound: n.bound, near: n.near}
		child.ranges[n.next] = n.ranges[n.next].Intersect(half)
		child.splits[n.next]++
		children[side] = child
	}
	if n.recorder != nil {
		regions := []proof.Region{{Box: children[0].ranges[:variables]}, {Box: children[1].ranges[:variables]}}
		recorders := n.recorder.Split(regions, proof.Reason{Rule: proof.Branch, Step: "a split of the box search"})
		children[0].recorder, children[1].recorder = recorders[0], recorders[1]
	}
	return children
}

// A Solver is a proof.Space, of the variables that are left.

// Locate returns a design of the given block as a point of the search.
func (s *Solver) Locate(design proof.Design) (proof.Point, bool) {
	objective := s.given.Graph.Eval(design[0], nil)[s.given.Objective]
	point := proof.Point{Design: design, Cost: s.sense * objective, Size: math.Abs(objective)}
	for _, place := range s.block.places {
		point.Values = append(point.Values, design[0][place])
	}
	return point, true
}

// Name is the user's name of a variable.
func (s *Solver) Name(variable int) string { return s.block.Variables[variable].Name }
