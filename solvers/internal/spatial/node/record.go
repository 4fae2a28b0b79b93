package node

import (
	"slices"

	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/proof"
	"github.com/quasisep/quasisep/solvers/internal/relax"
)

// Recorded reports whether a recorder follows the node. If none does, what only a recorder needs is not worth making.
func (n *Node) Recorded() bool { return n.recorder != nil }

// RecordRow tells the recorder of a row that joins the node's LP.
func (n *Node) RecordRow(row relax.Inequality, why proof.Reason) {
	if n.recorder != nil {
		n.recorder.AddRow(n.ProofRow(row), why)
	}
}

// RecordTrial tells the recorder of a bound that was proved for a part of one variable's range, as by strong branching.
func (n *Node) RecordTrial(aux int32, within interval.Interval, bound float64, why proof.Reason) {
	if n.recorder == nil {
		return
	}
	box := slices.Clone(n.box)
	box[aux] = within
	if trial := n.recorder.Enter(proof.Region{Box: box}, proof.Reason{Rule: proof.SubSolve, Step: why.Step}); trial != nil {
		trial.Raise(bound, why)
	}
}

// recordSplit tells a recorder of the children that are not nil, and gives each its own.
func recordSplit(recorder proof.Recorder, children []*Node, newSpaces bool, why proof.Reason) {
	children = slices.DeleteFunc(slices.Clone(children), func(child *Node) bool { return child == nil })
	regions := make([]proof.Region, len(children))
	for i, child := range children {
		if regions[i].Box = child.box; newSpaces {
			regions[i].Space = child.Space
		}
	}
	for i, own := range recorder.Split(regions, why) {
		children[i].recorder = own
	}
}
