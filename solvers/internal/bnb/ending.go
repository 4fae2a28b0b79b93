package bnb

// Ending says why a search ended.
type Ending uint8

// The endings. Of several searches that make up one answer, the last in this order counts.
const (
	Closed     Ending = iota // the gap is closed; with an infinite bound, the problem is infeasible
	Unresolved               // a stuck node holds the gap open
	OutOfNodes               // a limit on nodes or on effort was met
	Stopped                  // by the clock or by the user
)

// State is what a tree says of itself between nodes.
type State struct {
	Nodes      int
	Closed     bool // the bound has reached the cutoff
	Stopped    bool // the run must end
	Open       bool // some node below the cutoff is still to be searched
	Stuck      bool // some node below the cutoff could be neither pruned nor split
	OutOfNodes bool // a limit on nodes or on effort is met
}

// Termination decides when a search ends. The zero value is ready for one search.
//
// A stuck node keeps its bound in the result, so the gap can close only if a better incumbent brings the cutoff down
// to that bound. The search therefore goes on for as many nodes again as it had when it got stuck, and graceNodes more.
type Termination struct {
	// Fallback says that the caller has another method for a search that is stuck, which therefore gives up at once.
	Fallback bool

	lastNode int // after which a stuck search gives up; 0 until it is stuck
}

// graceNodes lets a search that gets stuck in its first nodes still look for an incumbent.
const graceNodes = 500

// Check reports whether the search is over, and why. Call it after every node or batch of nodes.
func (t *Termination) Check(s State) (ending Ending, over bool) {
	if s.Stuck && t.lastNode == 0 {
		t.lastNode = 2*s.Nodes + graceNodes
	}
	switch {
	case s.Closed:
		return Closed, true
	case s.Stopped:
		return Stopped, true
	case !s.Open || s.Stuck && (t.Fallback || s.Nodes > t.lastNode):
		return Unresolved, true
	case s.OutOfNodes:
		return OutOfNodes, true
	}
	return Closed, false
}
