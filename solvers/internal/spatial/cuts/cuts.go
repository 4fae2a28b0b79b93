// Package cuts holds the separators: the families of cuts that are added where the LP's point violates them.
//
// A separator detects its own structure, reads a view that it cannot change, and writes to a sink. Every feasible point of the node's
// box must meet its cuts in exact arithmetic, so coefficients are worked out in intervals. Which cuts it picks is free.
// A new family is one file here and one line in spatial/plugins.go; docs/method/extending.md shows how.
package cuts

import (
	"github.com/quasisep/quasisep/solvers/internal/relax"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Family looks for its structure in a compiled case, once. It returns the separator, or nil if the case has nothing for it,
// and the effort of looking.
type Family func(*relax.System) (Separator, int64)

// Separator adds cuts that the LP's point violates. It serves all searches of its case, and their calls may overlap,
// so it must not change what it has detected.
type Separator interface {
	Separate(Round, nodelp.Sink)
}

// Detect returns the separators of the families that apply to a case, in their order, and the effort of detection.
func Detect(families []Family, system *relax.System) (separators []Separator, effort int64) {
	for _, family := range families {
		separator, spent := family(system)
		if effort += spent; separator != nil {
			separators = append(separators, separator)
		}
	}
	return separators, effort
}

// Round is one solve of a node's LP, with the node and the LP's point.
type Round struct {
	nodelp.View
	Search
	Number int     // counted from 1 for each node
	Gained float64 // what this solve added to the LP's bound
}

// Search is what a separator weighs its cuts against.
type Search interface {
	// Gap is what the node's bound still has to gain.
	Gap() float64
	// SplitGain is what a split of a discrete variable has gained on average; +Inf before any.
	SplitGain() float64
}

const (
	// The least shares of the gap that a round of cuts on products must close to be followed by another, at the root and below it.
	rootProductGain = 0.002
	nodeProductGain = 0.05
	// freeProductRounds is how many rounds the root gets before they must gain: the first only move the LP to another vertex of the same cost.
	freeProductRounds = 8
	// leastRelativeWidth is the share of its size below which a range is too narrow to be scaled to a width of 1.
	leastRelativeWidth = 1e-6
)

// StillGains reports whether the last round gained enough for another round of costly cuts.
func (r Round) StillGains() bool {
	if r.Depth() == 0 {
		return r.Number <= freeProductRounds || r.Gained >= rootProductGain*r.Gap()
	}
	return r.Number == 1 || r.Gained >= nodeProductGain*r.Gap()
}
