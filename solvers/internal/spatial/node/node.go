// Package node holds the boxes and bounds of a spatial search, and the only ways to change them.
//
// A Node claims that each of its feasible points lies in its box and costs at least its bound. The claim changes only through
// Raise, Tighten and Split, and their forms for a whole propagation (TightenByFBBT) and for cases (SplitIntoCases).
// Each takes a reason, and tells the node's recorder. What only needs to read a node gets a View.
package node

import (
	"math"
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/model"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/relax/reform"
)

// Node is a box that is still to be searched.
type Node struct {
	state
	recorder proof.Recorder // nil when off
}

// View returns the node for reading. It shows later changes too.
func (n *Node) View() View { return View{&n.state} }

// Raise takes a proven bound if it is better, and rounds it up to a value that the cost can take. A NaN proves nothing.
func (n *Node) Raise(bound float64, why proof.Reason) {
	if bound > n.unrounded {
		n.unrounded = bound
	}
	if bound > n.bound {
		if n.bound = n.Goal.Round(bound); n.recorder != nil {
			n.recorder.Raise(n.bound, why)
		}
	}
}

// RaiseToBox raises the bound to the least cost over the box, by interval arithmetic.
func (n *Node) RaiseToBox(step string) {
	n.Raise(n.Goal.Least(n.box), proof.Reason{Rule: proof.Interval, Step: step})
}

// Tighten narrows an auxiliary variable to a range that holds all feasible points, rounded inward to the values that it admits.
// If that leaves nothing, the node becomes Empty and Tighten reports false.
func (n *Node) Tighten(aux int32, within interval.Interval, why proof.Reason) bool {
	changes := len(n.changed)
	ok := n.narrow(aux, within)
	n.empty = n.empty || !ok
	switch {
	case n.recorder == nil:
	case !ok:
		n.recorder.Tighten(int(aux), interval.Empty, why)
	case len(n.changed) > changes:
		n.recorder.Tighten(int(aux), n.box[aux], why)
	}
	return ok
}

// FBBT is one run of feasibility-based bound tightening.
type FBBT struct {
	Cutoff float64 // that the cost is held to; it must have been assumed
	Sweeps int     // at most
	// FromChanges starts from the ranges that were narrowed since the last run, and not from every constraint.
	FromChanges bool
	Step        string // for the reasons
}

// TightenByFBBT tightens all ranges by interval propagation. It reports false if the node becomes Empty.
func (n *Node) TightenByFBBT(p *relax.Propagator, run FBBT) bool {
	if n.recorder != nil {
		step := run.Step
		p.Tightened = func(aux int32, _, now interval.Interval, cause relax.Cause) {
			n.recorder.Tighten(int(aux), now, proof.Reason{Rule: proof.Interval, Step: step, Subject: cause})
		}
	}
	var ok bool
	if run.FromChanges {
		ok = p.RunFrom(n.System, n.box, n.changed, n.Goal, run.Cutoff, run.Sweeps)
	} else {
		ok = p.Run(n.System, n.box, n.Goal, run.Cutoff, run.Sweeps)
	}
	p.Tightened, n.changed, n.empty = nil, n.changed[:0], n.empty || !ok
	return ok
}

// Split returns the children below and above a point of a variable's range, or nil for one that has no admitted value.
// Together they hold every feasible point of the node.
func (n *Node) Split(aux int32, point float64, why proof.Reason) [2]*Node {
	var children [2]*Node
	for side, half := range n.Halves(aux, point) {
		if child := (&Node{state: n.child()}); child.narrow(aux, half) {
			children[side] = child
		}
	}
	if n.recorder != nil {
		recordSplit(n.recorder, children[:], false, why)
	}
	return children
}

// SplitIntoCases returns a root for each of the cases, which together must hold every feasible point of the node.
// A root is nil if the problem's ranges leave nothing of its case. One with an undecided switch is at depth 1,
// so that it is spared the costly steps of a root.
func (n *Node) SplitIntoCases(cases []*reform.Case, why proof.Reason) []*Node {
	children := roots(n.problem, cases, n.bound, n.recorder, why)
	for _, child := range children {
		if child != nil && child.Open != nil {
			child.depth = 1
		}
	}
	return children
}

// Roots is SplitIntoCases for a whole problem, whose recorder has entered its Problem. Every root is at depth 0.
func Roots(problem *model.Priced, cases []*reform.Case, recorder proof.Recorder) []*Node {
	return roots(problem, cases, math.Inf(-1), recorder, proof.Reason{Rule: proof.Cases, Step: "reformulation"})
}

func roots(problem *model.Priced, cases []*reform.Case, bound float64, recorder proof.Recorder, why proof.Reason) []*Node {
	nodes := make([]*Node, len(cases))
	for i, c := range cases {
		if box, ok := rootBox(problem, c); ok {
			nodes[i] = &Node{state: state{Space: newSpace(problem, c), box: box, bound: bound, unrounded: bound}}
		}
	}
	if recorder != nil {
		recordSplit(recorder, nodes, true, why)
	}
	for _, n := range nodes {
		if n != nil {
			n.RaiseToBox(why.Step)
		}
	}
	return nodes
}

// rootBox is a case's box with the outputs held to the problem's ranges. It reports false if nothing is left.
func rootBox(problem *model.Priced, c *reform.Case) (relax.Box, bool) {
	box := slices.Clone(c.Box)
	for k, within := range problem.Ranges {
		if problem.Outputs[k].Log {
			within = within.Log()
		}
		if within.IsEmpty() || !c.Restrict(box, c.Outputs[k], within) {
			return nil, false
		}
	}
	return box, true
}

// KeepScale takes the present ranges as the scale of the node's case, unless that has one. See View.Share.
func (n *Node) KeepScale() {
	if n.widths == nil {
		n.widths = make([]float64, len(n.box))
		for aux, within := range n.box {
			n.widths[aux] = bnb.Span(within)
		}
	}
}
