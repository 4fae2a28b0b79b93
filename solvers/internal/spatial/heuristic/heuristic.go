// Package heuristic holds the primal heuristics, which look for designs.
//
// A heuristic offers points to its host, which checks each one and keeps the best. That may lower the cutoff. Nothing here
// can change a node or a bound, so a faulty heuristic costs time and never truth.
// A new heuristic is one file here and one line in spatial/plugins.go; docs/method/extending.md shows how.
package heuristic

import (
	"github.com/quasisep/quasisep/solvers/internal/base/work"
	"github.com/quasisep/quasisep/solvers/internal/bnb"
	"github.com/quasisep/quasisep/solvers/internal/spatial/branching"
	"github.com/quasisep/quasisep/solvers/internal/spatial/effort"
	"github.com/quasisep/quasisep/solvers/internal/spatial/node"
	"github.com/quasisep/quasisep/solvers/internal/spatial/nodelp"
)

// Heuristic looks for designs at a node whose LP is solved. It decides for itself whether it is due.
type Heuristic interface {
	Run(Host)
	// Fork returns a copy of the heuristic's state for a new search, or for one of a search's workers.
	// The variant counts from 0, so that workers can try different things.
	Fork(variant int) Heuristic
}

// Host is what a heuristic may ask of the search.
type Host interface {
	// Node is the present node, with its LP's point.
	Node() nodelp.View
	// Root is the root of the node's case, as it was when it was split.
	Root() node.View
	// Status is the state of the search at this moment.
	Status() Status
	Meter() *effort.Meter

	// Evaluate returns the values of the block's expressions at x, in memory that the next call or offer reuses. It charges no effort.
	Evaluate(x []float64) []float64
	// Offer keeps a copy of x if it is feasible within the tolerance and the best so far. It reports whether x is feasible.
	Offer(x []float64, tolerance float64) bool
	// LocalSolve offers the local optimum from a start.
	LocalSolve(start []float64, mode LocalMode)
	// Dive searches below the node depth first, by the rule, until it finds a better design or has backtracked a few times.
	Dive(branching.Rule)
	// Search searches a part of Root for at most so many nodes, and keeps only its best design. It reports whether it came to the end.
	Search(part node.Part, nodes int) (exhausted bool)
}

// Status is the state of a search.
type Status struct {
	Incumbent []float64 // the best design, which must not be changed; nil without one
	Cost      float64   // of the incumbent, or +Inf
	Tolerance bnb.Tolerance
	Gap       float64 // that the node's bound still has to gain
	Pruned    bool    // the node's bound has reached the cutoff
	Nodes     int     // so far
	Worker    int     // 0 unless workers share the search
	// Unaided says that the caller asked for no particular bound, and so has made no local solves of its own.
	Unaided bool
	// Confirming says that the search knows a design, and was asked for a bound that this design does not contradict.
	Confirming bool
}

// LocalMode is the way in which a local solve treats its start.
type LocalMode uint8

// The modes.
const (
	Cold    LocalMode = iota // the start is any point
	Rounded                  // its discrete variables are rounded, and stay so
	Warm                     // it is nearly a design, and the solve stays near it
)

// Strict is the tolerance for a point of the relaxation, which would gladly use all of model.Tolerance.
const Strict = 1e-9

const (
	// easyEffort is what a search spends before it looks around: most blocks are closed by then.
	easyEffort = 3 * work.Millisecond
	// hardlyEasyEffort is what it spends before it takes up the costlier heuristics.
	hardlyEasyEffort = 10 * easyEffort
)

// due reports whether a heuristic has had at most its share of the search's effort. The share is larger while no design is known.
func due(host Host, account *effort.Account, share float64) bool {
	const urgency = 4
	if host.Status().Incumbent == nil {
		share *= urgency
	}
	return host.Meter().Affords(account, share)
}

// attempt runs a step and charges it to the account. It reports whether the step found a clearly better design.
func attempt(host Host, account *effort.Account, step func()) bool {
	spent, before := host.Meter().Spent, host.Status()
	step()
	won := improved(host, before)
	account.Record(host.Meter().Spent-spent, won)
	return won
}

// improved reports whether the incumbent is better than before by more than the allowed gap.
func improved(host Host, before Status) bool {
	return host.Status().Cost < before.Tolerance.Cutoff(before.Cost)
}
