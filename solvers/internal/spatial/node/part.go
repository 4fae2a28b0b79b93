package node

import (
	"github.com/quasisep/quasisep/solvers/internal/base/interval"
	"github.com/quasisep/quasisep/solvers/internal/proof"
)

// Part is a copy of a node's box that a primal heuristic narrows at will. It is no part of the tree,
// so nothing that is proved of it ever reaches a bound.
type Part struct{ *state }

// Part returns a copy of the node, one level down.
func (s *state) Part() Part {
	child := s.child()
	return Part{&child}
}

// Restrict narrows a range. If nothing would be left of it, it changes nothing and reports false.
func (p Part) Restrict(aux int32, within interval.Interval) bool { return p.narrow(aux, within) }

// Enter returns the part as the root of a sub-search, and tells the solve's recorder, which may be nil. The part must not be used again.
func Enter(part Part, recorder proof.Recorder) *Node {
	n := &Node{state: *part.state}
	if recorder != nil {
		n.recorder = recorder.Enter(proof.Region{Space: n.Space, Box: n.box}, proof.Reason{Rule: proof.Heuristic, Step: "a sub-search"})
	}
	return n
}
