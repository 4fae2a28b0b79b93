package proof

import "github.com/quasisep/quasisep/solvers/internal/base/interval"

// Reason says why a step holds. Making one allocates nothing: it points at what the search has anyway.
type Reason struct {
	Rule Rule
	// Step names the plug-in or the part of the search that took the step, as an alarm would.
	Step string
	// Premises, if set, gives the rows and multipliers of a step that adds up rows.
	Premises Premises
	// Subject, if set, is what the rule was applied to: a cut's description, a test that was decided, a set of prices.
	Subject any
	// Note is set for a cut. What the recorder stores there in AddRow, it finds again in each Premise that cites the row.
	Note *any
}

// Rule is the kind of argument behind a step.
type Rule uint8

// The rules.
const (
	// Given is a part of the problem as it was posed, or as its reformulation states it.
	Given Rule = iota
	// Interval is interval arithmetic on the constraints and the cost, with ranges rounded to the values that they admit.
	Interval
	// Growth bounds the cost far out on a range without an end.
	Growth
	// Duality adds up rows with multipliers: an LP's bound, a Farkas proof, OBBT and reduced-cost fixing.
	Duality
	// Slacks is Duality with the distances between curves and their cuts added.
	Slacks
	// Leaks bounds a set of unbounded variables that bound each other.
	Leaks
	// Envelope bounds a curve, a product or a weighted sum of curves on the box by a line or a plane.
	Envelope
	// Product multiplies rows, or squares a linear form.
	Product
	// Cutoff is the row that holds the cost to an assumed cutoff.
	Cutoff
	// Contradiction raises the bound of a node that has no point left to the cutoff.
	Contradiction
	// Branch divides a variable's range.
	Branch
	// Cases divides a problem by its switches, zeros or signs. Each case has a space of its own.
	Cases
	// Symmetry divides the points up to an exchange of identical blocks.
	Symmetry
	// Probing keeps what the sub-solves of a range's parts could not rule out.
	Probing
	// Lagrangian adds up the bounds of sub-solves at balanced prices.
	Lagrangian
	// Leaves is the least bound of a tree's leaves and of the cutoffs that were assumed.
	Leaves
	// SubSolve enters a solve whose bound a later step may cite.
	SubSolve
	// Heuristic enters a search of which only the designs are kept. No step cites it.
	Heuristic
)

// Premises works out the rows that a step adds up. Only a recorder that wants them pays for that.
type Premises interface {
	Premises() []Premise
}

// Premise is a row with its multiplier, and with the reason why the row itself holds.
// The multiplier is a hint: a checker bounds the sum itself.
type Premise struct {
	Row    Row
	Weight interval.Interval
	Why    Reason
}
