// Package proof names the steps by which a search proves its bound, and the Recorder that hears of them.
//
// A node is a box in some Space, with a lower bound on the cost of its feasible points. It changes in three ways:
// its bound is raised, a range is tightened, or it is split. Each change comes with a Reason, and so does each row
// that joins its linear program. The witness audit is one Recorder, and checks every step against a known design.
//
// A nil Recorder is off. Callers test for nil before they build anything that only a recorder needs,
// and recording charges no effort, so a recorded search takes the same steps as any other.
package proof

import "github.com/quasisep/quasisep/solvers/internal/base/interval"

// Recorder hears what happens to one node, or to one solve as a whole, in the order in which it happens.
//
// One recorder is told by one goroutine at a time, but for Enter, whose calls may overlap. Different recorders may be
// told at the same time. Slices and a reason's premises are good only until the call returns.
type Recorder interface {
	// Assume says that the later steps of this node and its descendants need keep only the points that cost at most the cutoff.
	// The search's final bound is then at most that cutoff.
	Assume(cutoff float64)
	// Raise says that no feasible point of the node costs less than the bound.
	Raise(bound float64, why Reason)
	// Tighten says that a variable lies in the range at every feasible point of the node. An empty range leaves no point.
	Tighten(variable int, within interval.Interval, why Reason)
	// AddRow says that every feasible point of the node meets the row.
	AddRow(row Row, why Reason)
	// Split says that the regions together hold every feasible point. It returns the recorder of each, or nil for one that it
	// does not follow. A node is split once. A solve is split into its roots, and again whenever it starts over.
	Split(regions []Region, why Reason) []Recorder
	// Enter starts a sub-solve of a region, which need not cover anything: a block at some prices, a component, a trial of strong
	// branching, or a heuristic's neighbourhood. It returns the sub-solve's recorder, or nil if it does not follow it.
	Enter(region Region, why Reason) Recorder
}

// Enter is r.Enter for a sub-solve of a whole space. It returns nil for a nil recorder.
func Enter(r Recorder, space Space, step string) Recorder {
	if r == nil {
		return nil
	}
	return r.Enter(Region{Space: space}, Reason{Rule: SubSolve, Step: step})
}

// Row says that a sum of a node's variables lies in a range, for some coefficients within their errors.
type Row struct {
	Terms  []Term
	Within interval.Interval
}

// Term is one variable of a row. Its coefficient lies within Error of Value.
type Term struct {
	Variable     int
	Value, Error float64
}
