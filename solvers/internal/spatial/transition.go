package spatial

import "github.com/quasisep/quasisep/solvers/internal/bnb"

// Names that stand in package bnb.
type (
	Tolerance = bnb.Tolerance
	Ending    = bnb.Ending
)

// The endings.
const (
	Closed     = bnb.Closed
	Unresolved = bnb.Unresolved
	OutOfNodes = bnb.OutOfNodes
	Stopped    = bnb.Stopped
)
